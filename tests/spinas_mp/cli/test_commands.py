import csv
import re
import shlex
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support import ROOT, WW, close, json_lines, start

from sm import couplings
from sm.amplitudes import exchange
from spinas_mp.cli import group
from spinas_mp.numeric.conversion import to_rational

POINT = ["--p-in", 250, "--cos", "0.35"]


def test_json_has_the_fixed_fields(cli):
    (result,) = json_lines(
        cli("eval", "g g > g g", *POINT, "--digits", 50, "--by-helicity", "--certify", "--json").out
    )
    assert (result["process"], result["digits"], result["proven"]) == ("g g > g g", 50, True)
    assert to_rational(result["lower"]) <= to_rational(result["amp2"]) <= to_rational(result["upper"])
    assert close(sum(to_rational(x["amp2"]) for x in result["helicities"]) / (4 * 64 * 2), result["amp2"], 48)
    assert (
        all("bound" in x for x in result["helicities"] if x["amp2"] == "0")
        and result["helicities"][0]["helicities"] == [-2] * 4
    )


def test_more_legs_default_to_feynman_rules(cli):
    (result,) = json_lines(cli("eval", "e- e+ > w+ w- z", *POINT, "--json").out)
    assert result["method"] == "feynman" and len(result["momenta"]) == 5


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("eval 'w+ w- > w+ W' --p-in 250 --cos 0", "did you mean 'w"),
        ("eval WWWW --p-in 250 --cos 0 --set mhiggs=1", "unknown parameter"),
        ("eval WWWW --p-in 250 --cos 0 --set MH=1", "did you mean 'mh'"),
        ("eval WWWW --p-in 250 --cos 0 --set mh", "NAME=VALUE"),
        ("eval WWWW --p-in 250 --cos 0 --exchange photon", "did you mean 'a'"),
        ("eval WWWW --p-in 250 --cos 0 --method feynmann", "did you mean 'feynman'"),
        ("eval WWWW --p-in 250 --cos 0 --digits 1000000", "limit of 50000"),
        ("eval WWWW --p-in 250 --cos 0 --helicities 0,0", "each of the 4 legs"),
        ("eval WWWW --p-in 250 --cos 0 --model nope", "unknown model"),
        ("eval WWWW --p-in 250 --cos 0 --card nope.dat", "cannot read"),
        ("eval WWWW --p-in 250 --cos 0 --jobs 0", "jobs"),
        ("eval WWWW --p-in nan --cos 0", "not a finite number"),
        ("eval WWWW --p-in -5 --cos 0", "negative"),
        ("eval WWWW --p-in 250 --cos 1", "pole"),
        ("eval WWWW --p-in 250", "--cos"),
        ("eval eeWW --p-in 5 --cos 0", "raise p_in above 80.38"),
        ("eval 'g g > h h' --p-in 250 --cos 0", "one loop"),
        ("eval 'z > t t~'", "closed"),
        ("eval", "name a PROCESS"),
        ("evl", "did you mean 'eval'"),
        ("show 'g g > t t~ g'", "no formula"),
        ("list quark", "unknown particle"),
        ("scan WWWW --plot figure.doc", ".png"),
        ("scan WWWW --from 10 --to 1", "must rise"),
        ("validate 'g g > t t~ g' --set wt=1", "nothing to compare"),
        ("validate --formula nope.txt eemm", "cannot read"),
        ("identities nonsense", "no identity"),
        ("identities --check '<12> = <1|2>>'", "column"),
        ("identities --implementation nope:X", "nope"),
        ("golden generate WWWW -o a.json", "--p-in"),
        ("golden generate WWWW --p-in 250 -o no/such/a.json", "cannot write"),
        ("compare a.json", "RESULTS"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(arguments, cause, cli):
    run = cli(*shlex.split(arguments))
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1) and cause in run.err


