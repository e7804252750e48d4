"""On-shell recursion against Feynman rules, with phases, and what it refuses."""

import itertools
import subprocess
import sys
from random import Random

import pytest
from support import MIXING, ORDER_ONE, WIDTHS, close, general_point

import sm
from sm.couplings import Couplings
from sm.feynman.vertices import Lagrangian
from sm.particles import PARTICLES
from sm.reaction import broken_law
from spinas_mp import InputError, Point, evaluate_process, ldouble, precision
from spinas_mp.errors import NoProcessError, UnresolvedError
from spinas_mp.kinematics.sampling import random_point, uniform
from spinas_mp.notation.expression import MINUS, multiply
from spinas_mp.onshell import recursion

LIGHT = dict.fromkeys(("me", "mmu", "mu", "md", "mc", "ms"), 0)
HEAVY = {"mt": 30, "mh": 40}
COMPLEX = {"width_scheme": "complex", **WIDTHS}


def both(name, seed=0, p_in=7, **options):
    ours, theirs = (sm.process(name, method=method, **options) for method in ("recursion", "feynman"))
    assert ours.setup.colour_structures == theirs.setup.colour_structures
    point = general_point(p_in if ours.setup.incoming == 2 else None, ours.setup.outgoing, seed)
    ours.set_momenta(point)
    theirs.set_momenta(point)
    return ours, theirs


def assert_tables_agree(ours, theirs):
    noise = max(abs(x) for row in theirs.amplitudes() for x in row) * ldouble("1e-50")
    for x, y in zip(itertools.chain(*ours.amplitudes()), itertools.chain(*theirs.amplitudes()), strict=True):
        assert max(abs(x), abs(y)) <= noise or close(x, y, 40), ours.name
    assert close(ours.amp2(), theirs.amp2(), 40), ours.name


def assert_generic_states_agree(ours, theirs, most=None):
    table, compared = theirs.amplitudes(), 0
    noise = max(abs(x) for row in table for x in row) * ldouble("1e-50")
    for weights, rows in ours.generic(most=most):
        for value, row in zip(rows, table, strict=True):
            wanted = sum(weight * row[column] for column, weight in weights.items())
            assert max(abs(value), abs(wanted)) <= noise or close(value, wanted, 40), ours.name
            compared += abs(wanted) > noise
    assert compared, ours.name


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("h h > h h h", {}),
        ("e- e+ > w+ w- z", {"me": 0}),
        ("g g > t t~ g", {}),
        ("g g > g g g", {}),
        ("u d~ > w+ g g", LIGHT),
        ("u u~ > u u~ g", LIGHT),
        ("u s~ > w+ h h", {"mh": 0}),
        ("t > b e+ ve a", {"mt": 30}),
        ("u d~ > e+ ve a", COMPLEX),
        ("w+{0} w-{T} > h a{+} a", {}),
        ("u u~ > d d~ g QED==2", LIGHT),
        ("e- e+ > mu- mu+ a / z h", {}),
    ],
)
def test_five_legs_equal_feynman_rules(name, options, sixty_digits):
    assert_tables_agree(*both(name, **ORDER_ONE | options, **MIXING))


@pytest.mark.parametrize("name", ["w+ w- > w+ w- h", "w+{0} w- > h a a", "u d~ > w+ h g g"])
def test_a_generic_spin_state_is_the_weighted_sum_of_all_helicities(name, sixty_digits):
    assert_generic_states_agree(*both(name, **ORDER_ONE, **MIXING), most=2)


def test_more_guard_digits_repeat_the_same_shift(monkeypatch, sixty_digits):
    monkeypatch.setattr("spinas_mp.onshell.guard._ATTEMPTS", 2)
    for seed in range(4):
        assert_generic_states_agree(*both("e- e+ > z h h", seed, 250))


def test_light_electrons_at_high_energy_keep_the_working_precision():
    with precision(200, backend="gmpy2"):
        ours, theirs = both("e- e+ > z h a", p_in="1e9")
        wanted = theirs.amp2()
    with precision(30, backend="mpmath"):
        assert close(ours.amp2(), wanted, 26)


def test_legs_on_the_axis_and_in_one_plane_are_not_degenerate(sixty_digits):
    ours, theirs = both("g g > t t~ g", mt=4)
    for process in (ours, theirs):  # one top is at rest
        process.set_momenta((6, 0, 0, 6), (6, 0, 0, -6), (4, 0, 0, 0), (5, 3, 0, 0), (3, -3, 0, 0))
    assert_tables_agree(ours, theirs)


