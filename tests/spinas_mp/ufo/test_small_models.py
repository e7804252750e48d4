"""Spin 2, four fermions, sextets, Majorana fermions and many-leg vertices, against closed forms."""

import itertools
from random import Random

import pytest
from support import amp2_at, close
from ufo_models import HIGGS_GLUON, scalars

import spinas_mp
from spinas_mp import exact
from spinas_mp.kinematics.sampling import random_frame, random_point

pytestmark = pytest.mark.usefixtures("sixty_digits")
K, M = exact("0.1"), exact(3)  # the coupling and the mass of `scalars`
LEFT_CURRENTS = "Gamma(-1,2,-2)*ProjM(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)"


@pytest.fixture
def build(tmp_path):
    return lambda toy, text, **options: spinas_mp.process(text, model=toy.write(tmp_path / "toy"), **options)


def at_a_point(process):
    """amp2, and the product of two momenta by their legs."""
    setup, rng = process.setup, Random(0)
    value = amp2_at(
        process, random_frame(random_point(5 if setup.incoming == 2 else None, setup.outgoing, rng), rng)
    )
    p = (None, *process.momenta())
    return value, lambda i, j: p[i][0] * p[j][0] - sum(p[i][n] * p[j][n] for n in (1, 2, 3))


def graviton():
    return scalars().particle("y", 39, spin=5, mass="M")


def test_spin_2_exchange_is_a_pure_d_wave(build):
    # With k = p1 - p2 and k' = p3 - p4 across the exchanged momentum, M = κ² [(k·k')² - k² k'²/3]/(s - M²).
    toy = graviton().particle("a", 1, anti="a~").particle("b", 2, anti="b~")
    for pair in ("a~ a y", "b~ b y"):
        toy.vertex(pair, "k", "(P(1003,1) - P(1003,2))*(P(2003,1) - P(2003,2))")
    value, dot = at_a_point(build(toy, "a a~ > b b~"))
    s, cosine = 2 * dot(1, 2), (dot(1, 4) - dot(1, 3)) / dot(1, 2)
    assert close(value, (K**2 * s**2 * (3 * cosine**2 - 1) / 3 / (s - M**2)) ** 2, 50)


def test_a_graviton_decays_twice_as_often_to_photons_as_to_a_fermion(build):
    # L = -κ h^{μν} T_{μν} gives Γ = κ² M³/80π to photons, half of it to a Dirac fermion; amp2 is 16π M Γ.
    toy = graviton().particle("a", 22, spin=3).particle("f", 11, spin=2, anti="f~")
    strengths = (
        "P({0},1)*P({1},2)*Metric(1,2) + P(-1,1)*P(-1,2)*Metric({0},1)*Metric({1},2)"
        " - P({0},1)*P(1,2)*Metric({1},2) - P(2,1)*P({1},2)*Metric({0},1)"
    )
    toy.vertex("a a y", "-k", f"{strengths.format(1003, 2003)} + {strengths.format(2003, 1003)}")
    current = "Gamma({0},2,1)*(P({1},1) - P({1},2))"
    toy.vertex("f~ f y", "k/4", f"{current.format(1003, 2003)} + {current.format(2003, 1003)}")
    assert close(at_a_point(build(toy, "y > a a"))[0], K**2 * M**4 / 5, 50)
    assert close(at_a_point(build(toy, "y > f f~"))[0], K**2 * M**4 / 10, 50)


def leptons():
    toy = scalars().particle("mu-", 13, 2, anti="mu+", mass="M").particle("e-", 11, 2, anti="e+")
    return toy.particle("ve", 12, 2, anti="ve~").particle("vm", 14, 2, anti="vm~")


@pytest.mark.parametrize("fields", ["mu+ vm ve~ e-", "mu+ e- ve~ vm"], ids=["charged", "Fierz"])
def test_fermis_theory_gives_the_muon_decay(build, fields):
    # L = -2√2 GF (ν̄ γ PL μ)(ē γ PL ν) gives 64 GF² (p·p_ν̄)(p_e·p_ν).
    toy = leptons().vertex(fields, "-2*cmath.sqrt(2)*k", LEFT_CURRENTS)
    value, dot = at_a_point(build(toy, "mu- > e- ve~ vm"))
    assert close(value, 64 * K**2 * dot(1, 3) * dot(2, 4), 50)


def test_the_two_fierz_orders_of_left_currents_add_up(build):
    toy = leptons().vertex("mu+ vm ve~ e-", "k", LEFT_CURRENTS)
    single = at_a_point(build(toy, "mu- > e- ve~ vm"))[0]
    toy.vertex("mu+ e- ve~ vm", "2*k", LEFT_CURRENTS)
    assert close(at_a_point(build(toy, "mu- > e- ve~ vm"))[0], 9 * single, 50)


def diquarks(colour, tensor, structure):
    toy = scalars().particle("u", 2, 2, 3, "u~").particle("d", 1, 2, 3, "d~")
    return toy.particle("S", 9, 1, colour, "S~", mass="M").vertex("u~ d~ S", "k", structure, tensor)


