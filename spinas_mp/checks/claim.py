"""The claim that a user's amplitude equals a process, with all that says how to read and to test it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

from ..amplitudes.formula_process import mirror
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..amplitudes.spec import Values
from ..amplitudes.user_formula import UserFormula
from ..compiler.formula import Formula
from ..kinematics.point import Point
from ..notation.expression import Symbol, leaves
from ..notation.names import resolved
from ..notation.rewrite import cross
from ..numeric.context import PerPrecision, locked_precision
from ..numeric.numbers import Exact
from .mistakes import Change, with_parameters
from .points import Energy, check_points
from .user_process import Amplitudes, amplitudes_of, received_by

Kept = TypeVar("Kept")


def named_values(setup: Setup) -> dict[str, Exact]:
    """The masses m1, m2, … and the parameters, derived ones included, that an amplitude may name."""
    return {f"m{n}": mass for n, mass in enumerate(setup.masses, 1)} | dict(setup.parameters + setup.derived)


@dataclass(frozen=True, eq=False)
class Claim:
    """A cause is tried on a copy, made by `dataclasses.replace`. Copies share the reference's numbers."""

    amplitude: Any  # a Formula, a Process, or a subclass of Process
    original: ModelProcess  # the process that the user named
    digits: int
    energies: tuple[Energy, ...] = ()  # none leaves them to us
    angles: int = 3
    seed: int = 0
    all_incoming: bool = False
    partial: bool = False  # whether to judge only what the amplitude covers
    conjugated: bool = False
    changes: tuple[Change, ...] = ()  # they turn the original into the reference
    values: Values = ()  # parameters that are moved from the original's
    held: frozenset[str] | None = frozenset()  # inputs that must not be varied; None holds them all
    fitted: bool = False  # whether it holds a constant of finite precision
    _shared: dict[object, Any] = field(default_factory=dict)

    def remembered(self, key: object, make: Callable[[], Kept]) -> Kept:
        """What `make` gives, computed once for this claim and all its copies."""
        if key not in self._shared:
            self._shared[key] = make()
        kept: Kept = self._shared[key]
        return kept

    @cached_property
    def reference(self) -> ModelProcess:
        """The process that the amplitude is compared with."""

        def built() -> ModelProcess:
            process = with_parameters(dict(self.values))(self.original) if self.values else self.original
            for change in self.changes:
                process = change(process)
            return process

        return self.remembered((self.values, self.changes), built)

    @cached_property
    def points(self) -> list[Point]:
        """Pairs of points; the second of each is in a random frame."""
        setup, key = self.original.setup, ("points", self.energies, self.angles)
        return self.remembered(key, lambda: check_points(setup, self.energies, self.angles, self.seed))

    @property
    def backend(self) -> str:
        """A user's Python may call mpmath on our numbers; a formula runs faster on gmpy2."""
        return "gmpy2" if isinstance(self.amplitude, Formula) else "mpmath"

    def working(self, digits: int) -> AbstractContextManager[None]:
        """A block at this many digits, on the claim's back end."""
        return locked_precision(digits, backend=self.backend)

    @cached_property
    def physical(self) -> Formula:
        """The user's formula at physical momenta, and with the reference's spelling of each name."""
        setup, formula = self.reference.setup, self.amplitude
        outgoing = range(setup.incoming + 1, len(setup.legs) + 1)
        crossed: Formula = formula.map(lambda x: cross(x, outgoing)) if self.all_incoming else formula
        known = named_values(setup)
        return crossed.map(lambda x: resolved(x, known, setup.incoming))

    @cached_property
    def names(self) -> list[str]:
        """The names in a formula, or those by which a class receives parameters."""
        if isinstance(self.amplitude, Formula):
            return sorted({x.name for x in leaves(self.physical.total) if isinstance(x, Symbol)})
        if not isinstance(self.amplitude, type):
            return []
        return list(received_by(self.amplitude, replace(self, values=()).reference))

    @cached_property
    def process(self) -> Any:
        """The user's amplitude as an object, on the reference's legs and with its parameters."""
        setup = self.reference.setup
        if isinstance(self.amplitude, type):
            known = named_values(setup)
            return self.amplitude(**{name: known[name] for name in self.names})
        if not isinstance(self.amplitude, Formula):
            return self.amplitude
        return UserFormula(self.reference.spec, (setup, self.physical))

    @cached_property
    def _amplitudes(self) -> Amplitudes:
        if isinstance(self.process, ModelProcess):
            return self.process.compute
        return amplitudes_of(self.process, self.reference.setup, self.all_incoming)

    @cached_property
    def _yours(self) -> dict[Point, PerPrecision[Table]]:
        return {}

    def yours(self, point: Point) -> Table:
        """The user's amplitudes at the working precision."""

        def table() -> Table:
            momenta = point.momenta_for(self.reference.setup.masses)
            if not self.conjugated:
                return self._amplitudes(momenta)
            return [[x.conjugate() for x in row] for row in self._amplitudes(tuple(map(mirror, momenta)))]

        return self._yours.setdefault(point, PerPrecision(table))()

    def wanted(self, point: Point) -> Table:
        """The reference's amplitudes at the working precision."""
        process = self.reference
        table = PerPrecision(lambda: process.compute(point.momenta_for(process.setup.masses)))
        return self.remembered((process, point), lambda: table)()
