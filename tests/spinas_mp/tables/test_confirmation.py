from dataclasses import replace
from pathlib import Path

import pytest
from support import CARD

from sm.constructive import ConstructiveProcess
from spinas_mp.tables.format import read_table


@pytest.mark.parametrize(
    ("arguments", "how"),
    [
        (["g g > t t~ g", "--p-in", 500, "--set", "wt=1.5"], "at a second precision"),
        (["h h > h h h h", "--p-in", 500], "in a second frame"),
        (["e- e+ > z h h", "--p-in", 500, "--set", "me=0", "--by-helicity"], "by method recursion"),
        (["h h > h h h", "--p-in", 500, "--method", "recursion"], "by method feynman"),
        (["h h > h h h h", "--p-in", 500, "--confirm-by", "recursion"], "by method recursion"),
        (["e- e+ > z h h", "--p-in", 500, "--set", "wz=2.5"], "in a second frame"),
        (["e- e+ > z h", "--p-in", 500, "--confirm-by", "frame"], "in a second frame"),
        (["e- e+ > z h", "--p-in", 500, "--confirm-by", "precision"], "at a second precision"),
        (["e- e+ > w+{0} w-{T}", "--p-in", 500], "by method feynman"),
        (["e- e+ > w+{0} w-{T}", "--p-in", 500, "--confirm-by", "frame"], "at a second precision"),
        (["g g > t t~", "--p-in", 500, "--exchange", "t", "--method", "feynman"], "at a second precision"),
        (["u d~ > w+ a", "--p-in", 500, "--set", "ww=2"], "at a second precision"),
        (["t > b e+ ve", "--helicities", "1,*,*,*", "--set", "ww=2"], "by method feynman"),
        (
            ["eemm", "--p-in", "100/3", "--card", "card.dat", "--set", "gs=1", "--set", "sw=0.5"],
            "by method feynman",
        ),
    ],
)
def test_each_value_records_its_confirmation_and_verifies(arguments, how, cli):
    Path("card.dat").write_text(CARD)
    assert cli("golden", "generate", *arguments, "--cos", "0.5", "-o", "a.json").status == 0
    table = read_table("a.json")
    assert table["points"][0]["confirmed"] == how and cli("golden", "verify", "a.json").status == 0
    assert any("no second method" in note for note in table["notes"]) == ("method" not in how)


def test_a_value_that_is_not_confirmed_leaves_the_earlier_file(cli, monkeypatch):
    from sm.amplitudes import exchange

    Path("a.json").write_text("earlier")
    monkeypatch.setitem(exchange.CONTACT, "h h h h", "-3.000000000000000000001 mh^2/v^2")
    run = cli("golden", "generate", "h h > h h", "--p-in", 250, "--set", "mh=124.5", "-o", "a.json")
    assert run.status == 1 and "not confirmed" in run.err and Path("a.json").read_text() == "earlier"


def test_a_wrong_colour_sum_is_not_confirmed(cli, monkeypatch):
    define = ConstructiveProcess.define

    def without_interference(self, spec):
        setup, formula = define(self, spec)
        (same, _), _ = setup.colour_matrix
        return replace(setup, colour_matrix=((same, 0), (0, same))), formula

    monkeypatch.setattr(ConstructiveProcess, "define", without_interference)
    run = cli("golden", "generate", "g g > t t~", "--p-in", 250, "--set", "mt=171.25", "-o", "a.json")
    assert run.status == 1 and "not confirmed by method feynman" in run.err


def test_an_unknown_way_to_confirm_is_refused(cli):
    run = cli("golden", "generate", "e- e+ > z h", "--p-in", 250, "--confirm-by", "feynmann", "-o", "a.json")
    assert run.status == 2 and "did you mean 'feynman'" in run.err
