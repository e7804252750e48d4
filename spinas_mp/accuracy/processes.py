"""Right digits for a process at a point. Here the sizes of the terms are known, and bound the error."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gmpy2 import mpq

from ..amplitudes.model_process import ModelProcess
from ..kinematics.point import Point
from ..numeric.backend import Rational, Real
from ..numeric.context import LOCK, active_backend, working_bits
from .refine import Sample, refine
from .result import Result, joined
from .settle import MARGIN_BITS
from .widths import Helicities, width_notes


@dataclass(frozen=True)
class PointResult:
    """The results of a process at one point. Helicities are doubled."""

    amp2: Result
    squares: dict[Helicities, Result] = field(default_factory=dict)  # summed over colour, not averaged
    amplitudes: dict[Helicities, dict[str, Result]] = field(default_factory=dict)  # by colour structure
    notes: tuple[str, ...] = ()  # caveats that belong beside these numbers


def square_size(square: Real, roots: Sequence[Real], factor: Rational = 1) -> Real:
    """What the error of a sum of squares, times `factor`, is relative to.

    `square` is its value, or for an interference the size of its terms. `roots` are the amplitudes' sizes.
    """
    backend = active_backend()
    size2 = sum(map(operator.mul, roots, roots), backend.zero) * backend.from_rational(mpq(factor))
    return 2 * backend.sqrt(square * size2) + size2 * backend.from_rational(
        mpq(2) ** (MARGIN_BITS - working_bits())
    )


def refine_at(
    process: ModelProcess,
    point: Point | None,
    compute: Callable[[], Sample],
    digits: int,
    backend: str,
    guard: int = 0,
) -> list[Result]:
    """`refine` for values of a process at a point, or with None at the momenta that it has."""

    def sample() -> Sample:
        if point is not None:
            process.set_momenta(point)
        return compute()

    with LOCK:
        return refine(sample, digits, backend, legs=len(process.setup.legs), guard=guard)


def evaluate_process(
    process: ModelProcess,
    point: Point | None = None,
    digits: int = 30,
    *,
    backend: str = "gmpy2",
    helicities: Mapping[int, int] | None = None,
    by_helicity: bool = False,
    amplitudes: bool = False,
    guard: int = 0,
    notes: bool = True,
) -> PointResult:
    """amp2 to `digits` right digits; on request, each helicity's square and complex amplitudes too.

    `helicities` fixes some legs, as in amp2. With backend="flint" the digits are proven.
    `guard` starts that many working digits higher, for a second opinion. With notes=False, a process
    with widths saves the evaluation that tells whether they spoil a cancellation.
    """

    def again(other: ModelProcess, digits: int) -> list[Result]:
        found = _evaluated(other, point, digits, "gmpy2", helicities, by_helicity, False, 0)
        return [found.amp2, *found.squares.values()]

    with LOCK:
        result = _evaluated(process, point, digits, backend, helicities, by_helicity, amplitudes, guard)
        if not notes:
            return result
        spoilt = width_notes(
            process, point, helicities, dict([(None, result.amp2), *result.squares.items()]), again
        )
    return replace(result, notes=(*process.setup.notes, *spoilt))


def _evaluated(
    process: ModelProcess,
    point: Point | None,
    digits: int,
    backend: str,
    helicities: Mapping[int, int] | None,
    by_helicity: bool,
    amplitudes: bool,
    guard: int,
) -> PointResult:
    setup = process.setup
    (columns, factor), labels = setup.selection(helicities), list(setup.helicities)
    squared, phased = columns if by_helicity else [], columns if amplitudes else []

    def compute() -> Sample:
        amp2, squares = process.amp2(helicities), process.squares() if squared else []
        rows = process.amplitudes() if phased else []
        parts = [x for n in phased for row in rows for x in (row[n].real, row[n].imag)]

        def sizes() -> list[Real]:
            table, colour_sum = process.sizes(), setup.colour_sum
            roots = colour_sum.bound(table)
            whole, terms = amp2, squares
            if len(setup.colour_structures) > 1:  # the rows may cancel in the colour sum
                terms = colour_sum.magnitudes(process.amplitudes())
                whole = sum(terms[n] for n in columns) * active_backend().from_rational(factor)
            return [
                square_size(whole, [roots[n] for n in columns], factor),
                *(square_size(terms[n], [roots[n]]) for n in squared),
                *(row[n] for n in phased for row in table for _ in range(2)),
            ]

        return Sample([amp2, *(squares[n] for n in squared), *parts], sizes)

    results = iter(refine_at(process, point, compute, digits, backend, guard))
    return PointResult(
        next(results),
        {labels[n]: next(results) for n in squared},
        {
            labels[n]: {name: joined(next(results), next(results)) for name in setup.colour_structures}
            for n in phased
        },
    )
