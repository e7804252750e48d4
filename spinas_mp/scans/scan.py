"""Where digits are lost: the size of each term along a sweep, and the digits left in each format."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from ..accuracy.functions import TRUE_DIGITS, digits_kept
from ..accuracy.processes import evaluate_process, refine_at
from ..accuracy.refine import Sample
from ..accuracy.result import log10
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup
from ..checks.agreement import open_energy
from ..errors import InputError
from ..kinematics.point import PAPER_COSINES, Point
from ..numeric.backend import Real
from ..numeric.context import FLOAT_FORMATS, active_backend, locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import decimal_exponent, nearest, read_rational, rounded_text
from ..numeric.numbers import Exact, exact, ldouble

SIZE_DIGITS = 4


class Row(NamedTuple):
    """A size is the root of a term's own amp2, as text with right digits."""

    terms: dict[str, str]
    total: str
    digits_lost: float | None  # from the largest term to the total; None where the total is zero
    digits_left: dict[str, float]  # of amp2, by running the process in each format


def energy_grid(setup: Setup, start: Exact | None, stop: Exact | None, count: int | None) -> list[Exact]:
    """Equal ratios, rounded to a few digits. By default, 1 and 3 times each power of ten up to 1e19."""
    first, last = start if start is not None else open_energy(setup), exact("1e19") if stop is None else stop
    if first is None or not 0 < first < last:
        raise InputError(f"an energy scan must rise from a positive p_in, not go from {first} to {last}")
    low, high = log10(first.rational), log10(last.rational)
    if count is None and high - low >= 3:
        stride = 1 + int(high - low) // 50
        inner = [
            exact(f"{x}e{power}") for power in range(math.floor(low), math.ceil(high), stride) for x in (1, 3)
        ]
    else:
        steps, shown = (count or 20) - 1, max(3, 4 - int(math.log10(high - low or 1e-30)))
        with locked_precision(shown + 10, backend="gmpy2"):
            points = [first() * (last() / first()) ** (ldouble(n) / steps) for n in range(1, steps)]
        inner = [exact(rounded_text(to_rational(x), shown)) for x in points]
    return [first, *dict.fromkeys(x for x in inner if first < x < last), last]


def angle_grid(start: Exact | None, stop: Exact | None, count: int | None) -> list[Exact]:
    first, last = PAPER_COSINES[0] if start is None else start, PAPER_COSINES[-1] if stop is None else stop
    steps = (count or len(PAPER_COSINES)) - 1
    unit = exact(10) ** (decimal_exponent(abs(last - first).rational / steps or mpq(1)) - 2)
    inner = (nearest(((first + (last - first) * n / steps) / unit).rational) * unit for n in range(1, steps))
    return list(dict.fromkeys([first, *inner, last]))


def scan_point(process: ModelProcess, point: Point, helicities: Mapping[int, int] | None = None) -> Row:
    setup, labels = process.setup, list[str]()
    columns, factor = setup.selection(helicities)

    def norm(squares: Sequence[Real]) -> Real:
        backend = active_backend()
        return backend.sqrt(sum((squares[n] for n in columns), backend.zero) * backend.from_rational(factor))

    def compute() -> Sample:
        terms = process.terms()
        labels[:] = terms
        values = [norm(setup.colour_sum(table)) for table in (process.amplitudes(), *terms.values())]

        def sizes() -> list[Real]:
            size = norm([x * x for x in setup.colour_sum.bound(process.sizes())])
            return [size + x for x in values]

        return Sample(values, sizes)

    total, *terms = map(str, refine_at(process, point, compute, SIZE_DIGITS, "gmpy2"))
    true = evaluate_process(process, point, TRUE_DIGITS, helicities=helicities).amp2
    largest = max(map(read_rational, (total, *terms)))
    return Row(
        dict(zip(labels, terms)),
        total,
        None if total == "0" else log10(largest / read_rational(total)),
        {
            name: digits_kept(lambda: process.amp2(helicities), true, bits, "gmpy2")
            for name, bits in FLOAT_FORMATS.items()
        },
    )


def verdict(
    variable: str, grid: Sequence[Exact], rows: Sequence[Row], number_format: str, digits: int
) -> str:
    """Up to what energy, or at which angles, is this format good for these digits?"""
    if all(row.total == "0" for row in rows):
        return "the amplitude vanishes over the whole scan, so it has no digits to lose"
    bad = [n for n, row in enumerate(rows) if row.digits_left[number_format] < digits and row.total != "0"]
    claim, unit = f"{number_format} is good for {digits} digits", " GeV" if variable == "p_in" else ""
    if not bad:
        return f"{claim} over the whole scan, from {variable} = {grid[0]} to {grid[-1]}{unit}"
    if variable != "p_in":
        return (
            f"{claim} at {len(rows) - len(bad)} of {len(rows)} angles; it first fails at cos = {grid[bad[0]]}"
        )
    first_good = next((n for n in range(len(rows)) if n not in bad), None)
    if first_good is None:
        return (
            f"{number_format} is not good for {digits} digits anywhere from p_in = {grid[0]} to {grid[-1]} "
            "GeV"
        )
    start = f" from p_in = {grid[first_good]} GeV" if first_good else ""
    failure = next((n for n in bad if n > first_good), None)
    if failure is None:
        return f"{claim}{start} to the end of the scan, {grid[-1]} GeV"
    return f"{claim}{start} up to p_in = {grid[failure - 1]} GeV; it fails at {grid[failure]} GeV"
