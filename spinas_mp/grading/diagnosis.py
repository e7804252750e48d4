"""Why a back end fails: a cause that makes the check pass, digits lost to rounding, or a wrong formula."""

from __future__ import annotations

import itertools
import statistics
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from ..checks.causes import confirmed
from . import factors, fits, precision, propagators, suspects
from .clues import clues, mass_clues
from .grade import Case, Grader
from .noise import Noise, is_erratic
from .trials import Bench, Trial

Item = TypeVar("Item")
Family = Callable[[Bench], suspects.Suspects]

# The first round in which a cause passes is the last: a named mistake says more than a fitted number.
_ROUNDS: tuple[tuple[Family, ...], ...] = (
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
_FITS: tuple[Family, ...] = (fits.wrong_numbers, fits.rounded_couplings)  # no use on what may be noise
SEARCH_SECONDS = 30
# A guess may scrape past the check by luck. It counts if the failing points gain this many digits in all,
# and each so many on average; a fitted number can hide more, and must show more.
_LEAST_TOTAL_GAIN, _LEAST_GAIN, _LEAST_FITTED_GAIN = 4, 1, 3
_AS_GOOD = 1  # digits within which two causes cannot be told apart
_MOST_FINDINGS = 3
# A later cause of these kinds says nothing new: it adds an idle parameter, or is the same in other words.
_RESTATED_BY = {
    "printed-short": ("rounded-step",),
    "missing-diagram": ("missing-diagram", "exchange"),
    **{
        kind: (kind,)
        for kind in ("exchange", "dropped-mass", "dropped-width", "rounded-constant", "constant-factor")
    },
}
_ROUNDING_KINDS = ("rounded-constant", "rounded-step", "printed-short")
_NOISE_POINTS = 40
_CONVINCING_DIGITS = 4  # a formula that has these at some point is right there


class Finding(NamedTuple):
    """A cause with which the check passes, and the worst digits of agreement that it leaves."""

    kind: str
    text: str
    digits: float | None = None


class Diagnosis(NamedTuple):
    """Of the failing points of one process.

    `verdict` is "lost digits", "wrong formula" or "undecided". Several `causes` cannot be told apart.
    """

    process: str
    verdict: str
    reason: str
    causes: tuple[Finding, ...] = ()
    clues: tuple[str, ...] = ()
    complete: bool = True  # False if the time ran out before every cause was tried


class _Search:
    def __init__(self, bench: Bench, deadline: float) -> None:
        self._bench, self._deadline = bench, deadline
        self._agreement: list[float] = []
        self.complete = True

    def _in_time(self, items: Iterable[Item]) -> Iterator[Item]:
        remaining = iter(items)
        while time.monotonic() < self._deadline:
            try:
                yield next(remaining)
            except StopIteration:
                return
        self.complete = False

    def _passes(self, trial: Trial) -> bool:
        bench = self._bench
        if trial.fitted and len(bench.cases) <= 2 * trial.fitted:
            return False
        self._agreement = bench.agreement(trial) or []
        gains = [
            min(x, case.grade.attainable) - case.grade.digits
            for x, case in zip(self._agreement, bench.failing)
        ]
        least = _LEAST_FITTED_GAIN if trial.fitted else _LEAST_GAIN
        return sum(gains) >= max(_LEAST_TOTAL_GAIN, least * len(gains))

    def findings(self, rounds: Iterable[Iterable[Family]]) -> list[Finding]:
        """The causes that leave the best agreement."""
        for families in rounds:
            causes = self._in_time(itertools.chain.from_iterable(family(self._bench) for family in families))
            found: dict[str, tuple[float, Finding]] = {}
            for cause in confirmed(causes, self._passes):
                reached = [
                    min(x, case.grade.attainable) for x, case in zip(self._agreement, self._bench.cases)
                ]
                scored = statistics.fmean(reached), Finding(cause.kind, cause.text, min(self._agreement))
                found[cause.text] = max(scored, found.get(cause.text, scored))
                if cause.trial.fitted and cause.kind == "rounded-constant":  # larger fits restate this one
                    break
            if found:
                best = max(score for score, _ in found.values())
                return _distinct([x for score, x in found.values() if score >= best - _AS_GOOD])
        return []


def _distinct(findings: list[Finding]) -> list[Finding]:
    first, *others = findings
    return [first, *(x for x in others if x.kind not in _RESTATED_BY.get(first.kind, ()))][:_MOST_FINDINGS]


def _is_scan(case: Case) -> bool:
    definition = case.point["definition"]
    return len(definition.get("splits", ())) == 1 and not definition["frame"]


def _without_a_cause(bench: Bench, noise: Noise) -> Diagnosis:
    name, number_format = bench.process.name, bench.grader.number_format
    if not (unexplained := noise.unexplained(number_format)):
        lost = max(x for digits in noise.lost.values() for x in digits)
        reason = f"rounding in {number_format} explains every miss"
        reason += f"; up to {lost:.0f} digits cancel among the diagrams" if 2 <= lost < 10**6 else ""
        if max(case.grade.digits for case in bench.cases) >= _CONVINCING_DIGITS:
            return Diagnosis(name, "lost digits", reason)
        return Diagnosis(name, "undecided", f"{reason}; add milder points, at which the formula can show")
    masses = list(mass_clues(bench))
    narrow, scan = noise.narrower_format(), all(map(_is_scan, bench.cases))
    # Between random points a smooth miss is erratic too, and a dropped mass could pass for noise.
    if narrow and is_erratic(bench.in_table_order) and (scan or not masses):
        what = "a step" if scan else "a step or a constant"
        text = f"{what} is rounded to {narrow}: the misses are erratic, and all within its rounding"
        return Diagnosis(
            name, "lost digits", f"more than {number_format} loses", (Finding("rounded-step", text),)
        )
    if narrow and not masses:
        reason = (
            f"the misses are as large as the rounding of a constant to {narrow}, or a small term is wrong"
        )
        return Diagnosis(name, "undecided", reason, clues=tuple(clues(bench)))
    case = unexplained[0]
    kept, got = max(
        zip(noise.left(case, number_format), (x.digits for x in case.grade.misses)), key=lambda x: x[0] - x[1]
    )
    reason = (
        f"at {case.grade.id} a plain calculation keeps {kept:.0f} digits or more, and this one has {got:.1f}"
    )
    return Diagnosis(name, "wrong formula", reason, clues=(*clues(bench), *masses))


def _diagnosis(bench: Bench, deadline: float) -> Diagnosis:
    search = _Search(bench, deadline)
    if not (findings := search.findings(_ROUNDS)):
        noise = Noise(bench, bench.failing[:: max(1, len(bench.failing) // _NOISE_POINTS)])
        if not noise.unexplained(bench.grader.number_format) or not (findings := search.findings([_FITS])):
            return _without_a_cause(bench, noise)._replace(complete=search.complete)
    rounding = findings[0].kind in _ROUNDING_KINDS
    count, digits = len(bench.cases), findings[0].digits
    reason = f"with this cause applied, the {count} point(s) tried agree to {digits:.1f} digits or more"
    return Diagnosis(
        bench.process.name, "lost digits" if rounding else "wrong formula", reason, tuple(findings)
    )


def diagnose(
    grader: Grader, by_process: Iterable[Sequence[Case]], min_digits: float, seconds: float = SEARCH_SECONDS
) -> Iterator[Diagnosis]:
    """For each process that fails at some of its points. No new cause is tried after `seconds`."""
    deadline = time.monotonic() + seconds
    for cases in by_process:
        bench = Bench(grader, cases, min_digits)
        if bench.failing:
            yield _diagnosis(bench, deadline)
            if time.monotonic() > deadline:
                return
