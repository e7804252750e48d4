"""Mistakes with a number in them, which is fitted to the results: a parameter, or the weight of a diagram."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..checks.causes import Cause
from ..checks.fitting import fit
from ..checks.mistakes import diagram_name, listed, with_parameters
from ..checks.variants import Reweighted
from ..errors import SpinasError
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import exact_text, read_rational, round_to_bits, rounded_text
from ..numeric.numbers import cdouble
from .grade import Case
from .precision import near_one_text, rounding_format
from .suspects import Suspects
from .trials import TRIAL_DIGITS, Bench, Trial

_STEP = mpq(1, 10**18)  # relative, for a derivative: half the digits of a trial
_FREE_STEPS, _SECANT_STEPS = 3, 20  # after the first few, each step must come closer
_KEPT_BITS = 128  # of a number between two steps
_FIT_POINTS = 12
_MOST_KNOBS = 4  # that are turned together, for constants that were rounded
_SMALL_MISS = 4  # digits; constants that were rounded to float leave at least these
_NOISE_MARGIN = 3
_LINEAR_DIGITS = 5  # of the misses, which a linear fit must explain to be worth a trial


class _Knob(NamedTuple):
    """A number that a back end may have wrong: an input parameter, or the weight of a diagram."""

    name: str
    right: Rational
    is_weight: bool


class _Knobs:
    """The knobs of a process, and amp2 as a function of them."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self.weights = [_Knob(label, mpq(1), True) for label in bench.diagrams(bench.process)]
        # A code may have a width where the table has none.
        absent = (x.width_parameter for x in bench.process.setup.internal if not x.width)
        inputs = {**bench.felt_inputs, **dict.fromkeys(filter(None, absent), mpq(0))}
        self.inputs = [_Knob(name, x, False) for name, x in inputs.items()]

    def trial(self, values: Mapping[_Knob, Rational]) -> Trial:
        inputs = {knob.name: x for knob, x in values.items() if not knob.is_weight}
        weights = {knob.name: x for knob, x in values.items() if knob.is_weight}

        def change(process: ModelProcess) -> ModelProcess:
            process = with_parameters(inputs)(process) if inputs else process
            return Reweighted(process, weights) if weights else process

        return Trial(change, fitted=len(values))

    def amp2(self, knob: _Knob, cases: Sequence[Case], value: Rational) -> list[Rational]:
        return self._bench.amp2(self.trial({knob: value}), cases)


def _shortest(value: Rational, allowed: Rational) -> Rational:
    """The decimal with the fewest digits that is within `allowed` of the value."""
    shorter = (read_rational(rounded_text(value, n)) for n in range(1, TRIAL_DIGITS))
    return next((x for x in shorter if abs(x - value) <= allowed), value)


def _solved(knobs: _Knobs, knob: _Knob, start: Rational, cases: Sequence[Case]) -> Rational | None:
    """By the secant method, a value that gives the back end's amp2 at the first of these points.

    It is written as simply as the other points allow, whose misses show the back end's noise.
    """
    amp2, wanted = partial(knobs.amp2, knob, cases[:1]), cases[0].total.got[0]
    old, new = start, start * (1 + _STEP)
    old_miss = amp2(old)[0] - wanted
    for step in range(_SECANT_STEPS):
        miss = amp2(new)[0] - wanted
        if step > _FREE_STEPS and abs(miss) >= abs(old_miss):
            return None
        slope = (miss - old_miss) / (new - old)
        if abs(slope * new) <= _STEP * abs(wanted):
            return None
        old, old_miss, new = new, miss, round_to_bits(new - miss / slope, _KEPT_BITS)
        if abs(new - old) <= _STEP * abs(old):
            noise = max(
                abs(case.total.got[0] / x - 1) for case, x in zip(cases, knobs.amp2(knob, cases, new))
            )
            return _shortest(new, _NOISE_MARGIN * noise * abs(wanted / slope))
    return None


def _starts(knob: _Knob) -> list[Rational]:
    """amp2 is quadratic in a weight, and nearly so in a width: a start on each side finds both roots."""
    return [mpq(10), mpq(-10)] if knob.is_weight else [knob.right or mpq(1)]


def wrong_numbers(bench: Bench) -> Suspects:
    """One parameter with another value, or one diagram with a wrong factor."""
    knobs = _Knobs(bench)
    cases = sorted(bench.cases, key=lambda case: -case.grade.lost)[:_FIT_POINTS]  # the clearest miss first
    for knob in (*knobs.weights * (len(knobs.weights) > 1), *knobs.inputs):
        for start in _starts(knob):
            value = None
            with suppress(SpinasError, ZeroDivisionError):
                value = _solved(knobs, knob, start, cases)
            if value in (None, knob.right) or (
                knob.right and rounding_format(bench, [value / knob.right - 1])
            ):
                continue
            if knob.is_weight:
                kind, text = (
                    "diagram-factor",
                    f"{diagram_name(knob.name)} is off by the factor {exact_text(value)}",
                )
            else:
                kind = "wrong-parameter"
                text = f"it has {knob.name} = {exact_text(value)}, and the table {exact_text(knob.right)}"
            yield Cause(kind, text, knobs.trial({knob: value}))


def _responses(knobs: _Knobs, cases: Sequence[Case]) -> Iterator[tuple[_Knob, list[Rational]]]:
    """d log amp2 / d log knob at each point, for the knobs that amp2 depends on."""
    for knob in (*knobs.weights, *knobs.inputs):
        with suppress(SpinasError, ZeroDivisionError):
            moved = (knobs.amp2(knob, cases, knob.right * (1 + sign * _STEP)) for sign in (1, -1))
            response = [(up - down) / (_STEP * (up + down)) for up, down in zip(*moved)]
            if max(map(abs, response)) > 10**-_SMALL_MISS:
                yield knob, response


def _shifts(columns: Sequence[Sequence[Rational]], misses: Sequence[Rational]) -> list[Rational] | None:
    """The weights with which these responses add up to the misses, if there are any."""
    with locked_precision(TRIAL_DIGITS, backend="gmpy2"):
        vectors = [list(map(cdouble, column)) for column in columns]
        weights = fit(list(map(cdouble, misses)), vectors, _LINEAR_DIGITS)
        return weights and [to_rational(x.real) for x in weights]


def rounded_couplings(bench: Bench) -> Suspects:
    """Derived constants in a narrower format. They act as tiny shifts of a few parameters and diagrams."""
    usable = [case for case in bench.in_table_order if case.grade.ratio]
    if not usable or bench.cases[0].grade.digits < _SMALL_MISS:
        return
    knobs, cases = _Knobs(bench), usable[:: max(1, len(usable) // _FIT_POINTS)]
    responses, misses = dict(_responses(knobs, cases)), [case.total.error for case in cases]
    for count in range(1, _MOST_KNOBS + 1):
        for chosen in itertools.combinations(responses, count):
            shifts = _shifts([responses[knob] for knob in chosen], misses)
            if shifts and all(shifts) and (narrow := rounding_format(bench, shifts)):
                names = [diagram_name(knob.name) if knob.is_weight else knob.name for knob in chosen]
                effect = listed(f"{name} by {near_one_text(1 + x)}" for name, x in zip(names, shifts))
                trial = knobs.trial({knob: knob.right * (1 + x) for knob, x in zip(chosen, shifts)})
                yield Cause(
                    "rounded-constant", f"a constant is rounded to {narrow}: it scales {effect}", trial
                )
