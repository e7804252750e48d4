"""What the Standard Model makes of the cards that people have."""

import pytest
from support import CARD, close, json_lines, shared

import sm
from spinas_mp import InputError, exact
from spinas_mp.numeric.elementary import FUNCTIONS

pytestmark = pytest.mark.filterwarnings("ignore:the card|the W mass|these entries|the CKM")
WW = ("eval", "u u~ > w+ w-", "--p-in", 200, "--cos", "0.35", "--digits", 20, "--json", "--card")


def values_of(tmp_path, card, **given):
    (tmp_path / "card.dat").write_text(card)
    setup = sm.process("u d~ > w+ h", card=tmp_path / "card.dat", **given).setup
    return dict(setup.parameters + setup.derived)


def without(line):
    return "".join(x for x in CARD.splitlines(keepends=True) if line not in x)


@pytest.mark.parametrize(
    ("name", "amp2", "scheme"),
    [
        ("card-alpha-mw.dat", "2.5488578023058273525e-02", "α, MZ, MW"),
        ("card-gf-mw.dat", "2.5469021142749745084e-02", "GF, MZ, MW"),
    ],
)
def test_each_usual_set_of_inputs_is_taken_and_named(name, amp2, scheme, cli):
    (result,) = json_lines(cli(*WW, shared(f"inputs/{name}")).out)
    assert result["amp2"] == amp2 and scheme in " ".join(result["notes"])


@pytest.mark.parametrize(
    ("line", "name", "value"),
    [
        ("132.507", "aewm1", "132.507"),
        ("1.16639", "gf", "1.16639e-5"),
        ("0.118", "alphas", "0.118"),
        ("91.188", "mz", "91.188"),
        ("125.0", "mh", "125"),
    ],
)
def test_what_a_card_lacks_can_be_set(line, name, value, tmp_path):
    with pytest.raises(InputError, match=f"--set {name}="):
        values_of(tmp_path, without(line))
    assert values_of(tmp_path, without(line), **{name: value}) == values_of(tmp_path, CARD)


@pytest.mark.parametrize(
    ("line", "given"), [("1.16639", {"gf": "1.16639e-5"}), ("132.507", {"aewm1": "132.507"})]
)
def test_of_all_four_inputs_the_w_mass_is_derived(line, given, tmp_path):
    card = without(line) + "BLOCK MASS\n 24 80\n"
    assert values_of(tmp_path, card)["mw"] == 80
    assert values_of(tmp_path, card, **given) == values_of(tmp_path, CARD)


def test_an_automatic_width_must_be_set(cli):
    card = shared("inputs/card-auto-width.dat")
    refused = cli(*WW, card)
    assert refused.status == 2 and "--set wt=" in refused.err
    assert cli(*WW, card, "--set", "wt=1.5").status == 0


def test_wolfenstein_parameters_are_used(sixty_digits):
    with pytest.warns(UserWarning, match="MadGraph truncates"):
        setup = sm.process("u b~ > w+ h", card=shared("inputs/card-wolfenstein.dat")).setup
    wanted = exact("0.808") * exact("0.2253") ** 3 * exact(0.132 - 0.341j)
    assert close(dict(setup.derived)["Vub"], wanted, 58)


@pytest.mark.parametrize(
    ("block", "vus"),
    [
        ("BLOCK VCKM\n 1 1 0.8\n 1 2 0.6\n 2 1 -0.6\n 2 2 0.8\n 3 3 1\n", exact("0.6")),
        ("BLOCK MGCKM\n 1 1 0.8\n", exact("0.6")),
        ("BLOCK VCKMIN\n 1 0.6\n 2 0\n 3 0\n 4 0\n", exact("0.6")),
        ("BLOCK CKMBLOCK\n 1 0.25 # cabi\n", FUNCTIONS["sin"](exact("0.25"))),
        ("BLOCK VCKM\n 1 1 1\n 2 2 1\n 3 3 1\n", exact(0)),
    ],
)
def test_other_blocks_give_the_ckm_matrix(block, vus, tmp_path, sixty_digits):
    assert close(values_of(tmp_path, CARD + block)["Vus"], vus, 58)


def test_the_masses_of_sminputs_are_used():
    masses = dict(sm.process("t t~ > b b~", card=shared("inputs/card-slha.dat")).setup.parameters)
    assert [str(masses[name]) for name in ("mz", "mb", "mt", "mtau")] == ["91.188", "4.2", "173", "1.777"]


@pytest.mark.parametrize("entry", ["1 80.387", "1 132.507 # MW", "1 0.0078 # aEW", "1 0.225 # swsqsm"])
def test_another_models_numbering_is_refused(entry, tmp_path):
    with pytest.raises(InputError, match="--model"):
        values_of(tmp_path, CARD.replace("1 132.507", entry))


def test_an_unusual_value_is_taken_where_the_card_names_it(tmp_path, cli):
    assert values_of(tmp_path, CARD.replace("1 132.507", "1 500 # aEWM1"))["aewm1"] == 500
    assert "--model" in cli(*WW, shared("inputs/card-other-numbering.dat")).err
