"""Seeded random momenta, frames and points. All draws are exact, so they replay at any precision."""

from __future__ import annotations

from random import Random

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.numbers import Exact, exact, sqrt
from .lorentz import Boost, Rotation
from .point import Point


def uniform(rng: Random, low: object, high: object, steps: int = 1000) -> Exact:
    """A grid value strictly between the bounds. Only Random.random is the same in every Python version."""
    fraction = mpq(1 + int(rng.random() * (steps - 1)), steps)
    return exact(exact(low) + (exact(high) - exact(low)) * fraction)


def random_rotation(rng: Random) -> Rotation:
    """Uniform over all rotations, up to the grid of its quaternion."""
    while True:  # points of a ball give quaternions of no preferred direction
        quaternion = tuple(uniform(rng, -100, 100, 200) for _ in range(4))
        if 100 < sum(x * x for x in quaternion) < 10_000:
            return Rotation(quaternion)


def random_boost(rng: Random) -> Boost:
    """Each component of γβ lies between -2 and 2."""
    return Boost(tuple(uniform(rng, -2, 2, 400) for _ in range(3)))


def random_frame(point: Point, rng: Random) -> Point:
    """The point after a random rotation and boost."""
    return point.transformed(random_rotation(rng), random_boost(rng))


def _random_splits(outgoing: int, rng: Random) -> list[tuple[Exact, ...]]:
    splits = [
        (uniform(rng, -1, 1), uniform(rng, -3, 3), uniform(rng, "0.1", "0.9")) for _ in range(outgoing - 1)
    ]
    return [*splits[:-1], splits[-1][:2]]


def random_point(p_in: object, outgoing: int, rng: Random) -> Point:
    """Random angles and energy shares in the centre-of-momentum frame.

    p_in may be a SqrtS, or None for a decay. One outgoing leg gives the only point of a 2→1 process.
    """
    return Point.fusion() if outgoing == 1 else Point.cascade(p_in, _random_splits(outgoing, rng))


def point_at(p_in: object, cos: object, outgoing: int, seed: int = 0) -> Point:
    """As `random_point`, with the first outgoing leg at this angle in the x-z plane; the rest are seeded."""
    if outgoing == 1:
        return Point.fusion()
    first, *rest = _random_splits(outgoing, Random(seed))
    return Point.cascade(p_in, [(cos, 0, *first[2:]), *rest])


def _spatial(low: object, high: object, rng: Random) -> list[Exact]:
    if not exact(low) < exact(high):
        raise InputError(f"the lower bound {low} must be below the upper bound {high}")
    return [uniform(rng, low, high, 10**6) for _ in range(3)]


def choose_random_momentum(
    low: object = -50, high: object = 50, rng: Random | None = None
) -> tuple[tuple[Exact, ...], Exact]:
    """An exact massive momentum with components between the bounds, and its mass."""
    rng = rng or Random()
    x, y, z = _spatial(low, high, rng)
    mass = uniform(rng, 0, max(abs(exact(low)), abs(exact(high))), 10**6)
    return (sqrt(mass * mass + x * x + y * y + z * z), x, y, z), mass


def choose_random_massless_momentum(
    low: object = -50, high: object = 50, rng: Random | None = None
) -> tuple[Exact, ...]:
    """An exact massless momentum with components between the bounds."""
    x, y, z = _spatial(low, high, rng or Random())
    return sqrt(x * x + y * y + z * z), x, y, z
