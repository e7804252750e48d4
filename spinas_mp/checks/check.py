"""A user's amplitude, checked against a process of a model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..accuracy.refine import check_digits
from ..amplitudes.formula_process import FormulaProcess, mirror
from ..amplitudes.model import other_methods
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.process import Process
from ..amplitudes.setup import Setup, helicity_text
from ..amplitudes.spec import ProcessSpec
from ..compiler.formula import Formula
from ..kinematics.momentum import Momentum
from ..kinematics.point import Point
from ..notation.expression import Sum
from ..notation.printer import text
from ..notation.rewrite import cross
from ..numeric.context import locked_precision
from ..numeric.numbers import exact
from .agreement import Source, check_points, open_energy, source_of, worst_by_helicity
from .diagnosis import Diagnosis, Finding, Vector
from .user_process import Amplitudes, amplitudes_of, instance_of

_MOST_TERMS = 40


@dataclass(frozen=True)
class Report:
    """`agreement` holds the digits for each doubled physical helicity, or None where both vanish."""

    process: str
    digits: int
    agreement: dict[tuple[int, ...], float | None]
    remarks: tuple[str, ...] = ()

    @property
    def worst(self) -> float | None:
        return min((x for x in self.agreement.values() if x is not None), default=None)

    @property
    def worst_helicity(self) -> tuple[int, ...]:
        worst = self.worst
        return next(label for label, digits in self.agreement.items() if digits == worst)

    @property
    def passed(self) -> bool:
        return self.worst is None or self.worst >= self.digits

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
        return "\n".join(
            [
                *rows,
                *self.remarks,
                f"{'PASS' if self else 'FAIL'} {self.process}: {worst}; {self.digits} asked for",
            ]
        )


class _UserFormula(FormulaProcess):
    def __init__(self, reference: ModelProcess, formula: Formula) -> None:
        self._definition = reference.setup, formula
        super().__init__(reference.spec)

    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        return self._definition


def _with_terms(formula: Formula) -> Formula:
    """A formula without labels is split at its outermost plus signs."""
    if (
        len(formula.diagrams) == 1
        and isinstance(formula.total, Sum)
        and len(formula.total.terms) <= _MOST_TERMS
    ):
        return Formula({f"{n}: {text(term)[:30]}": term for n, term in enumerate(formula.total.terms, 1)})
    return formula


def check_amplitude(
    amplitude: str | Formula | Process | type[Process],
    reference: ModelProcess,
    *,
    digits: int = 30,
    p_in: object = None,
    all_incoming: bool = False,
    seed: int = 0,
) -> Report:
    """Compare a bracket formula or a Process with `reference`, in several frames, and explain a miss."""
    setup, yours = (
        reference.setup,
        instance_of(amplitude, reference) if isinstance(amplitude, type) else amplitude,
    )
    points = check_points(setup, open_energy(setup) if p_in is None else exact(p_in), 3, seed)
    if isinstance(yours, (str, Formula)):
        formula = _with_terms(Formula(yours) if isinstance(yours, str) else yours)
        outgoing = range(setup.incoming + 1, len(setup.legs) + 1) if all_incoming else ()
        yours = _UserFormula(reference, formula.map(lambda x: cross(x, outgoing)) if outgoing else formula)
    direct = yours.compute if isinstance(yours, ModelProcess) else amplitudes_of(yours, setup, all_incoming)

    def conjugated(momenta: tuple[Momentum, ...]) -> Table:
        return [[x.conjugate() for x in row] for row in direct(tuple(map(mirror, momenta)))]

    report = _report(direct, yours, reference, points, check_digits(digits))
    if not report and (other := _report(conjugated, None, reference, points, digits)):
        remark = "yours is the complex conjugate, as with the paper's -iMΓ in the propagators: a convention"
        return replace(other, remarks=(*other.remarks, remark))
    return report


def _report(
    amplitudes: Amplitudes, yours: object, reference: ModelProcess, points: list[Point], digits: int
) -> Report:
    setup = reference.setup

    def compare(source: Source, *remarks: str) -> Report:
        found = worst_by_helicity(source, source_of(reference), points, digits, "mpmath")
        return Report(reference.name, digits, dict(zip(setup.helicities, found)), (*setup.notes, *remarks))

    report = compare(lambda point: amplitudes(point.momenta_for(setup.masses)))
    finding = None if report else _explain(amplitudes, yours, reference, points, digits)
    if finding is None:
        return report
    if finding.phases is None:
        return replace(report, remarks=(*report.remarks, finding.text))
    phases = finding.phases
    return compare(
        lambda point: [
            [x / y for x, y in zip(row, phases)] for row in amplitudes(point.momenta_for(setup.masses))
        ],
        finding.text,
    )


def _explain(
    amplitudes: Amplitudes, yours: object, reference: ModelProcess, points: list[Point], digits: int
) -> Finding | None:
    with locked_precision(3 * digits + 80, backend="mpmath"):
        momenta = [point.momenta_for(reference.setup.masses) for point in points]

        def vector(tables: Any) -> Vector:
            return [x for table in tables for row in table for x in row]

        diagnosis = Diagnosis(
            reference.setup, vector(map(amplitudes, momenta)), vector(map(reference.compute, momenta)), digits
        )
        if finding := diagnosis.overall():
            return finding
        by_helicity = diagnosis.by_helicity()
        if by_helicity and by_helicity.phases:
            return by_helicity
        for process in [
            reference,
            *other_methods(reference),
            *([yours] if isinstance(yours, ModelProcess) else []),
        ]:
            terms = [process.compute_terms(p) for p in momenta]
            finding = diagnosis.by_diagram(
                {label: vector(x[label] for x in terms) for label in terms[0]}, process is yours
            )
            if finding:
                return finding
        return by_helicity
