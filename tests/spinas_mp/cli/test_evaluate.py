"""What eval takes besides one process at one point."""

import time
from pathlib import Path

import pytest
from gmpy2 import mpq
from support import WW, close, json_lines

from spinas_mp.cli import progress

POINT = ["--cos", "0.2", "--digits", 20, "--json"]


def test_labels_give_each_subprocess_that_exists(cli):
    results = json_lines(cli("eval", "p p > t t~", "--sqrt-s", 1000, *POINT).out)
    names = [x["process"] for x in results]
    assert {"g g > t t~", "u u~ > t t~", "s s~ > t t~"} <= set(names) and "u u > t t~" not in names
    assert results[0] == json_lines(cli("eval", names[0], "--sqrt-s", 1000, *POINT).out)[0]


def test_a_subprocess_below_its_threshold_does_not_stop_the_others(cli):
    run = cli("eval", "e+ e- > l+ l-", "--sqrt-s", "0.1", *POINT)
    electrons, muons = json_lines(run.out)
    assert run.status == 0 and "amp2" in electrons and "threshold" in muons["skipped"]
    assert cli("eval", "e+ e- > l+ l-", "--sqrt-s", "1e-4", *POINT).status == 2


def test_momenta_serve_each_subprocess_whose_masses_they_have(cli):
    Path("p").write_text("5 0 0 5\n5 0 0 -5\n5 3 0 4\n5 -3 0 -4\n")
    results = json_lines(cli("eval", "e+ e- > vl vl~", "--momenta", "p", "--set", "me=0", "--json").out)
    assert [(x["point"], x["amp2"] == results[2]["amp2"]) for x in results] == [
        (1, False),
        (1, True),
        (1, True),
    ]


def test_the_total_energy_can_stand_for_the_momentum(cli):
    (by_s,), (by_p,) = (
        json_lines(cli("eval", "g g > t t~", *energy, *POINT).out)
        for energy in (["--sqrt-s=500"], ["--p-in=250"])
    )
    assert by_s["amp2"] == by_p["amp2"] and by_s["sqrt_s"] == "500" and "p_in" not in by_s


def test_fusion_is_the_decay_reversed(cli):
    (fusion,), (decay,) = (json_lines(cli("eval", x, "--json").out) for x in ("b b~ > h", "h > b b~"))
    assert close(fusion["amp2"], mpq(decay["amp2"]) / 36, 28)  # the average over spins and colours


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["b b~ > h", "--cos", "0"], "no angle"),
        (["b b~ > h", "--sqrt-s", "125"], "masses fix the energy"),
        (["g g > g g", "--p-in", "1", "--sqrt-s", "2", "--cos", "0"], "not both"),
        (["g g > g g", "--p-in", "1", "--cos", "0", "--rescale-masses"], "--events"),
    ],
)
def test_flags_that_cannot_apply_are_refused(arguments, cause, cli):
    run = cli("eval", *arguments)
    assert run.status == 2 and cause in run.err


def test_polarised_legs_are_fixed_helicities(cli):
    polarised, fixed = (
        json_lines(cli("eval", *x, "--sqrt-s", 500, *POINT).out)[0]["amp2"]
        for x in (["e+ e- > w+{0} w-{+}"], ["e+ e- > w+ w-", "--helicities", "*,*,0,2"])
    )
    assert polarised == fixed


def test_an_interference_may_be_negative(cli):
    total, strong, weak, mixed = (
        mpq(json_lines(cli("eval", f"u u~ > u u~ {orders}", "--sqrt-s", 500, *POINT).out)[0]["amp2"])
        for orders in ("", "QED=0", "QCD=0", "QED^2==2")
    )
    assert mixed < 0 and close(total, strong + weak + mixed, 18)


def test_a_formula_in_latex_gets_proven_digits(cli):
    Path("f.tex").write_text(
        r"\frac{2e^2}{s_{12}} \left( \langle 13\rangle [24] "
        r"+ [13] \langle 24\rangle + (3\leftrightarrow 4) \right)"
    )
    ours, theirs = (
        json_lines(cli("eval", "e- e+ > mu- mu+", "--p-in", 5, *x, *POINT).out)[0]
        for x in (["--exchange", "a"], ["--formula", "f.tex", "--certify"])
    )
    assert theirs["proven"] and theirs["method"] == "formula" and theirs["amp2"] == ours["amp2"]


def test_a_width_that_spoils_a_cancellation_is_said(cli):
    arguments = "eval", WW, "--p-in=1e4", "--cos=0.35", "--helicities=0,0,0,0", "--set=wz=2.49"
    (note,) = json_lines(cli(*arguments, "--json").out)[0]["notes"]
    assert "cancellation" in note and f"note: {note}" in cli(*arguments).out


def test_one_point_shows_progress_only_when_it_is_slow(capsys, monkeypatch):
    with progress.progress("points", 1) as advance:
        advance()
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.01)
    shown, deadline = "", time.monotonic() + 30
    with progress.progress("points", 1):
        while not shown and time.monotonic() < deadline:
            time.sleep(0.02)
            shown = capsys.readouterr().err
    assert shown.startswith("points: still working after")