@pytest.mark.parametrize(("colour", "tensor"), [(6, "K6(3,1,2)"), (-3, "EpsilonBar(1,2,3)")])
def test_two_quarks_fuse_to_a_diquark(build, colour, tensor):
    # The colour sum is 6 for both tensors, the spin sum is 2 p1·p2 = M², and 36 states are averaged.
    assert close(at_a_point(build(diquarks(colour, tensor, "ProjM(2,1)"), "u d > S"))[0], K**2 * M**2 / 6, 50)


@pytest.mark.parametrize(("colour", "generator", "index"), [(3, "T", "1/2"), (6, "T6", "5/2")])
def test_scalar_pairs_from_quarks_follow_the_dynkin_index(build, colour, generator, index):
    toy = (
        scalars().particle("u", 2, 2, 3, "u~").particle("g", 21, 3, 8).particle("S", 9, 1, colour, "S~", "M")
    )
    toy.vertex("u~ u g", "k", "Gamma(3,2,1)", "T(3,2,1)")
    toy.vertex("g S~ S", "k", "P(1,2) - P(1,3)", f"{generator}(1,3,2)")
    value, dot = at_a_point(build(toy, "u u~ > S S~"))
    s, t, u = 2 * dot(1, 2), M**2 - 2 * dot(1, 3), M**2 - 2 * dot(1, 4)
    assert close(value, K**4 * 4 * exact(index) / 9 * 2 * (t * u - M**4) / s**2, 50)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_sign_of_a_majorana_mass_sets_the_threshold(build, sign):
    # x → n1 n2 by a scalar coupling: Σ|M|² = 2κ² (M² - (m1 + m2)²), with the masses' signs.
    toy = scalars().external("m1", "0.5").external("m2", f"{sign}*0.7")
    toy.particle("n1", 1, 2, mass="m1").particle("n2", 2, 2, mass="m2").vertex(
        "n1 n2 x", "k", "Identity(2,1)"
    )
    wanted = 2 * K**2 * (M**2 - (exact("0.5") + sign * exact("0.7")) ** 2)
    assert close(at_a_point(build(toy, "x > n1 n2"))[0], wanted, 50)


def test_a_six_leg_vertex_interferes_with_ten_exchanges(build):
    toy = scalars().vertex("x x x x x x", "k/7")
    value, dot = at_a_point(build(toy, "x x > x x x x", M="0.5"))
    signs = dict(zip(range(1, 7), (1, 1, -1, -1, -1, -1)))
    channels = ((1, *pair) for pair in itertools.combinations(range(2, 7), 2))
    squares = (sum(signs[i] * signs[j] * dot(i, j) for i in legs for j in legs) for legs in channels)
    assert close(value, (K / 7 - K**2 * sum(1 / (s - exact("0.25")) for s in squares)) ** 2 / 24, 50)


def test_higgs_and_three_gluons_have_the_known_square():
    process = spinas_mp.process("g g > h g", model=HIGGS_GLUON, MH=3, WH=0)
    value, dot = at_a_point(process)
    known = dict(process.setup.derived)
    s, t, u = 2 * dot(1, 2), -2 * dot(1, 4), -2 * dot(2, 4)
    wanted = (known["gs"] * known["c"]) ** 2 * 24 * (M**8 + s**4 + t**4 + u**4) / (s * t * u) / 256
    assert close(value, wanted, 50)


def test_the_five_leg_vertex_completes_the_all_plus_amplitude():
    # Each ordering is c gs² M⁴/(2⟨12⟩⟨23⟩⟨34⟩⟨41⟩), and with four gluons the leading-colour sum is exact.
    process = spinas_mp.process("h > g g g g", model=HIGGS_GLUON, MH=3, WH=0)
    dot, known = at_a_point(process)[1], dict(process.setup.derived)
    rings = ((2, *rest, 2) for rest in itertools.permutations((3, 4, 5)))
    orderings = sum(1 / (16 * dot(a, b) * dot(b, c) * dot(c, d) * dot(d, e)) for a, b, c, d, e in rings)
    wanted = (known["gs"] ** 2 * known["c"] / 2) ** 2 * 9 * 8 * M**8 * orderings / 24
    assert close(process.amp2({2: 2, 3: 2, 4: 2, 5: 2}), wanted, 50)


def test_a_models_own_propagator_is_used(build):
    toy = scalars().add("propagators.py", "D = \"P('mu', id)*P('mu', id) - Mass(id)**2\"")
    toy.add(
        "propagators.py", "Z = Propagator(name='Z', numerator='-k*Mass(id)**2', denominator='('+D+')**2')"
    )
    toy.particle("z", 5, mass="M", more="propagator=Prop.Z").particle("a", 1).particle("b", 2)
    value, dot = at_a_point(build(toy.vertex("a a z", "1").vertex("b b z", "1"), "a a > b b"))
    assert close(value, (K * M**2 / (2 * dot(1, 2) - M**2) ** 2) ** 2 / 2, 50)


def test_a_coupling_that_cancels_exactly_is_dropped_and_a_tiny_one_is_not(build):
    toy = scalars().particle("y", 102).vertex("x x y", "cmath.sqrt(2)*cmath.sqrt(3) - cmath.sqrt(6) + k")
    with pytest.raises(spinas_mp.InputError, match="no tree diagram"):
        build(toy, "x x > y y", k=0)
    assert build(toy, "x x > y y", k="1e-3000").setup.internal
