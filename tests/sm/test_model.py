import pytest
from support import MIXING, amp2_at, close, general_point

import sm
from sm.couplings import Couplings
from sm.model import STANDARD_MODEL
from sm.parameters import Parameters
from spinas_mp import InputError, Point, conj, ldouble
from spinas_mp.amplitudes.spec import exact_values


def test_there_are_1407_processes_and_the_paper_names_138():
    listings = list(STANDARD_MODEL.processes())
    assert len({x.process for x in listings}) == 1407
    assert len({x.name for x in STANDARD_MODEL.benchmarks() if x.spec.exchange is None}) == 138
    assert sm.process("ueue").name == sm.process("ueeu").name == "u e- > e- u"


@pytest.mark.parametrize("method", ["constructive", "feynman"])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("e- e- > mu- mu+", "electric charge"),
        ("e- e+ > mu- e+", "lepton number"),
        ("u u > d~ e+", "baryon number"),
        ("g a > z z", "colour"),
        ("g g > h h", "one loop"),
        ("a a > a a", "one loop"),
        ("ve ve~ > a a", "one loop"),
        ("h > a a", "one loop"),
        ("u c~ > z h", "one loop"),
        ("u s~ > w+ z", "theta12"),
        ("u u > t t", "one loop"),
        ("e- e+ > mu mu+", "did you mean 'mu[-+]'"),
        ("e- e+ mu- mu+", "not a process"),
        ("wwww", "did you mean 'WWWW'"),
        ("g g > g g g g g g g", "limit is 8|no constructive formula"),
    ],
)
def test_a_process_that_does_not_exist_says_why(name, cause, method):
    with pytest.raises(InputError, match=cause):
        sm.process(name, method=method)


@pytest.mark.parametrize(
    ("name", "exchange"), [("g g > u u~", ["g"]), ("u d~ > w+ a", ["w+"]), ("a a > w+ w-", ["z"])]
)
def test_a_merged_form_is_not_split(name, exchange):
    with pytest.raises(InputError, match='method="feynman"'):
        sm.process(name, exchange=exchange)
    assert sm.process(name, exchange=exchange, method="feynman").name == name


def test_the_wrong_neutrino_helicity_gives_zero(sixty_digits):
    process = sm.process("ve e- > ve e-")
    process.set_momenta(general_point())
    assert process.amp(1, -1, 1, -1) == 0 == process.amp2({1: 1}) != process.amp(-1, -1, -1, -1)


@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_a_vanishing_yukawa_coupling_gives_zero(method, sixty_digits):
    assert amp2_at(sm.process("e- e+ > h h", me=0, method=method), general_point(250)) == 0


def test_four_gluons_have_the_textbook_square(sixty_digits):
    process = sm.process("g g > g g", gs=1)
    s, t, u = 1, ldouble("-0.2"), ldouble("-0.8")
    wanted = 9 * (3 - t * u / s**2 - s * u / t**2 - s * t / u**2) / 4  # with the 1/2 of identical gluons
    assert close(amp2_at(process, Point.centre_of_momentum(100, "0.6")), wanted, 57)
    assert set(process.amp(2, 2, 2, 2)) == {
        f"Tr(1,{x})" for x in ("2,3,4", "2,4,3", "3,2,4", "3,4,2", "4,2,3", "4,3,2")
    }


def test_the_ckm_matrix_is_unitary_and_standard(sixty_digits):
    ckm = {name: value() for name, value in Couplings(Parameters(exact_values(MIXING))).ckm.items()}
    for first in "uct":
        for second in "uct":
            product = sum(ckm[f"V{first}{d}"] * conj(ckm[f"V{second}{d}"]) for d in "dsb")
            assert abs(product - (first == second)) < ldouble("1e-58")
    assert ckm["Vub"].imag < 0 < ckm["Vus"]
