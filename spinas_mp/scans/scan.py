"""Where digits are lost: the size of each term along a sweep, and the digits left in each format."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..accuracy.functions import TRUE_DIGITS, digits_kept
from ..accuracy.processes import evaluate_process, refine_at
from ..accuracy.refine import Sample
from ..accuracy.result import log10
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..kinematics.point import Point
from ..numeric.backend import Backend, Real
from ..numeric.context import FLOAT_FORMATS, active_backend, digits_for
from ..numeric.decimals import read_rational
from ..numeric.hardware import hardware
from ..numeric.numbers import Exact

SIZE_DIGITS = 4
_NOTICEABLE = 0.5  # digits


class Row(NamedTuple):
    """One point of a scan. A size is the root of a term's own amp2, as text with right digits."""

    terms: dict[str, str]
    total: str
    digits_lost: float | None  # from the largest term to the total; None where the total is zero
    digits_left: dict[str, float]  # of amp2, by running the process in each format
    amp2: str
    out_of_range: tuple[str, ...]  # the formats that lose digits to overflow or underflow
    notes: tuple[str, ...]  # on this point alone


def is_interference(setup: Setup) -> bool:
    """Whether amp2 holds only some terms of a square, as for NP^2==1, and so may be negative."""
    return any(any(row) and not row[k] for k, row in enumerate(setup.colour_matrix))


def scan_point(
    process: ModelProcess,
    point: Point,
    helicities: Mapping[int, int] | None = None,
    parts: ModelProcess | None = None,
) -> Row:
    """The row of a process at a point. The terms are its own, or those of `parts`."""
    total, terms = _sizes(process, parts or process, point, helicities)
    largest = max(map(read_rational, (total, *terms.values())))
    true = evaluate_process(process, point, TRUE_DIGITS, helicities=helicities)

    def kept(bits: int, backend: str | Backend) -> float:
        return digits_kept(lambda: process.amp2(helicities), true.amp2, bits, backend)

    left = {name: kept(bits, hardware(name)) for name, bits in FLOAT_FORMATS.items()}
    out_of_range = (
        name
        for name, bits in FLOAT_FORMATS.items()
        if left[name] < digits_for(bits) - 1 and left[name] + _NOTICEABLE < kept(bits, "gmpy2")
    )
    return Row(
        terms,
        total,
        None if total == "0" else log10(largest / read_rational(total)),
        left,
        format(true.amp2, f".{SIZE_DIGITS - 1}e") if true.amp2 else "0",
        tuple(out_of_range),
        true.notes[len(process.setup.notes) :],
    )


def _sizes(
    process: ModelProcess, parts: ModelProcess, point: Point, helicities: Mapping[int, int] | None
) -> tuple[str, dict[str, str]]:
    """The size of the total, and of each term."""
    setup, labels = process.setup, list[str]()
    columns, factor = setup.selection(helicities)

    def norm(squares: Sequence[Real]) -> Real:
        backend = active_backend()
        return backend.sqrt(sum((squares[n] for n in columns), backend.zero) * backend.from_rational(factor))

    def size(table: Table) -> Real:
        if is_interference(setup):  # a term's own interference says nothing of its size
            return norm([x * x for x in setup.colour_sum.bound([list(map(abs, row)) for row in table])])
        return norm(setup.colour_sum(table))

    def compute() -> Sample:
        terms = parts.terms()
        labels[:] = terms
        values = [size(table) for table in (process.amplitudes(), *terms.values())]

        def sizes() -> list[Real]:
            bound = norm([x * x for x in setup.colour_sum.bound(process.sizes())])
            return [bound + x for x in values]

        return Sample(values, sizes)

    parts.set_momenta(point)
    total, *terms = map(str, refine_at(process, point, compute, SIZE_DIGITS, "gmpy2"))
    return total, dict(zip(labels, terms))


def verdict(
    variable: str, grid: Sequence[Exact], rows: Sequence[Row], number_format: str, digits: int
) -> str:
    """Up to what energy, or at which angles, is this format good for these digits?"""
    if all(row.amp2 == "0" for row in rows):
        return "the amplitude vanishes over the whole scan, so it has no digits to lose"
    bad = [n for n, row in enumerate(rows) if row.digits_left[number_format] < digits and row.amp2 != "0"]
    claim, unit = f"{number_format} is good for {digits} digits", " GeV" if variable == "p_in" else ""

    def cause(failure: int) -> str:
        return ", where its numbers overflow or underflow" * (number_format in rows[failure].out_of_range)

    if not bad:
        return f"{claim} over the whole scan, from {variable} = {grid[0]} to {grid[-1]}{unit}"
    if variable != "p_in":
        good = f"{len(rows) - len(bad)} of {len(rows)} angles"
        return f"{claim} at {good}; it first fails at cos = {grid[bad[0]]}{cause(bad[0])}"
    first_good = next((n for n in range(len(rows)) if n not in bad), None)
    if first_good is None:
        span = f"from p_in = {grid[0]} to {grid[-1]} GeV"
        return f"{number_format} is not good for {digits} digits anywhere {span}{cause(0)}"
    start = f" from p_in = {grid[first_good]} GeV" if first_good else ""
    failure = next((n for n in bad if n > first_good), None)
    if failure is None:
        return f"{claim}{start} to the end of the scan, {grid[-1]} GeV"
    end = f"up to p_in = {grid[failure - 1]} GeV; it fails at {grid[failure]} GeV"
    return f"{claim}{start} {end}{cause(failure)}"
