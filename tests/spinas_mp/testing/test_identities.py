import runpy
import shlex

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st
from support import ROOT, close

from spinas_mp import cdouble, ldouble, precision
from spinas_mp.kinematics.momentum import dot
from spinas_mp.numeric.context import bits_for
from spinas_mp.testing import (
    assert_identities,
    massive_momenta,
    massless_momenta,
    momentum_lists,
    particles,
    phase_space_points,
    spins,
)
from spinas_mp.testing.catalogue import CATALOGUE
from spinas_mp.testing.implementation import OwnSpinors
from spinas_mp.testing.runner import run

np = pytest.importorskip("numpy")
from spinas_mp.testing.numpy_spinors import NumpySpinors  # noqa: E402


@pytest.mark.parametrize(("digits", "backend"), [(50, "mpmath"), (20, "gmpy2"), (500, "gmpy2")])
def test_the_catalogue_holds(digits, backend):
    assert_identities(OwnSpinors(bits_for(digits), backend), examples=6, seed=digits)


@pytest.mark.sweep
@pytest.mark.parametrize("backend", ["mpmath", "gmpy2"])
@pytest.mark.parametrize("digits", [20, 50, 500])
def test_the_catalogue_holds_at_length(digits, backend):
    assert_identities(OwnSpinors(bits_for(digits), backend), examples=100, seed=digits)


def test_the_numpy_example_holds():
    assert_identities(NumpySpinors(), examples=8)


@pytest.mark.parametrize("identity", [x for x in CATALOGUE if x.misprint], ids=lambda x: x.name)
def test_what_is_listed_as_a_misprint_is_false(identity):
    assert run(
        identity._replace(formula=identity.misprint, legs=identity.misprint_legs), OwnSpinors(169, "gmpy2")
    ).fault


def faulty(base, method, change, *arguments):
    def wrong(self, *given):
        return change(getattr(base, method)(self, *given), *given)

    return type("Faulty", (base,), {method: wrong})(*arguments)


def scaled(values, factor):
    with precision(50, backend="gmpy2"):
        return [x * cdouble(factor) for x in values]


OWN = (169, "gmpy2")
FAULTS = {
    "a swapped sign": faulty(NumpySpinors, "spinor", lambda x, p, kind, *_: -x if kind == "langle" else x),
    "a missing conjugate": faulty(
        NumpySpinors, "spinor", lambda x, p, kind, *_: x.conj() if "square" in kind else x
    ),
    "a wrong branch on -z": faulty(
        NumpySpinors, "half_angles", lambda cs, x, y, z: (cs[0], -cs[1]) if x == y == 0 > z else cs
    ),
    "a division by zero on -z": faulty(
        NumpySpinors, "half_angles", lambda cs, x, y, z: (cs[0], np.nan) if x == y == 0 > z else cs
    ),
    "acos for the polar angle": faulty(
        NumpySpinors,
        "half_angles",
        lambda cs, *_: (cs[0], np.sqrt(1 - cs[0] ** 2) * np.exp(1j * np.angle(cs[1]))),
    ),
    "the unstable root of E - p": faulty(
        NumpySpinors, "roots", lambda r, e, p, m: (r[0], np.sqrt(abs(e - p)) if m else 0)
    ),
    "spin at rest along x": faulty(
        NumpySpinors, "half_angles", lambda cs, *p: cs if any(p) else (np.sqrt(0.5),) * 2
    ),
    "swapped spins": faulty(NumpySpinors, "right_angle", lambda x, p: x[:, ::-1] if p.mass else x),
    "the wrong sign of lowering": faulty(
        NumpySpinors, "spinor", lambda x, p, kind, spin, lower: -x if lower else x
    ),
    "a value that passed through a float": faulty(
        OwnSpinors, "spinor", lambda x, *_: list(map(complex, x)), *OWN
    ),
    "an error of 1e-40": faulty(OwnSpinors, "spinor", lambda x, *_: scaled(x, "1." + "0" * 39 + "1"), *OWN),
    "a transposed momentum matrix": faulty(
        OwnSpinors, "matrix", lambda m, *_: [m[0], m[2], m[1], m[3]], *OWN
    ),
    "a sign in long chains": faulty(
        OwnSpinors, "product", lambda x, angle, legs, *_: scaled([x], -1)[0] if len(legs) == 4 else x, *OWN
    ),
    "a doubled generator": faulty(OwnSpinors, "spin_generator", lambda m, *_: scaled(m, 2), *OWN),
}
SUITE = (
    "rangle-upper",
    "langle-upper",
    "rangle-lower",
    "lsquare-lower",
    "momentum-matrices",
    "spin-algebra",
    "chain-by-matrices",
)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_caught(fault):
    with pytest.raises(AssertionError, match="fails"):
        assert_identities(FAULTS[fault], *SUITE)


def test_the_docs_list_the_catalogue():
    table = runpy.run_path(str(ROOT / "tools" / "identity_table.py"))["table"]()
    assert (ROOT / "docs" / "identities.md").read_text().endswith(table)


