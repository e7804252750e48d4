"""The amplitudes of all spin states, or of some generic ones."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ..kinematics.complex_legs import Draw, LegSpinors
from ..numeric.backend import Complex
from ..numeric.context import active_backend
from .plan import Plan
from .recursion import add_multiple, amplitudes
from .seed import Parts
from .states import Zeta, turned, weights

Spins: TypeAlias = tuple[int, ...]  # a doubled spin for each leg, with all legs coming in


class Found(NamedTuple):
    """Amplitudes by their spins, and pairs of values that different shifts gave for one state."""

    amplitudes: dict[Spins, Parts]
    pairs: list[tuple[Parts, Parts]]


def state_weights(plan: Plan, spins: Spins, zetas: Mapping[int, Zeta]) -> dict[Spins, Complex]:
    """Of each combination of helicities, in the state where some legs have a ζ, and the rest `spins`."""
    one = 1 + active_backend().i * 0
    each = (weights(zetas[n], plan.fields[n].spin) if n in zetas else {x: one} for n, x in enumerate(spins))
    combinations = (zip(*x) for x in itertools.product(*(leg.items() for leg in each)))
    return {labels: math.prod(factors) for labels, factors in combinations}


def some_states(
    plan: Plan, choices: Sequence[Spins], zetas: Mapping[int, Zeta], legs: Sequence[LegSpinors], draw: Draw
) -> Found:
    """The states in which some legs have a ζ, and the rest each of these `choices` of spins."""
    return Found({spins: _in_state(plan, spins, zetas, legs, draw) for spins in choices}, [])


def all_states(plan: Plan, spins: Sequence[Sequence[int]], legs: Sequence[LegSpinors], draw: Draw) -> Found:
    """Every state of the massive legs, with each of the `spins` that a massless leg may have."""
    massive, found = [n for n, x in enumerate(plan.fields) if x.mass], Found({}, [])
    for labels in itertools.product(*([None] if n in massive else x for n, x in enumerate(spins))):
        for opened, parts in amplitudes(plan, legs, labels, draw).items():
            rest = iter(opened)
            found.amplitudes[tuple(next(rest) if x is None else x for x in labels)] = parts
        if not active_backend().balls:  # one more state, with a shift of its own, checks all of these
            fixed, zetas = tuple(x or 0 for x in labels), {n: (draw(), draw()) for n in massive}
            combined: Parts = {}
            for key, weight in state_weights(plan, fixed, zetas).items():
                add_multiple(combined, weight, found.amplitudes.get(key, {}))
            found.pairs.append((combined, _in_state(plan, fixed, zetas, legs, draw)))
    return found


def _in_state(
    plan: Plan, spins: Spins, zetas: Mapping[int, Zeta], legs: Sequence[LegSpinors], draw: Draw
) -> Parts:
    """A massive leg without a ζ is evaluated in all its states, and its own is picked out."""
    labels = tuple(x.spin if n in zetas else None if x.mass else spins[n] for n, x in enumerate(plan.fields))
    spinors = [turned(leg, zetas[n]) if n in zetas else leg for n, leg in enumerate(legs)]
    wanted = tuple(x for x, label in zip(spins, labels) if label is None)
    return amplitudes(plan, spinors, labels, draw).get(wanted, {})
