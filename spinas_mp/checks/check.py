"""A user's amplitude, checked against a process of a model."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ..accuracy.refine import check_digits
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.process import Process
from ..compiler.formula import Formula
from ..errors import InputError
from ..kinematics.recipes import SqrtS
from ..notation.terms import read_terms
from ..numeric.numbers import cdouble, exact, ldouble
from .agreement import GUARD_DIGITS
from .claim import Claim
from .diagnosis.likeness import likenesses
from .diagnosis.search import explained
from .fitting import factor_text, same
from .report import Report
from .variation import judged, scope

__all__ = ["Report", "check_amplitude", "claim_of"]  # pickles of the first release look for Report here


def claim_of(amplitude: Any, reference: ModelProcess, digits: int, p_in: object = None, **how: Any) -> Claim:
    """The claim that the arguments of `check_amplitude` make."""
    given = () if p_in is None else p_in if isinstance(p_in, (list, tuple)) else [p_in]
    energies = tuple(x if isinstance(x, SqrtS) else exact(x) for x in given)
    written = Formula(amplitude) if isinstance(amplitude, str) else amplitude
    return Claim(written, reference, check_digits(digits), energies, **how)


def _own_square(claim: Claim) -> list[str]:
    """A note if the user's class has an amp2 that is not ours, which may only be another convention."""
    if isinstance(claim.amplitude, Formula) or claim.partial or not hasattr(claim.process, "amp2"):
        return []
    fresh, point, reference = replace(claim), claim.points[1], claim.reference
    with claim.working(claim.digits + GUARD_DIGITS):
        fresh.yours(point)  # it sets the momenta
        if isinstance(fresh.process, ModelProcess):
            fresh.process.set_momenta(point)
        try:
            yours = cdouble(fresh.process.amp2())
        except Exception as error:
            return [f"your amp2() was not compared: it raised {type(error).__name__}"]
        setup = reference.setup
        ratio = yours / (sum(setup.colour_sum(claim.wanted(point))) * ldouble(setup.selection()[1]))
        if same(ratio, 1, claim.digits):
            return []
        return [
            f"your amplitudes agree, but your amp2() is ours times {factor_text(ratio, claim.digits)} at one "
            "point: ours averages over incoming spins and colours, and has 1/n! for identical particles"
        ]


def check_amplitude(
    amplitude: str | Formula | Process | type[Process],
    reference: ModelProcess,
    *,
    digits: int = 30,
    p_in: object = None,
    all_incoming: bool = False,
    seed: int = 0,
    partial: bool = False,
    angles: int = 3,
) -> Report:
    """Compare a bracket formula or a Process with `reference`, phases included, and explain a miss.

    It tries several frames, other values of the parameters that the amplitude names, and several energies,
    or else `p_in`: one incoming momentum in GeV, or a list. With `partial`, it judges only the helicities
    and colour structures that the amplitude covers.
    """
    how = {"angles": angles, "seed": seed, "all_incoming": all_incoming, "partial": partial}
    claim = claim_of(amplitude, reference, digits, p_in, **how)
    with claim.working(digits + GUARD_DIGITS):
        for point in claim.points:  # an energy below threshold is no fault of the amplitude
            point.momenta_for(reference.setup.masses)
    terms = read_terms(str(amplitude)) if isinstance(claim.amplitude, Formula) else []
    try:
        report, moved = judged(claim)
    except InputError as error:  # as when its spins or masses are those of other legs
        if not (causes := explained(claim, terms, readable=False)):
            raise
        return Report(reference.name, digits, {}, tuple(causes), fault=f"as it stands, {error}")
    if report:
        report = replace(report, notes=(*scope(claim, moved), *_own_square(claim)))
    else:
        report = replace(report, remarks=tuple(explained(claim, terms) or likenesses(claim, report)))
    return replace(report, remarks=(*reference.setup.notes, *report.remarks))
