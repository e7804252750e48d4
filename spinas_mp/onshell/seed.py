"""A three- or four-point formula at complex momenta, compiled for just the states that are asked for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Any, TypeAlias

from ..compiler.program import Program, Shape, compiled, named_values
from ..errors import UnresolvedError
from ..kinematics.complex_legs import Draw, LegSpinors
from ..notation.expression import Colour, leaves
from ..notation.parser import parse
from ..numeric.backend import Complex
from ..numeric.context import PerPrecision
from ..numeric.numbers import exact
from .colour import Links, links_of, renamed
from .theory import Field, Theory

Key: TypeAlias = tuple[int, Links]  # an order, and a colour structure on legs that count from 0
Parts: TypeAlias = dict[Key, Complex]  # one amplitude; what is left out is zero
Labels: TypeAlias = tuple[int | None, ...]  # each leg's doubled spin, or None for all of its states
States: TypeAlias = dict[tuple[int, ...], Parts]  # by the doubled spins of the legs that had None

_Bound: TypeAlias = tuple[PerPrecision[Callable[..., list[Any]]], list[tuple[tuple[int, ...], Key]]]


class Seed:
    """The amplitude of these incoming legs, with the given orders."""

    def __init__(self, theory: Theory, fields: tuple[Field, ...], orders: Collection[int]) -> None:
        self._three_legs = len(fields) == 3
        self._has_branches = self._three_legs and not any(x.mass for x in fields)
        masses = [*(x.mass for x in fields), *[exact(0)] * self._three_legs]
        self._values = named_values(masses, theory.values)
        shape = Shape.of(
            masses, [*(x.spin for x in fields), *[0] * self._three_legs], self._values, real=False
        )
        self._programs = {n: compiled(x, shape) for n, x in theory.formulas(fields).items() if n in orders}
        self._routines = cache(self._compile)

    def allows(self, labels: Labels) -> bool:
        """Whether the formula has a term for these spins."""
        return bool(self._routines(labels, 0))

    def evaluate(self, legs: Sequence[LegSpinors], labels: Labels, draw: Draw) -> States:
        """`draw` supplies reference spinors."""
        states: States = {}
        routines = self._routines(labels, _branch(*legs[:2]) if self._has_branches else 0)
        if not routines:
            return states
        entries = [x for angles, duals in legs for x in angles + duals]
        if self._three_legs:
            entries += [draw(), draw(), 0, 0, draw(), draw(), 0, 0]
        for run, columns in routines:
            for (spins, key), value in zip(columns, run()(*entries)):
                states.setdefault(spins, {})[key] = value
        return states

    def _compile(self, labels: Labels, branch: int) -> list[_Bound]:
        routines = []
        for order, program in self._programs.items():
            columns = {
                n: (
                    tuple(x for x, label in zip(spins, labels) if label is None),
                    (order, colour_links(colour)),
                )
                for n, (colour, spins) in enumerate(program.columns)
                if program.outputs[n]
                and sum(spins) * branch >= 0
                and all(label in (None, x) for x, label in zip(spins, labels))
            }
            if columns:
                routines.append((self._bound(program, columns), list(columns.values())))
        return routines

    def _bound(self, program: Program, columns: Collection[int]) -> PerPrecision[Callable[..., list[Any]]]:
        routine = program.routine(tuple(columns))
        return PerPrecision(lambda: routine.bind(self._values))


def _branch(first: LegSpinors, second: LegSpinors) -> int:
    """Of three massless legs: +1 if their angle brackets vanish, and -1 if their square ones do."""
    angle, square = (
        abs(a[0] * b[1] - a[1] * b[0]) / ((abs(a[0]) + abs(a[1])) * (abs(b[0]) + abs(b[1])))
        for a, b in zip(first, second)
    )
    if angle < square or square < angle:  # one is zero, so a ball that is the larger proves the branch
        return 1 if angle < square else -1
    raise UnresolvedError("the angle and the square brackets of three massless legs both vanish")


@cache
def colour_links(colour: str) -> Links:
    """Of a structure's name, with the legs counted from 0."""
    links = links_of(x for x in leaves(parse(colour or "1")) if isinstance(x, Colour))
    return renamed(links, {leg: leg - 1 for link in links for leg in link})
