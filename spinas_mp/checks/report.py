"""What a check found."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..amplitudes.setup import helicity_text
from .agreement import least


class Finding(NamedTuple):
    """To how many digits one property holds: None if both its sides vanish."""

    name: str
    digits: float | None
    excuse: str = ""  # why it counts as holding, though it has fewer digits than were asked for

    def holds(self, digits: int) -> bool:
        """Whether it passes when this many digits are asked for."""
        return self.digits is None or self.digits >= digits or bool(self.excuse)


class Findings(NamedTuple):
    """Those of one process, with what was assumed or left out."""

    process: str
    findings: list[Finding]
    failure: str  # what it means if one does not hold
    notes: tuple[str, ...] = ()


def findings_text(results: Sequence[Findings], digits: int, subject: str) -> list[str]:
    """A line for each finding, and then the verdict on the `subject`, such as "the symmetries"."""
    rows = [(result, finding) for result in results for finding in result.findings]
    widths = [max(map(len, column)) for column in zip(("", ""), *((r.process, x.name) for r, x in rows))]
    lines = []
    for result, x in rows:
        figure = "vanishes" if x.digits is None else f"{x.digits:5.1f} digits"
        comment = x.excuse if x.holds(digits) else "MISS"
        lines.append(f"{result.process:{widths[0]}}  {x.name:{widths[1]}}  {figure}  {comment}".rstrip())
    if misses := [(result, x) for result, x in rows if not x.holds(digits)]:
        names = (x.name + f" in {result.process}" * (len(results) > 1) for result, x in misses)
        return [*lines, f"FAIL: {misses[0][0].failure}: {'; '.join(names)}"]
    if excused := [x.digits or 0 for _, x in rows if x.excuse]:
        found = f"{subject} hold to {min(excused):.1f} digits, and {digits} were asked for"
        return [*lines, f"PASS: the model is only as exact as its rounded inputs: {found}"]
    if all(x.digits is None for _, x in rows):
        return [*lines, f"PASS: nothing was there to check, since {subject} compare only zeros"]
    return [*lines, f"PASS: {subject} hold to {digits} digits"]


@dataclass(frozen=True)
class Report:
    """`agreement` holds the digits for each doubled physical helicity, or None where both vanish.

    `remarks` explain the verdict, and `notes` say what the check did not try. With a `fault`, it fails
    whatever the digits are.
    """

    process: str
    digits: int
    agreement: dict[tuple[int, ...], float | None]
    remarks: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    fault: str = ""
    amp2: float | None = None  # the digits of the colour and spin sum, where both sides have their own

    @property
    def worst(self) -> float | None:
        """The fewest digits of any helicity or of amp2, or None if all vanish."""
        return least([*self.agreement.values(), self.amp2])

    @property
    def worst_helicity(self) -> tuple[int, ...]:
        """The doubled physical helicities that agree least."""
        return min(self.agreement, key=lambda h: math.inf if (x := self.agreement[h]) is None else x)

    @property
    def passed(self) -> bool:
        """Whether every helicity has the digits asked for."""
        return not self.fault and (self.worst is None or self.worst >= self.digits)

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        rows = [
            f"{helicity_text(label)}  {'vanishes' if x is None else f'{x:.1f} digits'}"
            for label, x in self.agreement.items()
        ]
        worst = (
            "all helicities vanish"
            if self.worst is None
            else f"the worst helicity agrees to {self.worst:.1f} digits"
        )
        verdict = self.fault or f"{worst}; {self.digits} asked for"
        notes = (f"note: {note}" for note in self.notes)
        return "\n".join(
            [*rows, *notes, *self.remarks, f"{'PASS' if self else 'FAIL'} {self.process}: {verdict}"]
        )
