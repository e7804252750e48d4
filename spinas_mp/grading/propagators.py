"""Mistakes in the denominator of one internal particle, in a process of four legs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple, TypeAlias

from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Line
from ..checks.causes import Cause
from ..checks.variants import Reweighted, Variant
from ..kinematics.momentum import Momentum, dot
from ..numeric.backend import Real
from ..numeric.context import FLOAT_FORMATS
from ..numeric.conversion import to_rational
from ..numeric.decimals import round_to_bits
from ..numeric.numbers import cdouble, ldouble
from .precision import narrower_formats
from .suspects import Suspects
from .trials import Bench, Trial

_LABEL = re.compile(r"([stu])-channel (\S+)")
_PARTNERS = {"s": (1, 1), "t": (2, -1), "u": (3, -1)}  # the momentum that is added to the first, and its sign


class _Pole(NamedTuple):
    """The parts of the denominator q² - M² + i M Γ."""

    q2: Real
    mass: Real
    width: Real


Alteration: TypeAlias = Callable[[_Pole], _Pole]


class _Repropagated(Variant):
    """The diagrams that `lines` names get an altered denominator."""

    def __init__(self, process: ModelProcess, lines: Mapping[str, Line], alter: Alteration) -> None:
        self._lines, self._alter = lines, alter
        super().__init__(process)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        weights = {}
        for label, line in self._lines.items():
            partner, sign = _PARTNERS[label[0]]
            q = tuple(a + sign * b for a, b in zip(momenta[0], momenta[partner]))
            has_width = label[0] == "s" or self.spec.width_scheme != "timelike"
            right = _Pole(dot(q, q), ldouble(line.mass), ldouble(line.width) * has_width)
            old, new = (cdouble(x.q2 - x.mass**2, x.mass * x.width) for x in (right, self._alter(right)))
            weights[label] = old / new
        return Reweighted(self.original, weights).compute(momenta)


def _massless(pole: _Pole) -> _Pole:
    return pole._replace(mass=0 * pole.mass)


def _running_width(pole: _Pole) -> _Pole:
    return pole._replace(width=pole.width * pole.q2 / pole.mass**2 * (pole.q2 > 0))


def _rounded(part: str, bits: int, pole: _Pole) -> _Pole:
    return pole._replace(**{part: ldouble(round_to_bits(to_rational(getattr(pole, part)), bits))})


def _alterations(bench: Bench, lines: Mapping[str, Line]) -> Iterator[tuple[str, str, list[str], Alteration]]:
    """The kind, the words, the diagrams, and what is done to their denominators."""
    formats = {name: FLOAT_FORMATS[name] for name in narrower_formats(bench)}
    for line in dict.fromkeys(x for x in lines.values() if x.mass):
        labels = [label for label, x in lines.items() if x == line]
        yield "dropped-mass", f"it drops the mass from the propagator of {line.name}", labels, _massless
        for name, bits in formats.items():
            text = f"the mass in the propagator of {line.name} is rounded to {name}"
            yield "rounded-constant", text, labels, partial(_rounded, "mass", bits)
    if wide := [label for label, line in lines.items() if line.width]:
        yield "width-scheme", "it has another width scheme: a running width, i s Γ/M", wide, _running_width
    for channels in dict.fromkeys([*(label[0] for label in lines), "stu"]):
        labels, what = [x for x in lines if x[0] in channels], channels if channels != "stu" else "q²"
        for name, bits in formats.items():
            text = f"a step is rounded to {name}: {what} in the propagators"
            yield "rounded-step", text, labels, partial(_rounded, "q2", bits)


def wrong_propagators(bench: Bench) -> Suspects:
    """A propagator without its mass, with a running width, or with a part rounded to a narrower format."""
    process, labels = bench.process, bench.diagrams(bench.process)
    internal = {line.name: line for line in process.setup.internal}
    named = ((label, _LABEL.fullmatch(label)) for label in labels)
    lines = {label: internal[match[2]] for label, match in named if match and match[2] in internal}
    for kind, text, chosen, alter in _alterations(bench, lines) if lines else ():
        altered = partial(_Repropagated, lines={label: lines[label] for label in chosen}, alter=alter)
        yield Cause(kind, text, Trial(altered))
