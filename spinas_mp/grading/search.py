"""The search for the cause of a back end's failure, among the usual mistakes."""

from __future__ import annotations

import itertools
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from ..checks.causes import Cause, confirmed
from . import factors, fits, precision, propagators, suspects
from .grade import Case
from .noise import Noise
from .trials import Bench, Trial

Round: TypeAlias = tuple[Callable[[Bench], suspects.Suspects], ...]

# The first round in which a cause passes is the last: a named mistake says more than a fitted number.
_ROUNDS: tuple[Round, ...] = (
    (factors.wrong_averages, precision.rounded_results, suspects.other_gauge),
    (
        suspects.flipped_helicities,
        suspects.wrong_widths,
        suspects.dropped_masses,
        suspects.wrong_diagrams,
        suspects.swapped_legs,
        suspects.wrong_phases,
        precision.rounded_constants,
        propagators.wrong_propagators,
    ),
    (factors.constant_factors,),
)
_FITS: Round = (fits.rounded_couplings, fits.wrong_numbers)  # of no use on what may be noise
# A guess may scrape past the check by luck. It counts if the points that it mends gain this many digits in
# all, and each so many on average; a fitted number can hide more, and must show more.
_LEAST_TOTAL_GAIN, _LEAST_GAIN, _LEAST_FITTED_GAIN = 4, 1, 3
_AS_GOOD = 1  # digits within which two causes cannot be told apart
_MOST_FINDINGS = 3
# After a cause of one kind, later ones of these kinds only add an idle parameter, or use other words.
_RESTATED_BY = {
    "printed-short": {"rounded-step"},
    "missing-diagram": {"missing-diagram", "exchange"},
    "exchange": {"exchange"},
    "dropped-mass": {"dropped-mass"},
    "dropped-width": {"dropped-width"},
    "rounded-constant": {"rounded-constant"},
    "constant-factor": {"constant-factor"},
}


class Finding(NamedTuple):
    """A cause with which the check passes. `kind` is for programs, and `text` for people."""

    kind: str
    text: str
    passing: int = 0  # the points that pass with it; rounding explains the others
    digits: float | None = None  # the fewest to which those agree with it


class Search:
    """Tries causes on the points of a bench until `deadline`, a time of time.monotonic()."""

    def __init__(self, bench: Bench, noise: Noise, deadline: float) -> None:
        self._bench, self._noise, self._deadline = bench, noise, deadline
        self._passing: list[tuple[Case, float]] = []  # with the latest trial, and their digits
        self.complete = True

    def _in_time(self, causes: Iterator[Cause[Trial]]) -> Iterator[Cause[Trial]]:
        while time.monotonic() < self._deadline:
            if (cause := next(causes, None)) is None:
                return
            yield cause
        self.complete = False

    def _passes(self, trial: Trial) -> bool:
        """Every point passes, but for any at which a code without the mistake could fail too."""
        bench, number_format = self._bench, self._bench.grader.number_format
        if len(bench.cases) <= 2 * trial.fitted:
            return False
        self._passing = []
        for case, digits in bench.agreement(trial):
            if digits >= case.grade.required(bench.min_digits):
                self._passing.append((case, digits))
            elif digits < min(self._noise.left(case, number_format)):
                return False
        mended = [(case, digits) for case, digits in self._passing if bench.fails(case)]
        gain = sum(min(digits, case.grade.attainable) - case.grade.digits for case, digits in mended)
        if gain < max(_LEAST_TOTAL_GAIN, len(mended) * (_LEAST_FITTED_GAIN if trial.fitted else _LEAST_GAIN)):
            return False
        if len(self._passing) == len(bench.cases):
            return True
        shown = sum(not self._noise.explains(case, number_format) for case, _ in mended)
        return shown > 2 * trial.fitted

    def _best_of(self, families: Round) -> list[Finding]:
        causes = self._in_time(itertools.chain.from_iterable(family(self._bench) for family in families))
        found: dict[str, tuple[float, Finding]] = {}
        for cause in confirmed(causes, self._passes):
            reached = sum(min(digits, case.grade.attainable) for case, digits in self._passing)
            finding = Finding(cause.kind, cause.text, len(self._passing), min(x for _, x in self._passing))
            scored = reached / len(self._bench.cases), finding
            found[cause.text] = max(scored, found.get(cause.text, scored))
            if cause.trial.fitted and cause.kind == "rounded-constant":  # any further fit restates this one
                break
        best = max((score for score, _ in found.values()), default=0)
        return [finding for score, finding in found.values() if score >= best - _AS_GOOD]

    def findings(self) -> list[Finding]:
        """The cause that leaves the best agreement, and then any that cannot be told from it."""
        found = next(filter(None, map(self._best_of, _ROUNDS)), [])
        if not found and self._noise.unexplained(self._bench.grader.number_format):
            found = self._best_of(_FITS)
        others = [x for x in found[1:] if x.kind not in _RESTATED_BY.get(found[0].kind, ())]
        return (found[:1] + others)[:_MOST_FINDINGS]
