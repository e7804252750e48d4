"""Where a failed amplitude does agree with its reference, for when no cause fits."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...amplitudes.setup import helicity_text
from ...errors import SpinasError
from ...numeric.numbers import cdouble
from ..claim import Claim
from ..comparison import Samples, compared, some
from ..conventions import ratios_of
from ..fitting import norm, tolerance
from ..mistakes import massless_fermions
from ..report import Report
from ..residues import check_residues
from .factors import fitting_digits, text_of

_MOST_SHOWN = 8


def _helicities(report: Report) -> str:
    judged = {label: x for label, x in report.agreement.items() if x is not None}
    right = [f"({helicity_text(label).strip()})" for label, x in judged.items() if x >= report.digits]
    if not right:
        return "no helicity agrees"
    return f"{len(right)} of {len(judged)} helicities agree: {some(right, 2 * _MOST_SHOWN)}"


def _sizes(claim: Claim) -> Iterator[str]:
    with claim.working(fitting_digits(claim)):
        samples = Samples(claim, claim.points)
        ratios, labels = ratios_of(samples.columns(), claim.digits), list(samples.setup.helicities)
        yours, wanted = ([abs(x) for x in samples.vector(side)] for side in (samples.yours, samples.wanted))
        lines = []
        if ratios and norm([cdouble(a - b) for a, b in zip(yours, wanted)]) <= tolerance(claim.digits) * max(
            wanted, default=0
        ):
            lines.append("the sizes of all amplitudes agree: only their phases differ")
        if ratios and None not in ratios.values():
            shown = (
                f"({helicity_text(labels[n]).strip()}) times {text_of(x, claim)}" for n, x in ratios.items()
            )
            lines.append(f"each helicity is off by a constant: {some(shown, _MOST_SHOWN)}")
    yield from lines


def _massless_limit(claim: Claim) -> Iterator[str]:
    for cause in massless_fermions(claim.reference.setup):
        with suppress(SpinasError):
            limit = replace(claim, changes=(*claim.changes, cause.trial))
            found = _helicities(report := compared(limit, limit.points))
            yield f"in the limit of massless fermions, {'it agrees' if report else found}"


def _poles(claim: Claim) -> Iterator[str]:
    with suppress(SpinasError):  # there are residues only for a formula of four legs, in some models
        findings = [x for x in check_residues(claim).findings if x.digits is not None]
        for verdict, word in ((True, "right"), (False, "wrong")):
            if names := [x.name for x in findings if x.holds(claim.digits) == verdict]:
                yield f"the residues are {word} on the poles: {some(names)}"
        if all(x.holds(claim.digits) for x in findings):
            yield "so what differs is a contact term, or has a pole that is no propagator's"


def likenesses(claim: Claim, report: Report) -> list[str]:
    """Lines for the report of a claim that failed."""
    return [
        "none of the usual causes makes it pass",
        _helicities(report),
        *_sizes(claim),
        *_massless_limit(claim),
        *_poles(claim),
    ]
