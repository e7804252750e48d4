import json
from pathlib import Path

import jsonschema
import pytest
from support import ROOT, WW, close, general_point, rows_of, shared

from spinas_mp import InputError, ProcessSpec, exact, precision
from spinas_mp.batch.points import built
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.output import lock
from spinas_mp.tables.amplitudes import Request
from spinas_mp.tables.format import read_table, schema
from spinas_mp.tables.generate import generate, journal_path
from spinas_mp.tables.points import angle_points

FIXTURE = ROOT / "tests" / "data" / "golden-v1.json"
SMALL = [
    "golden",
    "generate",
    "e- e+ > z a",
    "--p-in",
    250,
    "--random",
    2,
    "--hard",
    "--by-helicity",
    "--digits",
    25,
]


def test_the_bytes_do_not_depend_on_back_end_or_workers(cli):
    assert (
        cli(*SMALL, "-o", "a.json").status
        == cli(*SMALL, "-o", "b.json", "--backend", "mpmath", "--jobs", 2).status
        == 0
    )
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "b.json"]
    assert {x["confirmed"] for x in read_table("a.json")["points"]} == {"by method feynman"}


def test_a_stopped_run_resumes(tmp_path, monkeypatch):
    request, path = Request(ProcessSpec(WW), 20), tmp_path / "a.json"
    points, computed, entry = list(angle_points(built(request.spec).setup, exact(250))), [], Request.entry

    def stopping(self, item):
        computed.append(item.id)
        if len(computed) == 13:
            raise KeyboardInterrupt
        return entry(self, item)

    generate(tmp_path / "whole.json", request, points)
    monkeypatch.setattr(Request, "entry", stopping)
    with pytest.raises(KeyboardInterrupt):
        generate(path, request, points)
    assert not path.exists()
    with pytest.raises(InputError, match="pole"):  # a request that fails must not cost the journal
        generate(path, request, angle_points(built(request.spec).setup, exact(250), [exact(1)]))
    with journal_path(path).open("rb") as held, pytest.raises(InputError, match="another run"):
        lock(held)
        generate(path, request, points)
    journal_path(path).write_bytes(journal_path(path).read_bytes()[:-30])  # stopped in the middle of a line
    generate(path, request, points)
    assert len(computed) == 13 + 1 + 9 and path.read_bytes() == (tmp_path / "whole.json").read_bytes()


def test_the_seed_chooses_the_same_point_as_in_eval(cli):
    arguments = ["g g > t t~ g", "--p-in", 500, "--cos", "0.3", "--seed", 5, "--digits", 20]
    cli("golden", "generate", *arguments, "--confirm-by", "frame", "-o", "a.json")
    assert (
        read_table("a.json")["points"][0]["amp2"] == json.loads(cli("eval", *arguments, "--json").out)["amp2"]
    )


def test_a_table_of_events_keeps_its_caveats_and_exports(cli):
    events = shared("events/powheg-box-v2-Z.lhe")
    run = cli(
        "golden",
        "generate",
        "--events",
        events,
        "--set",
        "mu=0",
        "--set",
        "wz=2.5",
        "--digits",
        20,
        "-o",
        "a.json",
    )
    table = read_table("a.json")
    assert "gauge invariance" in run.err and "skipped" in table["notes"][0] and table["points"][0]["notes"]
    assert (
        cli("golden", "verify", "a.json").status
        == cli("golden", "export", "a.json", "--format", "csv", "-o", "a.csv").status
        == 0
    )
    assert cli("compare", "a.json", "a.csv", "--min-digits", 20).status == 0


def test_a_table_from_a_file_of_momenta(cli):
    with precision(30):
        rows = rows_of(general_point(500, 3).momenta((0, 0, "172.5", "172.5", 0)), 12)
    Path("p.txt").write_text("\n".join(map(" ".join, rows)))
    assert (
        cli(
            "golden",
            "generate",
            "g g > t t~ g",
            "--momenta",
            "p.txt",
            "--confirm-by",
            "frame",
            "-o",
            "a.json",
        ).status
        == 0
    )
    (point,) = read_table("a.json")["points"]
    assert point["input"]["supported_digits"] >= 8 and cli("golden", "verify", "a.json").status == 0
    Path("r.csv").write_text(f"id,amp2\n1,{point['amp2']}\n")
    assert cli("compare", "g g > t t~ g", "r.csv", "--momenta", "p.txt", "--min-digits", 35).status == 0
    assert cli("golden", "generate", "g g > t t~ g", "--momenta", "p.txt", "-o", "p.txt").status == 2


