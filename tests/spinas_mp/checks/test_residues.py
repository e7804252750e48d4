from pathlib import Path

import pytest

from sm.amplitudes import exchange

PHOTON = "-2 e^2 (<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"
HIGGS = "m1 m3/v^2 * (<12> + [12]) (<34> + [34])/(s - mh^2)"
EEMM = ["e- e+ > mu- mu+", "--exchange", "a,h"]


def residues(cli, formula, *arguments):
    Path("formula.txt").write_text(formula)
    return cli("validate", "--residues", "--formula", "formula.txt", *arguments)


def test_our_formulas_factorise_and_a_planted_sign_names_its_channel(cli, monkeypatch):
    assert cli("validate", "--residues", *EEMM).status == 0
    monkeypatch.setattr(exchange, "SCALAR_EXCHANGE", "left right/D")
    run = cli("validate", "--residues", *EEMM)
    assert run.status == 1 and run.out.endswith(": s-channel h\n")


@pytest.mark.sweep
def test_an_overall_phase_and_a_contact_term_go_unseen(cli):
    run = residues(cli, f"i ({PHOTON} - {HIGGS} + <12><34>/v^2)", *EEMM)
    assert run.status == 0 and "overall phase i" in run.err and "cannot see a contact term" in run.err


@pytest.mark.parametrize("formula", [f"{PHOTON} + {HIGGS}", PHOTON], ids=["wrong sign", "missing"])
@pytest.mark.sweep
def test_the_channel_that_fails_is_named(formula, cli):
    run = residues(cli, formula, *EEMM)
    assert run.status == 1 and run.out.endswith(": s-channel h\n")


@pytest.mark.sweep
def test_one_helicity_needs_every_pole_of_its_own(cli):
    arguments = ["g g > g g", "--all-incoming", "--partial"]
    assert residues(cli, "4 gs^2 Tr(1,2,3,4) <12>^4/(<12><23><34><41>)", *arguments).status == 0
    run = residues(cli, "4 gs^2 Tr(1,2,3,4) <12>^4/(<12><23><34><41>)*(-u/t)", *arguments)
    assert run.status == 1 and "u-channel g" in run.out.splitlines()[-1]


@pytest.mark.sweep
def test_a_formula_with_no_residue_does_not_pass(cli):
    assert residues(cli, "0", *EEMM, "--partial").status == 2
