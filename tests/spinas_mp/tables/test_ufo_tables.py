import json
import shutil
from pathlib import Path

import jsonschema
import pytest
from ufo_models import HIGGS_GLUON, scalars

from spinas_mp import ProcessSpec, exact
from spinas_mp.batch.points import built
from spinas_mp.tables.amplitudes import Request
from spinas_mp.tables.format import read_table, schema
from spinas_mp.tables.generate import generate
from spinas_mp.tables.points import angle_points

POINTS = "--p-in", 250, "--cos", "0.35", "--cos", "-0.2", "--cos", "0.7", "--digits", 25


@pytest.fixture
def table(cli):
    shutil.copytree(HIGGS_GLUON, "heft")
    model = "--model", "heft", "--restrict", "massless", "--set", "mh=120"
    assert cli("golden", "generate", "g g > h g", *model, *POINTS, "-o", "a.json").status == 0
    return read_table("a.json")


def test_a_table_names_its_model_restriction_and_files(table, cli):
    jsonschema.validate(table, schema())
    assert (table["ufo"]["name"], table["ufo"]["restriction"]) == ("heft", "massless")
    assert len(table["ufo"]["hash"]) == 64 and table["parameters"]["inputs"]["MH"] == "120"
    assert cli("golden", "verify", "a.json").status == cli("compare", "a.json", "a.json").status == 0


def test_a_moved_model_is_found_beside_the_table_or_given(table, cli):
    Path("elsewhere").mkdir()
    shutil.move("heft", "elsewhere/heft")
    for command in (["golden", "verify", "a.json"], ["compare", "a.json", "a.json"]):
        run = cli(*command)
        assert run.status == 2 and "--model PATH" in run.err
        assert cli(*command, "--model", "elsewhere/heft").status == 0
    assert cli("golden", "export", "a.json", "--format", "cpp-hex").status == 0  # nothing is recomputed
    shutil.move("a.json", "elsewhere/a.json")
    assert cli("golden", "verify", "elsewhere/a.json").status == 0


@pytest.mark.parametrize(("new", "values_differ"), [("3 * cmath.pi", False), ("4*cmath.pi", True)])
def test_changed_files_are_reported(new, values_differ, table, cli):
    parameters, model = (
        Path(shutil.copytree("heft", "edited"), "parameters.py"),
        ("--model", Path("edited").resolve()),
    )
    parameters.write_text(parameters.read_text().replace("3*cmath.pi", new))
    run = cli("golden", "verify", "a.json", *model)
    assert run.status == 1 and "differ from those of 'heft'" in run.out
    assert ("amp2 is" in run.out) == values_differ
    quad = "golden", "export", "a.json", "--format", "fortran", "--type", "quad"  # it needs more digits
    for run in cli("compare", "a.json", "a.json", *model), cli(*quad, *model):
        assert run.status == 2 and "differ" in run.err


def test_a_stopped_run_does_not_resume_with_a_changed_model(tmp_path):
    def run(coupling, done=lambda entry: None):
        request = Request(
            ProcessSpec("x x > x x", scalars().vertex("x x x x", coupling).write(tmp_path / "toy")), 5
        )
        generate(tmp_path / "a.json", request, angle_points(built(request.spec).setup, exact(9)), done=done)

    with pytest.raises(ZeroDivisionError):
        run("0.1", lambda entry: 1 / 0)
    run("0.30")
    assert {point["amp2"] for point in read_table(tmp_path / "a.json")["points"]} == {"8.0000e-02"}


def test_a_negative_interference_is_stored_exported_and_graded(cli):
    model = scalars().external("c", "-0.02").vertex("x x x x", "c", order="BSM").write(Path("toy"))
    arguments = "x x > x x BSM^2==1", "--model", model, "--by-helicity", *POINTS
    assert cli("golden", "generate", *arguments, "-o", "a.json").status == 0
    table = read_table("a.json")
    assert table["points"][0]["amp2"] == f"-2.{'0' * 24}e-03"  # 2 k c / 2!
    assert cli("golden", "verify", "a.json").status == 0
    assert cli("golden", "export", "a.json", "--format", "csv", "-o", "a.csv").status == 0
    assert cli("compare", "a.json", "a.csv", "--min-digits", 24).status == 0
    for amp2, words in ((0.002, "constant factor -1"), (-0.004, "symmetry factor")):
        Path("r.json").write_text(json.dumps({point["id"]: amp2 for point in table["points"]}))
        run = cli("compare", "a.json", "r.json")
        assert run.status == 1 and words in run.out
