"""The published Standard Model, ufo-sm, against the built-in one."""

import pytest
from support import CARD, WW, amp2_at, close, general_point
from ufo_models import public_model

import sm
import spinas_mp
from spinas_mp import InputError, Point, evaluate, precision
from spinas_mp.amplitudes.model import load_model

pytestmark = pytest.mark.filterwarnings("ignore:.*card")
YUKAWAS = "BLOCK YUKAWA\n 5 4.7\n 6 173.0\n 15 1.777\n"
# ufo-sm has no mass for the three light quarks; this gives one to every other charged fermion.
MASSIVE = {"MC": "1.3", "ymc": "1.3", "Me": "0.4", "yme": "0.4", "MM": "0.7", "ymm": "0.7"}
SAME_MASSES = {"mc": "1.3", "me": "0.4", "mmu": "0.7"}
NO_WIDTHS = dict.fromkeys(("wz", "ww", "wh", "wt"), 0)
SOME = (
    WW,
    "e- e+ > e- e+",
    "g g > g g",
    "g t > g t",
    "u d~ > w+ z",
    "ve ve~ > z h",
    "t t~ > h h",
    "a w+ > t b~",
)


@pytest.fixture
def card(tmp_path):
    (tmp_path / "card.dat").write_text(CARD + YUKAWAS)
    return tmp_path / "card.dat"


def published(text, card, **given):
    return spinas_mp.process(text, model=public_model("sm"), card=card, **MASSIVE, **given)


def built_in(text, card, **given):
    return sm.process(text, card=card, **SAME_MASSES, **given)


def compare(text, card, **given):
    point, ours = general_point(300), built_in(text, card, **given)
    neutrinos = sum(leg.only_helicity is not None for leg in ours.setup.legs[:2])
    with precision(70, backend="gmpy2"):
        wanted = amp2_at(ours, point)
        if wanted == 0:  # a Higgs boson on a massless line
            with pytest.raises(InputError, match="no tree diagram"):
                published(text, card, **given)
            return
        theirs = published(text, card, **given)
        assert close(amp2_at(theirs, point) * 2**neutrinos, wanted, 50), text
    assert any("neutrino" in note for note in theirs.setup.notes) == bool(neutrinos)


@pytest.mark.parametrize("text", SOME)
def test_ufo_sm_is_the_built_in_model(card, text):
    compare(text, card, **NO_WIDTHS)


@pytest.mark.sweep
@pytest.mark.parametrize("options", [NO_WIDTHS, {"method": "feynman"}], ids=["brackets", "widths"])
def test_ufo_sm_is_the_built_in_model_on_every_process(card, options):
    for listing in load_model("sm").processes():
        compare(listing.process, card, **options)


@pytest.mark.parametrize("p_in", ["1e9", "1e19"])
def test_longitudinal_ww_cancels_at_any_energy(card, p_in):
    results = []
    for process in (published(WW, card, **NO_WIDTHS), built_in(WW, card, **NO_WIDTHS)):
        process.set_momenta(Point.centre_of_momentum(p_in, "0.35"))
        results.append(evaluate(lambda x=process: x.amp2(dict.fromkeys((1, 2, 3, 4), 0)), digits=50))
    assert str(results[0]) == str(results[1]) and 0.01 < float(results[0]) < 0.1


def test_a_derived_w_mass_refuses_the_complex_mass_scheme():
    with pytest.raises(InputError, match=r"mass of W\+ is not an input: parameters\.py, line \d+, MW"):
        spinas_mp.process("e+ e- > mu+ mu-", model=public_model("sm"), width_scheme="complex")
