"""The text of a process, in MadGraph's syntax, taken apart. Particle names mean nothing yet."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError, excerpt
from .orders import OrderLimit

MAX_CHARACTERS = 1000

_COMMAND = re.compile(r"^(?:\w*>\s*)?(?:generate|add\s+process)\s+", re.IGNORECASE)
_ORDER = re.compile(
    r"(?<![^\s,])([A-Za-z_]\w*)\s*(\^\s*2)?\s*(<=|==|>=|!=|=|<|(?<=\S)>(?=\d))\s*(-?\d{1,9})(?=[\s,]|$)"
)
_LEG = re.compile(r"([^{}]+)(?:\{([^{}]*)\})?")
_SPELLINGS = {"→": ">", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "˜": "~", "∼": "~"}


class LegText(NamedTuple):
    """A leg as it was typed: w+{0} has the name "w+" and the polarisation "0"."""

    name: str
    polarisation: str | None = None

    def __str__(self) -> str:
        return self.name if self.polarisation is None else f"{self.name}{{{self.polarisation}}}"


@dataclass(frozen=True)
class ProcessText:
    """The parts of "e+ e- > z > mu+ mu- / h $$ a QED<=2"."""

    legs: tuple[LegText, ...]
    incoming: int
    required: tuple[tuple[str, ...], ...] = ()  # "> z h | a >": all the s-channels of any one group
    forbidden: tuple[str, ...] = ()  # after "/": nowhere inside a diagram
    not_s_channel: tuple[str, ...] = ()  # after "$$"
    orders: tuple[OrderLimit, ...] = ()

    def __str__(self) -> str:
        words = [*self.legs[: self.incoming], ">"]
        if self.required:
            words += [" | ".join(map(" ".join, self.required)), ">"]
        words += self.legs[self.incoming :]
        for mark, names in (("/", self.forbidden), ("$$", self.not_s_channel)):
            words += [mark, *names] if names else []
        return " ".join(map(str, (*words, *self.orders)))


def parse_process(text: object) -> ProcessText:
    """Take a process apart, or say what in it is beyond a tree-level amplitude."""
    if not isinstance(text, str):
        raise InputError(f"a process is text, such as 'e- e+ > mu- mu+', not {excerpt(text)}")
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"the process has {len(text)} characters, and the limit is {MAX_CHARACTERS}")
    plain = _plain(text)
    _refuse_loops_and_chains(plain)
    first_arrow = plain.find(">") + 1
    orders = tuple(map(_order, _ORDER.finditer(plain, first_arrow)))
    plain = plain[:first_arrow] + _ORDER.sub(" ", plain[first_arrow:])
    if stray := re.search(r"\S*[=<^]\S*", plain):
        raise InputError(f"cannot read {excerpt(stray[0])}: a coupling order is written as in QED<=2")
    core, *marked = re.split(r"(/|\$\$|\$)", plain)
    lists: dict[str, list[str]] = {"/": [], "$$": [], "$": []}
    for mark, names in zip(marked[::2], marked[1::2]):
        if not _words(names) or ">" in names:
            raise InputError(
                f"'{mark}' comes after the legs, and names particles: 'e+ e- > mu+ mu- {mark} z'"
            )
        lists[mark] += _words(names)
    if names := " ".join(lists["$"]):
        raise InputError(
            f"'$ {names}' is an event generator's cut on the mass near a resonance, and not a choice of "
            f"diagrams; '$$ {names}' drops the diagrams with that s-channel"
        )
    sides = core.split(">")
    before, after = _words(sides[0]), _words(sides[-1])
    required = tuple(tuple(_words(group)) for side in sides[1:-1] for group in side.split("|"))
    shape = len(before) in (1, 2) and len(before) + len(after) > 2
    if len(sides) not in (2, 3) or not shape or not all(required):
        raise InputError(
            f"{excerpt(text)} is not a process: write one or two particles, '>', "
            "and the outgoing particles, as in 'e- e+ > mu- mu+'"
        )
    legs = tuple(map(_leg, before + after))
    return ProcessText(legs, len(before), required, tuple(lists["/"]), tuple(lists["$$"]), orders)


def _plain(text: str) -> str:
    """Without what a paste from MadGraph carries around the process: command, comment and @ number."""
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    text = _COMMAND.sub("", text.partition("#")[0].strip())
    text = re.sub(r"@\s*\d+", " ", text).strip().rstrip(";")
    text = re.sub(r"\s*\{[^{}]*\}", lambda braces: re.sub(r"[\s,]", "", braces[0]) + " ", text)
    # The minus of "e+ e->z h" belongs to the electron, but that of "u u~->z h" and "e- ->" to the arrow.
    return re.sub(r"(?<=[\s+\-~])->", " >", text)


def _refuse_loops_and_chains(text: str) -> None:
    if loop := re.search(r"\[[^\]]*\]?", text):
        tree = " ".join(text.replace(loop[0], " ").split())
        raise InputError(
            f"{excerpt(loop[0])} asks for loops, and we compute tree amplitudes only; "
            f"the tree process is {excerpt(tree, 200)}"
        )
    production, *decays = [x.split(">") for x in _ORDER.sub(" ", re.sub(r"[()]", " ", text)).split(",")]
    decays = [sides for sides in decays if len(sides) > 1]
    if len(production) == 1 or not decays:
        return
    final = production[-1].split()
    for parent, *_, products in decays:
        final = [x for name in final for x in (products.split() if [name] == parent.split() else [name])]
    whole = " ".join([*production[0].split(), ">", *final])
    raise InputError(
        f"{excerpt(text, 200)} is a decay chain, which needs an event generator's cut on the resonance; "
        f"{excerpt(whole, 200)} has every diagram of that final state, "
        "and join_decays, in Python, joins on-shell decays"
    )


def _order(match: re.Match[str]) -> OrderLimit:
    name, squared, comparison, power = match.groups()
    if comparison == "!=" or int(power) < 0:
        raise InputError(
            f"cannot take {excerpt(match[0])}: limit an order with <=, == or >, and a power of 0 or more"
        )
    return OrderLimit.of(name, comparison, int(power), bool(squared))


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _leg(word: str) -> LegText:
    match = _LEG.fullmatch(word)
    if match is None:
        raise InputError(
            f"cannot read the leg {excerpt(word)}: a polarisation follows the name, as in w+{{0}}"
        )
    return LegText(match[1], match[2])
