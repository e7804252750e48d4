"""What two methods share cannot be confirmed by their agreement: averages, 1/n!, charges and colour sums.

These are the tree-level squares of the textbooks, for massless fermions. tests/sm/test_reference_tables.py
holds the same against the numbers of CalcHEP and MadGraph.
"""

import math

import pytest
from support import close, general_point

import sm
from spinas_mp.kinematics.momentum import dot

pytestmark = pytest.mark.usefixtures("sixty_digits")

FERMIONS = dict.fromkeys(("me", "mmu", "mtau", "mu", "md", "mc", "ms", "mt", "mb"), 0)
CHARGES = {"mu- mu+": (-3, 1), "ta- ta+": (-3, 1)}  # in thirds, and the number of colours
CHARGES |= {f"{q} {q}~": (2 if q in "uct" else -1, 3) for q in "udcstb"}

# In units of gs^4 or e^4. The last factor of 1/2 is that of two identical outgoing particles.
STRONG = {
    "u d > u d": lambda s, t, u: 4 * (s**2 + u**2) / (9 * t**2),
    "u u > u u": lambda s, t, u: (
        (4 * ((s**2 + u**2) / t**2 + (s**2 + t**2) / u**2) / 9 - 8 * s**2 / (27 * t * u)) / 2
    ),
    "u u~ > d d~": lambda s, t, u: 4 * (t**2 + u**2) / (9 * s**2),
    "u u~ > u u~": lambda s, t, u: (
        4 * ((s**2 + u**2) / t**2 + (t**2 + u**2) / s**2) / 9 - 8 * u**2 / (27 * s * t)
    ),
    "u u~ > g g": lambda s, t, u: (t**2 + u**2) * (32 / (27 * t * u) - 8 / (3 * s**2)) / 2,
    "g g > u u~": lambda s, t, u: (t**2 + u**2) * (1 / (6 * t * u) - 3 / (8 * s**2)),
    "g u > g u": lambda s, t, u: (s**2 + u**2) * (1 / t**2 - 4 / (9 * s * u)),
    "g g > g g": lambda s, t, u: 9 * (3 - t * u / s**2 - s * u / t**2 - s * t / u**2) / 2 / 2,
}
ELECTROMAGNETIC = {
    "e- a > e- a": lambda s, t, u: -2 * (s / u + u / s),
    "e- e+ > a a": lambda s, t, u: 2 * (t / u + u / t) / 2,
    "u u~ > a a": lambda s, t, u: 2 * (t / u + u / t) * 16 / 81 / 3 / 2,
    "e- e- > e- e-": lambda s, t, u: (
        2 * ((s**2 + u**2) / t**2 + (s**2 + t**2) / u**2 + 2 * s**2 / (t * u)) / 2
    ),
}
both_methods = pytest.mark.parametrize("method", ["constructive", "feynman"])


def square_and_invariants(name, method, **options):
    process = sm.process(name, method=method, e=1, gs=1, **FERMIONS, **options)
    process.set_momenta(general_point())
    first, *others = process.momenta()
    return process.amp2(), [sign * 2 * dot(first, p) for sign, p in zip((1, -1, -1), others)]


@both_methods
@pytest.mark.parametrize("name", STRONG)
def test_the_squares_of_massless_qcd(name, method):
    square, invariants = square_and_invariants(name, method, qcd_only=True)
    assert close(square, STRONG[name](*invariants), 50)


@both_methods
@pytest.mark.parametrize("name", ELECTROMAGNETIC)
def test_the_squares_of_massless_qed(name, method):
    square, invariants = square_and_invariants(name, method, exchange=["a", "e-", "u"])
    assert close(square, ELECTROMAGNETIC[name](*invariants), 50)


@both_methods
@pytest.mark.parametrize("pair", CHARGES)
def test_a_pair_counts_with_its_squared_charge_and_its_colours(pair, method):
    (square, (s, t, u)), (thirds, colours) = (
        square_and_invariants(f"e- e+ > {pair}", method, exchange=["a"]),
        CHARGES[pair],
    )
    assert close(square, 2 * (t**2 + u**2) / s**2 * colours * thirds**2 / 9, 50)


@both_methods
def test_an_incoming_neutrino_has_one_state(method):
    square, (s, t, _) = square_and_invariants("vm e- > mu- ve", method, sw="0.5", mw=3)
    assert close(square, 16 * s**2 / (t - 9) ** 2 / 2, 50)  # g = e/sw = 2, and only the electron is averaged


def test_three_photons_share_a_sixth():
    process = sm.process("e- e+ > a a a", e=1, me=0)
    process.set_momenta(general_point(outgoing=3))
    first, second, *photons = process.momenta()
    pairs = [(dot(first, k), dot(second, k)) for k in photons]
    # The factor in front follows from the limit of a soft photon, times the square for two photons.
    total = sum(a * b * (a * a + b * b) for a, b in pairs) / math.prod(a * b for a, b in pairs)
    assert close(process.amp2(), 2 * dot(first, second) * total / 6, 50)
