"""Formulas as users bring them, and the verdict that each must get."""

import shlex
from pathlib import Path

import pytest

QED = "-2 e^2 (<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"
EEMM = '"e- e+ > mu- mu+" --exchange a'
MASSLESS = "--set me=0 --set mmu=0"
COMPTON = "e^2 <3|p1-p4|2] (<13>[42] + <43>[12])/((s - m1^2)(t - m1^2))"
WWHH = (
    "-6 mh^2 <12>[12]/(v^2 (s - mh^2)) - ((4 mw^2 <12>[12] - 2 <1|p3|1]<2|p4|2])/(v^2 (t - mw^2)) + (3<->4))"
)
HIGGS = "m1 m3/v^2 * (<12> + [12]) (<34> + [34])/(s - mh^2)"
NEUTRINOS = "e^2 <14>[23]/(2 sw^2 cw^2 (s - mz^2))"


@pytest.fixture
def validate(cli):
    def run(formula, arguments):
        Path("formula.txt").write_text(formula, "utf-8")
        return cli("validate", "--formula", "formula.txt", *shlex.split(arguments))

    return run


@pytest.mark.parametrize(
    ("formula", "arguments", "left_out"),
    [
        ("2 e^2 <13>^2/(<12><34>)", f"{EEMM} {MASSLESS}", "3 of 4 helicities"),
        (
            "2 sqrt(2) e^2 gs (2/3) <13>^2/(<12><35><54>)",
            '"e- e+ > u u~ g" --exchange a,u --set me=0 --set mu=0',
            "7 of 8 helicities",
        ),
        (COMPTON, '"e- a > a e-"', "12 of 16 helicities"),
        (
            "4 sqrt(2) gs^3 Tr(1,2,3,4,5) <12>^4/(<12><23><34><45><51>)",
            '"g g > g g g"',
            "23 of 24 colour structures",
        ),
    ],
    ids=["one helicity", "five legs", "two photon helicities", "one ordering"],
)
def test_a_right_but_partial_formula_passes_only_with_the_flag(formula, arguments, left_out, validate):
    run = validate(formula, f"{arguments} --all-incoming --partial")
    assert run.status == 0 and left_out in run.out
    run = validate(formula, f"{arguments} --all-incoming")
    assert run.status == 1 and "passes with --partial" in run.out and "causes" not in run.out


@pytest.mark.parametrize(
    ("formula", "arguments"),
    [
        ("0", EEMM),
        ("<13>[24] - <13>[24]", EEMM),
        ("[14]<23>/s", '"ve ve~ > vm vm~"'),
        pytest.param("(<12><34> + <13><42> + <14><23>)/s", f"{EEMM} {MASSLESS}", marks=pytest.mark.sweep),
    ],
)
def test_a_formula_that_covers_nothing_never_passes(formula, arguments, validate):
    assert validate(formula, f"{arguments} --partial").status == 1


@pytest.mark.parametrize(
    "formula",
    [
        r"-\frac{2e^2}{s}\left(\langle\mathbf{13}\rangle[\mathbf{24}]"
        r" + \langle\mathbf{14}\rangle[\mathbf{23}]"
        r" + [\mathbf{13}]\langle\mathbf{24}\rangle + [\mathbf{14}]\langle\mathbf{23}\rangle\right)",
        "−2 e² (⟨𝟏𝟑⟩[𝟐𝟒] + ⟨𝟏𝟒⟩[𝟐𝟑] + [𝟏𝟑]⟨𝟐𝟒⟩ + [𝟏𝟒]⟨𝟐𝟑⟩)/s12",
        "-2*e^2*(Spaa[1,3]*Spbb[2,4] + Spaa[1,4]*Spbb[2,3] + Spbb[1,3]*Spaa[2,4] + Spbb[1,4]*Spaa[2,3])/s",
        "-2 e^2 (<13>[24] + [13]<24> + (3<->4))/s",
    ],
    ids=["LaTeX", "Unicode", "Mathematica", "exchange of legs"],
)
def test_a_right_formula_passes_in_another_spelling(formula, validate):
    assert validate(formula, EEMM).status == 0


