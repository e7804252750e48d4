"""A process of five or more legs, by on-shell recursion."""

from __future__ import annotations

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from random import Random
from typing import NamedTuple, TypeAlias

from ..amplitudes.formula_process import mirror, paper_labels
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, UnresolvedError
from ..kinematics.complex_legs import Draw, LegSpinors, determinant
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend, pole_noise, working_bits
from ..numeric.conversion import to_rational
from ..numeric.decimals import binary_exponent
from ..spinors.basis import angle_basis
from .colour import ColourBasis, Links, renamed
from .guard import converted, guarded, restored
from .plan import Plan
from .recursion import add_multiple, amplitudes
from .seed import Labels, Parts
from .shift import random_numbers, total
from .states import Zeta, turned, weights

MAX_COST = 10**8  # formulas evaluated in one call
FORMULAS_PER_SECOND = 10_000  # for the estimate in a refusal
_ATTEMPTS = 5  # shifts that are tried before a point counts as degenerate
_GUARD_BITS = 96
_SPARE_BITS = 16  # by which two shifts must agree beyond the working precision
_POWERS_LOST = 3  # for each leg past four: the powers of energy over mass that typically cancel

_Spins: TypeAlias = tuple[int, ...]  # all-incoming labels
_Found: TypeAlias = dict[_Spins, Parts]
# From legs, and a source of random numbers: amplitudes, and pairs that two shifts gave for one of them.
_Job: TypeAlias = Callable[[Sequence[LegSpinors], Draw], tuple[_Found, list[tuple[Parts, Parts]]]]


class Generic(NamedTuple):
    """One generic spin state: rows[colour] is the sum of weights[column] × amplitudes()[colour][column]."""

    weights: dict[int, Complex]
    rows: list[Complex]


