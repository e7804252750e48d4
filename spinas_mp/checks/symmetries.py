"""What a process must obey in any model: Lorentz invariance, Bose and Fermi symmetry, the Ward identities."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from random import Random
from typing import Any, TypeAlias

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..kinematics.lorentz import Rotation
from ..kinematics.point import Point
from ..numeric.context import PerPrecision, locked_precision
from ..numeric.numbers import Exact, cdouble, exact
from .agreement import GUARD_DIGITS, agreement, least
from .causes import culprits
from .fitting import Vector, norm
from .mistakes import listed, with_parameters
from .report import Finding, Findings
from .variants import Reordered

Sides: TypeAlias = Callable[[ModelProcess, Point], tuple[Vector, Vector]]  # equal if the symmetry holds

_ROUNDING_MARGIN = 30  # a miss this many times the effect of rounding the inputs is still put down to it
_DRAWS = 3  # of the signs of that rounding, since those of one draw may cancel
_MOST_PROBES = 60
_MOST_NAMED = 2
_RELABELS_SIMPLY = re.compile(r"((delta|T|Tr)\([\d,;]+\) ?)*")  # with no sign, unlike ε


def width_breaks_gauge(setup: Setup, width_scheme: str) -> bool:
    """Whether a width stands beside a massless leg of spin 1 or more, outside the complex-mass scheme."""
    gauge_leg = any(leg.spin > 1 and not leg.mass for leg in setup.legs)
    return gauge_leg and bool(setup.widths) and width_scheme != "complex"


def _flat(table: Table) -> Vector:
    return [x for row in table for x in row]


def _in_two_frames(process: ModelProcess, point: Point) -> tuple[Vector, Vector]:
    if any(leg.mass and leg.polarisation for leg in process.setup.legs):  # a boost would mix its helicities
        point = replace(point, steps=tuple(x for x in point.steps if isinstance(x, Rotation)))
    squares = []
    for frame in (replace(point, steps=()), point):
        process.set_momenta(frame)
        squares.append([cdouble(process.amp2())])
    return squares[0], squares[1]


def _exchanged(i: int, j: int, process: ModelProcess, point: Point) -> tuple[Vector, Vector]:
    setup = process.setup
    other = Reordered(process, [{i: j, j: i}.get(n, n) for n in range(1, len(setup.legs) + 1)])
    for side in (process, other):
        side.set_momenta(point)
    rows, names = dict(zip(other.setup.colour_structures, other.amplitudes())), setup.colour_structures
    if rows.keys() != set(names) or not all(map(_RELABELS_SIMPLY.fullmatch, names)):
        return list(map(cdouble, process.squares())), list(map(cdouble, other.squares()))
    sign = -1 if setup.legs[i - 1].spin % 2 else 1
    return _flat(process.amplitudes()), [sign * x for name in names for x in rows[name]]


def _gauge_shifted(leg: int, process: Any, point: Point) -> tuple[Vector, Vector]:
    """The amplitudes, and the same with the leg's momentum, over its energy, added to its polarisation."""
    momenta = point.momenta_for(process.setup.masses)
    plain, shift = _flat(process.compute(momenta)), _flat(process.compute_ward(momenta, leg))
    return plain, [a + b / momenta[leg - 1][0] for a, b in zip(plain, shift)]


def _symmetries(process: ModelProcess) -> Iterator[tuple[str, Sides]]:
    setup = process.setup
    legs = list(enumerate(setup.legs, 1))
    at_rest = [*setup.legs[:1] * (setup.incoming == 1), *setup.legs[-1:] * (setup.outgoing == 1)]
    if not any(leg.polarisation for leg in at_rest):  # its spin is along z, which any rotation moves
        yield "Lorentz invariance", _in_two_frames
    for side in (legs[: setup.incoming], legs[setup.incoming :]):
        for _, alike in itertools.groupby(sorted(side, key=lambda x: x[1].name), key=lambda x: x[1]):
            for (i, leg), (j, _) in itertools.pairwise(alike):  # neighbours generate every permutation
                yield f"exchange of legs {i} and {j} ({leg.name})", partial(_exchanged, i, j)
    for n, leg in legs if hasattr(process, "compute_ward") else ():
        if leg.spin > 1 and not leg.mass:
            yield f"Ward identity of leg {n} ({leg.name})", partial(_gauge_shifted, n)


def _digits(sides: Sides, process: ModelProcess, point: Point, digits: int, backend: str) -> float | None:
    both = PerPrecision(lambda: [[[x] for x in side] for side in sides(process, point)])
    return agreement(lambda _: both()[0], lambda _: both()[1], point, digits, backend)[0]


def _rounding_behind(
    sides: Sides, process: ModelProcess, point: Point, digits: int, suspects: list[str]
) -> list[str]:
    """Some rounded numbers of the model that, within their last digit, move this miss by about its size.

    A miss that comes from a wrong vertex hardly moves, however small it is. The `suspects` are tried first.
    """
    model, values = load_model(process.spec.model, process.spec.restrict), dict(process.setup.parameters)
    units: dict[str, Exact] = dict(getattr(model, "rounding", lambda spec: ())(process.spec))

    def miss(at: ModelProcess) -> Vector:
        return [a - b for a, b in zip(*sides(at, point))]

    def explains(names: Sequence[str]) -> bool:
        for rng in map(Random, range(_DRAWS if len(names) > 1 else 1)):
            moved = {
                x: (values[x] if x in values else exact(x)) + units[x] * (1 if rng.random() < 0.5 else -1)
                for x in names
            }
            shift = [a - b for a, b in zip(miss(with_parameters(moved)(process)), given)]
            if _ROUNDING_MARGIN * norm(shift) >= norm(given):
                return True
        return False

    with locked_precision(digits + GUARD_DIGITS, backend="gmpy2"):
        given = miss(process)
        if suspects and explains(suspects):
            return suspects
        if not units or not explains(list(units)):
            return []
        named = culprits(list(units), explains, _MOST_PROBES)
        return list(itertools.islice(named, _MOST_NAMED)) or list(units)[:_MOST_NAMED]


def check_symmetries(process: ModelProcess, points: Sequence[Point], digits: int, backend: str) -> Findings:
    """Each symmetry of the process at these points, which must be in random frames.

    Its digits are those of all helicities and colour structures together, as one vector.
    """
    notes, rounded, findings = list[str](), list[str](), []
    if width_breaks_gauge(process.setup, process.spec.width_scheme):
        inputs = dict(process.setup.parameters)
        if names := [name for x in process.setup.widths if (name := x.width_parameter or "") in inputs]:
            notes.append(f"{listed(names)} set to 0 for this check, since a width breaks gauge invariance")
            process = with_parameters(dict.fromkeys(names, 0))(process)
    for name, sides in _symmetries(process):
        found = [_digits(sides, process, point, digits, backend) for point in points]
        worst, excuse = least(found), ""
        if worst is not None and worst < digits:
            rounded = _rounding_behind(sides, process, points[found.index(worst)], digits, rounded)
            excuse = f"as exact as the model's rounded inputs, such as {listed(rounded)}" if rounded else ""
        findings.append(Finding(name, worst, excuse))
    chosen = process.spec.exchange is not None or re.search(r"[/$]|>.*>[^=]", process.name)
    failure = "the model is broken, by more than the rounding of its inputs explains"
    if chosen or width_breaks_gauge(process.setup, process.spec.width_scheme):
        failure = "a width or a choice of diagrams can break gauge invariance, even in a sound model"
    return Findings(process.name, findings, failure, (*process.setup.notes, *notes))