HHHH = "-3 mh^2/v^2 * (1 + 3 mh^2/(s - mh^2) + 3 mh^2/(t - mh^2) + 3 mh^2/(u - mh^2))"
CAUSES = [
    (COMPTON, '"e- a > a e-" --partial', "passes with --all-incoming"),
    (QED, '"e- e+ > mu- mu+"', "passes with --exchange a\n"),
    (
        NEUTRINOS.replace("<14>[23]", "<13>[24]"),
        '"ve ve~ > vm vm~"',
        '"ve ve~ > vm~ vm": legs 3 and 4 are swapped',
    ),
    (NEUTRINOS.replace("mz", "mw"), '"ve ve~ > vm vm~"', "the s-channel pole is at mw, and belongs at mz"),
    (QED.replace("+ [13]", "- [13]"), EEMM, "the term [13]<24> has the wrong sign"),
    (QED.replace("/s", "/250000"), f"{EEMM} {MASSLESS}", "agrees at one energy only"),
    (WWHH, '"w+ w- > h h"', "the contact term is missing"),
]
MORE_CAUSES = [
    (QED.replace("+ [13]", "- [13]"), f"{EEMM} {MASSLESS}", "the term [13]<24> has the wrong sign"),
    (QED.replace("+ [14]", "+ sqrt(2) [14]"), EEMM, "is off by the factor 1.41421356237 = sqrt(2)"),
    (f"photon: {QED}\nhiggs: {HIGGS}", f"{EEMM},h", "line 2, the term 'higgs' has the wrong sign"),
    (f"photon: {QED}\nhiggs: -{HIGGS}", EEMM, "the term 'higgs' should not be there"),
    (f"{QED} - {HIGGS.replace('(s - mh^2)', 's')}", f"{EEMM},h", "is at zero mass, and belongs at mh"),
    (f"{QED} - {HIGGS.replace('(s -', '(t -')}", f"{EEMM},h", "belongs in the s channel"),
    (QED.replace("e^2", "e"), EEMM, "constant factor 3.19152331408 = 1/e"),
    (QED.replace("e^2", "e*0.31333"), EEMM, "agrees at e = 0.31333 only"),
    (NEUTRINOS, '"ve ve~ > vm vm~" --set wz=2', "drops the width wz"),
    ("e^2 [12]<34>/(sw^2 (t - mw^2))", f'"vm e- > mu- ve" {MASSLESS}', "exchanged"),
    (COMPTON, '"e- a > e- a" --partial --all-incoming', "legs 3 and 4 are swapped"),
    ("2 e^2 <13>^2/(<12><34>)", f"{EEMM} --partial --all-incoming", f"passes with {MASSLESS}"),
    (
        "4 gs^2 <12>^4/(<12><23><34><41>)",
        '"g g > g g" --partial --all-incoming',
        "coefficient of Tr(1,2,3,4)",
    ),
    (
        NEUTRINOS.replace("s - mz^2", "mw^2 - <12>[21]"),
        '"ve ve~ > vm vm~"',
        "s-channel pole is at mw, and belongs at mz",
    ),
    ("e^2 <12>[34]/(2 sw^2 cw^2 (t - mz^2 + i mz wz))", '"ve vm > ve vm"', "with --width-scheme fixed"),
    (
        "4 gs^2 Tr(1,2,4,3) <12>^4/(<12><23><34><41>)",
        '"g g > g g" --partial --all-incoming',
        "coefficient of Tr(1,2,3,4): write that",
    ),
    (
        "2 sqrt(2) e^2 gs (2/3) <14>^2/(<12><23><45>)",
        '"e- e+ > u u~ g" --exchange a,u --set me=0 --set mu=0 --partial --all-incoming',
        "it takes its legs to be the outgoing u",
    ),
    (HHHH.replace(" + 3 mh^2/(t - mh^2)", ""), '"h h > h h"', "the diagram 't-channel h' is missing"),
    (HHHH.replace("u - mh", "u - mz"), '"h h > h h"', "the u-channel pole is at mz, and belongs at mh"),
    (f"{WWHH} - <12>^2/v^2", '"w+ w- > h h"', "contact term is wrong: it passes if you add (1/v^2) <12>^2"),
]


@pytest.mark.parametrize(
    ("formula", "arguments", "cause"),
    [
        pytest.param(*x, id=x[2].strip(), marks=[pytest.mark.sweep] * (x in MORE_CAUSES))
        for x in CAUSES + MORE_CAUSES
    ],
)
def test_a_wrong_formula_fails_with_its_cause(formula, arguments, cause, validate):
    run = validate(formula, arguments)
    assert run.status == 1 and cause in run.out and "causes" not in run.out and "Higgs" not in run.out


@pytest.mark.sweep
def test_causes_that_only_work_together_are_all_named(validate):
    out = validate("2 e^2 <13>^2/(<12><34>)", '"e- e+ > mu- mu+"').out
    assert all(x in out for x in (MASSLESS, "--exchange a", "--partial", "mended together"))


def test_a_width_that_the_formula_leaves_out_hides_no_other_cause(validate):
    out = validate(NEUTRINOS.replace("mz", "mw"), '"ve ve~ > vm vm~" --set wz=2').out
    assert "pole is at mw, and belongs at mz" in out
    out = validate(f"2*{NEUTRINOS}", '"ve ve~ > vm vm~" --set wz=2').out
    assert "--set wz=0" in out and "constant factor -2" in out


@pytest.mark.sweep
def test_when_no_cause_fits_the_report_says_what_agrees(validate):
    run = validate(f"{QED}/(1 + m1 m3 t/s^2)", EEMM)
    assert run.status == 1 and "none of the usual causes" in run.out
    assert "no helicity agrees" in run.out and "massless fermions, it agrees" in run.out


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("Tr(1,2,3,4) <15>^4/(<12><23><34><41>)", "there is no leg 5"),
        ("Tr(1,2,3,5) <12>^4/(<12><23><34><41>)", "the colour 'Tr(1,2,3,5)'"),
        ("<12>^4/(<12><23><34><41>)", "multiply it by the one it belongs to, of: Tr(1,2,3,4);"),
    ],
)
def test_a_formula_that_does_not_fit_the_legs_is_told_why(formula, words, validate):
    run = validate(formula, '"g g > g g" --all-incoming --partial')
    assert run.status == 2 and words in run.err
