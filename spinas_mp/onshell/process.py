"""A process of five or more legs, by on-shell recursion."""

from __future__ import annotations

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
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
from ..numeric.context import active_backend, pole_noise
from ..spinors.basis import angle_basis
from .colour import ColourBasis, Links, renamed
from .guard import confirmed, converted, energy
from .helicities import Found, Spins, all_states, in_state, state_weights
from .plan import Plan
from .seed import Parts
from .shift import random_numbers, total

MAX_COST = 10**8  # formulas evaluated in one call
FORMULAS_PER_SECOND = 10_000  # for the estimate in a refusal

_Job: TypeAlias = Callable[[Collection[int], Sequence[LegSpinors], Draw], Found]


class Generic(NamedTuple):
    """One generic spin state: rows[colour] is the sum of weights[column] × amplitudes()[colour][column]."""

    weights: dict[int, Complex]
    rows: list[Complex]


class RecursionProcess(ModelProcess):
    """Write `define`. Results are good to the working precision, relative to the largest amplitude.

    Floating-point back ends work with guard digits, and accept a result when a second evaluation
    confirms it. Balls need none: they prove that every propagator falls off.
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
        return self._table_cost(self._openings()[0])

    def _table_cost(self, opened: Collection[int]) -> int:
        states = math.prod(self._plan.fields[n].spin + 1 for n in opened)
        others = math.prod(len(spins) for n, spins in enumerate(self._spins) if n not in opened)
        return self._plan.cost * (states + 1) * others

    def _openings(self) -> list[frozenset[int]]:
        """The sets of opened legs to try. Helicity states are degenerate for legs that lie back to back."""
        massive = [(n, x.spin and x.polarisation) for n, x in enumerate(self.setup.legs) if x.mass]
        counts = 0, self.setup.incoming, len(self.setup.legs)
        sets = (frozenset(n for n, polarised in massive if n < count or not polarised) for count in counts)
        return list(dict.fromkeys(sets))

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """Every helicity, from 2s + 1 pure states of each massive leg that is not polarised."""

        def job(opened: Collection[int], legs: Sequence[LegSpinors], draw: Draw) -> Found:
            check_cost(self.name, self._table_cost(opened))
            return all_states(self._plan, self._spins, opened, legs, draw)

        table = [[active_backend().i * 0] * len(self._columns) for _ in self._rows]
        for spins, parts in self._run(momenta, job).items():
            if spins in self._columns:
                for row, value in zip(table, self._by_colour(parts)):
                    row[self._columns[spins]] = value
        return table

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        """The largest amplitude, or the size that its dimension suggests, magnified by the nearest pole."""
        table = self._table() if momenta is self.momenta() else self.compute(momenta)
        legs = self._legs(momenta)
        largest = max(energy(legs) ** (4 - len(legs)), *(abs(x) for row in table for x in row))
        return [[largest * self._conditioning(legs)] * len(row) for row in table]

    def generic(self, seed: int = 0, most: int | None = None) -> list[Generic]:
        """The amplitude with each massive leg in a random state, which mixes all of its helicities.

        One shift cannot mix a massless leg's helicities, so there is one result for each combination of
        those, or for `most` combinations drawn at random. The same holds for a polarised massive leg.
        This is for comparisons: unlike a table, a result that depends on the shift is not refused.
        """
        draw, legs = random_numbers(seed), self.setup.legs
        zetas = {n: (draw(), draw()) for n, x in enumerate(legs) if x.mass and x.spin and not x.polarisation}
        choices = list(itertools.product(*([0] if n in zetas else x for n, x in enumerate(self._spins))))
        if most is not None and most < len(choices):
            choices = Random(seed).sample(choices, most)

        def job(opened: Collection[int], spinors: Sequence[LegSpinors], draw: Draw) -> Found:
            each = math.prod(legs[n].spin + 1 for n in opened if n not in zetas)
            check_cost(self.name, 2 * len(choices) * each * self._plan.cost)
            states = {n: (converted(minus), converted(plus)) for n, (minus, plus) in zetas.items()}
            return Found({x: in_state(self._plan, x, states, opened, spinors, draw) for x in choices}, [])

        found, results = self._run(self.momenta(), job), []
        for choice in choices:
            shares = {
                self._columns[x]: weight for x, weight in state_weights(self._plan, choice, zetas).items()
            }
            results.append(Generic(shares, self._by_colour(found[choice])))
        return results

    def _run(self, momenta: tuple[Momentum, ...], job: _Job) -> dict[Spins, Parts]:
        legs = self._legs(momenta)
        self._conditioning(legs)
        *cheaper, safest = self._openings()
        for opened in cheaper:
            with suppress(UnresolvedError):
                return confirmed(partial(job, opened), legs, self.setup.masses)
        return confirmed(partial(job, safest), legs, self.setup.masses)

    def _legs(self, momenta: tuple[Momentum, ...]) -> list[LegSpinors]:
        legs, zero = [], active_backend().i * 0
        for n, (momentum, mass) in enumerate(zip(momenta, self._masses())):
            angles = tuple(zero + x for x in angle_basis(mirror(momentum), mass).entries)
            leg = LegSpinors(angles, tuple(x.conjugate() for x in angles))
            legs.append(leg if n < self.setup.incoming else leg.reversed())
        return legs

    def _conditioning(self, legs: Sequence[LegSpinors]) -> Real:
        """The largest ratio of a denominator's terms to itself. A pole raises UnresolvedError."""
        worst, scale, momenta = active_backend().zero + 1, energy(legs) ** 2, [x.matrix() for x in legs]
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
