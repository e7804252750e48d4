"""Causes that are a wrong constant: in front of everything, of a user's term, or of one of our diagrams.

A fit only proposes the constant. As with any cause, it counts once the check passes with it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...amplitudes.model import other_methods
from ...amplitudes.model_process import ModelProcess, Table
from ...compiler.formula import Formula
from ...notation.expression import MINUS, ONE, Expression, Number, Symbol, add, multiply
from ...notation.parser import parse
from ...notation.terms import Term
from ...numeric.backend import Complex
from ...numeric.conversion import to_rational
from ...numeric.numbers import Exact, exact
from ..causes import Cause
from ..claim import Claim
from ..comparison import Samples
from ..fitting import NAMING_DIGITS, closed_form, factor_text, fit, norm, same, tolerance
from ..mistakes import diagram_name, respecified
from ..variants import Reweighted, Scaled
from .poles import denominators

Causes = Iterator[Cause[Claim]]
Weights = dict[int, Complex]  # by the place of a term in its list

_MOST_TERMS = 200
_MOST_LEGS = 5  # at which our diagrams are told apart: each costs about as much as the whole process
_MOST_NAMES = 60  # that a closed form may be made of
_FLOAT_SLIPS = ((1e-19, 1e-14), (1e-10, 1e-7))  # relative sizes of rounding to double and to single


def fitting_digits(claim: Claim) -> int:
    """The precision of a fit: its constants must outlast the check that confirms them."""
    return 2 * claim.digits + 80


def constant(factor: Complex, claim: Claim) -> Expression:
    """A fitted number as part of a formula, in closed form if it has one."""
    if text := closed_form(factor, claim.digits + NAMING_DIGITS, _names(claim)):
        return parse(text)
    if abs(factor) < tolerance(2 * claim.digits + 20):
        return add()
    real, imag = (Number(to_rational(x)) for x in (factor.real, factor.imag))
    return add(real, multiply(imag, Symbol("i")))


def _names(claim: Claim) -> dict[str, Exact]:
    setup = claim.reference.setup
    values = dict(setup.parameters + setup.derived)
    ranked = sorted(values, key=lambda name: name not in claim.names)
    return {name: values[name] for name in ranked[:_MOST_NAMES]}


def text_of(factor: Complex, claim: Claim) -> str:
    """A fitted number for people."""
    return factor_text(factor, max(claim.digits, NAMING_DIGITS), _names(claim))


def with_fitted(kind: str, text: str, trial: Claim) -> Causes:
    """A fitted constant holds either for all parameters, or just for those at which it was fitted."""
    yield Cause(kind, text, replace(trial, fitted=True))
    yield Cause(kind, f"{text}, at these values of the parameters", replace(trial, fitted=True, held=None))


def _scaled(claim: Claim, factor: Complex) -> Claim:
    """Yours divided by the factor, or the reference times it."""
    if isinstance(claim.amplitude, Formula):
        inverse = constant(1 / factor, claim)
        return replace(claim, amplitude=claim.amplitude.map(lambda x: multiply(inverse, x)))
    return replace(claim, changes=(*claim.changes, partial(Scaled, factor=exact(factor))))


def overall_factor(samples: Samples) -> Causes:
    """One constant in front of everything."""
    claim = samples.claim
    for cells in [samples.cells, *samples.sectors()[:1]]:
        found = fit(
            samples.vector(samples.yours, cells), [samples.vector(samples.wanted, cells)], claim.digits
        )
        factor = 0 if not found else found[0] if cells is samples.cells else abs(found[0])
        if factor != 0 and not same(factor, 1, claim.digits):
            slipped = any(low < abs(abs(factor) - 1) < high for low, high in _FLOAT_SLIPS)
            text = f"yours is the reference times the constant factor {text_of(factor, claim)}"
            hint = "; did a constant pass through a float?" * slipped
            yield from with_fitted("factor", text + hint, _scaled(claim, factor))
            return


def _reweightings(
    samples: Samples,
    target: Sequence[Table],
    whole: Sequence[Table],
    parts: Sequence[Sequence[Table]],
    groups: Sequence[Sequence[int]],
) -> Iterator[tuple[Complex, Weights]]:
    """Ways to write the target as a constant times the whole with some parts reweighted, simplest first."""
    digits = samples.claim.digits
    for cells in [samples.cells, *(samples.sectors() if len(samples.sectors()) > 1 else ())]:
        wanted, total = samples.vector(target, cells), samples.vector(whole, cells)
        vectors, found = [samples.vector(part, cells) for part in parts], []
        for group in [*([n] for n in range(len(parts))), *(x for x in groups if len(x) > 1)]:
            chosen = [vectors[n] for n in group]
            rest = [x - sum(column) for x, column in zip(total, zip(*chosen))]
            others = [rest] * bool(norm(rest) > tolerance(2 * digits) * norm(total))
            can_fail = len(wanted) > len(chosen + others) and any(x != 0 for vector in chosen for x in vector)
            weights = fit(wanted, chosen + others, digits) if can_fail else None
            for usual in [] if weights is None else weights[len(group) :] or [*weights, 1, -1]:
                if not same(usual / (max(map(abs, weights or [])) or 1), 0, digits):
                    odd = {
                        n: x / usual for n, x in zip(group, weights or []) if not same(x / usual, 1, digits)
                    }
                    found += [(usual, odd)] * bool(odd)
        found.sort(key=lambda x: (len(x[1]) + (not same(abs(x[0]), 1, digits)), not same(x[0], 1, digits)))
        yield from found


def _faults(
    samples: Samples, usual: Complex, odd: Weights, subject: Callable[[int], str], own: bool
) -> tuple[str, Complex | None]:
    """The text of a reweighting, and the factor that all of yours is too large by, if there is one."""
    claim, faults = samples.claim, []
    for n, weight in odd.items():
        if same(weight, -1, claim.digits):
            faults.append(f"{subject(n)} has the wrong sign relative to the rest")
        elif same(weight, 0, claim.digits):
            faults.append(f"{subject(n)} {'should not be there' if own else 'is missing'}")
        else:
            faults.append(
                f"{subject(n)} is off by the factor {text_of(1 / weight if own else weight, claim)}"
            )
    if same(abs(usual), 1, claim.digits):
        return "; ".join(faults), None
    factor = 1 / usual if own else usual
    return "; ".join((*faults, f"all of it has the constant factor {text_of(factor, claim)}")), factor


def own_terms(samples: Samples, terms: Sequence[Term]) -> Causes:
    """One of the user's terms, or several at one depth, with the wrong sign or factor."""
    claim, terms = samples.claim, terms[:_MOST_TERMS]
    if not terms:
        return
    total = claim.amplitude.total
    alone = [replace(claim, amplitude=Formula({"": term.part})) for term in terms]

    def subject(n: int) -> str:
        term = terms[n]
        has_no_pole = not denominators(alone[n].physical.total) and denominators(claim.physical.total)
        whole_diagram = term.label and term.part == claim.amplitude.diagrams.get(term.label)
        name = repr(term.label) if whole_diagram else term.text + f" of {term.label!r}" * bool(term.label)
        return f"on line {term.line}, {'the contact term' if has_no_pole else 'the term'} {name}"

    parts = [[part.yours(point) for point in samples.points] for part in alone]
    groups = [[n for n, x in enumerate(terms) if x.depth == depth] for depth in {x.depth for x in terms}]
    for usual, odd in _reweightings(samples, samples.wanted, samples.yours, parts, groups):
        text, factor = _faults(samples, usual, odd, subject, own=True)
        mends = (
            multiply(add(constant(weight, claim), multiply(MINUS, ONE)), terms[n].part)
            for n, weight in odd.items()
        )
        trial = replace(claim, amplitude=Formula({"": add(total, *mends)}))
        sign = factor is None and same(next(iter(odd.values())), -1, claim.digits)
        kind = "several" if len(odd) > 1 else "term-sign" if sign else "term"
        yield from with_fitted(kind, text, trial if factor is None else _scaled(trial, factor))


