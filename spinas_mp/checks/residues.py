"""A four-point formula against the products of three-point amplitudes on its poles, with no Feynman rule."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..amplitudes.formula_process import FormulaProcess
from ..amplitudes.model_process import Table
from ..errors import InputError
from ..numeric.context import PerPrecision
from ..onshell.residues import Pole, poles
from .agreement import GUARD_DIGITS, least
from .claim import Claim
from .comparison import Samples, digits_by_helicity
from .conventions import Convention, convention
from .report import Finding, Findings

_BLIND = "residues cannot see a contact term, which has no pole"


@dataclass(frozen=True, eq=False)
class _OnPoles(Claim):
    """The same claim, with poles in place of points. Their tables are good relative to the largest entry."""

    @cached_property
    def _tables(self) -> dict[Pole, PerPrecision[tuple[Table, Table]]]:
        return {}

    def yours(self, point: Any) -> Table:
        return self._tables.setdefault(point, PerPrecision(point.tables))()[0]

    def wanted(self, point: Any) -> Table:
        return self._tables.setdefault(point, PerPrecision(point.tables))()[1]


def check_residues(claim: Claim, *, ours: bool = False) -> Findings:
    """The digits on each pole. A user's formula is read in the convention under which most are right."""
    if not isinstance(claim.process, FormulaProcess):
        raise InputError("residues are taken of a bracket formula: a Python class takes real momenta only")
    places: Sequence[Any] = poles(claim.process, claim.seed)
    setup, digits = claim.reference.setup, claim.digits
    on_poles = _OnPoles(claim.amplitude, claim.original, digits, fitted=True)
    with claim.working(digits + GUARD_DIGITS):
        samples = Samples(claim, claim.points[-1:])
        conventions = [convention(setup, {}, digits)]
        for chosen in (places, *([pole] for pole in places)) if not ours else ():
            conventions.append(convention(setup, Samples(on_poles, chosen).columns(), digits))
        left_out = Samples(on_poles, places).left_out(samples.covered) if claim.partial else []

    def findings(reading: Convention) -> list[Finding]:
        rows = (digits_by_helicity(on_poles, pole, samples.cells, reading.phases).values() for pole in places)
        return [Finding(pole.name, least(row)) for pole, row in zip(places, rows)]

    distinct: dict[object, Convention] = {}
    for candidate in conventions:
        distinct.setdefault(tuple(candidate.phases), candidate)
    judged = [(findings(x), x) for x in distinct.values()]
    best, reading = max(judged, key=lambda pair: sum(x.holds(digits) for x in pair[0]))
    if not ours and all(x.digits is None for x in best):
        raise InputError(
            f"there is no residue to check in {setup.name}: {_BLIND}, or a helicity that is left out"
        )
    notes = (*setup.notes, *left_out, *reading.remarks, _BLIND)
    return Findings(setup.name, best, "the residue is not the product of the three-point amplitudes", notes)
