"""Our LaTeX, set by a real TeX engine with amsmath alone. To look at the pages, pass --basetemp to pytest."""

import itertools
import re
import shutil
import subprocess

import pytest

from sm.catalogue import processes
from sm.particles import PARTICLES
from spinas_mp import Formula

pytestmark = pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")

PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\setlength{\textwidth}{17cm}\setlength{\oddsidemargin}{-0.5cm}
\setlength{\textheight}{24cm}\setlength{\topmargin}{-2cm}
\tracinglostchars=3
\begin{document}
"""
FAMILIES = [
    ["e- e+ > mu- mu+"],
    ["e- e+ > w+ w-", "--set", "wz=2.5"],
    ["w+ w- > w+ w-"],
    ["u d~ > w+ h", "--set", "theta12=0.2"],
    ["u u~ > u u~"],
    ["h h > h h"],
    ["e- e+ > a z"],
    ["a w+ > z w+"],
    ["a e- > a e-"],
    ["a a > w+ w-"],
    ["g g > t t~"],
    ["g g > g g"],
    ["e- e+ > a"],
    ["w+ w- > a"],
    ["g g > g"],
    ["t > b w+"],
    ["z > e- e+"],
    ["h > w+ w-", "--set", "mh=200"],
]
IDENTITIES = [
    "<12><34> + <13><42> + <14><23>",
    "<1|p3|2] - (1 + 1e-30) <13>[32]",
    "Tr(1,2,3,4,5) <12>^4/(<12><23><34><45><51>)",
    "[1|(p2+p3) p4|2] - 2 p1.p2 sqrt(2) m1^2 + conj(i <12>) exp(i pi/3) step(s)",
    "u_1 channel: g_L [12]/(t - mw^2)\nλ-channel: Γ_Z λ <12> T(3,4;1,2)",
]


def typeset(formulas, folder):
    """The complaints of pdflatex about these formulas, each of which is set as a display."""
    body = "".join(f"\\begin{{equation*}}\n{x.strip()}\n\\end{{equation*}}\n" for x in formulas)
    (folder / "page.tex").write_text(f"{PREAMBLE}{body}\\end{{document}}\n", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, timeout=120).stdout.decode(
        errors="replace"
    )
    assert (folder / "page.pdf").exists(), log
    return re.findall(r"^(?:! |Overfull \\[hv]box).*", log, re.MULTILINE)


def shown(cli, *arguments):
    run = cli("show", "--latex", *arguments)
    assert run.status == 0, run.err
    return run.out


def test_a_fault_in_latex_is_noticed(tmp_path):
    assert len(typeset([r"a_1_2", "x " * 200], tmp_path)) == 2


def test_each_family_of_amplitudes_is_typeset_within_the_page(cli, tmp_path):
    assert typeset([shown(cli, *arguments) for arguments in FAMILIES], tmp_path) == []


def test_identities_and_a_users_names_are_typeset(tmp_path):
    assert typeset([Formula(text).latex(massive=[1]) for text in IDENTITIES], tmp_path) == []


@pytest.mark.sweep
def test_every_process_of_the_paper_is_typeset_within_the_page(cli, tmp_path):
    assert typeset([shown(cli, x.process) for x in processes() if x.alias], tmp_path) == []


@pytest.mark.sweep
def test_every_three_point_amplitude_is_typeset_within_the_page(cli, tmp_path):
    one_generation = [x for x in PARTICLES.values() if abs(x.pdg) not in (1, 2, 3, 4, 13, 14, 15, 16)]
    triples = itertools.combinations_with_replacement(one_generation, 3)
    runs = (cli("show", "--latex", f"{a} {b} > {c.anti}") for a, b, c in triples)
    formulas = [run.out for run in runs if run.status == 0]
    assert len(formulas) > 20 and typeset(formulas, tmp_path) == []
