"""The note for right digits of a meaningless number: a width that has spoilt a cancellation."""

from __future__ import annotations

import copy
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Line, helicity_text
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, PrecisionError, UnstableLegError
from ..kinematics.momentum import Momentum, dot
from ..kinematics.point import Point
from ..numeric.backend import Rational
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import read_rational, rounded_text
from ..numeric.formatting import formatted
from ..numeric.numbers import ldouble
from .result import Result, log10

FAR_MORE = 10  # a change of more than this many times what the propagators explain gets the note
_RESONANT = mpq(1, 2)  # MΓ/|q² - M²| from which a line counts as on its resonance
_SHOWN_DIGITS = 4

Helicities = tuple[int, ...]
# amp2, and then each square that was asked for, of a process at the point, to this many right digits.
Evaluate = Callable[[ModelProcess, int], Sequence[Result]]


class _Expected(NamedTuple):
    """What the widths should do at one point, each the largest over the lines."""

    ratio: Rational  # Γ/M
    change: Rational  # MΓ/|q² - M²|, by which a propagator changes, for the q of any legs; at most 1
    spoilt: Rational  # Γ/M × s/M², the order of what a failed cancellation leaves

    @property
    def is_resonant(self) -> bool:
        return bool(self.change > _RESONANT)

    def is_exceeded(self, given: Rational, stable: Rational) -> bool:
        """Whether values with and without the widths lie too far apart."""
        if self.is_resonant:  # there a width may lower the value by any factor, but not raise it
            return bool(abs(given) > FAR_MORE**2 * abs(stable))
        return bool(abs(given - stable) > FAR_MORE * self.change * min(abs(given), abs(stable)))


def width_notes(
    process: ModelProcess,
    point: Point | None,
    helicities: Mapping[int, int] | None,
    results: Mapping[Helicities | None, Result],
    evaluate: Evaluate,
) -> tuple[str, ...]:
    """A note if the widths change one of the results, amp2 under None or a square, far more than by Γ/M."""
    lines = [line for line in process.setup.widths if line.mass and line.width_parameter]
    if not lines or process.spec.width_scheme == "complex":
        return ()
    try:
        with locked_precision(results[None].working_digits, backend="gmpy2"):
            expected = _expected(process.momenta(), process.setup.incoming, lines)
            if expected.is_resonant and expected.spoilt < FAR_MORE:
                return ()
            stable = _without_widths(process, point, lines)
            # One plain evaluation clears most points: two values do not agree by accident.
            plain = (_plain(each, helicities, list(results)) for each in (process, stable))
            if not any(map(expected.is_exceeded, *plain)):
                return ()
        digits = _SHOWN_DIGITS + math.ceil(-log10(expected.change))
        given, without = (
            [read_rational(str(x)) for x in evaluate(each, digits)] for each in (process, stable)
        )
    except (InputError, PrecisionError):  # without the widths the point is on a pole, or there is no process
        return ()
    changed = [row for row in zip(given, without, results) if expected.is_exceeded(*row[:2])]
    if not changed:
        return ()
    worst = max(changed, key=lambda row: (row[2] is None, abs(row[0] - row[1])))
    return (f"{_finding(expected, *worst)}; {_way_out(process.spec, lines)}",)


def _without_widths(process: ModelProcess, point: Point | None, lines: Sequence[Line]) -> ModelProcess:
    zeros = dict.fromkeys((str(line.width_parameter) for line in lines), 0)
    if point is None:  # only a copy has the same raw momenta, with all their digits
        stable = copy.copy(process)
        stable.set_parameters(**zeros)
    else:
        stable = _built(type(process), process.spec.with_parameters(zeros))
        stable.set_momenta(point)
    return stable


@lru_cache(maxsize=8)
def _built(kind: type[ModelProcess], spec: ProcessSpec) -> ModelProcess:
    return kind(spec)


def _expected(momenta: Sequence[Momentum], incoming: int, lines: Sequence[Line]) -> _Expected:
    flowing = [p if leg < incoming else tuple(-x for x in p) for leg, p in enumerate(momenta[:-1])]
    sums = (
        [sum(column) for column in zip(*legs)]
        for count in range(2, len(flowing))
        for legs in itertools.combinations(flowing, count)
    )
    squares, each = [0, *(dot(q, q) for q in sums)], []
    for line in lines:
        mass2, absorptive = ldouble(line.mass) ** 2, abs(ldouble(line.mass) * ldouble(line.width))
        distance = max(absorptive, min(abs(q2 - mass2) for q2 in squares))
        each.append((absorptive / mass2, absorptive / distance, absorptive * max(squares) / mass2**2))
    return _Expected(*(to_rational(max(column)) for column in zip(*each)))


def _plain(
    process: ModelProcess, helicities: Mapping[int, int] | None, labels: Sequence[Helicities | None]
) -> list[Rational]:
    squares, columns = process.squares() if len(labels) > 1 else [], process.setup.helicities
    return [to_rational(process.amp2(helicities) if x is None else squares[columns[x]]) for x in labels]


def _shown(value: Rational, digits: int = _SHOWN_DIGITS) -> str:
    return formatted([rounded_text(value, digits)], digits, f".{digits}g")


def _finding(expected: _Expected, given: Rational, stable: Rational, label: Helicities | None) -> str:
    what = "amp2" if label is None else f"the square for the helicities {helicity_text(label).strip()}"
    if given * stable > 0:
        factor = given / stable
        near = mpq(1, 2) < factor < 2
        what += f" by {_shown(abs(factor - 1) * 100, 2)}%" if near else f" by a factor of {_shown(factor, 2)}"
    return (
        f"the widths change {what}, from {_shown(stable)} to {_shown(given)}, though Γ/M is only "
        f"{_shown(expected.ratio, 2)}{' and no resonance is near' * (not expected.is_resonant)}: "
        "a width in the propagators alone spoils the cancellation between diagrams"
    )


def _way_out(spec: ProcessSpec, lines: Sequence[Line]) -> str:
    def flags(widths: Iterable[str | None]) -> str:
        return " ".join(dict.fromkeys(f"--set {width}=0" for width in widths))

    drop, stable = f"drop the widths with {flags(x.width_parameter for x in lines)}", _stable_legs(spec)
    if stable is None:
        return drop
    return f"use --width-scheme complex{f' with {flags(stable)} for the legs' * bool(stable)}, or {drop}"


@lru_cache(maxsize=8)
def _stable_legs(spec: ProcessSpec) -> tuple[str, ...] | None:
    """The widths that must be 0 for the process to take complex masses; None if it cannot take them."""
    try:
        replace(spec, width_scheme="complex").build()
    except UnstableLegError as error:
        others = _stable_legs(spec.with_parameters(dict.fromkeys(error.widths, 0)))
        return None if others is None else error.widths + others
    except InputError:
        return None
    return ()
