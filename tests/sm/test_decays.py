import itertools

import pytest
from support import amp2_at, close, general_point

import sm
from spinas_mp import Point, conj, exact, join_decays, ldouble, pi, sqrt
from spinas_mp.kinematics.momentum import dot

DECAY = Point.cascade(None, [("0.3", "1.1")])


def width(name, **parameters):
    process = sm.process(name, **parameters)
    square = amp2_at(process, DECAY)
    parent, product = process.momenta()[:2]
    return square * sqrt(sum(x * x for x in product[1:])) / (8 * pi * parent[0] ** 2)


def test_widths_have_their_closed_forms(sixty_digits):
    e, sw, mw, mt, mb, mtau = map(ldouble, ("0.31333", "0.474", "80.385", "172.5", "4.25", "1.777"))
    g, mz, vev, heavy = e / sw, mw / sqrt(1 - sw**2), 2 * mw * sw / e, 400
    vector, axial, r = -ldouble(1) / 2 + 2 * sw**2 / 3, ldouble(1) / 2, (mb / mz) ** 2
    x, y, z = (mtau / mw) ** 2, (mw / mt) ** 2, (mz / heavy) ** 2
    cases = {
        ("w- > ta- vt~", 125): g**2 * mw / (48 * pi) * (1 - x) ** 2 * (1 + x / 2),
        ("z > b b~", 125): 3
        * mz**3
        / (12 * pi * vev**2)
        * sqrt(1 - 4 * r)
        * (vector**2 * (1 + 2 * r) + axial**2 * (1 - 4 * r)),
        ("h > b b~", 125): 3 * 125 * mb**2 / (8 * pi * vev**2) * sqrt(1 - 4 * (mb / 125) ** 2) ** 3,
        ("h > z z", heavy): heavy**3 / (32 * pi * vev**2) * sqrt(1 - 4 * z) * (1 - 4 * z + 12 * z * z),
    }
    for (name, mh), wanted in cases.items():
        assert close(width(name, mh=mh), wanted, 55), name
    assert close(width("t > b w+", mb=0), mt**3 / (16 * pi * vev**2) * (1 - y) ** 2 * (1 + 2 * y), 55)


def test_joining_equals_the_density_matrix(sixty_digits):
    production, decay = sm.process("e- e+ > z h"), sm.process("z > mu- mu+")
    production.set_momenta(general_point(250))
    joined = join_decays(production, {3: (decay, DECAY)})
    pairs, total = list(itertools.product((-1, 1), repeat=2)), 0
    for a, b in itertools.product((-2, 0, 2), repeat=2):
        made = sum(production.amp(*h, a, 0) * conj(production.amp(*h, b, 0)) for h in pairs) / 4
        total += (-1) ** ((a - b) // 2) * made * sum(decay.amp(a, *h) * conj(decay.amp(b, *h)) for h in pairs)
    assert close(joined.amp2, total, 55)


@pytest.mark.parametrize(
    ("made", "decays", "whole", "width_name"),
    [
        ("e- e+ > w- w+", {3: "w- > mu- vm~", 4: "w+ > u d~"}, "e- e+ > mu- vm~ u d~", "ww"),
        ("g g > t t~", {3: "t > b w+", 4: "t~ > b~ w-"}, "g g > b w+ b~ w-", "wt"),
    ],
)
def test_near_the_poles_a_process_is_production_times_decay(made, decays, whole, width_name, sixty_digits):
    production = sm.process(made)
    production.set_momenta(general_point(250))
    joined = join_decays(production, {leg: (sm.process(name), DECAY) for leg, name in decays.items()})
    mass, misses = sqrt(dot(*[production.momenta()[2]] * 2)), []
    for gamma in map(exact, ("1e-5", "1e-10", "1e-15")):
        full = amp2_at(sm.process(whole, **{width_name: gamma}), *joined.momenta) * (mass * gamma) ** 4
        misses.append(abs(full / joined.amp2 - 1) / gamma)
    assert max(misses) < 1
