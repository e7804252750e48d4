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
from ..numeric.numbers import exact
from .claim import Claim
from .diagnosis.likeness import likenesses
from .diagnosis.search import explained
from .report import Report
from .variation import judged, scope

__all__ = ["Report", "check_amplitude", "claim_of"]  # pickles of the first release look for Report here


def claim_of(amplitude: Any, reference: ModelProcess, digits: int, p_in: object = None, **how: Any) -> Claim:
    """The claim that the arguments of `check_amplitude` make."""
    given = () if p_in is None else p_in if isinstance(p_in, (list, tuple)) else [p_in]
    energies = tuple(x if isinstance(x, SqrtS) else exact(x) for x in given)
    written = Formula(amplitude) if isinstance(amplitude, str) else amplitude
    return Claim(written, reference, check_digits(digits), energies, **how)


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
    claim = claim_of(
        amplitude,
        reference,
        digits,
        p_in,
        angles=angles,
        seed=seed,
        all_incoming=all_incoming,
        partial=partial,
    )
    terms = read_terms(str(amplitude)) if isinstance(claim.amplitude, Formula) else []
    try:
        report, moved = judged(claim)
    except InputError as error:  # as when its spins or masses are those of other legs
        if not (causes := explained(claim, terms, readable=False)):
            raise
        return Report(reference.name, digits, {}, tuple(causes), fault=f"as it stands, {error}")
    if report:
        report = replace(report, notes=tuple(scope(claim, moved)))
    else:
        report = replace(report, remarks=tuple(explained(claim, terms) or likenesses(claim, report)))
    return replace(report, remarks=(*reference.setup.notes, *report.remarks))
