"""A process in one model's particles: its legs by Monte Carlo number, and which diagrams are wanted."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..errors import InputError, SeveralProcessesError, excerpt, suggestion
from .orders import OrderLimit
from .polarisation import polarised
from .process_text import LegText, ProcessText, parse_process
from .setup import Leg, Setup
from .spec import ProcessSpec

MAX_SUBPROCESSES = 100_000  # candidates, before those that do not exist are dropped

_PARTONS = (21, 2, 4, 1, 3, -2, -4, -1, -3)
# MadGraph's defaults.
MULTIPARTICLES = {
    "p": _PARTONS,
    "j": _PARTONS,
    "l+": (-11, -13),
    "l-": (11, 13),
    "vl": (12, 14, 16),
    "vl~": (-12, -14, -16),
}
_QUARKS = frozenset("udcstb")


@dataclass(frozen=True)
class Selection:
    """Which diagrams are wanted. Particles are Monte Carlo numbers.

    A line is an s-channel if all incoming legs lie on one side of it. Its sign is that of the particle
    that moves towards the outgoing legs.
    """

    orders: tuple[OrderLimit, ...] = ()
    exchange: frozenset[int] | None = None  # without signs: the only internal particles allowed
    forbidden: frozenset[int] = frozenset()  # without signs
    not_s_channel: frozenset[int] = frozenset()
    required: tuple[frozenset[int], ...] = ()  # a diagram has all the s-channels of one of these

    def allows(self, pdg: int, s_channel: bool = False) -> bool:
        """Whether a diagram may have this internal line."""
        if abs(pdg) in self.forbidden or (s_channel and pdg in self.not_s_channel):
            return False
        return self.exchange is None or abs(pdg) in self.exchange

    def satisfied_by(self, s_channels: Collection[int]) -> bool:
        """Whether a diagram with these s-channels has the required ones."""
        return not self.required or any(group.issubset(s_channels) for group in self.required)

    def allows_orders(self, powers: Mapping[str, int], squared: bool = False) -> bool:
        """Whether a diagram, or else a term of the square, with these powers is kept."""
        return all(x.allows(powers.get(x.name, 0)) for x in self.orders if x.squared == squared)

    @property
    def drops_lines(self) -> bool:
        """Whether diagrams are chosen by their internal particles, and not by orders alone."""
        return self != Selection(self.orders)


@dataclass(frozen=True)
class Request:
    """What was asked for. `text` has the model's own names, and reads back as the same process."""

    text: ProcessText
    pdgs: tuple[int, ...]  # physical: an outgoing electron is 11
    selection: Selection

    @property
    def incoming(self) -> int:
        """The number of incoming legs."""
        return self.text.incoming

    def setup(self, legs: Sequence[Leg]) -> Setup:
        """The start of a Setup: the unpolarised `legs` with their polarisations, the name, and notes."""
        chosen = tuple(
            leg if asked.polarisation is None else polarised(leg, asked.polarisation)
            for leg, asked in zip(legs, self.text.legs)
        )
        notes = []
        if self.text.forbidden or self.text.not_s_channel or self.text.required:
            notes.append("only some of the diagrams are kept, which can break gauge invariance")
        if any(leg.polarisation for leg in chosen):
            notes.append("polarisations are helicities in the frame of the momenta")
        final = set(chosen[self.incoming :])
        if len(final) > len({leg.name for leg in final}):
            notes.append("as in MadGraph, legs with different polarisations do not count as identical")
        return Setup(chosen, self.incoming, notes=tuple(notes), text=str(self.text))


