import json
import math
from pathlib import Path
from random import Random

import pytest
from small_backend import FourFermions, LongitudinalWW, dot
from support import WW

from spinas_mp.cli import main
from spinas_mp.tables.format import read_table

FEW = [
    word for cos in ("0.9", "0.6", "0.3", "0.05", "-0.2", "-0.5", "-0.7", "-0.85") for word in ("--cos", cos)
]
MASSLESS = ["--set", "me=0", "--set", "mu=0", "--set", "wz=2.5"]
LONGITUDINAL = [WW, "--helicities", "0,0,0,0"]
TABLES = {
    "bhabha": ["e- e+ > e- e+", "--p-in", "123.4", *MASSLESS],
    "moller": ["e- e- > e- e-", "--p-in", "123.4", *MASSLESS, *FEW],
    "taus": ["u u~ > ta- ta+", "--p-in", "30.1", "--p-in", "61.7", *MASSLESS, *FEW[:10]],
    "helicities": ["e- e+ > ta- ta+", "--p-in", "40", "--random", "4", "--by-helicity", *MASSLESS],
    "ww": [*LONGITUDINAL, "--p-in", "250", *FEW],
    "ladder": [*LONGITUDINAL, "--cos", "0.35", *(word for n in range(2, 8) for word in ("--p-in", f"1e{n}"))],
    "too high": [*LONGITUDINAL, "--p-in", "1e8", *FEW[:6]],
}
# The table, the bug, the kind of cause that it must be given, and words that must be said.
PLANTED = [
    ("taus", "no spins", "missing-average", "factor 4: the average over the incoming spins is missing"),
    ("taus", "no colours", "missing-average", "factor 9: the average over the incoming colours"),
    ("moller", "no symmetry", "symmetry-factor", "factor 2"),
    ("bhabha", "no t z", "missing-diagram", "'t-channel z' is missing"),
    ("bhabha", "minus s a", "diagram-sign", "'s-channel a' has the wrong sign"),
    ("bhabha", "no fermi sign", "diagram-sign", "the whole s-channel has the wrong sign"),
    ("moller", "no fermi sign", "diagram-sign", "the whole t-channel has the wrong sign"),
    ("bhabha", "twice s z", "diagram-factor", "'s-channel z' is off by the factor 2"),
    ("ww", "no contact", "missing-diagram", "the contact term is missing"),
    ("ww", "no higgs", "exchange", "--exchange a,z"),
    ("taus", "swapped momenta", "swapped-legs", "are swapped"),
    ("helicities", "swapped momenta", "swapped-legs", "momenta of legs 3 and 4"),
    ("helicities", "all-incoming labels", "flipped-helicities", "legs 3 and 4"),
    ("taus", "no mass", "dropped-mass", "mtau"),
    ("moller", "massless z", "dropped-mass", "propagator of z"),
    ("taus", "no width", "dropped-width", "wz"),
    ("bhabha", "other width scheme", "width-scheme", "fixed"),
    ("taus", "running width", "width-scheme", "running"),
    ("ww", "other mh", "wrong-parameter", "mh = 125.09,"),
    ("taus", "other mw", "wrong-parameter", "mw = 80.379,"),
    ("bhabha", "float e", "rounded-constant", "e is rounded to float"),
    ("bhabha", "float mz", "rounded-constant", "propagator of z is rounded to float"),
    ("taus", "float cw", "rounded-constant", "rounded to float"),
    ("bhabha", "float q2", "rounded-step", "rounded to float"),
    ("bhabha", "float amplitude", "rounded-step", "rounded to float"),
    ("bhabha", "float result", "rounded-step", "rounded to float"),
    ("bhabha", "printed short", "printed-short", "6 digits"),
]
SLOW = ("other mh", "twice s z", "float amplitude", "float mz", "float q2", "no higgs", "running width")


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def made(name):
        path = folder / f"{name}.json"
        if not path.exists():
            assert main(["golden", "generate", *TABLES[name], "--jobs", "1", "-o", str(path)]) == 0
        return path

    return made


@pytest.fixture
def graded(table, cli):
    def run(name, *bugs, flags=("--json",), edit=lambda result, point: result):
        data = read_table(table(name))
        backend = (LongitudinalWW if data["process"] == WW else FourFermions)(data, *bugs)
        Path("results.json").write_text(json.dumps([edit(backend.result(x), x) for x in data["points"]]))
        outcome = cli("compare", table(name), "results.json", "--min-digits", 11, *flags)
        assert outcome.status in (0, 1), outcome.err
        return json.loads(outcome.out) if "--json" in flags else outcome.out

    return run


@pytest.mark.parametrize("name", ["bhabha", "moller", "taus", "helicities", "ww"])
def test_the_back_end_is_right_without_its_bugs(name, graded):
    report = graded(name)
    assert report["passed"] and not report["diagnoses"]


@pytest.mark.parametrize(
    ("name", "bug", "kind", "words"),
    [pytest.param(*x, id=f"{x[0]}, {x[1]}", marks=[pytest.mark.sweep] * (x[1] in SLOW)) for x in PLANTED],
)
def test_a_planted_bug_is_named_and_nothing_else_is_blamed(name, bug, kind, words, graded):
    (diagnosis,) = graded(name, bug)["diagnoses"]
    assert {cause["kind"] for cause in diagnosis["causes"]} == {kind}, diagnosis
    assert words in diagnosis["causes"][0]["text"]
    assert diagnosis["verdict"] == ("lost digits" if "float" in bug or "short" in bug else "wrong formula")


