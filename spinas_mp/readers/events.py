"""Les Houches event files, streamed. The decimal text is kept, where an XML library would give doubles."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..amplitudes.model import Model
from ..errors import InputError, excerpt
from ..numeric.decimals import read_decimal
from .momenta import Record
from .text import CutOffError, Path, lines, shown

_TAG = re.compile(r"(<!--|-->|</?(?:event|slha|init|LesHouchesEvents)(?=[\s>])[^<>]*>)", re.IGNORECASE)
_UNCLOSED = re.compile(r"<event(\s[^<>]*)?$", re.IGNORECASE)
_LONGEST_TAG = 10_000
_SQUARED_AMPLITUDE = re.compile(r"""name=["']sqme_prc["']\s*>\s*([^<\s]+)""")
_MOST_LINES = 100_000  # of one event or card


class _Particle(NamedTuple):
    pdg: int
    name: str
    momentum: tuple[str, ...]


def _pieces(path: Path) -> Iterator[tuple[str, str]]:
    """(tag name, "") or ("", text), without XML comments."""
    comment, opening = False, ""
    for line in lines(path):
        line, opening = opening + line, ""
        if "<" in line and len(line) < _LONGEST_TAG and _UNCLOSED.search(line):
            opening = line + " "
            continue
        for n, piece in enumerate(_TAG.split(line) if "<" in line or comment else (line,)):
            if piece in ("<!--", "-->"):
                comment = piece == "<!--"
            elif not comment and piece.strip():
                yield (re.split(r"[\s>]", piece[1:])[0].lower(), "") if n % 2 else ("", piece)


class EventFile:
    """`card` holds the lines of the parameter card in the header, if there is one.

    If that card is in use, events that follow a different one, as in joined files, are not read with it.
    """

    def __init__(
        self, path: Path, model: Model, uses_card: bool = True, remark: Callable[[str], None] = print
    ) -> None:
        self._path, self._model, self._uses_card, self._remark = path, model, uses_card, remark
        self._cards: list[list[str]] = []  # the first, and the latest
        self._open = False
        self._pieces = self._watched(_pieces(path))
        if not any(tag == "event" for tag, _ in self._pieces):
            raise InputError(
                f"{shown(path)} holds no <event>: it is not a Les Houches file, or has no events"
            )
        self.card = self._cards[0] if self._cards else []

    def _watched(self, pieces: Iterator[tuple[str, str]]) -> Iterator[tuple[str, str]]:
        in_card = False
        for tag, text in pieces:
            if tag:
                in_card = tag == "slha"
                self._open = tag == "leshouchesevents" or (self._open and tag != "/leshouchesevents")
                if in_card:
                    self._cards = [*self._cards[:1], []]
            elif in_card and len(self._cards[-1]) < _MOST_LINES:
                self._cards[-1].append(text)
            yield tag, text

    def __iter__(self) -> Iterator[Record]:
        number = 1
        body: list[str] | None = []
        try:
            for tag, text in self._pieces:
                if tag == "/event" and body is None:
                    number += 1
                    yield Record(number, problem="the event has no opening tag")
                elif tag and body is not None:
                    yield (
                        self._event(number, body)
                        if tag == "/event"
                        else Record(number, problem="the event is cut off")
                    )
                    body = None
                if tag == "event":
                    number, body = number + 1, []
                elif body is not None and len(body) < _MOST_LINES:
                    body.append(text)
        except CutOffError as error:
            yield Record(number + (body is None), problem=str(error))
        else:
            if body is not None:
                yield Record(number, problem="the file is cut off in this event")
            elif self._open:
                self._remark(
                    f"{shown(self._path)} has no closing tag: it may be cut off after event {number}"
                )

    def _event(self, number: int, body: list[str]) -> Record:
        if self._uses_card and self._cards and self._cards[-1] != self.card:
            return Record(
                number,
                problem="it follows a second, different parameter card; split the file, or give --card",
            )
        try:
            incoming, outgoing = self._particles(
                [line.split() for line in body if line.lstrip()[0] not in "#<"]
            )
        except InputError as error:
            return Record(number, problem=str(error))
        # The beam along +z is leg 1, in whichever order the file has them.
        incoming.sort(key=lambda particle: -read_decimal(particle.momentum[3]).value)
        process = " > ".join(" ".join(x.name for x in side) for side in (incoming, outgoing))
        claimed, (pdgs, _, momenta) = _SQUARED_AMPLITUDE.search(" ".join(body)), zip(*incoming, *outgoing)
        return Record(number, momenta, process, claimed[1] if claimed else None, pdgs=pdgs)

    def _particles(self, rows: list[list[str]]) -> list[list[_Particle]]:
        count = int(rows[0][0]) if rows and re.fullmatch(r"[0-9]{1,6}", rows[0][0]) else 0
        if not 0 < count < len(rows):
            raise InputError("the event does not have the particle rows that its first line announces")
        sides: dict[int, list[_Particle]] = {-1: [], 1: []}
        for row in rows[1 : count + 1]:
            if len(row) < 11 or not all(re.fullmatch(r"[-+]?[0-9]{1,12}", x) for x in row[:2]):
                raise InputError(f"{excerpt(' '.join(row))} is not a particle row")
            if int(row[1]) in sides:
                name = self._model.particle_name(int(row[0]))
                if name is None:
                    raise InputError(f"the particle with PDG number {row[0]} is outside the model")
                for text in row[6:10]:
                    read_decimal(text)
                sides[int(row[1])].append(_Particle(int(row[0]), name, (row[9], *row[6:9])))
        for (status, side), word in zip(sides.items(), ("incoming", "outgoing")):
            if not side:
                raise InputError(f"the event has no {word} rows (status {status}), so it names no process")
        return list(sides.values())
