"""Parameter cards, in the SUSY Les Houches layout that MadGraph uses."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from ..amplitudes.model import CardEntries, Model
from ..errors import InputError, excerpt
from ..numeric.backend import Rational
from ..numeric.decimals import read_rational
from .text import Path, lines, shown

_INFORMATION = ("qnumbers", "spinfo", "dcinfo")  # blocks that set nothing


def card_entries(text: Iterable[str]) -> CardEntries:
    entries: dict[tuple[str, tuple[int, ...]], Rational] = {}
    block = None
    for number, line in enumerate(text, 1):
        words = re.split(r"[#!]", line)[0].lower().split()
        if not words or words[0].startswith(("<", "]]>")):
            continue
        if words[0] == "block" and len(words) > 1:
            block = None if words[1] in _INFORMATION else words[1]
        elif words[0] == "decay" or block:
            name, (*indices, value) = (
                ("decay", words[1:] or [""]) if words[0] == "decay" else (str(block), words)
            )
            block = None if name == "decay" else block  # branching ratios follow a width
            try:
                key, exact = (name, tuple(map(int, indices))), read_rational(value)
            except ValueError:
                hint = "; give the width as a number" if value.startswith("auto") else ""
                raise InputError(
                    f"line {number}, {excerpt(line.strip())}, is not indices and a number{hint}"
                ) from None
            if not indices and name in ("mass", "sminputs", "yukawa", "decay"):
                raise InputError(f"line {number}, {excerpt(line.strip())}, lacks its value")
            if entries.setdefault(key, exact) != exact:
                raise InputError(
                    f"line {number} sets {name} {' '.join(indices)} a second time, to another value"
                )
    return entries


def card_inputs(text: Iterable[str], source: str, model: Model) -> tuple[Mapping[str, Rational], list[str]]:
    """What the model takes from a card, and its remarks on what it ignores."""
    try:
        entries = card_entries(text)
        if not entries:
            raise InputError("it is empty, or has no BLOCK")
        return model.read_card(entries)
    except InputError as error:
        raise InputError(f"the parameter card in {source}: {error}") from None


def read_card(path: Path, model: Model) -> tuple[Mapping[str, Rational], list[str]]:
    return card_inputs(list(lines(path)), shown(path), model)
