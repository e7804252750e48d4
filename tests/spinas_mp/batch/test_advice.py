"""One piece of advice makes a whole event file evaluate."""

import shlex
from pathlib import Path

import pytest
from support import CARD, close, general_point, json_lines, rows_of, shared

from spinas_mp import InputError, Point, precision
from spinas_mp.kinematics.momentum import dot
from spinas_mp.kinematics.projection import Rounded
from spinas_mp.kinematics.rescaling import rescaled
from spinas_mp.numeric.numbers import exact


def event(pdgs, masses, point=None, incoming=2):
    with precision(40):
        rows = rows_of((point or Point.cascade(200, [("0.3", 1)])).momenta(masses), 11)
    lines = [
        f"{pdg} {-1 if n < incoming else 1} 0 0 0 0 {' '.join(p[1:])} {p[0]} 0 0 9\n"
        for n, (pdg, p) in enumerate(zip(pdgs, rows))
    ]
    return f"<event>\n{len(lines)} 1 1 1 1 1\n{''.join(lines)}</event>\n"


def run_on(cli, content, *flags):
    Path("a.lhe").write_text(content)
    return cli("eval", "--events", "a.lhe", "--json", "--digits", 12, *flags)


def advised(cli, content, *flags):
    """The advice of a first run, and the results of a second one that follows it."""
    advice = run_on(cli, content, *flags).err.splitlines()[-1]
    run = run_on(cli, content, *flags, *shlex.split(advice.rpartition("would fit with")[2]))
    results = json_lines(run.out)
    assert run.status == 0 and len(results) == content.count("<event>") and all("amp2" in x for x in results)
    return advice, results


def test_one_flavour_with_two_masses_is_rescaled(cli):
    advice, results = advised(cli, shared("inputs/events-two-masses.lhe").read_text())
    assert "one flavour has two masses" in advice and advice.endswith("with --rescale-masses")
    assert [x["shift"] for x in results] == ["1.9e-02", "2.0e-03"]
    assert all("rescaled" in x["notes"][-1] and x["shift"] in x["notes"][-1] for x in results)


def test_advice_also_suits_the_events_that_were_evaluated(cli):
    pdgs = 11, -11, 4, -4
    advice, results = advised(cli, event(pdgs, (0, 0, "1.23", "1.23")) + event(pdgs, (0, 0, "1.5", "1.5")))
    assert "(c: 1.23 GeV and 1.5 GeV)" in advice and "--set" not in advice
    assert "notes" not in results[0] and close(results[0]["amp2"], results[1]["amp2"], 9)


def test_a_gluon_with_a_mass_is_rescaled(cli):
    advice, _ = advised(cli, event((2, -2, 21, 21), (0, 0, "0.75", "0.75")))
    assert "no parameter gives g the mass" in advice


def test_one_piece_of_advice_covers_masses_and_quark_mixing(cli):
    advice, _ = advised(cli, event((4, -1, -11, 12), (0, 0, 0, 0)))
    assert "--set mc=0" in advice and "--set theta12=" in advice and "rescale" not in advice


def test_a_card_keeps_its_masses_when_the_events_are_rescaled(cli):
    events = event((4, -4, 6, -6), ("1.5", 0, 173, 173)) + event((3, -3, 6, -6), ("0.5", "0.5", 173, 173))
    advice, _ = advised(cli, f"<slha>\n{CARD}</slha>\n{events}")
    assert "--set" not in advice


def test_resonances_of_any_mass_are_moved_to_the_pole(cli):
    events = "".join(event((11, -11, 23), (0, 0, mass), Point.fusion()) for mass in (89, 93))
    _, results = advised(cli, events)
    (wanted,) = json_lines(cli("eval", "e- e+ > z", "--json", "--digits", 12).out)
    assert [x["amp2"] for x in results] == [wanted["amp2"]] * 2


def test_events_in_a_ufo_model(cli):
    folder = Path(pytest.importorskip("ufo_sm").__file__).parent
    folder = next(folder.rglob("vertices.py")).parent
    advice, results = advised(cli, event((21, 21, 6, -6), (0, 0, 175, 175)), "--model", folder)
    assert advice.endswith("--set MT=175") and results[0]["process"] == "g g > t t~"


@pytest.mark.parametrize(("incoming", "point"), [(2, general_point(50, 3)), (1, general_point(None, 4))])
def test_rescaling_conserves_momentum_and_reaches_the_masses(incoming, point):
    with precision(40):
        rounded = Rounded.read(rows_of(point.momenta((20, 0, 3, 0, 5)), 30))
    masses = [exact(x) for x in (21, 1, 0, 2, 4)]
    moved = rescaled(rounded, masses, incoming).values
    assert all(abs(dot(p, p) - mass.rational**2) < 1e-50 for p, mass in zip(moved, masses))
    assert all(abs(sum(x[:incoming]) - sum(x[incoming:])) < 1e-25 for x in zip(*moved))
    with pytest.raises(InputError, match="masses that add up to"):
        rescaled(rounded, [*masses[:4], exact(400)], incoming)


def test_rescaling_does_not_mend_what_is_not_conserved(cli):
    run = run_on(
        cli,
        event((11, -11, 4, -4), (0, 0, 2, 2)).replace("2.0000000000e+02 0", "201.0 0", 1),
        "--rescale-masses",
    )
    assert run.status == 2 and "do not conserve E" in run.out


@pytest.mark.parametrize(
    ("pdgs", "p_in", "flags", "wanted"),
    [
        ((11, -11, 13, -13), 46, [], "--set wz=VALUE"),
        ((2, -1, -11, 12), 40, [], "--set ww=VALUE"),
        ((11, -11, 13, -13), 46, ["--set", "wz=0"], None),
        ((11, -11, 13, -13), 100, [], None),
        ((11, 13, 11, 13), 46, [], None),  # the Z is spacelike
    ],
)
def test_a_pole_without_a_width_is_pointed_out(pdgs, p_in, flags, wanted, cli):
    content = event(pdgs, (0, 0, 0, 0), Point.cascade(p_in, [("0.3", 1)]))
    (result,) = json_lines(run_on(cli, content, "--set=mmu=0", "--set=mu=0", "--set=md=0", *flags).out)
    notes = [note for note in result.get("notes", ()) if "near its pole" in note]
    assert len(notes) == bool(wanted) and all(note.endswith(wanted) for note in notes)
