"""Production and decay, joined by contracting the spin indices of the particle between them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import InputError
from ..kinematics.lorentz import out_of_rest_frame
from ..kinematics.momentum import Momentum
from ..kinematics.point import Point
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend
from ..numeric.numbers import ldouble
from .model_process import ModelProcess
from .spins import lowering_sign


class Joined(NamedTuple):
    """The legs are those of the production, with each decaying one replaced by its products."""

    momenta: tuple[Momentum, ...]
    amplitudes: dict[tuple[int, ...], list[Complex]]  # for each colour structure of the production
    amp2: Real


def join_decays(production: ModelProcess, decays: Mapping[int, tuple[ModelProcess, Point]]) -> Joined:
    """Let outgoing legs decay, each at a point given in its rest frame, keeping all spin correlations.

    The resonant propagators are left out. The symmetry factors are those of the separate processes.
    """
    setup, backend = production.setup, active_backend()
    momenta = [[p] for p in production.momenta()]
    # For each leg: the helicities that end up in the result → its amplitude by the leg's own helicity.
    ends: list[dict[tuple[int, ...], dict[int, Complex]]] = [
        {(h,): {h: 1} for h in x.helicities} for x in setup.legs
    ]
    factor = setup.selection()[1]
    for number, (decay, point) in decays.items():
        if number not in range(setup.incoming + 1, len(setup.legs) + 1):
            raise InputError(f"leg {number} is not an outgoing leg of {production.name}")
        leg = setup.legs[number - 1]
        if (decay.setup.incoming, decay.setup.legs[0], len(decay.setup.colour_structures)) != (1, leg, 1):
            raise InputError(
                f"leg {number} needs a decay of {leg.name}, of the same mass, with one colour structure"
            )
        decay.set_momenta(point)
        parent = momenta[number - 1][0]
        momenta[number - 1] = [out_of_rest_frame(p, parent, ldouble(leg.mass)) for p in decay.momenta()[1:]]
        decay.set_momenta(parent, *momenta[number - 1])
        ends[number - 1] = {}
        for (own, *products), value in zip(decay.setup.helicities, decay.amplitudes()[0]):
            # An outgoing helicity h is the upper index -h; the decay gets that index as a lower one.
            ends[number - 1].setdefault(tuple(products), {})[own] = lowering_sign(-own, leg.spin) * value
        factor *= decay.setup.colour_matrix[0][0] * decay.setup.selection()[1] * len(leg.helicities)
    amplitudes, produced = {}, production.amplitudes()
    for choice in itertools.product(*(end.items() for end in ends)):
        inner = itertools.product(*(values.items() for _, values in choice))
        weights = {
            setup.helicities[tuple(h for h, _ in x)]: math.prod(value for _, value in x) for x in inner
        }
        amplitudes[sum((helicities for helicities, _ in choice), ())] = [
            sum(row[column] * weight for column, weight in weights.items()) for row in produced
        ]
    squares = setup.colour_sum(list(zip(*amplitudes.values())))
    return Joined(
        tuple(p for group in momenta for p in group), amplitudes, sum(squares) * backend.from_rational(factor)
    )