def generated(cli, *arguments):
    """A table that follows the schema, verifies, and grades its own export as right."""
    run = cli("golden", "generate", *arguments, "--digits", 25, "-o", "a.json")
    assert run.status == 0, run.err
    jsonschema.validate(table := read_table("a.json"), schema())
    assert cli("golden", "verify", "a.json").status == 0
    assert cli("golden", "export", "a.json", "--format", "csv", "-o", "a.csv").status == 0
    assert cli("compare", "a.json", "a.csv", "--min-digits", 24).status == 0
    return table


def test_the_total_energy_stays_exact(cli):
    points = generated(cli, "e- z > e- h", "--sqrt-s", 500)["points"]
    assert points[0]["id"] == "sqrts500_cos0.95" and points[0]["definition"]["sqrt_s"] == "500"
    assert close(sum(to_rational(p[0]) for p in points[0]["momenta"][:2]), "500", 24)
    assert points[0]["momenta"][0][3] in cli("golden", "export", "a.json", "--format", "cpp").out


def test_a_fusion_has_one_point_and_its_frames(cli):
    assert [x["id"] for x in generated(cli, "b b~ > h")["points"]] == ["fusion"]
    points = generated(cli, "u d~ > w+", "--hard", "--random", 2)["points"]
    assert len(points) == 8 and len({x["amp2"] for x in points}) == 1
    assert "no angle" in cli("golden", "generate", "b b~ > h", "--cos", 0, "-o", "a.json").err


def test_a_polarised_process_holds_only_its_helicities(cli):
    table = generated(cli, "e-{L} e+ > w+{0} w-{T}", "--p-in", 250, "--cos", "0.35", "--by-helicity")
    (point,) = table["points"]
    assert [x["helicities"] for x in point["helicities"]] == [[-1, h, 0, k] for h in (-1, 1) for k in (-2, 2)]
    assert close(sum(to_rational(x["amp2"]) for x in point["helicities"]) / 2, point["amp2"], 23)


def test_a_table_keeps_the_text_of_its_formula(cli):
    text = "-2 e^2 (<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"
    Path("qed.txt").write_text(text)
    arguments = "e- e+ > mu- mu+", "--p-in", 250, "--cos", "0.35"
    own = generated(cli, *arguments, "--formula", "qed.txt")
    Path("qed.txt").unlink()
    assert own["options"]["formula"] == text and cli("golden", "verify", "a.json").status == 0
    assert (own["points"][0]["method"], own["points"][0]["confirmed"]) == ("formula", "in a second frame")
    assert own["points"][0]["amp2"] == generated(cli, *arguments, "--exchange", "a")["points"][0]["amp2"]


def test_complex_masses_are_stored_and_exported_in_parts(cli):
    widths = "--set", "wz=2.5", "--set", "ww=2", "--width-scheme", "complex"
    table = generated(cli, "e- e+ > mu- mu+", "--p-in", 45, "--cos", "0.35", "--by-helicity", *widths)
    re, im = map(to_rational, table["parameters"]["derived"]["mw"])
    assert close(re * re - im * im, to_rational("80.385") ** 2, 23) and close(-2 * re * im, "160.77", 23)
    assert table["points"][0]["confirmed"] == "by method feynman"
    header = cli("golden", "export", "a.json", "--format", "cpp-hex").out
    assert all(f"real {name} =" in header for name in ("mw", "mw_re", "mw_im", "sw_im"))


@pytest.mark.parametrize(
    ("card", "scheme"), [("alpha-mw", "α, MZ, MW"), ("gf-mw", "GF, MZ, MW"), ("wolfenstein", "α, GF, MZ")]
)
def test_a_table_records_which_inputs_of_its_card_were_used(card, scheme, cli):
    arguments = "u u~ > w+ w-", "--p-in", 200, "--cos", "0.35", "--card", shared(f"inputs/card-{card}.dat")
    assert generated(cli, *arguments)["parameters"]["input_scheme"] == scheme


def test_a_width_that_spoils_a_cancellation_is_noted_at_its_points_and_said_once(cli):
    energies = "--p-in", 100, "--p-in", "1e4", "--p-in", "1e5"
    flags = "--helicities", "0,0,0,0", "--cos", "0.35", "--set", "wz=2.49", "-o", "a.json"
    assert cli("golden", "generate", WW, *energies, *flags).err.count("--width-scheme complex") == 1
    assert ["notes" in point for point in read_table("a.json")["points"]] == [False, True, True]
