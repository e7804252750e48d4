"""A back end's phase convention over a whole table, in words."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .grade import Case
from .phases import Convention, fit_convention, in_our_convention
from .values import amplitude_misses


class PhaseReport(NamedTuple):
    """The phases that turn the table's amplitudes into the back end's; if they vary, at the first point."""

    overall: str
    states: dict[tuple[int, int], str]  # by leg and doubled helicity, where the phase is not 1
    varying: str  # "", "overall" or "states": what changes from point to point
    first_point: str
    tested: int  # how many amplitudes of the first point were left to test a phase

    def __str__(self) -> str:
        states = [f"{phase} for helicity {h} of leg {leg}" for (leg, h), phase in self.states.items()]
        factors = "; ".join([f"{self.overall} overall", *states])
        if self.varying == "states":
            text = f"vary from point to point; at {self.first_point} yours are the table's times {factors}"
        elif self.varying:
            text = f"yours are the table's times {'; '.join(['an overall phase that varies', *states])}"
        else:
            text = (
                f"yours are the table's times {factors}" if states or self.overall != "1" else "the table's"
            )
        untested = " (so few amplitudes are given that any phases would pass)" * (not self.tested)
        return f"phases: {text}{untested}"


def phase_report(cases: Sequence[Case], min_digits: float) -> PhaseReport:
    """The simplest convention with which these points, all of one process, pass."""
    points = [(case.values, case.claim) for case in cases]

    def holds(convention: Convention, shared_overall: bool) -> bool:
        for number, case in enumerate(cases):
            ours = in_our_convention(case.values, case.claim, convention, 0 if shared_overall else number)
            if any(x.digits < case.grade.required(min_digits) for x in amplitude_misses(case.values, ours)):
                return False
        return True

    first = fit_convention(points[:1])
    chosen, varying = first, "states"
    for shared_overall, what in ((True, ""), (False, "overall")):
        if holds(convention := fit_convention(points, shared_overall), shared_overall):
            chosen, varying = convention, what
            break
    phases = {key: chosen.phase_text(key) for key in sorted(chosen.angles) if key[0]}
    states = {key: phase for key, phase in phases.items() if phase != "1"}
    return PhaseReport(chosen.phase_text((0, 0)), states, varying, cases[0].grade.id, first.tested)
