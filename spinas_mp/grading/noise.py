"""What rounding can explain: the digits that the cancellations at a point leave to any plain calculation."""

from __future__ import annotations

import itertools
import math
import operator
import statistics
from collections.abc import Sequence

from gmpy2 import mpq

from ..accuracy.result import log10
from ..amplitudes.model_process import ModelProcess, Table
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from .grade import Case, format_digits
from .precision import narrower_formats
from .trials import Bench, scale_digits, stored_point, trial_precision
from .values import Miss, abs2

_MARGIN = 1  # digits, for the number of operations and for a code that is a little clumsier
_TYPICAL_SPREAD = 2.5  # digits, between those of a format and those that a step in it typically leaves
_LEAST_POINTS = 8  # to tell noise from a smooth error
_TURNING_SHARE = mpq(1, 3)  # noise turns round at two points of three, and a smooth curve at hardly any
_VISIBLE_STEP = mpq(1, 50)  # of the typical error


def _sizes2(process: ModelProcess, table: Table) -> list[Rational]:
    return [to_rational(root) ** 2 for root in process.setup.colour_sum.bound(table)]


def _lost_digits(bench: Bench, case: Case) -> list[float]:
    """For each of the grade's misses, the digits that cancel.

    That is once the cancellation among all terms of the amplitude, or twice that among its diagrams, for a
    code that adds up their products. A small helicity may lose E - |p| of a light leg besides.
    """
    process = bench.process
    setup, scale = process.setup, scale_digits(process, case.point)
    with locked_precision(trial_precision(scale), backend="gmpy2"):
        process.set_momenta(stored_point(case.point))
        moduli = [[sum(map(abs, x)) for x in zip(*rows)] for rows in zip(*process.terms().values())]
        of_terms, of_diagrams = _sizes2(process, process.sizes()), _sizes2(process, moduli)
    columns, factor = setup.selection(bench.fixed)

    def lost(miss: Miss) -> float:
        if miss.label is None:
            chosen, value, smallness = columns, abs(case.values.amp2) / factor, 0.0
        else:
            square = (
                abs(miss.expected[0])
                if len(miss.expected) == 1
                else abs2((miss.expected[0], miss.expected[1]))
            )
            value = square or case.values.largest
            chosen = [setup.helicities[miss.label]] if miss.label in setup.helicities else columns
            smallness = min(2 * scale, log10(case.values.largest / value)) if value else 0
        terms, diagrams = (sum(sizes[n] for n in chosen) for sizes in (of_terms, of_diagrams))
        if not value:
            return math.inf
        return max(smallness, log10(max(terms / value, mpq(1))) / 2, log10(max(diagrams / value, mpq(1))))

    return list(map(lost, case.grade.misses))


class Noise:
    """The digits that some points lose through cancellation."""

    def __init__(self, bench: Bench, cases: Sequence[Case]) -> None:
        self._bench, self._cases = bench, cases
        self.lost = {case.grade.id: _lost_digits(bench, case) for case in cases}

    def left(self, case: Case, number_format: str) -> list[float]:
        """For each of the grade's misses, the digits that a plain calculation in this format keeps."""
        own, held = format_digits(self._bench.grader.number_format), format_digits(number_format)
        of_inputs = (
            case.grade.attainable + held - own if case.grade.supported is None else case.grade.attainable - 1
        )
        return [min(of_inputs, held - lost) - _MARGIN for lost in self.lost[case.grade.id]]

    def unexplained(self, number_format: str) -> list[Case]:
        """The points that miss by more than the rounding of this format can explain."""
        return [
            case
            for case in self._cases
            if any(
                map(operator.lt, (miss.digits for miss in case.grade.misses), self.left(case, number_format))
            )
        ]

    def narrower_format(self) -> str | None:
        """The narrower format whose rounding is as large as the misses, and explains them all."""
        typical = statistics.median(case.total.digits for case in self._bench.cases)
        for name in reversed(narrower_formats(self._bench)):
            if abs(typical - format_digits(name)) <= _TYPICAL_SPREAD and not self.unexplained(name):
                return name
        return None


def is_erratic(cases: Sequence[Case]) -> bool:
    """Whether the misses of amp2 jump up and down from one point to the next, as noise does."""
    errors = [case.total.error for case in cases]
    least = _VISIBLE_STEP * statistics.median_low(map(abs, errors))
    steps = [b - a for a, b in itertools.pairwise(errors)]
    turns = sum(a * b < 0 and min(abs(a), abs(b)) > least for a, b in itertools.pairwise(steps))
    return len(cases) >= _LEAST_POINTS and bool(turns >= _TURNING_SHARE * (len(steps) - 1))
