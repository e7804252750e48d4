import pytest
from support import WW
from ufo_models import public_model

import sm
import spinas_mp
from spinas_mp import Point, evaluate_process

LONGITUDINAL = dict.fromkeys((1, 2, 3, 4), 0)


def notes(name, p_in, parameters, **asked):
    process = sm.process(name, **parameters)
    found = evaluate_process(process, Point.centre_of_momentum(p_in, "0.35"), 6, **asked).notes
    return found[len(process.setup.notes) :]


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_a_width_that_breaks_the_gauge_cancellation_is_noted(method, backend):
    (note,) = notes(WW, "1e4", {"wz": "2.49", "method": method}, helicities=LONGITUDINAL, backend=backend)
    for words in ("amp2 by a factor of 1.9e+05", "0.02207 to 4168", "0.027", "scheme complex,", "--set wz=0"):
        assert words in note


def test_the_way_out_frees_the_legs_of_their_widths():
    (note,) = notes("w+ z > w+ z", "1e5", {"ww": "2.1"})
    assert "complex with --set ww=0" in note


def test_the_way_out_names_a_leg_that_is_no_internal_line():
    (note,) = notes(WW, "1e4", {"wz": "2.49", "ww": "2.1"})
    assert "complex with --set ww=0 for the legs, or drop the widths with --set wz=0" in note


def test_complex_masses_are_not_offered_to_a_model_that_refuses_them():
    process = spinas_mp.process(WW, model=public_model("sm"))
    note = evaluate_process(process, Point.centre_of_momentum("1e4", "0.35"), 6).notes[-1]
    assert "drop the widths with --set WZ=0" in note and "complex" not in note


def test_a_spoilt_helicity_is_named_though_the_sum_hides_it():
    assert not notes(WW, 500, {"wz": "2.49"})
    (note,) = notes(WW, 500, {"wz": "2.49"}, by_helicity=True)
    assert "the square for the helicities" in note


@pytest.mark.parametrize("p_in", [10, 40, 44, "45.6", 47, 50, 250, "1e19"])
def test_a_resonance_gets_no_note(p_in):
    assert not notes("e- e+ > mu- mu+", p_in, {"wz": "2.49", "wh": "0.004"})


def test_no_width_costs_no_second_process(monkeypatch):
    monkeypatch.setattr("spinas_mp.accuracy.widths._built", None)
    assert not notes(WW, "1e4", {}) and not notes(WW, "1e4", {"wt": "1.5"})
