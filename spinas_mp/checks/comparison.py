"""A claim at one set of parameters: what the amplitude covers, its phases, and the digits that agree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from gmpy2 import mpq

from ..amplitudes.model_process import Table
from ..amplitudes.setup import helicity_text
from ..kinematics.point import Point
from ..numeric.numbers import Exact
from .agreement import GUARD_DIGITS, agreement, worst_of
from .claim import Claim
from .conventions import convention
from .fitting import Vector, tolerance
from .report import Report

Cell = tuple[int, int]  # the row of a colour structure, and the column of a helicity

_MOST_LISTED = 64
_CONJUGATE = "yours is the complex conjugate, as with the paper's -iMΓ in the propagators: a convention"


class Samples:
    """Both sides of a claim at some points. Make and use it within one block of precision."""

    def __init__(self, claim: Claim, points: Sequence[Point]) -> None:
        self.claim, self.points, self.setup = claim, points, claim.reference.setup
        self.yours = [claim.yours(point) for point in points]
        self.wanted = [claim.wanted(point) for point in points]
        rows, columns = range(len(self.setup.colour_structures)), range(len(self.setup.helicities))
        self.everything = [(row, column) for column in columns for row in rows]
        self.covered = [(r, c) for r, c in self.everything if any(table[r][c] != 0 for table in self.yours)]
        self.cells = self.covered if claim.partial else self.everything  # those that are judged

    @cached_property
    def nonzero(self) -> set[Cell]:
        """Where the reference stands above its rounding noise."""
        found = set()
        for table in self.wanted:
            sizes = {(r, c): abs(table[r][c]) for r, c in self.everything}
            noise = max(sizes.values()) * tolerance(self.claim.digits + GUARD_DIGITS // 2)
            found |= {cell for cell, size in sizes.items() if size > noise}
        return found

    def vector(self, tables: Iterable[Table], cells: Sequence[Cell] | None = None) -> Vector:
        """These cells, by default all that are judged, of a table for each point."""
        return [table[r][c] for table in tables for r, c in (self.cells if cells is None else cells)]

    def columns(self) -> dict[int, tuple[Vector, Vector]]:
        """Yours and the reference, for each judged helicity that does not vanish; the largest come first."""
        cells: dict[int, list[Cell]] = {}
        for cell in filter(self.nonzero.__contains__, self.cells):
            cells.setdefault(cell[1], []).append(cell)
        pairs = {n: (self.vector(self.yours, x), self.vector(self.wanted, x)) for n, x in cells.items()}
        return dict(sorted(pairs.items(), key=lambda item: -max(map(abs, item[1][1]))))

    def sectors(self) -> list[list[Cell]]:
        """The judged cells, grouped by the helicities of the massless legs. A group shares its phase."""
        labels, groups = list(self.setup.helicities), dict[tuple[int, ...], list[Cell]]()
        for cell in self.cells:
            key = tuple(h for h, mass in zip(labels[cell[1]], self.setup.masses) if not mass)
            groups.setdefault(key, []).append(cell)
        return list(groups.values())

    def left_out(self, covered: Sequence[Cell]) -> list[str]:
        """What the reference has beyond these cells, in words."""
        missing = self.nonzero.difference(covered)
        kinds = (
            ("colour structures", self.setup.colour_structures),
            ("helicities", [f"({helicity_text(label).strip()})" for label in self.setup.helicities]),
        )
        lines = []
        for axis, (kind, names) in enumerate(kinds):
            present = {cell[axis] for cell in self.nonzero}
            if absent := sorted(present - {cell[axis] for cell in covered}):
                missing = {cell for cell in missing if cell[axis] not in absent}
                lines.append(f"{len(absent)} of {len(present)} {kind}: {some(names[n] for n in absent)}")
        if missing:
            lines.append(some(f"{kinds[1][1][c]} of {kinds[0][1][r]}" for r, c in sorted(missing)))
        return [f"left out, and not checked: {line}" for line in lines]


def some(names: Iterable[str], most: int = _MOST_LISTED) -> str:
    """A list, cut short if it is long."""
    names = list(names)
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _digits_for(claim: Claim, points: Sequence[Point]) -> int:
    """The digits at which to read phases off: beyond the usual guard only where a scale is extreme."""
    height = max((x.height for point in points for x in point.recipe.numbers), default=0)
    return claim.digits + GUARD_DIGITS + (4 * height if height > GUARD_DIGITS else 0)


def digits_by_helicity(
    claim: Claim, point: Point, cells: Sequence[Cell], phases: Sequence[Exact]
) -> dict[int, float | None]:
    """By column, to how many digits these cells of yours are the reference's times the phases."""
    judged, columns = set(cells), list(dict.fromkeys(column for _, column in cells))

    def masked(table: Table, factors: Sequence[object]) -> Table:
        return [
            [row[c] * (factors[c] if (r, c) in judged else 0) for c in columns] for r, row in enumerate(table)
        ]

    def yours(at: Point) -> Table:
        return masked(claim.yours(at), [1] * len(phases))

    def wanted(at: Point) -> Table:
        return masked(claim.wanted(at), [phase() for phase in phases])

    floor = mpq(1, 10 ** (claim.digits + GUARD_DIGITS // 2)) if claim.fitted else 0
    return dict(
        zip(columns, agreement(yours, wanted, point, claim.digits, claim.backend, floor) if cells else ())
    )


def _compare(claim: Claim, points: Sequence[Point]) -> Report:
    setup, digits = claim.reference.setup, claim.digits
    with claim.working(_digits_for(claim, points)):
        samples = Samples(claim, points)
        phases, remarks = convention(setup, samples.columns(), digits)
        left_out = samples.left_out(samples.covered) if claim.partial else []
    found = [digits_by_helicity(claim, point, samples.cells, phases) for point in points]
    labels, worst = list(setup.helicities), worst_of([*x.values()] for x in found)
    report = Report(claim.reference.name, digits, {labels[c]: x for c, x in zip(found[0], worst)})
    if report.worst is None or not samples.covered:
        return replace(report, fault="your amplitude is zero for every helicity of this process")
    return replace(report, remarks=(*left_out, *remarks, *[_CONJUGATE] * claim.conjugated) if report else ())


def _sizes_agree(claim: Claim) -> bool:
    points = claim.points[-1:]
    with claim.working(_digits_for(claim, points)):
        samples = Samples(claim, points)
        pairs = [(abs(a), abs(b)) for a, b in zip(*map(samples.vector, (samples.yours, samples.wanted)))]
        largest = max((size for _, size in pairs), default=0)
        return bool(largest) and all(
            abs(a - b) <= 2 * tolerance(claim.digits) * len(pairs) * largest for a, b in pairs
        )


def may_pass(claim: Claim) -> bool:
    """A quick look at one point, which turns away most claims that would fail, in any convention."""
    return _sizes_agree(claim) or _sizes_agree(replace(claim, conjugated=True))


def compared(claim: Claim, points: Sequence[Point]) -> Report:
    """The claim at these points and its own parameters, in the convention that suits it best."""
    report, conjugate = _compare(claim, points), replace(claim, conjugated=True)
    if report or not _sizes_agree(conjugate):
        return report
    return _compare(conjugate, points) or report
