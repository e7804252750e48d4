"""Parameter cards, in the SUSY Les Houches layout that MadGraph and spectrum generators use."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator

from ..amplitudes.card import CardEntries, CardInputs, Key
from ..amplitudes.model import Model
from ..errors import InputError, excerpt
from ..numeric.backend import Rational
from ..numeric.decimals import read_rational
from .text import Path, lines, shown

_INFORMATION = ("qnumbers", "spinfo", "dcinfo")  # blocks that set nothing
_INDEX = re.compile(r"[-+]?[0-9]{1,12}")
_MOST_INDICES = 12
_SCALE = re.compile(r"\bq\s*=\s*(\S+)")


class Card(CardEntries):
    """The numbers of a card, exact and in its own units, by block and indices.

    An entry that gives no single number (`Auto`, two scales, a misprint) stops only a model that needs it:
    iteration and `in` pass it over, `fault` says what is wrong with it, and looking it up raises InputError.
    """

    def __init__(self, text: Iterable[str] = ()) -> None:
        self.blocks: set[str] = set()  # every block's name, the empty ones and QNUMBERS too
        self.comments: dict[Key, str] = {}  # what follows the "#" of an entry, which often names it
        self.faults: dict[Key, str] = {}  # a line that belongs to no entry is under its block, and ()
        self._numbers: dict[Key, Rational] = {}
        self._scales: dict[Key, str] = {}
        self._misshapen: dict[Key, str] = {}  # entries whose line has too many or too few numbers
        self._read(text)

    def fault(self, key: Key) -> str | None:
        """Why the card cannot be trusted for this entry; None if it is a number, or simply absent."""
        own = None if key in self._numbers else self.faults.get(key, self._misshapen.get(key))
        return own or self.faults.get((key[0], ()))

    def __getitem__(self, key: Key) -> Rational:
        if fault := self.fault(key):
            raise InputError(fault)
        return self._numbers[key]

    def __contains__(self, key: object) -> bool:
        return isinstance(key, tuple) and key in self._numbers and not self.fault(key)

    def __iter__(self) -> Iterator[Key]:
        return (key for key in self._numbers if not self.fault(key))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def _read(self, text: Iterable[str]) -> None:
        block, scale = None, ""
        for number, line in enumerate(text, 1):
            code, *comment = re.split(r"[#!]", line, maxsplit=1)
            words = code.lower().replace("−", "-").split()
            if not words or words[0].startswith(("<", "]]>")):
                continue
            place, remark = f"line {number}, {excerpt(' '.join(code.split()))},", "".join(comment).strip()
            if words[0] == "block" and len(words) > 1:
                self.blocks.add(words[1])
                block = None if words[1] in _INFORMATION else words[1]
                scale = "".join(_SCALE.findall(code.lower()))
            elif words[0] == "decay":
                self.blocks.add("decay")
                self._add("decay", words[1:], place, remark, "")
                block = None  # branching ratios follow a width
            elif words[0] == "xsection":
                block = None
            elif block:
                self._add(block, words, place, remark, scale)

    def _add(self, block: str, words: list[str], place: str, comment: str, scale: str) -> None:
        whole = tuple(map(int, itertools.takewhile(_INDEX.fullmatch, words[:_MOST_INDICES])))
        key = block, whole[: len(words) - 1]
        for count in range(1, len(whole) + 1):
            cause = "lacks its value" if count == len(words) else "has more than indices and one number"
            self._misshapen.setdefault((block, whole[:count]), f"{place} {cause}")
        self.comments.setdefault(key, comment)
        value = " ".join(words[len(key[1]) :])
        try:
            exact = read_rational(value)
        except InputError as error:
            automatic = value.startswith("auto")
            cause = "leaves the value to MadGraph" if automatic else f"cannot be read: {error}"
            self.faults.setdefault(key, f"{place} {cause}")
        else:
            first = self._scales.setdefault(key, scale)
            if self._numbers.setdefault(key, exact) != exact:
                cause = f"is given at two scales, Q = {first or '?'} and {scale or '?'}"
                if first == scale:
                    cause = f"sets {' '.join((block, *words[:-1]))} a second time, to another value"
                self.faults.setdefault(key, f"{place} {cause}")
        if key in self.faults:
            self._numbers.pop(key, None)


def card_entries(text: Iterable[str]) -> Card:
    """The card in these lines. Only one with no entry at all is refused."""
    card = Card(text)
    if not card and not card.faults:
        raise InputError("it is empty, or has no BLOCK")
    return card


def card_inputs(text: Iterable[str], source: str, model: Model) -> tuple[CardInputs, list[str]]:
    """What the model takes from the lines of a card, and its remarks on what it ignores."""
    try:
        return model.read_card(card_entries(text))
    except InputError as error:
        raise InputError(f"the parameter card in {source}: {error}") from None


def read_card(path: Path, model: Model) -> tuple[CardInputs, list[str]]:
    """card_inputs of a file."""
    return card_inputs(list(lines(path)), shown(path), model)
