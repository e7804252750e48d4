"""The note for right digits of a meaningless number: a width that has spoilt a cancellation."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Line, Setup, helicity_text
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, PrecisionError
from ..kinematics.momentum import Momentum, dot
from ..kinematics.point import Point
from ..numeric.backend import Rational, Real
from ..numeric.context import LOCK, locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import read_rational, rounded_text
from ..numeric.formatting import formatted
from ..numeric.numbers import ldouble
from .result import Result, log10

FAR_MORE = 10  # a change of more than this many times what the propagators explain gets the note
_RESONANT = mpq(1, 2)  # MΓ/|q² - M²| from which a line counts as on its resonance
_SPARE_DIGITS = 4  # beyond those that the smallest change worth a note needs

Helicities = tuple[int, ...]
# amp2, and then each square that was asked for, of a process at the point, to this many right digits.
Evaluate = Callable[[ModelProcess, int], Sequence[Result]]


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
    amp2 = results[None]
    try:
        with LOCK:
            with locked_precision(amp2.working_digits, backend="gmpy2"):
                explained = _explained(process.momenta(), process.setup.incoming, lines)
                if explained > _RESONANT:
                    return ()
                zeros = dict.fromkeys((str(line.width_parameter) for line in lines), 0)
                stable = _built(type(process), process.spec.with_parameters(zeros))
                stable.set_momenta(*(process.momenta() if point is None else [point]))
                # One plain evaluation clears most points: two values do not agree by accident.
                plain = (_plain(each, helicities, results) for each in (process, stable))
                if max(map(_change, *plain)) <= FAR_MORE * explained:
                    return ()
            digits = _SPARE_DIGITS + math.ceil(-log10(explained))
            values = [[read_rational(str(x)) for x in evaluate(each, digits)] for each in (process, stable)]
    except (InputError, PrecisionError):  # without the widths the point is on a pole, or there is no process
        return ()
    changed = [n for n, pair in enumerate(zip(*values)) if _change(*pair) > FAR_MORE * explained]
    if not changed:
        return ()
    index = changed[0] and max(changed, key=lambda n: abs(values[0][n] - values[1][n]))  # amp2 comes first
    label = list(results)[index]
    what = "amp2" if label is None else f"the square for the helicities {helicity_text(label).strip()}"
    return (_note(process.setup, lines, what, values[0][index], values[1][index]),)


@lru_cache(maxsize=8)
def _built(kind: type[ModelProcess], spec: ProcessSpec) -> ModelProcess:
    return kind(spec)


def _explained(momenta: Sequence[Momentum], incoming: int, lines: Sequence[Line]) -> Rational:
    """The relative change that a width makes in a propagator: Γ/M, or more near a resonance of any legs."""
    flowing = [p if leg < incoming else tuple(-x for x in p) for leg, p in enumerate(momenta[:-1])]
    sums = (
        [sum(column) for column in zip(*legs)]
        for count in range(2, len(flowing))
        for legs in itertools.combinations(flowing, count)
    )
    squares = [0, *(dot(q, q) for q in sums)]
    changes: list[Real] = []
    for line in lines:
        mass, width = ldouble(line.mass), ldouble(line.width)
        absorptive = abs(mass * width)
        changes.append(absorptive / max(absorptive, min(abs(q2 - mass * mass) for q2 in squares)))
    return to_rational(max(changes))


def _plain(
    process: ModelProcess, helicities: Mapping[int, int] | None, results: Mapping[Helicities | None, Result]
) -> list[Rational]:
    squares = process.squares() if len(results) > 1 else []
    values = (
        process.amp2(helicities) if label is None else squares[process.setup.helicities[label]]
        for label in results
    )
    return [to_rational(value) for value in values]


def _change(given: Rational, stable: Rational) -> Rational | float:
    """Relative to the smaller of the two."""
    if given == stable:
        return 0
    return abs(given - stable) / min(abs(given), abs(stable)) if given and stable else math.inf


def _shown(value: Rational, digits: int) -> str:
    return formatted([rounded_text(value, digits)], digits, f".{digits}g")


def _note(setup: Setup, lines: Sequence[Line], what: str, given: Rational, stable: Rational) -> str:
    def flags(chosen: Sequence[Line]) -> str:
        return " ".join(dict.fromkeys(f"--set {line.width_parameter}=0" for line in chosen))

    size = ""
    if given * stable > 0:
        ratio = given / stable
        near = mpq(1, 2) < ratio < 2
        size = f" by {_shown(abs(ratio - 1) * 100, 2)}%" if near else f" by a factor of {_shown(ratio, 2)}"
    with locked_precision(15, backend="gmpy2"):
        expected = _shown(max(to_rational(abs(ldouble(x.width / x.mass))) for x in lines), 2)
    external = [line for line in lines if abs(line.mass) in setup.masses]
    scheme = "use --width-scheme complex" + f" with {flags(external)} for the legs" * bool(external)
    return (
        f"the widths change {what}{size}, from {_shown(stable, 4)} to {_shown(given, 4)}, though Γ/M "
        f"is only {expected} and no resonance is near: a width in the propagators alone spoils the "
        f"cancellation between diagrams; {scheme}, or drop the widths with {flags(lines)}"
    )
