import itertools
import math

import pytest
from support import MIXING, ORDER_ONE, amp2_at, close, general_point, particles_at

import sm
from spinas_mp import ANGLE, Point, SProduct, evaluate_process, ldouble, precision
from spinas_mp.kinematics.sampling import point_at

PROCESSES = [
    *("g g > t t~ g", "g u~ > t t~ u~", "e- e+ > w+ w- a", "u s~ > w+ z a", "a a > w+ w- h", "t > b e+ ve a"),
    *("g g > g g g g", "u u > u u g g", "a w+ > w+ w+ w- a", "g a > u d~ w- h", "u u~ > e- e+ g a"),
]


def at_random(name, seed=0):
    process = sm.process(name, **ORDER_ONE | {"mt": 3}, **MIXING)
    point = general_point(9 if process.setup.incoming == 2 else None, process.setup.outgoing, seed)
    process.set_momenta(point)
    return process, point


@pytest.mark.parametrize("name", PROCESSES)
def test_ward_identities(name, sixty_digits):
    process, _ = at_random(name)
    typical = max(abs(x) for row in process.amplitudes() for x in row)
    gauge_bosons = [n for n, leg in enumerate(process.setup.legs, 1) if leg.name in ("a", "g")]
    assert typical > 0 and gauge_bosons
    for leg in gauge_bosons:
        table = process.compute_ward(process.momenta(), leg)
        assert max(abs(x) for row in table for x in row) < typical * ldouble("1e-45")


@pytest.mark.parametrize("name", [*PROCESSES, "e- e+ > e- e+ ve ve~", "w+ w- > z z h h"])
def test_lorentz_invariance(name, sixty_digits):
    process, point = at_random(name)
    assert close(process.amp2(), amp2_at(process, Point(point.recipe)), 45)


@pytest.mark.parametrize("legs", [5, 6])
def test_parke_taylor(legs, sixty_digits):
    process, point = sm.process("g g >" + " g" * (legs - 2), gs=1), general_point(9, legs - 2)
    process.set_momenta(point)
    particles = dict(enumerate(particles_at(point, [0] * legs), 1))
    brackets = {
        (i, j): SProduct(ANGLE, particles[i], particles[j]).v()
        for i, j in itertools.permutations(particles, 2)
    }
    ratios, squares = [], 0
    for name, value in process.amp(*[2] * legs).items():
        order = [int(leg) for leg in name[3:-1].split(",")]
        formula = brackets[1, 2] ** 4 / math.prod(
            brackets[pair] for pair in zip(order, order[1:] + order[:1])
        )
        ratios.append(value / formula)
        squares += abs(formula) ** 2
    assert all(close(ratio, ratios[0], 45) for ratio in ratios) and close(abs(ratios[0]) ** 2, 2**legs, 45)
    if legs == 5:  # where the leading colour sum is exact
        assert close(process.squares()[-1], 27 * 8 * squares, 45)
    assert process.squares()[process.setup.helicities[(2, 2, *[-2] * (legs - 2))]] < process.squares()[
        -1
    ] * ldouble("1e-90")


def test_two_quark_lines_and_a_gluon_have_the_known_square(sixty_digits):
    """For massless quarks it factorises into a Born term and a sum of eikonal antennae."""
    process = sm.process("u d > u d g", qcd_only=True, gs=1, mu=0, md=0)
    found = amp2_at(process, general_point(9, 3))
    legs = particles_at(general_point(9, 3), [0] * 5)
    p = {(i + 1, j + 1): a.dot(b) for (i, a), (j, b) in itertools.permutations(enumerate(legs), 2)}
    eikonal = {(i, j): p[i, j] / (p[i, 5] * p[j, 5]) for i, j in itertools.combinations(range(1, 5), 2)}
    born = (p[1, 2] ** 2 + p[3, 4] ** 2 + p[1, 4] ** 2 + p[2, 3] ** 2) / (2 * p[1, 3] * p[2, 4])
    antennae = (
        7 * (eikonal[1, 4] + eikonal[2, 3])
        + 2 * (eikonal[1, 2] + eikonal[3, 4])
        - eikonal[1, 3]
        - eikonal[2, 4]
    )
    assert close(found, born * antennae * 4 / 27, 50)


def test_identical_fermions_are_antisymmetric(sixty_digits):
    process, _ = at_random("e- e+ > mu- mu+ mu- mu+")
    p1, p2, p3, p4, p5, p6 = process.momenta()
    before = process.amp(1, -1, 1, -1, -1, 1)
    process.set_momenta(p1, p2, p5, p4, p3, p6)
    assert close(process.amp(1, -1, -1, -1, 1, 1), -before, 50)


@pytest.mark.parametrize("name", ["e- e+ > w+ w- z", "w+ w- > w+ w- h h"])
def test_electroweak_cancellations_at_high_energy(name):
    process, scaled = sm.process(name), []
    with precision(250, backend="gmpy2"):
        for p_in in (10**10, 10**19):
            square = amp2_at(process, point_at(p_in, "0.35", process.setup.outgoing))
            scaled.append(square * p_in ** (2 * (len(process.setup.legs) - 4)))
        largest = max(sum(process.setup.colour_sum(term)) for term in process.terms().values())
        assert close(scaled[0], scaled[1], 6) and largest > square * 10**60


def test_coupling_orders(sixty_digits):
    point = general_point(500, 3)
    strong, capped, full = (
        amp2_at(sm.process("u u~ > t t~ g", **x), point) for x in ({"qcd_only": True}, {"max_qed": 2}, {})
    )
    assert close(capped, full, 55) and not close(strong, full, 4)
    assert close(strong, amp2_at(sm.process("u u~ > t t~ g", e="1e-40"), point), 55)


def test_colour_sums_are_exact():
    (first, *_) = sm.process("u~ u > g g g").setup.colour_matrix
    assert [9 * x for x in first] == [64, -8, -8, 1, 1, 10]


@pytest.mark.parametrize(
    "name", ["e- e+ > mu- mu+ u d~ w-", pytest.param("g g > g g g g g", marks=pytest.mark.sweep)]
)
def test_seven_legs(name):
    process, point = sm.process(name), general_point(500, 5)
    with precision(30, backend="gmpy2"):
        assert close(
            amp2_at(process, point), str(evaluate_process(process, Point(point.recipe), 20).amp2), 18
        )


@pytest.mark.parametrize("leg", [3, 5])
def test_a_sum_over_spins_is_proven_in_the_rest_frame_of_a_leg(leg):
    process, point = sm.process("e- e+ > t t~ z", method="feynman"), general_point(500, 3)
    at_rest = evaluate_process(process, point.transformed(leg), 30, backend="flint").amp2
    assert at_rest.proven and str(at_rest) == str(evaluate_process(process, point, 30).amp2)
