import json
import re
from pathlib import Path

import jsonschema
import pytest
from support import ROOT

from spinas_mp.tables.format import FORMAT_VERSION, checksum, read_table, schema

FIXTURE = ROOT / "tests" / "data" / "golden-v1.json"
FIXTURES = [FIXTURE, FIXTURE.with_name("golden-v2.json")]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_table_of_each_version_opens_for_good(version, cli):
    path = FIXTURES[version - 1]
    jsonschema.validate(json.loads(path.read_text()), schema(version))
    assert cli("golden", "verify", path).status == 0
    assert cli("golden", "export", path, "--format", "csv", "-o", "a.csv").status == 0
    assert cli("compare", path, "a.csv", "--min-digits", 30).status == 0


@pytest.mark.parametrize(
    "name", ["spinors.json", "ww-ladder.json", "hard/compton-gluons.json", "paper/WWWW-1.json"]
)
def test_committed_tables_follow_the_schema_and_verify(name, cli):
    table = read_table(ROOT / "golden" / name)
    jsonschema.validate(table, schema(table["format_version"]))
    assert cli("golden", "verify", ROOT / "golden" / name).status == 0


def test_the_committed_tables_stay_small():
    assert 10**6 < sum(path.stat().st_size for path in (ROOT / "golden").rglob("*.json")) < 10**7


@pytest.mark.parametrize(
    "pattern",
    [
        r'"amp2":"\d\.\d{28}',
        r'"momenta":\[\["\d\.\d{9}',
        r'"amplitudes":\{"[^"]*":\["-?\d\.\d{28}',
        r'"sw": "\d\.\d{5}',
        r'"id":"p250_cos0\.',
        r'"mh": "12',
        r'"gs": "\d\.\d',
    ],
)
@pytest.mark.parametrize("fixture", FIXTURES, ids=["v1", "v2"])
def test_every_command_catches_one_changed_digit(fixture, pattern, cli):
    text = fixture.read_text()
    end = re.search(pattern, text).end()
    Path("a.json").write_text(text[:end] + str((int(text[end]) + 1) % 10) + text[end + 1 :])
    run = cli("golden", "verify", "a.json")
    assert run.status == 1 and ("should be" in run.out or "was changed" in run.out)
    assert_refused_as("was changed after it was written", cli)


def assert_refused_as(cause, cli):
    for run in cli("golden", "export", "a.json", "--format", "csv"), cli("compare", "a.json", "a.json"):
        assert run.status == 2 and cause in run.err


def edited(fixture, edit):
    table = json.loads(fixture.read_text())
    edit(table)
    Path("a.json").write_text(json.dumps(table, indent=1, sort_keys=True))


def renamed_with_a_good_checksum(table):
    table["points"][0]["id"] = "another"
    table["points"][0]["checksum"] = checksum(table["points"][0])


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda table: table["points"].pop(), "should hold 3 point(s), and holds 2"),
        (lambda table: table["points"].pop(0), "should hold 3 point(s), and holds 2"),
        (renamed_with_a_good_checksum, "not those that it was written with"),
    ],
)
def test_a_table_knows_which_points_it_should_hold(edit, cause, cli):
    edited(FIXTURES[1], edit)
    run = cli("golden", "verify", "a.json")
    assert run.status == 1 and cause in run.out
    assert_refused_as(cause, cli)


def test_checksums_cannot_be_left_out_of_a_new_table(cli):
    edited(FIXTURES[1], lambda table: table["points"][0].pop("checksum"))
    assert cli("golden", "verify", "a.json").status == 2
    assert_refused_as("checksum", cli)


def test_a_table_that_another_tool_laid_out_again_is_intact(cli):
    edited(FIXTURES[1], lambda table: table["points"].reverse())
    assert cli("golden", "verify", "a.json").status == 0


def test_a_version_1_table_needs_no_checksums(cli):
    edited(FIXTURE, lambda table: [x.pop("checksum") for x in (table, *table["points"])])
    assert cli("golden", "verify", "a.json").status == cli("compare", "a.json", "a.json").status == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 3', "format version 3, which is newer"),
        ('],"amp2":', '],"amp":', "damaged"),
        ('"helicities":[{', '"helicities":[],"other":[{', "damaged"),
        ('"points": [', '"points": ', "not valid JSON"),
        ('"model": "sm"', '"model": "this:s"', "if you trust it"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(old, new, cause, cli):
    Path("a.json").write_text(FIXTURE.read_text().replace(old, new, 1))
    run = cli("golden", "verify", "a.json")
    assert run.status == 2 and cause in run.err
