"""Each shortcut of the plan gives the amplitudes that the long way gives."""

import pytest
from support import close, general_point
from ufo_models import scalars

import spinas_mp

pytestmark = pytest.mark.usefixtures("sixty_digits")
EVEN = "P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2)"
ODD = "Epsilon(1,2,-1,-2)*P(-1,1)*P(-2,2)"


def assert_same(fast, plain):
    point = general_point(300, fast.setup.outgoing)
    for process in (fast, plain):
        process.set_momenta(point)
    for table in ("amplitudes", "sizes"):
        got, wanted = ([x for row in getattr(each, table)() for x in row] for each in (fast, plain))
        largest = max(map(abs, wanted))
        assert largest > 0 and all(close(a - b + largest, largest, 50) for a, b in zip(got, wanted))


def assert_same_without_mirrors(monkeypatch, build, is_used):
    mirrored = build()
    assert any(len(branch.legs) > 1 for branch in mirrored._plan.mirrors) == is_used
    monkeypatch.setattr("spinas_mp.feynman.plan.mirrors", lambda *_: {})
    assert_same(mirrored, build())


@pytest.mark.parametrize("text", ["g g > t t~ g g", "g g > g g g", "g{+} g > g{-} g g", "u g > u g a g"])
def test_gluons(text, monkeypatch):
    assert_same_without_mirrors(monkeypatch, lambda: spinas_mp.process(text, wt=2), True)


@pytest.mark.parametrize(
    ("structure", "coupling", "width", "is_used"),
    [
        (EVEN, "k", 0, True),
        (EVEN, "k", 1, False),
        (EVEN, "k*complex(1,1)", 0, False),
        (ODD, "k", 0, False),
        (f"complex(0,1)*{ODD}", "k", 0, False),
    ],
)
def test_only_real_rules_without_widths_are_mirrored(
    structure, coupling, width, is_used, tmp_path, monkeypatch
):
    model = scalars().particle("a", 22, spin=3).vertex("a a x", coupling, structure).write(tmp_path / "toy")
    assert_same_without_mirrors(
        monkeypatch, lambda: spinas_mp.process("a a > a a x x", model=model, W=width), is_used
    )


@pytest.mark.parametrize(
    "text", ["e+ e- > w+ w- z", "w+ w- > w+ w- a", "u u~ > w+ w- d d~", "u g > u w+ w- z"]
)
def test_a_photon_and_a_z_share_their_vertices(text, monkeypatch):
    merged = spinas_mp.process(text, wz=2)
    assert any(not (x.joint or x.line) for x in merged._plan.lines + merged._plan.merged_tops)
    monkeypatch.setattr("spinas_mp.feynman.plan.merged", lambda steps, *_: steps)
    assert_same(merged, spinas_mp.process(text, wz=2))
