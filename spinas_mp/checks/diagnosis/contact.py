"""The cause that a formula is right up to a contact term: a polynomial in brackets, which a fit finds."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from gmpy2 import mpq

from ...amplitudes.setup import Setup
from ...compiler.formula import Formula
from ...notation.expression import ONE, Chain, Expression, Sum, Symbol, add, multiply
from ...notation.parser import parse
from ...notation.printer import text
from ...numeric.backend import Complex
from ...numeric.numbers import cdouble
from ..comparison import Cell, Samples
from ..fitting import Span, norm, tolerance
from .factors import Causes, constant, text_of, with_fitted
from .poles import denominators

_MOST_MONOMIALS = 160  # for one combination of massless helicities; a fit costs their cube
_MOST_MOMENTA = 2  # beyond those that the spinors hold
_SPARE_VALUES = 12  # beyond one for each monomial, so that a fit can fail
_MOST_SHOWN = 4

Slot = tuple[int, tuple[bool, ...]]  # a leg, and what its spinor may be: an angle one (True) or a square one


def _products(slots: Sequence[Slot], momenta: int, legs: int) -> Iterator[tuple[Chain, ...]]:
    """Every way to pair the spinors up, with this many momenta between them."""
    if not slots:
        yield from [()] * (not momenta)
        return
    (left, kinds), *rest = slots
    for right, others in dict.fromkeys(rest):
        remaining = [*rest]
        remaining.remove((right, others))
        between = [k for k in range(1, legs + 1) if k not in (left, right)][:-1]  # momentum is conserved
        for angle, other in itertools.product(kinds, others):
            if angle == other and left != right:
                chains = [Chain(angle, left, (), right)]
            else:
                chains = [Chain(angle, left, (((k, mpq(1)),),), right) for k in between * (angle != other)]
            for chain in chains if momenta >= (angle != other) else ():
                for tail in _products(remaining, momenta - len(chain.momenta), legs):
                    yield chain.ordered()[1], *tail


def _monomials(setup: Setup, label: Sequence[int]) -> list[Expression]:
    """Those with the massless helicities of this label, by rising mass dimension, as far as they fit."""
    slots: list[Slot] = []
    for n, (leg, helicity) in enumerate(zip(setup.legs, label)):
        angle = (helicity < 0) == (n < setup.incoming)
        slots += [(n + 1, (True, False) if leg.mass else (angle,))] * leg.spin
    found: list[Expression] = []
    for momenta in range(_MOST_MOMENTA + 1):
        invariants = [Symbol("s"), Symbol("t")] if momenta == 2 and len(setup.legs) == 4 else []
        level: dict[frozenset[tuple[Chain, int]], Expression] = {}
        for chains in _products(slots, momenta, len(setup.legs)):
            level.setdefault(frozenset((x, chains.count(x)) for x in chains), multiply(ONE, *chains))
            if len(found) + len(level) > _MOST_MONOMIALS:
                return found
        plain = [x for x in found if " p" not in text(x).replace("|p", " p")]
        found += [*level.values(), *(multiply(x, y) for x in invariants for y in plain)]
    return found


def _missing(samples: Samples, cells: Sequence[Cell]) -> list[tuple[Complex, Expression]] | None:
    """What to add to yours in one sector of massless helicities, if a contact term will do."""
    claim, setup = samples.claim, samples.setup
    columns, digits = sorted({column for _, column in cells}), claim.digits
    size = norm(samples.vector(samples.wanted, cells)) + norm(samples.vector(samples.yours, cells))
    phases = [cdouble(1), cdouble(-1), cdouble(0, 1), cdouble(0, -1)]
    for phase in phases:
        pairs = zip(samples.vector(samples.wanted, cells), samples.vector(samples.yours, cells))
        if norm([phase * a - b for a, b in pairs]) <= tolerance(digits) * size:
            return []
    if not samples.nonzero.intersection(cells) and not set(samples.covered).intersection(cells):
        return []
    monomials = _monomials(setup, list(setup.helicities)[columns[0]])
    places = list(itertools.product(range(len(samples.points)), columns))
    Random(claim.seed).shuffle(places)
    places = places[: 2 * len(monomials) + _SPARE_VALUES]
    colours = [parse(name) if len(setup.colour_structures) > 1 else ONE for name in setup.colour_structures]
    trials = (replace(claim, amplitude=Formula({"": multiply(colours[0], x)})) for x in monomials)
    span = Span([[trial.yours(samples.points[n])[0][c] for n, c in places] for trial in trials], digits)
    for phase in phases:
        terms = []
        for row in sorted({row for row, _ in cells}):
            gap = [phase * samples.wanted[n][row][c] - samples.yours[n][row][c] for n, c in places]
            weights = span.weights(gap) if norm(gap) > tolerance(digits) * size else []
            if weights is None:
                break
            noise = tolerance(digits + 20) * max(map(abs, weights), default=0)
            terms += [(w, multiply(colours[row], x)) for w, x in zip(weights, monomials) if abs(w) > noise]
        else:
            return terms
    return None


def contact_term(samples: Samples) -> Causes:
    """The polynomial that the formula lacks, if all else is right."""
    claim, terms = samples.claim, []
    for cells in samples.sectors():
        if (found := _missing(samples, cells)) is None:
            return
        terms += found
    if not terms:
        return
    total, physical = claim.amplitude.total, claim.physical.total
    top = physical.terms if isinstance(physical, Sum) else (physical,)
    state = "wrong" if any(not denominators(term) for term in top) else "missing"
    shown = [f"({text_of(w, claim).rpartition(' = ')[2]}) {text(x)}" for w, x in terms[:_MOST_SHOWN]]
    more = [f"{len(terms) - _MOST_SHOWN} more such terms"] * (len(terms) > _MOST_SHOWN)
    mended = add(total, *(multiply(constant(w, claim), x) for w, x in terms))
    yield from with_fitted(
        "contact",
        f"the contact term is {state}: it passes if you add {' + '.join(shown + more)}",
        replace(claim, amplitude=Formula({"": mended})),
    )
