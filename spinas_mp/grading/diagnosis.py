"""Why a back end fails: a cause that makes the check pass, digits lost to rounding, or a wrong formula."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .clues import clues, mass_clues
from .grade import Case, Grader
from .noise import Noise
from .search import Finding, Search
from .trials import Bench

LOST_DIGITS, WRONG_FORMULA, UNDECIDED = "lost digits", "wrong formula", "undecided"
SEARCH_SECONDS = 30

_ROUNDING_KINDS = ("rounded-constant", "rounded-step", "printed-short")
_CONVINCING_DIGITS = 4  # a formula that has these at some point is right there
_NOISY_DIGITS = 2  # with fewer at some point, erratic misses may be no rounding at all
_NOTABLE_CANCELLATION = 2  # digits


class Diagnosis(NamedTuple):
    """Of the failing points of one process. Several `causes` cannot be told apart at these points."""

    process: str
    verdict: str  # LOST_DIGITS, WRONG_FORMULA or UNDECIDED
    reason: str
    causes: tuple[Finding, ...] = ()
    clues: tuple[str, ...] = ()
    complete: bool = True  # False if the time ran out before every cause was tried


def _with_a_cause(bench: Bench, findings: list[Finding]) -> Diagnosis:
    first, others = findings[0], len(bench.cases) - findings[0].passing
    reason = f"with this cause applied, {first.passing} point(s) agree to {first.digits:.1f} digits or more"
    reason += f", and rounding explains the other {others}" * bool(others)
    verdict = LOST_DIGITS if first.kind in _ROUNDING_KINDS else WRONG_FORMULA
    return Diagnosis(bench.process.name, verdict, reason, tuple(findings))


def _within_rounding(bench: Bench, noise: Noise) -> Diagnosis:
    reason = f"rounding in {bench.grader.number_format} explains every miss"
    if (cancelled := noise.cancellation()) >= _NOTABLE_CANCELLATION:
        reason += f"; the diagrams cancel by up to {cancelled:.0f} digits"
    if max(case.grade.digits for case in bench.cases) >= _CONVINCING_DIGITS:
        return Diagnosis(bench.process.name, LOST_DIGITS, reason)
    return Diagnosis(bench.process.name, UNDECIDED, f"{reason}; add milder points, to test the formula")


def _beyond_rounding(bench: Bench, noise: Noise, case: Case) -> Diagnosis:
    """`case` is a point whose miss the back end's format does not explain."""
    name, number_format = bench.process.name, bench.grader.number_format
    masses, narrow = list(mass_clues(bench)), noise.narrower_format()
    # Between random points a smooth miss is erratic too, and a dropped mass could pass for noise.
    if narrow and noise.is_erratic and (noise.is_scan or not masses):
        what = "a step" if noise.is_scan else "a step or a constant"
        cause = Finding("rounded-step", f"{what} is rounded to {narrow}", len(bench.cases))
        reason = f"the misses are erratic, too large for {number_format}, and all within those of {narrow}"
        return Diagnosis(name, LOST_DIGITS, reason, (cause,))
    if noise.is_erratic and noise.is_scan and bench.cases[0].grade.digits >= _NOISY_DIGITS:
        reason = "the misses are erratic, as noise is; the diagrams cancel less, so its own steps do"
        return Diagnosis(name, LOST_DIGITS, reason)
    if narrow and not masses:
        reason = f"the misses are of the size of a constant rounded to {narrow}, or of a small term"
        return Diagnosis(name, UNDECIDED, reason, clues=tuple(clues(bench)))
    pairs = zip(noise.left(case, number_format), (miss.digits for miss in case.grade.misses))
    kept, got = max(pairs, key=lambda pair: pair[0] - pair[1])
    reason = f"point {case.grade.id} has {got:.1f} digits, where a right one would have {kept:.1f} or more"
    return Diagnosis(name, WRONG_FORMULA, reason, clues=(*clues(bench), *masses))


def _diagnosis(bench: Bench, deadline: float) -> Diagnosis:
    noise = Noise(bench)
    search = Search(bench, noise, deadline)
    if findings := search.findings():
        return _with_a_cause(bench, findings)
    case = noise.unexplained(bench.grader.number_format)
    diagnosis = _within_rounding(bench, noise) if case is None else _beyond_rounding(bench, noise, case)
    return diagnosis._replace(complete=search.complete)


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
