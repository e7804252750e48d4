"""A process as a mistaken calculation has it: with other legs, labels or weights of its diagrams."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..amplitudes.spec import ProcessSpec
from ..amplitudes.spins import lowering_sign
from ..errors import InputError
from ..kinematics.momentum import Momentum
from ..numeric.numbers import number


class Variant(ModelProcess):
    """Another process, seen through a change. It keeps that one's parameters."""

    def __init__(self, process: ModelProcess) -> None:
        self.original, self.takes_off_shell_legs = process, process.takes_off_shell_legs
        super().__init__(process.spec)

    def configure(self, spec: ProcessSpec) -> Setup:
        """The original's setup. For other parameters, make the variant of another process."""
        if spec != self.original.spec:
            raise InputError("a variant of a process keeps its parameters")
        return self.original.setup


class Reordered(Variant):
    """Its leg n is the original's leg order[n - 1]. Incoming legs stay incoming, and no sign is added."""

    def __init__(self, process: ModelProcess, order: Sequence[int]) -> None:
        self._order = order
        self._places = [order.index(leg) for leg in range(1, len(order) + 1)]
        super().__init__(process)

    def configure(self, spec: ProcessSpec) -> Setup:
        """The legs in their new order, and the colour structures under their new names."""
        setup = super().configure(spec)
        return replace(
            setup,
            text="",
            legs=tuple(setup.legs[leg - 1] for leg in self._order),
            colour_structures=tuple(map(self._renamed, setup.colour_structures)),
        )

    def _renamed(self, structure: str) -> str:
        """As a formula's colour is spelt: a trace from its lowest leg, and factors by their quarks."""
        factors = []
        for head, inside in re.findall(r"(\w+)\(([^)]*)\)", structure):
            inside = re.sub(r"\d+", lambda leg: str(self._places[int(leg[0]) - 1] + 1), inside)
            if head == "Tr":
                legs = inside.split(",")
                first = legs.index(min(legs))
                inside = ",".join(legs[first:] + legs[:first])
            factors.append(("" if head == "Tr" else inside.rpartition(";")[2], f"{head}({inside})"))
        return " ".join(text for _, text in sorted(factors))

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The original's amplitudes, with momenta and helicities handed to the right legs."""
        table = self.original.compute(tuple(momenta[n] for n in self._places))
        known = self.original.setup.helicities
        columns = [known[tuple(label[n] for n in self._places)] for label in self.setup.helicities]
        return [[row[n] for n in columns] for row in table]


class Flipped(Variant):
    """These legs, counted from 1, have the opposite helicity labels, as with a lower spin index."""

    def __init__(self, process: ModelProcess, legs: Collection[int]) -> None:
        self._legs = legs
        super().__init__(process)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """A state that the flip takes out of the table, such as a neutrino's, gives 0."""
        legs, known, places = self.setup.legs, self.setup.helicities, []
        for label in known:
            column = known.get(tuple(-h if leg in self._legs else h for leg, h in enumerate(label, 1)))
            sign = math.prod(lowering_sign(label[n - 1], legs[n - 1].spin) for n in self._legs)
            places.append((0, 0) if column is None else (sign, column))
        return [[sign * row[n] for sign, n in places] for row in self.original.compute(momenta)]


class Reweighted(Variant):
    """The diagrams that `weights` names, by the labels of `terms()`, are multiplied by those numbers."""

    def __init__(self, process: ModelProcess, weights: Mapping[str, object]) -> None:
        self._weights = weights
        super().__init__(process)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The weighted sum of the original's terms."""
        terms = self.original.compute_terms(momenta)
        if not self._weights.keys() <= terms.keys():
            raise InputError(f"{self.name} has no diagram {min(self._weights.keys() - terms.keys())!r}")
        weights = [number(self._weights.get(label, 1)) for label in terms]
        return [
            [sum(w * x for w, x in zip(weights, column)) for column in zip(*rows)]
            for rows in zip(*terms.values())
        ]


class Scaled(Variant):
    """Every amplitude times a constant."""

    def __init__(self, process: ModelProcess, factor: object) -> None:
        self._factor = factor
        super().__init__(process)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The original's amplitudes times the factor."""
        factor = number(self._factor)
        return [[factor * x for x in row] for row in self.original.compute(momenta)]
