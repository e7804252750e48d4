"""The sets of inputs, the CKM matrix and complex masses."""

import pytest
from support import close

import sm
from sm.couplings import Couplings
from sm.parameters import Parameters
from spinas_mp import InputError, conj, exact, pi, sqrt
from spinas_mp.amplitudes.spec import exact_values

pytestmark = pytest.mark.usefixtures("sixty_digits")


def parameters(complex_masses=False, **given):
    return Parameters(exact_values(given), (), complex_masses)


@pytest.mark.parametrize(
    ("given", "name", "wanted"),
    [
        ({"alpha": "1/137"}, "e", sqrt(4 * pi / 137)),
        ({"aewm1": 137}, "e", sqrt(4 * pi / 137)),
        ({"sw2": "0.25"}, "sw", exact("0.5")),
        ({"mz": 100, "mw": 80}, "sw", exact("0.6")),
        ({"mz": 100, "sw": "0.6"}, "mw", exact(80)),
        ({"mz": 100}, "cw", exact("0.80385")),
        ({"gf": "1e-5"}, "v", 1 / sqrt(sqrt(exact(2)) * exact("1e-5"))),
        ({"gf": "1e-5", "mz": 100}, "cw", exact("0.80385")),
        ({"gf": "1e-5", "mz": 100, "aewm1": 137}, "v", 1 / sqrt(sqrt(exact(2)) * exact("1e-5"))),
    ],
)
def test_another_input_sets_what_follows_from_it(given, name, wanted):
    found = parameters(**given)
    assert close(found[name], wanted, 58)
    assert close(Parameters(found.inputs)[name], wanted, 58), "the inputs alone must give it again"


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"alpha": "0.01", "e": 1}, "same quantity"),
        ({"sw": "0.5", "sw2": "0.3"}, "same quantity"),
        ({"sw": "0.5", "mw": 80, "mz": 91}, "mz follows from"),
        ({"gf": "1e-5", "e": 1}, "gf follows from"),
        ({"mz": 80}, "must be below the Z mass"),
        ({"aEW": "0.01"}, "did you mean 'alpha'"),
        ({"sw2": 1}, "between 0 and 1"),
        ({"mh": 1j}, "must be real"),
        ({"lamws": 2}, "no unitary CKM matrix"),
        ({"lamws": "0.2", "vus": "0.2"}, "two ways"),
    ],
)
def test_inputs_that_do_not_fit_say_why(given, cause):
    with pytest.raises(InputError, match=cause):
        parameters(**given)


def test_wolfenstein_parameters_are_exact_to_all_orders():
    ckm = Couplings(parameters(lamws="0.2", aws="0.8", rhows="-0.1", etaws="0.3")).ckm
    assert close(ckm["Vub"], exact("0.0064") * exact(-0.1 - 0.3j), 58)
    assert close(ckm["Vus"] / ckm["Vud"], exact("0.2") / sqrt(exact("0.96")), 58)
    assert close(ckm["Vcb"] / ckm["Vtb"], exact("0.032") / sqrt(1 - exact("0.032") ** 2), 58)


def test_the_barred_parameters_are_the_apex_of_the_unitarity_triangle():
    ckm = Couplings(parameters(lamws="0.2", aws="0.8", rhobar="0.1", etabar="0.3")).ckm
    apex = -ckm["Vud"] * conj(ckm["Vub"]) / (ckm["Vcd"] * conj(ckm["Vcb"]))
    assert close(apex, exact(0.1 + 0.3j), 57)


def test_entries_of_the_matrix_come_back():
    ckm = Couplings(parameters(vus="0.22", vcb="0.04", vub="0.001", imvub="-0.003")).ckm
    for name, wanted in (("Vus", "0.22"), ("Vcb", "0.04"), ("Vub", exact(0.001 - 0.003j))):
        assert close(ckm[name], wanted, 58)


def test_complex_masses_keep_the_relations_between_couplings():
    real, found = parameters(), parameters(True, wz=2, ww=3, wt=1)
    for mass, width in (("mz", 2), ("mw", 3), ("mt", 1), ("mh", 0)):
        assert close(found[mass] ** 2, real[mass] ** 2 - exact(1j) * real[mass] * width, 58)
    assert close(found["sw"] ** 2, 1 - (found["mw"] / found["mz"]) ** 2, 58)
    assert close(found["v"], 2 * found["mw"] * found["sw"] / real["e"], 58)
    assert dict(found.inputs)["mw"] == real["mw"]


def test_with_complex_masses_an_unstable_leg_is_refused():
    with pytest.raises(InputError, match="--set ww=0"):
        sm.process("e+ e- > w+ w-", width_scheme="complex", ww=2, wz=2)