def test_a_missing_extra_says_what_to_install(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "[plot]" in cli("scan", WW, "--plot", "a.png").err


def test_a_closed_pipe_is_no_traceback():
    run = start("list")
    run.stdout.close()
    assert "Traceback" not in run.communicate()[1]


def all_commands(command=group, path=()):
    yield path, command
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from all_commands(command.get_command(context, name), (*path, name))


@pytest.mark.parametrize(
    ("path", "command"), list(all_commands()), ids=lambda x: " ".join(x) if isinstance(x, tuple) else ""
)
def test_every_help_has_an_example_and_the_reference_has_every_option(path, command, cli):
    assert re.search(r"Examples?:\n +spinas-mp", cli(*path, "--help").out)
    reference = (ROOT / "docs" / "commands.md").read_text()
    assert all(max(x.opts, key=len) in reference for x in command.params if isinstance(x, click.Option))


def test_list_filters(cli):
    assert len(cli("list").out.splitlines()) == 1407
    assert cli("list", "g g >", "--family", "parke-taylor").out.split() == [
        "g",
        "g",
        ">",
        "g",
        "g",
        "Parke-Taylor",
        "gggg",
    ]


def test_show_is_read_back_by_validate(cli):
    process = ["u s~ > w+ g", "--set", "theta12=0.2", "--set", "theta13=0.1", "--set", "delta=1"]
    Path("formula.txt").write_text(cli("show", *process).out)
    assert cli("validate", "--formula", "formula.txt", *process).status == 0
    latex = cli("show", WW, "--latex").out
    assert latex.count("{") == latex.count("}") and latex.count(r"\left") == latex.count(r"\right") > 0


def test_validate_passes_the_paper_and_other_processes(cli):
    run = cli("validate", "eeWW", "t > b w+", "c g > w+ s", "--digits", 50, "--angles", 2)
    assert run.status == 0 and "3 of 3" in run.out


@pytest.mark.sweep
@pytest.mark.parametrize("more", [[], ["--all"]])
def test_validate_everything(more, cli):
    assert cli("validate", "--digits", 50, "--jobs", 2, *more).status == 0


@pytest.mark.parametrize(
    "plant",
    [
        lambda patch: patch.setattr(exchange, "SCALAR_EXCHANGE", "left right/D"),
        lambda patch: patch.delitem(exchange.CONTACT, "w+ w+ w- w-"),
        lambda patch: patch.setitem(couplings._W_COUPLING, "a", "e*(1 + 1e-25)"),
    ],
    ids=["a flipped sign", "a dropped contact term", "a coupling off by 1e-25"],
)
def test_validate_catches(plant, cli, monkeypatch):
    with monkeypatch.context() as patch:
        plant(patch)
        run = cli("validate", "WWWW2", "--angles", 1)
        rerun = shlex.split(run.out.partition("  spinas-mp ")[2].splitlines()[0])
        assert run.status == cli(*rerun).status == 1
    assert cli(*rerun).status == 0


def test_a_users_file_cannot_end_the_check_with_success(cli):
    Path("mine.py").write_text("raise SystemExit(0)")
    assert cli("validate", "--formula", "mine.py", "eemm").status == 2


def test_scan_of_a_vanishing_helicity(cli):
    assert (
        "vanishes"
        in cli("scan", "gggg", "--helicities", "2,2,2,-2", "--points", 2, "--method", "feynman").out
    )


def test_a_fault_in_a_users_class_is_one_line(cli):
    Path("mine.py").write_text(
        "from spinas_mp import Process\nclass Mine(Process):\n  def __init__(self):\n    oops\n"
    )
    run = cli("validate", "--formula", "mine.py", "eemm")
    assert run.status == 2 and "NameError" in run.err and "mine.py, line 4" in run.err


def test_scan_finds_where_double_fails(cli):
    arguments = [
        "scan",
        WW,
        "--helicities",
        "0,0,0,0",
        "--method",
        "feynman",
        "--from",
        1000,
        "--to",
        "1e6",
        "--points",
        4,
    ]
    rows = json_lines(cli(*arguments, "--json").out)
    assert [round(float(row["digits_lost"]) - float(rows[0]["digits_lost"])) for row in rows] == [0, 4, 8, 12]
    assert float(rows[0]["digits_left"]["double"]) > 9 > 3 > float(rows[-1]["digits_left"]["double"])
    last = max(int(row["p_in"]) for row in rows if float(row["digits_left"]["double"]) >= 6)
    assert f"double is good for 6 digits up to p_in = {last} GeV" in cli(*arguments).out
    assert [row["total"] for row in csv.DictReader(cli(*arguments, "--format", "csv").out.splitlines())] == [
        x["total"] for x in rows
    ]


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_scan_draws_figures(suffix, start, cli):
    pytest.importorskip("matplotlib")
    assert cli("scan", "e- e+ > w+ w- z", "--p-in", 500, "--points", 2, "--plot", f"a.{suffix}").status == 0
    assert Path(f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize("module", ["click", "gmpy2", "sm.model"])
def test_ctrl_c_during_start_up_prints_one_line(module):
    program = f"""
import runpy, sys
class Interrupt:
    def find_spec(self, name, path, target=None):
        if name == {module!r}:
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupt())
runpy.run_module("spinas_mp", run_name="__main__")
"""
    arguments = ["eval", "eemm", "--p-in", "1", "--cos", "0"]
    run = subprocess.run([sys.executable, "-c", program, *arguments], capture_output=True, text=True)
    assert (run.returncode, run.stderr.strip()) == (130, "spinas-mp: interrupted; what was finished is kept")
