"""A formula must not pass by a coincidence of one energy, or of the default parameters."""

from pathlib import Path

import pytest

import sm
from spinas_mp import Formula, Particle, Process, check_amplitude

SPINORS = "(<13>[24] + <14>[23] + [13]<24> + [14]<23>)"
NEUTRINOS = "ve ve~ > vm vm~"


def qed(**parameters):
    return sm.process("e- e+ > mu- mu+", exchange=["a"], method="feynman", **parameters)


def test_every_energy_that_is_given_is_tried(cli):
    Path("formula.txt").write_text(f"-2 e^2 {SPINORS}/250000")
    command = ["validate", "--formula", "formula.txt", "eemmQED", "--set", "me=0", "--set", "mmu=0"]
    run = cli(*command, "--sqrt-s", 500)
    assert run.status == 0 and "one value only: √s = 500" in run.out
    assert cli(*command, "--p-in", 300, "--p-in", 250).status == 1


def test_a_typed_in_coupling_passes_and_is_listed():
    report = check_amplitude(f"-2*0.31333^2 {SPINORS}/s", qed())
    assert report and report.notes == ("tried at one value only: e = 0.31333, me = 0.0005, mmu = 0.106",)


def test_a_parameter_that_is_set_is_not_varied():
    formula = f"-2*0.3*e {SPINORS}/s"
    assert "e = 0.3," in check_amplitude(formula, qed(e="0.3")).notes[0]


def test_a_derived_name_is_varied_through_an_input_that_is_not_typed_in():
    formula = "e^2 <14>[23]/(2*0.474^2 (1 - 0.474^2) (s - mz^2))"
    report = check_amplitude(formula, sm.process(NEUTRINOS, method="feynman"))
    assert report and report.notes == ("varied: e, mw", "tried at one value only: sw = 0.474")


@pytest.mark.sweep
def test_a_leg_mass_that_is_right_by_coincidence_fails():
    formula = "0.0005*m3^2/(0.106 v^2) * (<12> + [12]) (<34> + [34])/(mh^2 - s)"
    report = check_amplitude(formula, sm.process("eemm", exchange=["h"], method="feynman"))
    assert not report and "agrees at mmu = 0.106 only" in report.remarks[0]


@pytest.mark.parametrize(("element", "passes"), [("Vud", True), ("Vcs", False)])
@pytest.mark.sweep
def test_a_ckm_element_is_tried_away_from_the_unit_matrix(element, passes):
    reference = sm.process("w+ > u d~", method="feynman")
    formula = str(sm.process("w+ > u d~", theta12="0.2").formula).replace("Vud", element)
    assert element in formula and check_amplitude(formula, reference).passed == passes


@pytest.mark.sweep
def test_a_class_is_tried_with_other_values_of_what_it_receives():
    class Coincidence(Process):
        def __init__(self, e, me, mmu):
            self.e, self.legs = e, [Particle(mass) for mass in (me, me, mmu, mmu)]

        def amp(self, *spins):
            return Formula(f"-2*0.31333*e {SPINORS}/s").evaluate(self.legs, spins, e=self.e)

    report = check_amplitude(Coincidence, qed(), angles=1)
    assert not report and "agrees at e = 0.31333 only" in report.remarks[0]


@pytest.mark.sweep
def test_a_formula_may_name_complex_masses():
    reference = sm.process(NEUTRINOS, method="feynman", width_scheme="complex", wz=2, ww=3)
    assert check_amplitude("e^2 <14>[23]/(2 sw^2 cw^2 (s - mz^2))", reference)
    assert not check_amplitude("e^2 <14>[23]/(2 sw^2 cw^2 (s - mz conj(mz)))", reference)