class RecursionProcess(ModelProcess):
    """Write `define`. Results are good to the working precision, relative to the largest amplitude.

    Floating-point back ends work with guard digits, and accept a result when a second shift confirms it.
    Balls need no second shift: they prove that every propagator falls off.
    """

    @abstractmethod
    def define(self, spec: ProcessSpec) -> tuple[Setup, Plan, ColourBasis]:
        """What the process is, its poles, and the colour structures that the setup names."""

    def configure(self, spec: ProcessSpec) -> Setup:
        """Take what `define` gives."""
        setup, self._plan, basis = self.define(spec)
        from_zero = {leg + 1: leg for leg in range(len(setup.legs))}
        self._rows: dict[Links, int] = {renamed(x, from_zero): row for row, x in enumerate(basis.links)}
        self._columns = {spins: column for column, spins in enumerate(paper_labels(setup))}
        self._spins = [sorted(set(spins)) for spins in zip(*self._columns)]
        return setup

    @property
    def cost(self) -> int:
        """At most how many three- and four-point formulas one table of amplitudes evaluates."""
        massive = math.prod(leg.spin + 1 for leg in self.setup.legs if leg.mass)
        massless = math.prod(len(leg.helicities) for leg in self.setup.legs if not leg.mass)
        return self._plan.cost * (massive + 1) * massless

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """Every helicity, from 2s + 1 pure states of each massive leg."""
        check_cost(self.name, self.cost)
        table = [[active_backend().i * 0] * len(self._columns) for _ in self._rows]
        for spins, parts in self._run(momenta, self._all_states).items():
            if spins in self._columns:
                for row, value in zip(table, self._by_colour(parts)):
                    row[self._columns[spins]] = value
        return table

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        """The largest amplitude, times the factor by which the nearest pole amplifies rounding."""
        table = self._table() if momenta is self.momenta() else self.compute(momenta)
        legs = self._legs(momenta)
        largest = max(_negligible(legs, working_bits()), *(abs(x) for row in table for x in row))
        return [[largest * self._conditioning(legs)] * len(row) for row in table]

    def generic(self, seed: int = 0, most: int | None = None) -> list[Generic]:
        """The amplitude with each massive leg in a random state, which mixes all of its helicities.

        One shift cannot mix a massless leg's helicities, so there is one result for each combination of
        those, or for `most` combinations drawn at random. The same holds for a polarised massive leg.
        """
        draw, legs = random_numbers(seed), self.setup.legs
        zetas = {n: (draw(), draw()) for n, x in enumerate(legs) if x.mass and not x.polarisation}
        choices = list(itertools.product(*([0] if n in zetas else x for n, x in enumerate(self._spins))))
        if most is not None and most < len(choices):
            choices = Random(seed).sample(choices, most)
        check_cost(self.name, 2 * len(choices) * self._plan.cost)

        def job(spinors: Sequence[LegSpinors], draw: Draw) -> tuple[_Found, list[tuple[Parts, Parts]]]:
            states = {n: (converted(minus), converted(plus)) for n, (minus, plus) in zetas.items()}
            found = {x: self._in_state(spinors, x, states, draw) for x in choices}
            checked = () if active_backend().balls else choices
            return found, [(found[x], self._in_state(spinors, x, states, draw)) for x in checked]

        found, results = self._run(self.momenta(), job), []
        for choice in choices:
            shares = {self._columns[spins]: x for spins, x in self._weights(choice, zetas).items()}
            results.append(Generic(shares, self._by_colour(found[choice])))
        return results

    def _weights(self, spins: _Spins, zetas: Mapping[int, Zeta]) -> dict[_Spins, Complex]:
        """Of each combination of helicities, in the state where some legs have a ζ, and the rest `spins`."""
        one, legs = 1 + active_backend().i * 0, self.setup.legs
        each = (weights(zetas[n], legs[n].spin) if n in zetas else {x: one} for n, x in enumerate(spins))
        return {
            labels: math.prod(factors)
            for labels, factors in (zip(*x) for x in itertools.product(*(leg.items() for leg in each)))
        }

    def _in_state(
        self, legs: Sequence[LegSpinors], spins: _Spins, zetas: Mapping[int, Zeta], draw: Draw
    ) -> Parts:
        fields = self._plan.fields
        labels: Labels = tuple(
            x.spin if n in zetas else None if x.mass else spins[n] for n, x in enumerate(fields)
        )
        spinors = [turned(leg, zetas[n]) if n in zetas else leg for n, leg in enumerate(legs)]
        wanted = tuple(x for x, label in zip(spins, labels) if label is None)
        return amplitudes(self._plan, spinors, labels, draw).get(wanted, {})

    def _all_states(self, legs: Sequence[LegSpinors], draw: Draw) -> tuple[_Found, list[tuple[Parts, Parts]]]:
        massive = [n for n, x in enumerate(self._plan.fields) if x.mass]
        found: _Found = {}
        pairs = []
        for labels in itertools.product(*([None] if n in massive else x for n, x in enumerate(self._spins))):
            for opened, parts in amplitudes(self._plan, legs, labels, draw).items():
                rest = iter(opened)
                found[tuple(next(rest) if x is None else x for x in labels)] = parts
            if not active_backend().balls:  # one more state, with a shift of its own, checks all of these
                spins, zetas = tuple(x or 0 for x in labels), {n: (draw(), draw()) for n in massive}
                combined: Parts = {}
                for key, weight in self._weights(spins, zetas).items():
                    add_multiple(combined, weight, found.get(key, {}))
                pairs.append((combined, self._in_state(legs, spins, zetas, draw)))
        return found, pairs

    def _run(self, momenta: tuple[Momentum, ...], job: _Job) -> _Found:
        legs, bits, balls = self._legs(momenta), working_bits(), active_backend().balls
        self._conditioning(legs)
        lightest = min((mass for mass in self._masses() if mass > 0), default=_energy(legs))
        boost = max(0, binary_exponent(to_rational(_energy(legs) / lightest)))
        guard, reason = _GUARD_BITS + _POWERS_LOST * (len(legs) - 4) * boost, "two shifts disagree"
        for attempt in range(_ATTEMPTS):
            try:
                if balls:
                    return job(legs, random_numbers(attempt + 1))[0]
                with guarded(bits + guard):
                    draw = random_numbers(attempt + 1)
                    exact = restored(legs, self.setup.masses, draw)
                    found, pairs = job(exact, draw)
                    missing = _bits_missing(found, pairs, _negligible(exact, bits), bits + _SPARE_BITS)
                if missing <= 0:
                    return {
                        spins: {k: converted(x) for k, x in parts.items()} for spins, parts in found.items()
                    }
                guard += _GUARD_BITS + (missing if missing < bits else bits + guard)
            except (UnresolvedError, ZeroDivisionError) as error:
                guard, reason = 2 * guard, str(error)
        raise UnresolvedError(
            f"the point is degenerate for each of {_ATTEMPTS} shifts ({reason}); "
            "move it, or use --method feynman"
        )

    def _legs(self, momenta: tuple[Momentum, ...]) -> list[LegSpinors]:
        legs, zero = [], active_backend().i * 0
        for n, (momentum, mass) in enumerate(zip(momenta, self._masses())):
            angles = tuple(zero + x for x in angle_basis(mirror(momentum), mass).entries)
            leg = LegSpinors(angles, tuple(x.conjugate() for x in angles))
            legs.append(leg if n < self.setup.incoming else leg.reversed())
        return legs

    def _conditioning(self, legs: Sequence[LegSpinors]) -> Real:
        """The largest ratio of a denominator's terms to itself. A pole raises UnresolvedError."""
        worst, scale, momenta = active_backend().zero + 1, _energy(legs) ** 2, [x.matrix() for x in legs]
        for cut in self._plan.cuts:
            size = abs(determinant(total([momenta[n] for n in cut.channel])) - cut.mass() ** 2)
            if not size > pole_noise() * scale:
                numbers = ", ".join(str(n + 1) for n in cut.channel)
                raise UnresolvedError(
                    f"the point is on a pole: the {cut.field.label} between the legs {numbers} and the "
                    "others is on shell; move the point, or give the particle a width"
                )
            worst = max(worst, scale / size)
        return worst

    def _by_colour(self, parts: Parts) -> list[Complex]:
        rows = [active_backend().i * 0] * len(self._rows)
        for (_, links), value in parts.items():
            rows[self._rows[links]] += value
        return rows


