"""A model's own two methods compared: each amplitude with its phase, and their colour and spin sums."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gmpy2 import mpq

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess, Table
from ..errors import InputError
from ..kinematics.point import Point
from ..numeric.backend import Real
from ..numeric.context import PerPrecision, active_backend
from ..numeric.numbers import cdouble
from .agreement import GUARD_DIGITS, Source, agreement, worst_of
from .report import Report

_MOST_COMBINATIONS = {5: 32, 6: 6, 7: 2}  # of massless helicities at one point, by the number of legs


def second_method(process: ModelProcess) -> ModelProcess:
    """The process by the first other method that applies to it; if none does, the error says why."""
    spec, reasons = process.spec, []
    for method in load_model(spec.model, spec.restrict).methods:
        if method != process.setup.method:
            try:
                return replace(spec, method=method).build()  # type: ignore[no-any-return]
            except InputError as error:
                reasons.append(f" ({method}: {error})")
    raise InputError(
        f"only the method {process.setup.method} computes {process.name}, so there is nothing to compare"
        f"{''.join(reasons[-1:])}; --symmetries needs no second method"
    )


def _with_square(table: Table, square: Real) -> Table:
    """One more column, so that the square is judged like any amplitude."""
    return [[*row, cdouble(square if n == 0 else 0)] for n, row in enumerate(table)]


def _in_order_of(first: ModelProcess, second: ModelProcess, rows: Sequence[Any]) -> list[Any]:
    by_name = dict(zip(second.setup.colour_structures, rows))
    if by_name.keys() != set(first.setup.colour_structures):
        raise InputError(f"the two methods give {first.name} different colour structures")
    return [by_name[name] for name in first.setup.colour_structures]


def _every_helicity(first: ModelProcess, second: ModelProcess) -> tuple[Source, Source]:
    def source(process: ModelProcess) -> Source:
        def table(point: Point) -> Table:
            process.set_momenta(point)
            return _with_square(_in_order_of(first, process, process.amplitudes()), process.amp2())

        return table

    return source(first), source(second)


def _generic_states(
    full: ModelProcess, recursion: Any, point: Point, digits: int, backend: str, seed: int
) -> tuple[dict[int, float | None], float | None]:
    """The digits for each column that a generic spin state holds, and for the sum of their squares."""
    most, columns = _MOST_COMBINATIONS.get(len(full.setup.legs), 1), list[list[int]]()

    def squared(process: ModelProcess, table: Table) -> Real:
        average = active_backend().from_rational(process.setup.selection()[1])
        return sum(process.setup.colour_sum(table)) * average

    def both() -> tuple[Table, Table]:
        for process in (full, recursion):
            process.set_momenta(point)
        states = recursion.generic(seed, most=most)
        columns[:] = [list(weights) for weights, _ in states]
        got = list(zip(*(rows for _, rows in states)))
        wanted = [[sum(w * row[n] for n, w in x.items()) for x, _ in states] for row in full.amplitudes()]
        return (
            _with_square(_in_order_of(full, recursion, got), squared(recursion, got)),
            _with_square(wanted, squared(full, wanted)),
        )

    tables, floor = PerPrecision(both), mpq(1, 10 ** (digits + GUARD_DIGITS // 2))
    *found, square = agreement(lambda _: tables()[0], lambda _: tables()[1], point, digits, backend, floor)
    return {n: x for group, x in zip(columns, found) for n in group}, square


def compare_methods(
    first: ModelProcess, second: ModelProcess, points: Sequence[Point], digits: int, backend: str, seed: int
) -> Report:
    """The worst agreement over the points. A recursion is asked for generic spin states only."""
    labels, notes = list(first.setup.helicities), first.setup.notes
    full, recursion = sorted((first, second), key=lambda process: hasattr(process, "generic"))
    if not hasattr(recursion, "generic"):
        sources = _every_helicity(first, second)
        *found, square = worst_of(agreement(*sources, point, digits, backend) for point in points)
        return Report(first.name, digits, dict(zip(labels, found)), notes, amp2=square)
    results = [_generic_states(full, recursion, x, digits, backend, seed + n) for n, x in enumerate(points)]
    columns = sorted({n for found, _ in results for n in found})
    *found, square = worst_of([*map(by_column.get, columns), square] for by_column, square in results)
    if all(x is None for x in found) and len(columns) < len(labels):
        raise InputError(
            f"every state that was drawn for {first.name} vanishes; try more --angles, or another --seed"
        )
    scope = ["past four legs, a generic spin state of each massive leg checks all its helicities at once"]
    if len(columns) < len(labels):
        scope.append(
            f"{first.name}: the states drawn cover {len(columns)} of {len(labels)} helicity combinations; "
            "more --angles draw more"
        )
    agreeing = {labels[n]: x for n, x in zip(columns, found)}
    return Report(first.name, digits, agreeing, notes, tuple(scope), amp2=square)
