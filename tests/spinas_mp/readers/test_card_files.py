"""Parameter cards as people and programs write them."""

import pytest
from gmpy2 import mpq
from saves import SAVES
from support import CARD

from sm.model import STANDARD_MODEL
from spinas_mp import InputError
from spinas_mp.readers.card import card_entries, read_card


def card_from(tmp_path, content):
    (tmp_path / "card.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_card(tmp_path / "card.dat", STANDARD_MODEL)


@pytest.mark.parametrize(
    "content",
    [
        CARD.lower(),
        CARD[CARD.index("DECAY") :] + "  1.0 2 5 24 # a branching ratio\n" + CARD[: CARD.index("DECAY")],
        CARD.replace("e-05", "D-05").replace("SMINPUTS", "SMInputs Q= 91.0 # inputs"),
        CARD + "BLOCK GAUGE Q= 100\n 3 1.21\nBLOCK GAUGE Q=1e3\n 3 1.06\n",
        CARD + "BLOCK HIGGSBOUNDS\n 1 1 ||(p p)->h1||\n made by a tool\nDECAY 9000006 Auto\n",
        CARD + "XSECTION 13000 2212 2212 2 6 -6\n 0 0 0 1.0 1.0 0 5e2 Pythia\n",
        *(save(CARD) for save in SAVES.values()),
    ],
    ids=["lower case", "reordered", "fortran", "two scales", "words", "cross sections", *SAVES],
)
def test_cards_in_any_form_give_the_same_inputs(content, tmp_path):
    assert card_from(tmp_path, content)[0] == card_from(tmp_path, CARD)[0]


@pytest.mark.parametrize(
    ("addition", "remark"),
    [
        ("BLOCK MASS\n 24 80.0\n", "W mass, 80, is ignored"),
        ("BLOCK YUKAWA\n 5 4.2\n 6 173\n 15 1.777\n", "Yukawa coupling of b, 4.2, is ignored"),
        ("", "does not give me, mmu"),
    ],
)
def test_what_a_card_does_not_set_is_said(addition, remark, tmp_path):
    assert any(remark in text for text in card_from(tmp_path, CARD + addition)[1])


def test_an_empty_or_missing_card_is_refused(tmp_path):
    with pytest.raises(InputError, match="empty"):
        card_from(tmp_path, "# nothing\n")
    with pytest.raises(InputError, match="cannot read"):
        read_card(tmp_path / "missing.dat", STANDARD_MODEL)


@pytest.mark.parametrize(
    ("text", "key", "cause"),
    [
        ("DECAY 6 Auto", ("decay", (6,)), "line 1, 'DECAY 6 Auto', leaves the value to MadGraph"),
        ("DECAY 6 1.5\nDECAY 6 2\nDECAY 6 2", ("decay", (6,)), "line 2.*a second time"),
        ("DECAY 6", ("decay", (6,)), "lacks its value"),
        ("BLOCK GAUGE Q= 100\n3 1.2\nBLOCK GAUGE Q= 1e3\n3 1.1", ("gauge", (3,)), "Q = 100 and 1e3"),
        ("BLOCK MASS\n6 173,5", ("mass", (6,)), "not a comma"),
        ("BLOCK MASS\n6 173 GeV", ("mass", (6,)), "more than indices and one number"),
        ("BLOCK MASS\n6 173.0 GeV", ("mass", (6,)), "not a number"),
        ("BLOCK MASS\n5 4.7\nBLOK YUKAWA\n6 173", ("mass", (6,)), "line 3"),
    ],
)
def test_an_entry_without_one_number_stops_only_who_asks_for_it(text, key, cause):
    card = card_entries(f"{text}\nBLOCK SMINPUTS\n 3 0.118 # aS".splitlines())
    assert card["sminputs", (3,)] == mpq(118, 1000) and card.comments["sminputs", (3,)] == "aS"
    assert key not in card and key not in dict(card) and card.fault(key)
    with pytest.raises(InputError, match=cause):
        card.get(key)


def test_entries_have_any_number_of_indices():
    card = card_entries(["Block ALPHA", " -0.11", "Block NMIX", " 1 2 3", "Block QNUMBERS 99", " 1 0"])
    assert card == {("alpha", ()): mpq(-11, 100), ("nmix", (1, 2)): 3}
    assert card.blocks == {"alpha", "nmix", "qnumbers"} and card.get(("nmix", (2, 2))) is None
