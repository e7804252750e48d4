"""A user's formula in place of the model's amplitude."""

import pickle

import pytest
from support import amp2_at, close, general_point

import sm
from spinas_mp import InputError, ProcessSpec

EEMM = "e- e+ > mu- mu+"
BRACKETS = "(<13>[24] + [13]<24> + (3<->4))"


def test_a_formula_is_a_process_that_can_be_stored(sixty_digits):
    spec = ProcessSpec(EEMM, formula=f"-2 e^2 {BRACKETS}/s12")
    wanted = amp2_at(sm.process(EEMM, exchange="a"), general_point())
    for process in (ProcessSpec(**spec.definition()).build(), pickle.loads(pickle.dumps(spec.build()))):
        assert close(amp2_at(process, general_point()), wanted, 55)


def test_a_formula_may_have_parameters_of_its_own(sixty_digits):
    process = ProcessSpec(EEMM, parameters={"c": 3, "e": 2}, formula=f"-2 c^2 e^2 {BRACKETS}/s").build()
    wanted = amp2_at(sm.process(EEMM, exchange="a", e=6), general_point())
    assert close(amp2_at(process, general_point()), wanted, 55)


@pytest.mark.parametrize(
    ("given", "cause"), [({"c": 3, "cc": 1}, "unknown parameter 'cc'"), ({"e": -1}, "positive")]
)
def test_other_parameters_are_still_the_models_to_judge(given, cause):
    with pytest.raises(InputError, match=cause):
        ProcessSpec(EEMM, parameters=given, formula=f"c e {BRACKETS}").build()
