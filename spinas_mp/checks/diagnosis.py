"""Why two sets of amplitudes differ: a constant factor, signs by helicity, or single diagrams."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import mpmath

from ..amplitudes.setup import Setup
from ..numeric.backend import Complex

Vector = Sequence[Complex]  # amplitudes of several points and colour structures; the helicity runs fastest


class Finding(NamedTuple):
    text: str
    phases: Sequence[Complex] | None = None  # by helicity, if the difference is only a convention


class Diagnosis:
    """It runs on mpmath, at more than twice the digits asked for."""

    def __init__(self, setup: Setup, yours: Vector, reference: Vector, digits: int) -> None:
        self._setup, self._yours, self._reference = setup, yours, reference
        self._tolerance = mpmath.mpf(10) ** -digits

    def _same(self, a: Complex, b: Complex) -> bool:
        return bool(abs(a - b) <= self._tolerance * max(abs(a), abs(b), 1))

    def _text(self, factor: Complex) -> str:
        """Twelve digits, of the factor or of its distance from ±1."""
        for sign in (1, -1):
            if abs(factor - sign) < mpmath.mpf(10) ** -6 and not self._same(factor, sign):
                return f"{sign} + {self._text(factor - sign)}".replace("+ -", "- ")
        return str(mpmath.nstr(mpmath.chop(factor, abs(factor) * mpmath.mpf(10) ** -12), 12)).removesuffix(
            ".0"
        )

    def _fit(self, target: Vector, basis: Sequence[Vector]) -> list[Complex] | None:
        """Constants that make the target out of these vectors, if there are any."""
        norms = [mpmath.norm(vector) for vector in basis]
        if not all(norms):
            return None
        units = [[x / norm for x in vector] for vector, norm in zip(basis, norms)]
        gram = mpmath.matrix([[mpmath.fdot(b, a, conjugate=True) for b in units] for a in units])
        try:
            weights = mpmath.lu_solve(gram, [mpmath.fdot(target, a, conjugate=True) for a in units])
        except (ZeroDivisionError, TypeError):
            return None
        left = [x - mpmath.fdot(weights, column) for x, column in zip(target, zip(*units))]
        fits = mpmath.norm(left) <= self._tolerance * mpmath.norm(target)
        return [weight / norm for weight, norm in zip(weights, norms)] if fits else None

    def overall(self) -> Finding | None:
        (factor,) = self._fit(self._yours, [self._reference]) or [None]
        if factor is None:
            return None
        if self._same(abs(factor), 1):
            return Finding(
                f"yours differs by the overall phase {self._text(factor)}, a convention",
                [factor] * len(self._setup.helicities),
            )
        hint = "; did a constant pass through a float?" * (1e-19 < abs(abs(factor) - 1) < 1e-14)
        return Finding(f"yours is the reference times the constant factor {self._text(factor)}{hint}")

    def by_helicity(self) -> Finding | None:
        labels, factors = list(self._setup.helicities), {}
        noise = mpmath.norm(self._reference) * self._tolerance**2
        for column, label in enumerate(labels):
            yours, reference = self._yours[column :: len(labels)], self._reference[column :: len(labels)]
            if max(mpmath.norm(yours), mpmath.norm(reference)) > noise:
                (factors[label],) = self._fit(yours, [reference]) or [None]
        if not factors or None in factors.values():
            return None
        # Each massless leg's helicity states may have any phase; a massive leg's are tied by rotations.
        free = [n for n, leg in enumerate(self._setup.legs) if not leg.mass and leg.spin]
        start, overall = next(iter(factors.items()))
        for turns in itertools.product((1, -1, 1j, -1j), repeat=len(free)):
            phases = {
                h: overall * mpmath.fprod(x for n, x in zip(free, turns) if h[n] != start[n]) for h in labels
            }
            if self._same(abs(overall), 1) and all(self._same(factors[h], phases[h]) for h in factors):
                text = "yours differs by phases of the massless legs' helicity states, a convention"
                return Finding(text, list(phases.values()))
        shown = [
            f"{label} times {self._text(x)}" for label, x in factors.items() if not self._same(x, overall)
        ]
        return Finding(
            f"each helicity is off by a constant: {start} times {self._text(overall)}, but "
            + ", ".join(shown[:4])
        )

    def by_diagram(self, terms: Mapping[str, Vector], own: bool) -> Finding | None:
        """`terms` add up to yours if they are your own, and otherwise to the reference."""
        target, whole = (self._reference, self._yours) if own else (self._yours, self._reference)
        terms = {label: term for label, term in terms.items() if any(term)}
        found: list[tuple[Complex, dict[str, Complex]]] = []
        for label, term in terms.items():
            if fit := self._fit(target, [[a - b for a, b in zip(whole, term)], term]):
                found.append((fit[0], {label: fit[1]}))
        if not found and (fit := self._fit(target, list(terms.values()))):
            found = [(usual, {k: x for k, x in zip(terms, fit) if not self._same(x, usual)}) for usual in fit]
        found = [x for x in found if not self._same(x[0], 0)]
        if not found:
            return None
        usual, odd = min(found, key=lambda x: (len(x[1]), abs(x[0] - 1)))
        faults = [self._fault(label, weight / usual, own) for label, weight in odd.items()]
        if not self._same(abs(usual), 1):
            faults.append(f"all of it has the constant factor {self._text(1 / usual if own else usual)}")
        return Finding("; ".join(faults))

    def _fault(self, label: str, weight: Complex, own: bool) -> str:
        subject = f"your term {label!r}" if own else f"the diagram {label!r}"
        if self._same(weight, -1):
            return f"{subject} has the wrong sign relative to the rest"
        if self._same(weight, 0):
            return f"{subject} {'should not be there' if own else 'is missing'}"
        factor = 1 / weight if own else weight
        return f"{subject} is off by the factor {self._text(factor)}"
