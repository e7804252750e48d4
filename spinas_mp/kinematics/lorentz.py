"""Rotations and boosts. Each is kept exactly and applied at the working precision; all are active."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..numeric.backend import Real
from ..numeric.context import active_backend, locked_precision, working_bits
from ..numeric.numbers import Exact, apply, exact, ldouble, sqrt
from .momentum import Momentum, components

_Y, _Z = (0, 1, 0), (0, 0, 1)


def exact_vector(values: Iterable[object], count: int, name: str) -> tuple[Exact, ...]:
    """A user's vector as exact constants; `name` is what an error calls it."""
    return tuple(map(exact, components(values, count, name)))


def _squared_length(vector: Sequence[Exact]) -> Exact:
    return sum((x * x for x in vector), exact(0))


def _unit(direction: Iterable[object], name: str) -> tuple[Exact, ...]:
    vector = exact_vector(direction, 3, name)
    if not any(vector):
        raise InputError(f"{name} must not be the zero vector")
    length = sqrt(_squared_length(vector))
    return tuple(x / length for x in vector)


def boosted(p: Momentum, gamma: Real, u: Sequence[Real]) -> Momentum:
    """Boost by the four-velocity (gamma, u)."""
    along = u[0] * p[1] + u[1] * p[2] + u[2] * p[3]
    push = along / (gamma + 1) + p[0]
    return gamma * p[0] + along, p[1] + push * u[0], p[2] + push * u[1], p[3] + push * u[2]


def out_of_rest_frame(p: Momentum, frame: Momentum, mass: Real) -> Momentum:
    """p is given in the rest frame of a system; return it where the system has the momentum `frame`."""
    return boosted(p, frame[0] / mass, [x / mass for x in frame[1:]])


def into_rest_frame(p: Momentum, frame: Momentum, mass: Real) -> Momentum:
    """p as seen in the rest frame of a system of this mass and of the momentum `frame`."""
    return boosted(p, frame[0] / mass, [-x / mass for x in frame[1:]])


@dataclass(frozen=True)
class Rotation:
    """A rotation, as a quaternion (w, x, y, z) of any length: whole numbers give a rational matrix."""

    numbers: tuple[Exact, ...]

    def __post_init__(self) -> None:
        if len(self.numbers) != 4 or not any(self.numbers):
            raise InputError("a rotation needs a quaternion: four numbers, not all zero")

    @classmethod
    def about(cls, axis: Iterable[object], angle: object) -> Rotation:
        """By an angle in radians, anticlockwise about an axis."""
        half = exact(angle) / 2
        return cls((apply("cos", half), *(apply("sin", half) * x for x in _unit(axis, "the axis"))))

    @classmethod
    def euler(cls, alpha: object, beta: object, gamma: object) -> Rotation:
        """Rz(alpha) Ry(beta) Rz(gamma)."""
        return cls.about(_Z, gamma).then(cls.about(_Y, beta)).then(cls.about(_Z, alpha))

    def then(self, later: Rotation) -> Rotation:
        """This rotation, followed by another."""
        (a, b, c, d), (w, x, y, z) = later.numbers, self.numbers
        return Rotation(
            (
                a * w - b * x - c * y - d * z,
                a * x + b * w + c * z - d * y,
                a * y - b * z + c * w + d * x,
                a * z + b * y - c * x + d * w,
            )
        )

    def __call__(self, momenta: Sequence[Momentum]) -> list[Momentum]:
        w, x, y, z = map(ldouble, self.numbers)
        norm = w * w + x * x + y * y + z * z
        rows = (
            (w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)),
            (2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)),
            (2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z),
        )
        return [(p[0], *((a * p[1] + b * p[2] + c * p[3]) / norm for a, b, c in rows)) for p in momenta]


@dataclass(frozen=True)
class Boost:
    """A boost, as its three-vector γβ: every value is allowed, however strong."""

    numbers: tuple[Exact, ...]

    def __post_init__(self) -> None:
        if len(self.numbers) != 3:
            raise InputError("a boost needs the three components of γβ")

    @classmethod
    def by_velocity(cls, velocity: Iterable[object]) -> Boost:
        """The boost that gives a particle at rest this velocity, in units of c."""
        beta = exact_vector(velocity, 3, "the velocity")
        slowness = 1 - _squared_length(beta)
        if not slowness > 0:
            raise InputError("the velocity of a boost must be below 1; give a strong one as a rapidity")
        return cls(tuple(x / sqrt(slowness) for x in beta))

    @classmethod
    def by_rapidity(cls, direction: Iterable[object], rapidity: object) -> Boost:
        """The boost by a rapidity along a direction, which need not be normalised."""
        if abs(exact(rapidity)) > 10_000:
            raise InputError("a rapidity is limited to ±10000")
        return cls(tuple(apply("sinh", exact(rapidity)) * x for x in _unit(direction, "the direction")))

    def __call__(self, momenta: Sequence[Momentum]) -> list[Momentum]:
        u = [ldouble(x) for x in self.numbers]
        gamma = active_backend().sqrt(1 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2])
        return [boosted(p, gamma, u) for p in momenta]


def _transformed(momentum: Iterable[object], transformation: Rotation | Boost) -> Momentum:
    given = components(momentum, 4, "the momentum")
    with locked_precision(bits=working_bits() + 32):
        result = transformation([tuple(map(ldouble, given))])[0]
    return tuple(map(ldouble, result))


def rotate_momentum(momentum: Iterable[object], axis: Iterable[object], angle: object) -> Momentum:
    """The momentum turned by an angle in radians about an axis, which need not be normalised."""
    return _transformed(momentum, Rotation.about(axis, angle))


def rotate_momentum_euler(momentum: Iterable[object], alpha: object, beta: object, gamma: object) -> Momentum:
    """The momentum turned by Rz(alpha) Ry(beta) Rz(gamma)."""
    return _transformed(momentum, Rotation.euler(alpha, beta, gamma))


def boost_momentum(momentum: Iterable[object], velocity: Iterable[object]) -> Momentum:
    """The momentum after a boost that gives a particle at rest this velocity."""
    return _transformed(momentum, Boost.by_velocity(velocity))


def boost_momentum_rapidity(
    momentum: Iterable[object], direction: Iterable[object], rapidity: object
) -> Momentum:
    """The momentum after a boost by a rapidity along a direction."""
    return _transformed(momentum, Boost.by_rapidity(direction, rapidity))