class Vocabulary:
    """A model's words. `number` gives the Monte Carlo number of a name, or raises InputError.

    `name` gives the model's own name for a number, or None; `orders` are its coupling orders.
    """

    def __init__(
        self, number: Callable[[str], int], name: Callable[[int], str | None], orders: Collection[str]
    ) -> None:
        self._number, self._name, self._orders = number, name, orders

    def read(self, spec: ProcessSpec) -> Request:
        """The spec's process, with its `exchange` and `max_qed`."""
        text = parse_process(spec.process)
        self._refuse_calchep([leg.name for leg in text.legs])
        choices = [self.numbers(leg.name) for leg in text.legs]
        groups = [x for group in text.required for x in itertools.product(*map(self.numbers, group))]
        if any(len(set(group)) < len(group) for group in groups):
            raise InputError("a required s-channel can be named only once")
        forbidden, not_s_channel = self._all(text.forbidden), self._all(text.not_s_channel)
        text = replace(
            text,
            required=tuple(map(self._names, groups)),
            forbidden=self._names(forbidden),
            not_s_channel=self._names(not_s_channel),
            orders=tuple(map(self._order, text.orders)),
        )
        if any(len(numbers) > 1 for numbers in choices):
            raise SeveralProcessesError(list(map(str, self._expanded(text, choices))))
        pdgs = tuple(numbers[0] for numbers in choices)
        max_qed = () if spec.max_qed is None else (self._order(OrderLimit("QED", "<=", spec.max_qed)),)
        selection = Selection(
            text.orders + max_qed,
            None if spec.exchange is None else frozenset(map(abs, self._all(spec.exchange))),
            frozenset(map(abs, forbidden)),
            frozenset(not_s_channel),
            tuple(map(frozenset, groups)),
        )
        return Request(self._with_legs(text, pdgs), pdgs, selection)

    def numbers(self, word: str) -> tuple[int, ...]:
        """The particles that a name, a Monte Carlo number or a label such as j stands for."""
        try:
            return (self._number(word),)
        except InputError:
            if word.isascii() and word.lstrip("+-").isdigit() and word[1:2] not in ("+", "-"):
                if self._name(int(word)) is None:
                    raise InputError(
                        f"the model has no particle with the PDG number {excerpt(word)}"
                    ) from None
                return (int(word),)
            if members := tuple(filter(self._name, MULTIPARTICLES.get(word.lower(), ()))):
                return members
            raise

    def _all(self, words: Sequence[str]) -> list[int]:
        return list(dict.fromkeys(pdg for word in words for pdg in self.numbers(word)))

    def _names(self, pdgs: Sequence[int]) -> tuple[str, ...]:
        return tuple(str(self._name(pdg)) for pdg in pdgs)

    def _with_legs(self, text: ProcessText, pdgs: Sequence[int]) -> ProcessText:
        legs = (LegText(name, leg.polarisation) for name, leg in zip(self._names(pdgs), text.legs))
        return replace(text, legs=tuple(legs))

    def _order(self, limit: OrderLimit) -> OrderLimit:
        known = {name.lower(): name for name in self._orders} | {name: name for name in self._orders}
        name = known.get(limit.name, known.get(limit.name.lower()))
        if name is None:
            hint = suggestion(limit.name, self._orders)
            raise InputError(f"the model has no coupling order {excerpt(limit.name)}; {hint}")
        return limit._replace(name=name)

    def _refuse_calchep(self, words: Sequence[str]) -> None:
        """There a capital is the antiquark, so that ignoring the case would give another process."""
        small, tilde = _QUARKS.intersection(words), any("~" in word for word in words)
        for word in words:
            quark = word.lower()
            if word != quark and quark in _QUARKS and (quark in small or (small and not tilde)):
                if self._name(self._number(word)) == word:  # the model's own name for another particle
                    continue
                raise InputError(
                    f"{word!r} beside {min(small & {quark} or small)!r} is CalcHEP's antiquark, and we "
                    f"ignore letter case: write '{quark}~' for the antiquark, or {quark!r} for the quark"
                )

    def _expanded(self, text: ProcessText, choices: Sequence[tuple[int, ...]]) -> Iterator[ProcessText]:
        """Each choice of particles once: the legs that share a label on one side come in one order."""
        alike: dict[object, list[int]] = {}
        for n, leg in enumerate(text.legs):
            alike.setdefault((n < text.incoming, choices[n], leg.polarisation), []).append(n)
        count = math.prod(math.comb(len(choices[x[0]]) + len(x) - 1, len(x)) for x in alike.values())
        if count > MAX_SUBPROCESSES:
            raise InputError(f"the labels stand for {count} candidates, and the limit is {MAX_SUBPROCESSES}")
        places = [n for legs in alike.values() for n in legs]
        picks = (itertools.combinations_with_replacement(choices[x[0]], len(x)) for x in alike.values())
        for pick in itertools.product(*picks):
            yield self._with_legs(text, [pdg for _, pdg in sorted(zip(places, itertools.chain(*pick)))])
