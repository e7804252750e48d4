import json
from pathlib import Path

import pytest
from support import ROOT, shared

from spinas_mp.tables.format import read_table
from spinas_mp.testing import assert_matches_golden

GOLDEN = ROOT / "tests" / "data" / "golden-v1.json"
POINTS = read_table(GOLDEN)["points"]
DOUBLES = {point["id"]: float(point["amp2"]) for point in POINTS}


def csv(values=DOUBLES, delimiter=",", number=repr):
    return "".join(
        f"{name}{delimiter}{x}\n"
        for name, x in [("id", "amp2"), *((k, number(x)) for k, x in values.items())]
    )


def graded(cli, content, digits=15, seconds=0):
    Path("results").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("compare", GOLDEN, "results", "--min-digits", digits, "--search-time", seconds)


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff" + csv(delimiter=";", number=lambda x: repr(x).replace(".", ",")).replace("\n", "\r\n"),
        "sep=;\n" + csv(delimiter=";").replace("id;amp2", "ID;Amp2") + ";\n",
        csv(number=lambda x: f'"{x!r}"'.replace(".", ",")),
        csv(delimiter="   ", number=lambda x: f"{x:.16e}".replace("e", "D")),
        csv(delimiter="\t", number=float.hex).encode("utf-16"),
        json.dumps(DOUBLES),
        json.dumps([{"id": name, "amp2": x} for name, x in DOUBLES.items()]),
        "\n".join(json.dumps({"id": name, "amp2": repr(x)}) for name, x in DOUBLES.items()),
    ],
    ids=range(8),
)
def test_results_in_any_form_read_right(content, cli):
    assert graded(cli, content).status == 0 and graded(cli, content, 19).status == 1


def test_values_without_ids_are_taken_in_order_if_none_is_missing(cli):
    lines = [f"{x!r}\n" for x in DOUBLES.values()]
    run = graded(cli, "".join(lines))
    assert run.status == 0 and "taken in its order" in run.out
    assert (
        graded(cli, "".join(lines[::-1])).status == 1
        and "3 point(s): missing" in graded(cli, "".join(lines[1:])).out
    )


def test_an_exported_npz_is_valid_results(cli):
    pytest.importorskip("numpy")
    cli("golden", "export", GOLDEN, "--format", "npz", "-o", "a.npz")
    assert cli("compare", GOLDEN, "a.npz", "--min-digits", 15, "--phases").status == 0


FIRST = POINTS[0]["id"]


@pytest.mark.parametrize(
    ("content", "says"),
    [
        *(
            (csv({**DOUBLES, FIRST: bad}, number=str), "not a finite number")
            for bad in ("nan", "-inf", "", "*****")
        ),
        (json.dumps({**DOUBLES, FIRST: float("nan")}), "not a finite number"),
        (csv({name: x for name, x in DOUBLES.items() if name != FIRST}), "1 point(s): missing"),
        ("", "empty"),
        ("id,amp2\n", "empty"),
        (csv({name: 4 * x for name, x in DOUBLES.items()}), "constant factor 4"),
        (csv({name: x / 64 for name, x in DOUBLES.items()}), "constant factor 1/64"),
    ],
    ids=range(10),
)
def test_what_must_fail_fails(content, says, cli):
    run = graded(cli, content, 1, seconds=30)
    assert run.status == 1 and says in run.out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (csv(number=lambda x: repr(x).replace(".", ",")), "more cells"),
        (csv() + f"{FIRST},1\n", "twice"),
        ("a,b\n1,2\n", "header"),
    ],
    ids=range(3),
)
def test_an_ambiguous_file_is_refused(content, cause, cli):
    run = graded(cli, content)
    assert run.status == 2 and cause in run.err


def test_helicity_amplitudes_count_up_to_phases():
    def records(factor):
        return [
            {
                **point,
                "helicities": [
                    {
                        "helicities": x["helicities"],
                        "amplitudes": {
                            k: factor * complex(*map(float, z)) for k, z in x["amplitudes"].items()
                        },
                    }
                    for x in point["helicities"]
                ],
            }
            for point in POINTS
        ]

    assert assert_matches_golden(GOLDEN, records(0.6 + 0.8j), min_digits=14).worst < 17
    with pytest.raises(AssertionError, match="helicities"):
        assert_matches_golden(GOLDEN, records(1 + 1e-9), min_digits=14)


@pytest.mark.parametrize(
    ("entry", "status"),
    [
        ({"amplitudes": {"T(1,2;3,4)": [5, 7]}}, 1),
        ({"amp": [5, 7]}, 2),
        ({"value": 5}, 2),
        ({"amp2": 0, "helicities": [9, 9]}, 2),
        ({"amp2": 999}, 1),
    ],
)
def test_no_helicity_value_passes_ungraded(entry, status, cli):
    records = [
        {"id": name, "amp2": x, "helicities": [{"helicities": [2, 2, 1, 1], **entry}]}
        for name, x in DOUBLES.items()
    ]
    assert graded(cli, json.dumps(records)).status == status


def test_helicity_columns_may_have_commas_and_are_counted(cli):
    run = graded(cli, csv().replace("\n", ",999\n").replace("amp2,999", 'amp2,"amp2[2,2,1,1]"'))
    assert run.status == 1 and "3 of the table's 48" in run.out


def test_the_loss_to_rounded_inputs_is_told_apart(cli):
    cli(
        "golden",
        "generate",
        "e- e+ > mu- mu+",
        "--p-in",
        250,
        "--p-in",
        "62.50000001",
        "--cos",
        0,
        "--exchange",
        "h",
        "-o",
        "a.json",
    )
    ordinary, resonant = assert_matches_golden("a.json", "a.json", min_digits=40).grades
    assert ordinary.attainable > 14.5 and 5 < resonant.attainable < 8


def test_a_plot_is_drawn(cli):
    pytest.importorskip("matplotlib")
    assert (
        cli("compare", GOLDEN, GOLDEN, "--plot", "a.svg").status == 0 and "<svg" in Path("a.svg").read_text()
    )


def compared_paste(cli, name, *flags):
    card = ["--card", shared("madgraph/param_card.dat"), "--width-scheme", "fixed", "--method", "feynman"]
    return cli("compare", "g g > t t~", shared(f"inputs/standalone-{name}.txt"), *card, *flags)


@pytest.mark.parametrize("flags", [(), ("--min-digits", 10)])
def test_a_seven_digit_paste_is_judged_by_what_its_momenta_support(flags, cli):
    run = compared_paste(cli, "right", *flags)
    assert run.status == 0 and "support only about 7 digits" in run.out and "at least" not in run.out


@pytest.mark.parametrize("flags", [(), ("--min-digits", 1), ("--min-digits", 10)])
def test_rounding_is_no_excuse_for_a_paste_that_is_wrong(flags, cli):
    run = compared_paste(cli, "wrong", *flags)
    assert run.status == 1 and "wrong formula" in run.out and "round" not in run.out


def test_short_momenta_that_are_exact_support_every_digit(cli):
    Path("p.txt").write_text("5 0 0 5\n5 0 0 -5\n5 3 0 4\n5 -3 0 -4\n")
    flags = "--momenta", "p.txt", "--exchange", "a", "--set", "me=0", "--set", "mmu=0", "--set", "e=1"
    for amp2, status in (("1.64", 0), ("1.640001", 1)):  # 1 + cos²θ
        Path("r.csv").write_text(f"id,amp2\n1,{amp2}\n")
        assert cli("compare", "e- e+ > mu- mu+", "r.csv", *flags).status == status