@pytest.mark.parametrize(
    ("arguments", "holds"),
    [
        (["<12><34> + <13><42> + <14><23> = 0", "--masses", "1,0,2"], True),
        (["<12>[21] = 2 p1.p2"], True),
        (["exp(2 s) = exp(s)^2", "--backend", "mpmath"], True),
        (["<12>[21] = <34>[43]"], False),
        (["<12>[21] = <34>[43]", "--conserve"], True),
        (["<1|p3|2] = -<1|p4|2]", "--conserve"], True),
        (["<1|p3|2] = -<1|p4|2]", "--conserve", "--masses", "1,1,2,3"], False),
        (["<1|p2|3] = -<1|p4|3]", "--all-incoming"], True),
        (["<1|p2|3] = -<1|p4|3]", "--conserve"], False),
        (["s + t + u = m1^2 + m2^2 + m3^2 + m4^2", "--conserve", "--masses", "1,2,3,4"], True),
        (["<12>/<13> = [34]/[24]*(1 + 1e-40)", "--conserve"], False),
        (["<1|p1|2] = k [12]", "--masses", "3", "--set", "k=3"], True),
        (["<12>[21] = 2 p1.p2", "--complex"], True),
        (["<12> = [21]", "--complex"], False),
        (["s + t + u = m1^2 + 4", "--conserve", "--masses", "3-1j,2", "--complex"], True),
        (["<1|p2|1] = 0", "--all-incoming", "--masses", "0,1,1", "--complex"], True),
        (["<12>[23] = 0", "--all-incoming", "--masses", "0,0,0", "--complex"], True),
        (["<12> = 0", "--all-incoming", "--masses", "0,0,0", "--complex"], False),
    ],
)
def test_conjectures_and_their_replay(arguments, holds, cli):
    found = cli("identities", "--check", *arguments)
    assert found.status == (not holds)
    if not holds:
        again = cli(*shlex.split(found.out.partition("replay: spinas-mp ")[2].splitlines()[0]))
        assert (again.status, again.out) == (1, found.out)


def test_an_implementation_is_loaded_and_its_counterexample_replays(cli, tmp_path):
    (tmp_path / "mine.py").write_text(
        "from spinas_mp.testing.numpy_spinors import NumpySpinors\n"
        "class Mine(NumpySpinors):\n"
        "    def roots(self, energy, length, mass):\n"
        "        return (energy + length) ** 0.5, abs(energy - length) ** 0.5\n"
    )
    found = cli("identities", "inner-angles", "--implementation", "mine.py:Mine")
    assert (
        found.status
        == cli(*shlex.split(found.out.partition("replay: spinas-mp ")[2].splitlines()[0])).status
        == 1
    )
    assert [path.name for path in tmp_path.iterdir()] == ["mine.py"]


@given(st.data(), st.sampled_from([([0, 0, 0, 0], 2), ([1, 0, "1e12", 3, 0], 2), ([9, 1, 0, 0, 2, 0, 0], 1)]))
def test_drawn_points_are_on_shell_and_conserved_at_any_precision(data, case):
    point = data.draw(phase_space_points(case[0], incoming=case[1]))
    for digits in (20, 200):
        with precision(digits, backend="gmpy2"):
            momenta, noise = point.momenta(), ldouble(10) ** (2 - digits)
            assert all(
                abs(dot(p, p) - ldouble(m) ** 2) <= noise * p[0] ** 2 for p, m in zip(momenta, case[0])
            )
            assert all(
                abs(sum(x[: case[1]]) - sum(x[case[1] :])) <= noise * max(p[0] for p in momenta)
                for x in zip(*momenta)
            )


@given(particles(mass=True), spins())
def test_drawn_particles_replay_at_any_precision(particle, spin):
    with precision(300):
        assert close(particle.langle(spin) * particle.rangle(-spin), spin * particle.get_mass(), 295)


@pytest.mark.parametrize(
    ("strategy", "corner"),
    [
        (massive_momenta(), lambda p: not any(p[1:])),
        (massive_momenta(), lambda p: not any(p[1:3]) and p[3] < 0),
        (massive_momenta(), lambda p: p[0] > p.mass * 10**11),
        (massless_momenta(), lambda p: p[0] < "1e-10"),
        (massless_momenta(), lambda p: 0 < abs(p[1]) * 10**30 < -p[3]),
        (momentum_lists([True, True]), lambda x: x[0].mass >= x[1].mass * 10**12),
        (momentum_lists([0, 0]), lambda x: 0 < abs(x[0][1] - x[1][1]) * 10**12 < x[0][1]),
    ],
    ids=range(7),
)
def test_the_strategies_reach_the_corners(strategy, corner):
    assert corner(find(strategy, corner, settings=settings(max_examples=2000, phases=[Phase.generate])))


def test_examples_shrink_to_readable_ones():
    shrinking = settings(phases=[Phase.generate, Phase.shrink])
    assert (
        repr(find(massive_momenta(), lambda p: p[1] > 0, settings=shrinking))
        == "<momentum (1, 2, 3) of mass 1>"
    )
