"""Every model of the repository mg5amcnlo/UFOmodeldb gives a process of its own, or a clear refusal."""

from random import Random

import pytest
from support import amp2_at, close
from ufo_models import public_model

import spinas_mp
from spinas_mp import InputError, precision
from spinas_mp.kinematics.sampling import random_frame, random_point

pytestmark = pytest.mark.sweep
_LOOP_MODELS = ("", "_4FS", "_Gmu", "_Gmu_4FS", "_Gmu_forSudakov", "_a0", "_forSudakov")
PROCESSES = {
    "2HDM": "e+ e- > h+ h-",
    "4Gen": "g g > tp tp~",
    "AAttbar_UFO": "a a > t t~ xi==1",
    "DY_SM": "u u~ > TV > e+ e-",
    "EWdim6": "w+ w- > w+ w- NP==2",
    "IDM_NLO_EW_CM_UFO": "e+ e- > H0 A0",
    "RS": "g g > y g",
    "SMScalars": "b b~ > S1 S1",
    "TopEffTh": "g g > t t~ NP==2",
    "heft": "g g > h g",
    "nmssm": "e+ e- > n1 n5",
    "sextet_diquarks": "g g > six six~",
    "top-philic_NLO_EW_CM_UFO": "t t~ > chi chi",
    "triplet_diquarks": "u t > trip~ > u t",
    "uutt_sch_4fermion": "u u > t t",
    "uutt_tch_scalar": "u u > t t",
    **{f"loop_qcd_qed_sm{variant}": "u u~ > w+ w-" for variant in _LOOP_MODELS},
}
SETTINGS = {"DY_SM": {"gTuR11": "0.1", "gTlR11": "0.1"}}  # its new couplings are 0 by default


@pytest.mark.parametrize("name", PROCESSES)
def test_a_new_particle_or_coupling_gives_a_lorentz_invariant_square(name):
    process = spinas_mp.process(PROCESSES[name], model=public_model(name), **SETTINGS.get(name, {}))
    point = random_point(2000, 2, Random(1))
    with precision(60, backend="gmpy2"):
        value = amp2_at(process, point)
        assert value > 0 and close(amp2_at(process, random_frame(point, Random(2))), value, 40)


@pytest.mark.parametrize("name", ["heft_v4", "mssm_v4", "sm_v4", "usrmod_v4"])
def test_the_old_format_is_named(name):
    with pytest.raises(InputError, match="MadGraph 4's old format"):
        spinas_mp.process("g g > g g", model=public_model(name))
