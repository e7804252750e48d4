"""Momenta of other masses, moved to given ones, as a shower does when it reshuffles an event."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import gmpy2

from ..errors import InputError
from ..numeric.backend import Real
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, ldouble
from .lorentz import into_rest_frame, out_of_rest_frame
from .momentum import Momentum, dot
from .projection import Rounded, check_conservation
from .recipes import with_energy

_SPARE_DIGITS = 40  # cover the squared boost of any collider's event


def rescaled(rounded: Rounded, masses: Sequence[Exact], incoming: int) -> Rounded:
    """Keep the total momentum, and in its rest frame every direction: one factor scales each side's momenta.

    Where a side has one leg, the total keeps its velocity and takes that leg's mass.
    """
    check_conservation(rounded, incoming)
    with locked_precision(2 * rounded.digits + _SPARE_DIGITS, backend="gmpy2"):
        given = [tuple(map(ldouble, p)) for p in rounded.values]
        wanted = [ldouble(mass) for mass in masses]
        total = tuple(map(sum, zip(*given[:incoming])))
        if not dot(total, total) > 0:
            raise InputError("the momenta cannot be rescaled: their total has no rest frame")
        mass, sides = gmpy2.sqrt(dot(total, total)), (slice(incoming), slice(incoming, None))
        energy = next((wanted[side][0] for side in sides if len(wanted[side]) == 1), mass)
        at_rest = [into_rest_frame(p, total, mass) for p in given]
        scaled = [p for side in sides for p in _scaled(at_rest[side], wanted[side], energy)]
        values = tuple(tuple(map(to_rational, out_of_rest_frame(p, total, mass))) for p in scaled)
    shift = max(abs(a - b) for p, q in zip(rounded.values, values) for a, b in zip(p, q))
    return replace(rounded, values=values, rescaled_by=shift)


def _scaled(momenta: Sequence[Momentum], masses: Sequence[Real], energy: Real) -> list[Momentum]:
    """The momenta of one side, in its rest frame, scaled so that their energies add up to this one."""
    squares = [sum(x * x for x in p[1:]) for p in momenta]
    if len(momenta) == 1 and energy:
        return [(energy, *[energy * 0] * 3)]
    if not (sum(masses) < energy and all(squares)):
        needed, found = (short_text(to_rational(x)) for x in (sum(masses), energy))
        raise InputError(
            f"the momenta cannot be rescaled to masses that add up to {needed} GeV, at √s = {found}"
        )
    # The energy is convex in the factor, so Newton's steps fall steadily from the value for no masses.
    factor, earlier = energy / sum(map(gmpy2.sqrt, squares)), None
    while earlier is None or factor < earlier:
        energies = [gmpy2.sqrt(m * m + factor * factor * k) for m, k in zip(masses, squares)]
        slope = sum(factor * k / e for k, e in zip(squares, energies))
        earlier, factor = factor, factor - (sum(energies) - energy) / slope
    return [with_energy([factor * x for x in p[1:]], m) for p, m in zip(momenta, masses)]
