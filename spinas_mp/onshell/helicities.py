"""The amplitudes of all spin states, or of some generic ones.

An `opened` leg is massive, and gets all its helicities from 2s + 1 random pure states. Any other leg is
shifted in the very state that is asked for, which is cheaper, but can be degenerate.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Mapping, Sequence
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


def in_state(
    plan: Plan,
    spins: Spins,
    zetas: Mapping[int, Zeta],
    opened: Collection[int],
    legs: Sequence[LegSpinors],
    draw: Draw,
) -> Parts:
    """The amplitude where some legs have a ζ, and the rest `spins`."""
    fields = enumerate(plan.fields)
    labels = tuple(x.spin if n in zetas else None if n in opened else spins[n] for n, x in fields)
    spinors = [turned(leg, zetas[n]) if n in zetas else leg for n, leg in enumerate(legs)]
    wanted = tuple(x for x, label in zip(spins, labels) if label is None)
    return amplitudes(plan, spinors, labels, draw).get(wanted, {})


def all_states(
    plan: Plan,
    spins: Sequence[Sequence[int]],
    opened: Collection[int],
    legs: Sequence[LegSpinors],
    draw: Draw,
) -> Found:
    """Every state of the opened legs, with each of the `spins` that another leg may have."""
    found = Found({}, [])
    for labels in itertools.product(*([None] if n in opened else x for n, x in enumerate(spins))):
        for components, parts in amplitudes(plan, legs, labels, draw).items():
            rest = iter(components)
            found.amplitudes[tuple(next(rest) if x is None else x for x in labels)] = parts
        if not active_backend().balls:  # one more state, with a shift of its own, checks all of these
            fixed, zetas = tuple(x or 0 for x in labels), {n: (draw(), draw()) for n in opened}
            combined: Parts = {}
            for key, weight in state_weights(plan, fixed, zetas).items():
                add_multiple(combined, weight, found.amplitudes.get(key, {}))
            found.pairs.append((combined, in_state(plan, fixed, zetas, (), legs, draw)))
    return found
