"""Work with guard digits, at a point whose rounding errors have been taken out.

A shift amplifies every error, also the amount by which rounded momenta fail to add up to zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..kinematics.complex_legs import Draw, LegSpinors, determinant
from ..numeric.backend import Complex
from ..numeric.context import active_backend, locked_precision
from ..numeric.conversion import to_rational
from ..numeric.numbers import Exact
from .shift import Direction, amounts, total
from .states import turned


@contextmanager
def guarded(bits: int) -> Iterator[None]:
    """At least this precision on the fastest back end, in steps that let rounded constants be reused."""
    with locked_precision(bits=bits + -bits % 64, backend="gmpy2"):
        yield


def converted(value: Complex) -> Complex:
    """A complex number of any back end, rounded to the working precision of the active one."""
    backend = active_backend()
    real, imag = (backend.from_rational(to_rational(x)) for x in (value.real, value.imag))
    return real + backend.i * imag


def restored(legs: Sequence[LegSpinors], masses: Sequence[Exact], draw: Draw) -> list[LegSpinors]:
    """Rounded legs, moved by about their error, so that they are on shell and conserved at this precision."""
    directions, tilts = [], []
    for leg, mass in zip(legs, masses):
        on_shell = LegSpinors(*(_with_mass([*map(converted, half)], mass) for half in leg))
        tilts.append(draw() / 2 if mass else 0)
        directions.append(Direction.of(turned(on_shell, (tilts[-1], 1)), bool(mass), 1, draw))
    excess = total([x.leg.matrix() for x in directions])
    steps = amounts([x.matrix() for x in directions], excess, None)
    return [turned(x.moved(-step), (-tilt, 1)) for x, step, tilt in zip(directions, steps, tilts)]


def _with_mass(entries: list[Complex], mass: Exact) -> tuple[Complex, ...]:
    factor = mass() / determinant(entries) if mass else 0
    return entries[0], entries[1], factor * entries[2], factor * entries[3]
