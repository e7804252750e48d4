"""What a check found."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..amplitudes.setup import helicity_text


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
        return min((x for x in (*self.agreement.values(), self.amp2) if x is not None), default=None)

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
