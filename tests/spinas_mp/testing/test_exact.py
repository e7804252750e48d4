import re
import shlex

import pytest

from spinas_mp.spinors.state import State
from spinas_mp.testing.catalogue import CATALOGUE
from spinas_mp.testing.exact_catalogue import run_exactly
from spinas_mp.testing.runner import select


def stated_chance(out):
    return int(re.search(r"false identity passes is below 1e(-\d+)", out)[1])


def test_the_catalogue_holds_exactly_and_says_what_it_leaves_out(cli):
    run = cli("identities", "--exact")
    assert run.status == 0 and stated_chance(run.out) < -60
    assert re.findall(r"skip  (\w+) \(needs rounding", run.out) == [x.name for x in CATALOGUE if x.check]


@pytest.mark.parametrize("identity", [x for x in CATALOGUE if x.misprint], ids=lambda x: x.name)
def test_a_misprint_is_false_exactly(identity):
    assert run_exactly(identity._replace(formula=identity.misprint, legs=identity.misprint_legs)).fault


def test_an_identity_of_massless_legs_alone_fails_where_a_leg_may_be_massive():
    identity = CATALOGUE[-1]._replace(formula="[i^I j^J] <j_J i_I> = 2 pi.pj", legs="00")
    assert not run_exactly(identity).fault and run_exactly(identity._replace(legs="0?")).fault


def test_the_exact_catalogue_runs_the_spinors_that_users_get(monkeypatch):
    right = State.spinor
    monkeypatch.setattr(State, "spinor", lambda self, angle, left, *rest: right(self, angle, not left, *rest))
    assert run_exactly(*select(["dirac-rangle"])).fault


@pytest.mark.parametrize(
    ("arguments", "holds"),
    [
        (["<1|p3|2] = <13>[32]"], True),
        (["<1|p3|2] = (1 + 1e-3000)*<13>[32]"], False),
        (["<12><34> + <13><42> + <14><23> = 0", "--masses", "1,0,2"], True),
        (["<1|p1|2] = k [12]", "--masses", "0.3", "--set", "k=0.3"], True),
        (["<1|p1|2] = k [12]", "--masses", "0.3", "--set", f"k=0.3{'0' * 500}1"], False),
        (["<12>[21] = <34>[43]"], False),
        (["<12>[21] = <34>[43]", "--conserve"], True),
        (["<12>/<13> = [34]/[24]", "--conserve"], True),
        (["<1|p3|2] = -<1|p4|2]", "--conserve", "--masses", "1,1,2,3"], False),
        (["<1|p2|3] = -<1|p4|3]", "--all-incoming"], True),
        (["<1|p2|3] = -<1|p4|3]", "--conserve"], False),
        (["s + t + u = m1^2 + m2^2 + m3^2 + m4^2", "--conserve", "--masses", "1,2,3,4"], True),
        (["(p1+p2-p3-p4)^2 = (p5+p6+p7+p8+p9)^2", "--conserve", "--masses", "1,0,2,0,3,3,0,0,1"], True),
        (["<12><13>[23] = <13><12>[23]", "--masses", "1,2,3"], True),
        (["s13 = t", "--all-incoming"], True),
        (["s_{123} = s12 + s13 + s23 - m_1^2", "--masses", "2,0,0,0,0", "--conserve"], True),
        (["conj(i <12>) = -i [21]"], True),
        (["conj(<12>) = [12]"], False),
        (["sqrt(2) sqrt(3) sqrt(m1) = sqrt(-12)/i", "--masses", "2"], True),
        (["sqrt(2) sqrt(3) = -sqrt(6)"], False),
        (["(1 + pi)^2 = 1 + 2 pi + pi^2"], True),
        (["pi = 3.14159265358979323846264338327950288419716939937510582097494459"], False),
        ([f"{2**255 - 19} <12> = 0"], False),
        (["s + t + u = m1^2 + 4", "--conserve", "--masses", "3-1j,2", "--complex"], True),
        (["<12>[23] = 0", "--all-incoming", "--masses", "0,0,0", "--complex"], True),
        (["<12> = 0", "--all-incoming", "--masses", "0,0,0", "--complex"], False),
        (["[12] = 0", "--all-incoming", "--masses", "0,0,0", "--complex"], False),
    ],
)
def test_exact_conjectures_and_their_replay(arguments, holds, cli):
    found = cli("identities", "--exact", "--seed", 3, "--check", *arguments)
    assert found.status == (not holds), found
    if holds:
        assert stated_chance(found.out) < -40
    else:
        assert cli(*shlex.split(found.out.partition("replay: spinas-mp ")[2].splitlines()[0])) == found


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--check", "exp(s) = 1"], "cannot do exp()"),
        (["--check", "step(s) = 1"], "cannot do step()"),
        (["--check", "sqrt(s)^2 = s"], "cannot do sqrt()"),
        (["--check", "1/(s + t + u) = 0", "--conserve"], "always on a pole"),
        (["--check", "m1 = 1", "--masses", "1+2j"], "--complex"),
        (["--implementation", "mine.py:Mine"], "another implementation"),
    ],
)
def test_what_cannot_be_exact_is_named(arguments, cause, cli):
    run = cli("identities", "--exact", *arguments)
    assert run.status == 2 and cause in run.err
