import json
from pathlib import Path

import pytest
from support import WW

from spinas_mp import exact, hardware_digits, ldouble


def rows(run):
    return [json.loads(line) for line in run.out.splitlines()]


def test_float_overflows_where_s_does(cli):
    run = cli("scan", "e- e+ > mu- mu+", "--from", "1e17", "--to", "1e19", "--points", 3, "--type", "float")
    assert "up to p_in = 1e18 GeV; it fails at 1e19 GeV, where its numbers overflow" in run.out


def test_a_value_that_underflows_has_no_digits(cli):
    arguments = ("e- e+ > a a", "--helicities", "-1,-1,2,2", "--from", 1e3, "--to", "1e60", "--points", 2)
    low, high = rows(cli("scan", *arguments, "--json"))
    assert float(low["digits_left"]["double"]) > 3 and "double" not in low.get("out_of_range", ())
    assert "double" in high["out_of_range"] and float(high["digits_left"]["double"]) == 0


def test_each_format_has_its_range_and_its_subnormal_numbers():
    assert hardware_digits(lambda: ldouble("1e39") / 3)["float"] > 7
    assert hardware_digits(lambda: ldouble("1e40") / 3)["float"] == 0
    assert 2 < hardware_digits(lambda: ldouble("1e-42") / 3)["float"] < 3.5
    kept = hardware_digits(lambda: ldouble("1e200") ** 2 / exact("3e300"), backend="gmpy2")
    assert kept["double"] == 0 and kept["long double"] > 18


def test_without_the_higgs_each_longitudinal_leg_adds_growth(cli):
    arguments = ("scan", WW, "--exchange", "a,z", "--to", 1000, "--points", 2)
    growth = rows(cli(*arguments, "--json"))[-1]["growth"]
    assert [(x["helicities"].count(0), x["power"]) for x in growth] == [(4, 2), *[(3, 1)] * 8]
    # M → (s + t)/v², with s = 4 E² and v = 2 mw sw/e
    wanted = 4 * (1 + (0.35 - 1) / 2) / (2 * 80.385 * 0.474 / 0.31333) ** 2
    assert float(growth[0]["coefficient"]) == pytest.approx(wanted, rel=2e-3)
    assert "0  0  0  0   4.56e-05 E^2" in cli(*arguments).out


@pytest.mark.parametrize("process", [WW, "e- e+ > z h h"])
def test_nothing_grows_in_the_standard_model(process, cli):
    assert "no helicity amplitude grows" in cli("scan", process, "--to", 1000, "--points", 2).err


def test_a_scan_says_once_where_a_width_begins_to_spoil_it(cli):
    run = cli("scan", WW, "--set", "wz=2.49", "--from", 100, "--to", "1e6", "--points", 3)
    assert run.err.count("--width-scheme complex") == 1 and "at p_in = 10000, the widths" in run.err
    short = cli("scan", WW, "--set", "wz=2.49", "--to", 300, "--points", 2)
    assert "E^2" in short.out and "at p_in = 1e19, the widths" in short.err


def test_sqrt_s_stands_for_p_in(cli):
    by_energy, by_momentum = (
        [row["total"] for row in rows(cli("scan", "u g > u g", "--set", "mu=0", *x, "--points", 2, "--json"))]
        for x in (("--sqrt-s", 500), ("--p-in", 250))
    )
    assert by_energy == by_momentum
    assert cli("scan", WW, "--sqrt-s", 500, "--cos", 0).status == 2


def test_a_formula_without_labels_is_cut_into_its_terms(cli):
    Path("mine.txt").write_text("e^2 <12>[34] (1/(s - mh^2) - 1/(s - mz^2))")
    arguments = ("e- e+ > mu- mu+", "--formula", "mine.txt", "--from", "1e3", "--to", "1e6", "--points", 2)
    low, high = rows(cli("scan", *arguments, "--json"))
    assert list(low["terms"]) == ["term 1: 1/(s - mh^2)", "term 2: 1/(s - mz^2)"]
    assert float(high["digits_lost"]) - float(low["digits_lost"]) == pytest.approx(6, abs=0.1)


def test_a_scan_of_an_interference_shows_its_sign(cli):
    run = cli("scan", "u u~ > u u~ QED^2==2", "--to", 1000, "--points", 2, "--format", "csv")
    header, first, _ = (line.split(",") for line in run.out.splitlines())
    assert header[-1] == "amp2" and float(first[-1]) < 0 < float(first[header.index("total")])
    assert "double is good for 6 digits over the whole scan" in run.err


def test_a_label_may_be_any_word(cli):
    Path("mine.txt").write_text("double: <12>[34]/s\nsingle: [12]<34>/s")
    run = cli("scan", "e- e+ > mu- mu+", "--formula", "mine.txt", "--points", 2, "--format", "csv")
    assert run.out.startswith("p_in,double,single,total,digits_lost,float,double,long double,quad\n")