@pytest.mark.parametrize("backend", ["gmpy2", "flint"])
@pytest.mark.parametrize("name", ["w+{+} w-{+} > z{0} z{-} h", "w+{+} w-{-} > t{+} t~{-} z{0}"])
def test_polarised_beams_back_to_back_cost_few_states(name, backend):
    ours, theirs = (sm.process(name, method=method) for method in ("recursion", "feynman"))
    assert ours.cost < 200
    point = random_point(400, 3, Random(0))
    assert str(evaluate_process(ours, point, backend=backend).amp2) == str(
        evaluate_process(theirs, point).amp2
    )


def test_collinear_massless_legs_whose_helicities_do_not_couple_are_not_degenerate():
    point = Point.cascade(200, [(-1, 0, "0.5"), ("0.5", 1)])
    ours, theirs = (sm.process("w+ ve~ > e+ h h", method=x, me=0) for x in ("recursion", "feynman"))
    assert str(evaluate_process(ours, point).amp2) == str(evaluate_process(theirs, point).amp2)


def test_balls_prove_the_digits():
    ours, theirs = (sm.process("u d~ > e+ ve a", method=x, **COMPLEX) for x in ("recursion", "feynman"))
    point = general_point(50, 3)
    proven = evaluate_process(ours, point, 25, backend="flint").amp2
    assert proven.proven and str(proven) == str(evaluate_process(theirs, point, 25).amp2)


def test_amplitudes_that_vanish_by_cancellation_are_zero():
    process = sm.process("u u~ > g g g", method="recursion", mu=0)
    squares = evaluate_process(process, general_point(5, 3), 10, by_helicity=True).squares
    assert sum(float(x) != 0 for x in squares.values()) == 12  # two quark helicities, six of the gluons


def test_a_point_on_a_pole_is_refused(sixty_digits):
    process = sm.process("e- e+ > mu- mu+ a", method="recursion", me=0, mmu=0)
    process.set_momenta((5, 0, 0, 5), (5, 0, 0, -5), (2, 2, 0, 0), (5, -5, 0, 0), (3, 3, 0, 0))
    with pytest.raises(UnresolvedError, match="the mu- between the legs 3, 5"):
        process.amp2()


def test_a_decay_at_its_threshold_is_degenerate_for_every_shift():
    process = sm.process("h > t t~ b b~", method="recursion", mh=10, mt=4, mb=1)
    with precision(60, backend="flint"):
        process.set_momenta(*((mass, 0, 0, 0) for mass in (10, 4, 4, 1, 1)))
        with pytest.raises(UnresolvedError, match="degenerate for the recursion"):
            process.amp2()


def test_a_result_that_depends_on_the_shift_is_refused(monkeypatch, sixty_digits):
    """Without the Z, this does not fall off. The second shift must notice that by itself."""
    monkeypatch.setattr("sm.recursion._check_gauge_theory", lambda reaction, plan: None)
    ours, _ = both("w+{+} w-{0} > w+{0} w-{0} h / z", **ORDER_ONE)
    with pytest.raises(InputError, match="depends on the shift"):
        ours.amp2()


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("e- e+ > mu- mu+", {}, "five to 8 legs"),
        ("e- e+ > mu- mu+ a", {"wz": 2}, "--width-scheme complex, or --set wz=0"),
        ("e- e+ > mu- mu+ a", {"wz": 2, "width_scheme": "fixed"}, "scheme 'fixed'"),
        ("e- e+ > w+ w- z / h", {}, "without the exchange of h"),
        ("u u~ > g g g", {"exchange": ["u"]}, "without the exchange of g"),
        ("e- e+ > z > mu- mu+ a", {}, "s-channels"),
        ("u u~ > d d~ g QED^2==2", {}, "some terms of the square"),
        ("h h > a a a", {}, "no tree diagram"),
        ("g g > g g g g g g", {}, "5040 colour structures"),
        ("u u~ > u u~ u u~ u u~", {}, "hours"),
    ],
)
def test_what_the_recursion_cannot_do_is_refused_with_the_reason(name, options, reason):
    with pytest.raises(InputError, match=reason):
        sm.process(name, method="recursion", **options)


