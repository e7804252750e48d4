"""What rounding can explain: the digits that the cancellations at a point leave to any plain calculation."""

from __future__ import annotations

import itertools
import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..accuracy.result import log10
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import read_rational
from .grade import Case, format_digits
from .precision import narrower_formats
from .trials import Bench, scale_digits, stored_point, trial_precision
from .values import Miss

_MARGIN = 2  # digits, for the number of operations and for a code that is a little clumsier
_TYPICAL_SPREAD = 2.5  # digits, between those of a format and those that a step in it typically leaves
_LEAST_POINTS = 8  # to tell noise from a smooth error
_TURNING_SHARE = mpq(2, 5)  # noise turns round at two points of three, and a smooth curve at hardly any
_VISIBLE_STEP = mpq(1, 50)  # of the typical error


class _Cancellation(NamedTuple):
    """In one number, in digits."""

    terms: float  # among all that adds up to its amplitudes
    diagrams: float  # among whole diagrams; a code that adds up their products loses twice this
    light_legs: float  # in E - |p|, as far as that can make a helicity small


def _cancellations(bench: Bench, case: Case) -> list[_Cancellation]:
    """For each of the grade's misses."""
    process, setup, values = bench.process, bench.process.setup, case.values
    scale, (columns, factor) = scale_digits(process, case.point), setup.selection(bench.fixed)
    with locked_precision(trial_precision(scale), backend="gmpy2"):
        process.set_momenta(stored_point(case.point))
        moduli = [[sum(map(abs, x)) for x in zip(*rows)] for rows in zip(*process.terms().values())]
        sizes = [list(map(to_rational, setup.colour_sum.bound(x))) for x in (process.sizes(), moduli)]

    def of(miss: Miss) -> _Cancellation:
        if miss.label is None:
            chosen, square = columns, abs(values.amp2) / factor
        else:
            chosen = [setup.helicities[miss.label]] if miss.label in setup.helicities else columns
            square = miss.expected_square or values.largest
        if not square:
            return _Cancellation(math.inf, 0, 0)
        terms, diagrams = (log10(max(sum(x[n] ** 2 for n in chosen) / square, mpq(1))) / 2 for x in sizes)
        smallness = 0 if miss.label is None else log10(max(values.largest / square, mpq(1)))
        return _Cancellation(terms, diagrams, min(2 * scale, smallness))

    return list(map(of, case.grade.misses))


def _turns_often(errors: Sequence[Rational]) -> bool:
    least = _VISIBLE_STEP * statistics.median_low(map(abs, errors))
    steps = [b - a for a, b in itertools.pairwise(errors)]
    turns = sum(a * b < 0 and min(abs(a), abs(b)) > least for a, b in itertools.pairwise(steps))
    return bool(turns >= _TURNING_SHARE * (len(steps) - 1))


def _longest_scan(cases: Sequence[Case]) -> list[Case]:
    """The most 2→2 points that differ in their angle alone, or in their energy alone, in its order."""
    scans: dict[tuple[str, Rational], list[tuple[Rational, Case]]] = {}
    for case in cases:
        definition = case.point["definition"]
        if len(definition.get("splits", ())) == 1 and not definition["frame"]:
            energy = sum(read_rational(p[0]) for p in case.point["momenta"][:2])
            cos = read_rational(definition["splits"][0][0])
            scans.setdefault(("energy", energy), []).append((cos, case))
            scans.setdefault(("cos", cos), []).append((energy, case))
    longest: list[tuple[Rational, Case]] = max(scans.values(), key=len, default=[])
    return [case for _, case in sorted(longest, key=lambda item: item[0])]


class Noise:
    """The rounding errors to expect at the points of a bench.

    `is_scan` says that enough of them lie on a curve, along which a wrong formula misses smoothly.
    `is_erratic` says that most lose digits, and that the misses of amp2 jump up and down, as noise does.
    """

    def __init__(self, bench: Bench) -> None:
        self._bench, scan = bench, _longest_scan(bench.cases)
        self._known: dict[str, list[_Cancellation]] = {}
        self.is_scan = len(scan) >= _LEAST_POINTS
        series = scan if self.is_scan else bench.in_table_order
        lossy = len(series) >= _LEAST_POINTS and statistics.median(x.grade.lost for x in series) > _MARGIN
        self.is_erratic = lossy and _turns_often([case.total.error for case in series])
        self._is_smooth = lossy and self.is_scan and not self.is_erratic

    def _at(self, case: Case) -> list[_Cancellation]:
        if case.grade.id not in self._known:
            self._known[case.grade.id] = _cancellations(self._bench, case)
        return self._known[case.grade.id]

    def cancellation(self) -> float:
        """The most digits that cancel among the diagrams of a failing point."""
        return max(x.diagrams for case in self._bench.failing for x in self._at(case))

    def left(self, case: Case, number_format: str) -> list[float]:
        """For each of the grade's misses, the digits that a plain calculation in this format keeps."""
        own, held = format_digits(self._bench.grader.number_format), format_digits(number_format)
        of_inputs = case.grade.attainable + (held - own) * (case.grade.supported is None)
        lost = (max(*x, 2 * x.diagrams * (not self._is_smooth)) for x in self._at(case))
        return [min(of_inputs, held - x) - _MARGIN for x in lost]

    def explains(self, case: Case, number_format: str) -> bool:
        """Whether the point misses by no more than the rounding of this format allows."""
        return all(miss.digits >= x for miss, x in zip(case.grade.misses, self.left(case, number_format)))

    def unexplained(self, number_format: str) -> Case | None:
        """The worst point that fails by more than that."""
        return next((case for case in self._bench.failing if not self.explains(case, number_format)), None)

    def narrower_format(self) -> str | None:
        """The narrower format whose rounding is as large as the misses, and explains them all."""
        typical = statistics.median(case.total.digits for case in self._bench.failing)
        for name in reversed(narrower_formats(self._bench)):
            if abs(typical - format_digits(name)) <= _TYPICAL_SPREAD and not self.unexplained(name):
                return name
        return None
