"""Where a back end agrees with the table, for when no cause fits. A clue blames nothing."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from contextlib import suppress

from ..checks import mistakes
from ..checks.mistakes import listed
from ..errors import SpinasError
from ..numeric.decimals import read_rational, short_text
from .trials import Bench, Trial
from .values import Label, amp2_miss

_SHOWN = 4
_LEAST_POINTS, _SIZE_POINTS = 3, 12
_SAME_SIZE = 0.7  # digits: a factor of 5
_CLEAR_TREND = 2  # digits gained or lost over the table's range of energies


def _some(items: list[object]) -> str:
    return listed(items) if len(items) <= _SHOWN else f"{', '.join(map(str, items[:_SHOWN]))}, …"


def _points(bench: Bench) -> Iterator[str]:
    failing = [case.grade.id for case in bench.failing]
    right = [case.grade.id for case in reversed(bench.cases[len(failing) :])]
    if right:
        few = f"but not at {_some([*failing])}" if len(failing) < len(right) else _some([*right])
        yield f"it agrees at {len(right)} of {len(bench.cases)} points, {few}"


def _helicities(bench: Bench) -> Iterator[str]:
    agrees: dict[Label, bool] = {}
    only_phases = bench.grader.phases
    for case in bench.cases:
        for miss in bench.grader.misses(case.values, case.claim):
            right = miss.digits >= case.grade.required(bench.min_digits)
            only_phases &= right or len(miss.got) == 2
            if miss.label is not None and (any(miss.expected) or not right):
                agrees[miss.label] = agrees.get(miss.label, True) and right
    wrong: list[object] = [label for label, right in agrees.items() if not right]
    if only_phases:
        yield "every modulus agrees, and only the phases between helicities or colour structures do not"
    elif agrees and not wrong:
        yield "every helicity agrees, and only their sum does not"
    elif good := len(agrees) - len(wrong):
        yield f"it agrees on {good} of {len(agrees)} helicities, but not on {_some(wrong)}"


def _energies(bench: Bench) -> Iterator[str]:
    by_energy: dict[str, list[float]] = {}
    for case in bench.cases:
        definition = case.point["definition"]
        if energy := definition.get("p_in") or definition.get("sqrt_s"):
            by_energy.setdefault(energy, []).append(case.total.digits)
    if len(by_energy) > 1:
        ends = [pick(by_energy, key=read_rational) for pick in (min, max)]
        low, high = (statistics.median(by_energy[energy]) for energy in ends)
        if abs(high - low) >= _CLEAR_TREND:
            first, last = (short_text(read_rational(energy)) for energy in ends)
            limit = "the massless limit" if high > low else "low energy"
            yield f"it is better towards {limit}: {low:.1f} digits at {first} GeV, {high:.1f} at {last} GeV"


def mass_clues(bench: Bench) -> Iterator[str]:
    """The masses whose effect is as large as the miss, at most points."""
    cases = bench.failing[:: max(1, len(bench.failing) // _SIZE_POINTS)]
    inputs = dict(bench.process.setup.parameters)
    for name in mistakes.mass_inputs(bench.process.setup, [1]):
        with suppress(SpinasError, ZeroDivisionError):
            massless = bench.amp2(Trial(mistakes.with_parameters({name: 0})), cases)
            effects = [amp2_miss(case.values, x).digits for x, case in zip(massless, cases)]
            gaps = [abs(x - case.total.digits) for x, case in zip(effects, cases)]
            if len(gaps) >= _LEAST_POINTS and statistics.median(gaps) < _SAME_SIZE < min(effects):
                yield f"the miss is about as large as the effect of {name} = {inputs[name]} GeV"


def clues(bench: Bench) -> list[str]:
    """At which points, helicities and energies the results are right."""
    return [*_points(bench), *_helicities(bench), *_energies(bench)]