@pytest.mark.parametrize(
    "bugs", [["vector-like z"], pytest.param(["no width", "no spins"], marks=pytest.mark.sweep)]
)
def test_what_is_no_usual_cause_is_a_wrong_formula_and_nothing_is_blamed(bugs, graded):
    (diagnosis,) = graded("taus", *bugs)["diagnoses"]
    assert (diagnosis["verdict"], diagnosis["causes"]) == ("wrong formula", [])


@pytest.mark.sweep
def test_a_constant_that_is_none_of_ours_is_pointed_at_but_not_blamed(graded):
    (diagnosis,) = graded("taus", "float charge")["diagnoses"]
    assert (diagnosis["verdict"], diagnosis["causes"]) == ("undecided", []) and "float" in diagnosis["reason"]


@pytest.mark.sweep
def test_a_small_smooth_error_is_not_blamed_on_float(graded):
    def bent(result, point):
        return {**result, "amp2": result["amp2"] * (1 + 5e-8 * math.sin(float(point["momenta"][2][3]) / 30))}

    (diagnosis,) = graded("bhabha", edit=bent)["diagnoses"]
    assert not diagnosis["causes"]


@pytest.mark.parametrize("frames", [FEW[:6], ["--random", 3]], ids=["centre of momentum", "random"])
def test_a_massless_trace_formula_at_massive_momenta_has_dropped_the_mass(frames, cli):
    cli("golden", "generate", "e- e+ > ta- ta+", "--exchange", "a", "--p-in", 20, *frames, "-o", "a.json")
    results = {}
    for point in read_table("a.json")["points"]:
        a, b, c, d = (list(map(float, p)) for p in point["momenta"])
        results[point["id"]] = (
            2 * 0.31333**4 * (dot(a, c) * dot(b, d) + dot(a, d) * dot(b, c)) / dot(a, b) ** 2
        )
    Path("r.json").write_text(json.dumps(results))
    (diagnosis,) = json.loads(cli("compare", "a.json", "r.json", "--json").out)["diagnoses"]
    assert [x["kind"] for x in diagnosis["causes"]] == ["dropped-mass"] and "mtau" in diagnosis["causes"][0][
        "text"
    ]


@pytest.mark.sweep
def test_noise_of_any_size_is_lost_digits_and_one_bad_point_is_not(graded):
    def noisy(result, point):
        return {**result, "amp2": result["amp2"] * Random(point["id"]).gauss(1, 1e-4)}

    def one_bad(result, point):
        return {**result, "amp2": result["amp2"] * (1 + 1e-4 * point["id"].endswith("cos0.05"))}

    (noise,), (single,) = (graded("bhabha", edit=edit)["diagnoses"] for edit in (noisy, one_bad))
    assert (noise["verdict"], single["verdict"]) == ("lost digits", "wrong formula")
    assert not noise["causes"] and not single["causes"] and "not at p123.4_cos0.05" in single["clues"][0]


def test_without_a_cause_it_shows_where_the_two_agree(graded):
    def one_wrong(result, point):
        result["helicities"][5]["amp"][0] *= 1 + float(point["momenta"][2][0]) / 1000
        return result

    text = graded("helicities", flags=(), edit=one_wrong)
    assert (
        "none of the usual causes" in text
        and "agrees on 7 of 8 helicities, but not on (-1, 1, -1, 1)" in text
    )


def test_a_cancellation_is_lost_digits_and_no_wrong_formula(graded):
    (diagnosis,) = graded("ladder")["diagnoses"]
    assert (diagnosis["verdict"], diagnosis["causes"]) == ("lost digits", [])


def test_a_cause_is_found_beside_points_that_lose_their_digits(graded):
    (diagnosis,) = graded("ladder", "no higgs")["diagnoses"]
    assert (diagnosis["verdict"], diagnosis["causes"][0]["kind"]) == ("wrong formula", "exchange")
    assert "rounding explains the other" in diagnosis["reason"]


@pytest.mark.sweep
def test_where_no_digit_survives_nothing_is_decided(graded):
    assert graded("too high")["diagnoses"][0]["verdict"] == "undecided"


def test_the_report_has_got_and_expected(graded, table):
    report, first = graded("taus", "no spins"), read_table(table("taus"))["points"][0]
    point = report["points"][0]
    assert point["id"] == first["id"] and not point["passed"] and not report["passed"]
    assert point["expected"][:15] == first["amp2"][:15]
    assert float(point["got"]) == pytest.approx(4 * float(first["amp2"]), rel=1e-13)
    assert f"got {point['got']}, expected {point['expected']}" in graded("taus", "no spins", flags=())


def test_the_search_keeps_to_its_time(graded):
    assert not graded("taus", "no width", flags=("--json", "--search-time", 0))["diagnoses"]
    assert "the time ran out" in graded("taus", "no width", flags=("--search-time", "1e-9"))


def test_an_independent_code_has_our_phases_up_to_a_convention(graded):
    report = graded("helicities", flags=("--json", "--phases"))
    assert report["passed"] and report["phases"]["varying"] == "" and report["phases"]["tested"] > 0


@pytest.mark.parametrize(("bug", "kind"), [("one sign", "helicity-sign"), ("conjugated", "conjugated")])
def test_a_wrong_phase_shows_only_with_phases(bug, kind, graded):
    assert graded("helicities", bug)["passed"]
    (diagnosis,) = graded("helicities", bug, flags=("--json", "--phases"))["diagnoses"]
    assert [cause["kind"] for cause in diagnosis["causes"]] == [kind]