def test_the_recursion_loads_nothing_of_the_feynman_engine():
    program = """if True:
        import random, sys, sm
        from spinas_mp.kinematics.sampling import random_point
        process = sm.process("u d~ > w+ g a", method="recursion")
        process.set_momenta(random_point(200, 3, random.Random(0)))
        assert process.amp2() > 0
        print(*(name for name in sys.modules if "feynman" in name or name.endswith("onshell.recursion")))
    """
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert run.stdout.split() == [recursion.__name__]


def validated(cli, name):
    run = cli("validate", name, "--p-in", 400, "--angles", 1)
    return run.status, "FAIL" in run.out


@pytest.mark.parametrize(("name", "vertex"), [("w+ w- > w+ w- h", "w+ w- h"), ("u d~ > w+ g g", "g g g")])
def test_validate_catches_a_wrong_sign_in_a_three_point_coupling(name, vertex, cli, monkeypatch):
    assert validated(cli, name) == (0, False)
    right = Couplings.bosons

    def planted(self, *three):
        found = right(self, *three)
        return {"g": multiply(MINUS, found["g"])} if {p.name for p in three} == set(vertex.split()) else found

    monkeypatch.setattr(Couplings, "bosons", planted)
    assert validated(cli, name) == (1, True)


def test_validate_catches_a_wrong_sign_in_a_feynman_vertex(cli, monkeypatch):
    assert validated(cli, "e- e+ > z h h") == (0, False)

    class Planted(Lagrangian):
        def _mass_term(self, p, higgs_legs):
            terms = super()._mass_term(p, higgs_legs)
            return [x._replace(coupling=-x.coupling) for x in terms] if higgs_legs == 2 else terms

    monkeypatch.setattr("sm.feynman.process.lagrangian_for", Planted)
    assert validated(cli, "e- e+ > z h h") == (1, True)


def random_options(rng, particles, incoming):
    """Random masses and mixing; in a third of the cases massless light fermions, and likewise widths."""
    options = {name: uniform(rng, "0.3", "0.8" if name == "sw" else 2) for name in (*ORDER_ONE, *MIXING)}
    if rng.random() < 1 / 3:
        options |= LIGHT
    if rng.random() < 1 / 3:
        stable = {p.width for p in particles}
        options |= {name: value for name, value in COMPLEX.items() if name not in stable}
    return options | ({particles[0].mass: 40} if incoming == 1 else {})


def random_process(rng, legs):
    """One that has a tree diagram. Bosons are drawn as often as fermions."""
    species = [*PARTICLES.values(), *[p for p in PARTICLES.values() if not p.is_fermion] * 3]
    while True:
        crossed = tuple(rng.choices(species, k=legs))
        if broken_law(crossed):
            continue
        first, *others = (p.particle.name for p in crossed)
        incoming = 1 if first in ("t", "h") and first not in others and rng.random() < 0.5 else 2
        name = " ".join((*map(str, crossed[:incoming]), ">", *(str(p.anti) for p in crossed[incoming:])))
        options = random_options(rng, crossed, incoming)
        try:
            if sm.process(name, method="feynman", **options).setup.internal:
                return name, options
        except NoProcessError:
            pass


def sample(legs, count, named):
    rng, found = Random(legs), {}
    for name in named:
        found[name] = random_options(rng, [PARTICLES[x] for x in name.replace(">", "").split()], 2)
    while len(found) < count:
        found.setdefault(*random_process(rng, legs))
    return found.items()


@pytest.mark.sweep
def test_two_hundred_five_leg_processes_at_random_parameters_and_frames(sixty_digits):
    named = ["e- e+ > w+ w- z", "w+ w- > w+ w- h", "h h > h h h", "g g > t t~ g", "u d~ > w+ g g"]
    for seed, (name, options) in enumerate(sample(5, 200, named)):
        assert_tables_agree(*both(name, seed, 20, **options))


@pytest.mark.sweep
def test_thirty_six_leg_processes_at_random_parameters_and_frames(sixty_digits):
    named = ["z z > w+ w- z z", "g g > g g g g", "u u~ > u u~ g g", "e- e+ > w+ w- z h"]
    for seed, (name, options) in enumerate(sample(6, 30, named)):
        assert_generic_states_agree(*both(name, seed, 20, **options))


@pytest.mark.sweep
def test_seven_legs(sixty_digits):
    assert_generic_states_agree(*both("u d~ > w+ h g a a", **ORDER_ONE), most=1)