def _diagrams_of(samples: Samples, process: ModelProcess) -> Causes:
    claim = samples.claim
    momenta = (point.momenta_for(process.setup.masses) for point in samples.points)
    terms = claim.remembered(("terms", process), lambda: list(map(process.compute_terms, momenta)))
    labels = list(terms[0])
    parts = [[x[label] for x in terms] for label in labels]
    method = () if process is claim.reference else (respecified(method=process.setup.method),)
    for usual, odd in _reweightings(samples, samples.yours, samples.wanted, parts, [range(len(labels))]):
        text, factor = _faults(samples, usual, odd, lambda n: diagram_name(labels[n]), own=False)
        weights = {labels[n]: exact(x) for n, x in odd.items()}
        trial = replace(claim, changes=(*claim.changes, *method, partial(Reweighted, weights=weights)))
        kind = "several" if len(odd) > 1 else "diagram"
        yield from with_fitted(kind, text, trial if factor is None else _scaled(trial, factor))


def our_diagrams(samples: Samples) -> Causes:
    """Diagrams of the reference, by any method that has them, that are missing or have a wrong factor."""
    claim, legs = samples.claim, len(samples.setup.legs)
    others = (
        claim.remembered(("methods", claim.reference), lambda: other_methods(claim.reference))
        if legs <= 4
        else []
    )
    for process in (claim.reference, *others) if legs <= _MOST_LEGS else ():
        yield from _diagrams_of(samples, process)