def check_cost(name: str, cost: int) -> None:
    """Refuse a job of more than MAX_COST formulas."""
    if cost > MAX_COST:
        raise InputError(
            f"the recursion for {name} would evaluate up to {cost:.0e} formulas, which takes about "
            f"{cost / FORMULAS_PER_SECOND / 3600:.0f} hours, and the limit is {MAX_COST:.0e}; fix some "
            "polarisations or coupling orders, or use --method feynman"
        )


def _energy(legs: Sequence[LegSpinors]) -> Real:
    return sum(abs(leg.momentum()[0]) for leg in legs)


def _negligible(legs: Sequence[LegSpinors], bits: int) -> Real:
    """An amplitude this small may vanish identically, so that its noise is all there is."""
    return _energy(legs) ** (4 - len(legs)) / 2**bits


def _bits_missing(found: _Found, pairs: list[tuple[Parts, Parts]], floor: Real, bits: int) -> int:
    """By how many bits two shifts fall short of agreeing to `bits`, relative to the largest amplitude."""
    values = [abs(x) for parts in found.values() for x in parts.values()]
    misses = [abs(a.get(key, 0) - b.get(key, 0)) for a, b in pairs for key in a.keys() | b.keys()]
    if not all(map(active_backend().is_finite, values + misses)):
        raise UnresolvedError("a residue is not finite")
    return bits + binary_exponent(to_rational(max(misses) / max([floor, *values]))) if any(misses) else 0
