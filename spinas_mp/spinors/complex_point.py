"""Exact points of complex phase space: generic ones, those on a pole, and three-point kinematics."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from random import Random
from typing import Any

from gmpy2 import mpq

from ..errors import InputError, excerpt
from ..kinematics.complex_legs import Draw, LegSpinors, conserving_legs, free_leg, legs_with_sum
from ..kinematics.complex_momentum import complex_mass
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex
from ..numeric.context import PerPrecision, active_backend, locked_precision, spread_bits, working_bits
from ..numeric.numbers import Exact
from .particle import Particle

BRACKETS = ("angle", "square")
_GRID = 10**6  # so fine that no two draws coincide in practice
_GUARD_BITS = 96


@dataclass(frozen=True)
class ComplexPoint:
    """On-shell complex momenta in GeV, kept as a seeded recipe, so that they hold at every precision.

    Make one with `generic`, `on_pole` or `three_point`. Masses may be complex, and legs count from 1.
    All legs come in, so the momenta add up to zero; with `incoming=2`, p1 + p2 = p3 + p4 + … instead.
    Components are of the order of the masses, or of 1 GeV if there are none.
    """

    masses: tuple[Exact, ...]
    seed: int = 0
    incoming: int | None = None
    vanishing: str = "angle"
    channel: tuple[int, ...] = ()
    pole_mass: Exact | None = None

    def __post_init__(self) -> None:
        legs = range(1, len(self.masses) + 1)
        if len(legs) < 3:
            raise InputError(f"a complex point needs at least three legs, not {len(legs)}")
        if self.vanishing not in BRACKETS:
            raise InputError(f"the vanishing brackets are 'angle' or 'square', not {self.vanishing!r}")
        if self.incoming is not None and self.incoming not in legs:
            raise InputError(f"from 1 to {len(legs)} legs can come in, not {self.incoming!r}")
        if not isinstance(self.seed, int):
            raise InputError(f"a seed is a whole number, not {self.seed!r}")
        distinct = len(set(self.channel) & set(legs))
        if self.pole_mass is not None and not 2 <= distinct == len(self.channel) <= len(legs) - 2:
            raise InputError(
                f"a channel names two or more of the legs 1 to {len(legs)}, once each, and leaves two or "
                f"more out; {self.channel} does not"
            )

    @classmethod
    def generic(cls, masses: Iterable[object], *, seed: int = 0, incoming: int | None = None) -> ComplexPoint:
        """A random point, on no pole."""
        return cls(_exact_masses(masses), seed, incoming)

    @classmethod
    def on_pole(
        cls,
        masses: Iterable[object],
        channel: Iterable[int],
        mass: object = 0,
        *,
        vanishing: str = "angle",
        seed: int = 0,
        incoming: int | None = None,
    ) -> ComplexPoint:
        """A random point at which the legs of the channel have the invariant mass `mass`, exactly.

        Two massless legs reach a massless pole in two ways: `vanishing` says whether the channel's
        "angle" or "square" bracket is zero. If two massless legs are left over, theirs is the other one.
        """
        known = _exact_masses(masses)
        return cls(
            known,
            seed,
            incoming,
            vanishing,
            _listed(channel, "the channel's legs"),
            complex_mass(mass, "the pole's mass"),
        )

    @classmethod
    def three_point(
        cls,
        masses: Iterable[object] = (0, 0, 0),
        *,
        vanishing: str = "angle",
        seed: int = 0,
        incoming: int | None = None,
    ) -> ComplexPoint:
        """Three legs. If all are massless, all their "angle" or all their "square" brackets are zero."""
        known = _exact_masses(masses)
        if len(known) != 3:
            raise InputError(f"three-point kinematics need three masses, not {len(known)}")
        return cls(known, seed, incoming, vanishing)

    def spinors(self) -> tuple[LegSpinors, ...]:
        """Each leg's, at the working precision."""
        return tuple(map(self._leg, range(len(self.masses))))

    def internal(self) -> LegSpinors:
        """The spinors of the momentum that the channel's legs bring in."""
        if self.pole_mass is None:
            raise InputError("only a point on a pole has an internal line")
        return self._all_incoming()[-1]

    def momenta(self) -> tuple[Momentum, ...]:
        """(E, px, py, pz) of each leg, at the working precision."""
        return tuple(leg.momentum() for leg in self.spinors())

    def particles(self) -> list[Particle]:
        """A new Particle for each leg. It follows the working precision."""
        particles = [Particle(mass) for mass in self.masses]
        self.place(particles)
        return particles

    def place(self, particles: Sequence[Particle]) -> None:
        """Move these particles, which must have the point's masses, to the point."""
        if tuple(particle.mass for particle in particles) != self.masses:
            own, theirs = (", ".join(map(str, x)) for x in (self.masses, [p.mass for p in particles]))
            raise InputError(f"the point was made for the masses {own}, not {theirs}; make it again")
        for index, particle in enumerate(particles):
            particle.follow_spinors(partial(self._leg, index))

    def sides(self) -> tuple[list[Particle], list[Particle]]:
        """The two all-incoming points that meet on the pole: the channel's legs and -P, the others and P."""
        self.internal()
        inside = [leg - 1 for leg in self.channel]
        outside = [index for index in range(len(self.masses)) if index not in inside]
        left, right = ([self._particle(index, False) for index in side] for side in (inside, outside))
        return [*left, self._particle(-1, True)], [*right, self._particle(-1, False)]

    def _particle(self, index: int, reverse: bool) -> Particle:
        particle = Particle((*self.masses, self.pole_mass)[index])
        particle.follow_spinors(partial(self._line, index, reverse))
        return particle

    def _line(self, index: int, reverse: bool) -> LegSpinors:
        spinors = self._all_incoming()[index]
        return spinors.reversed() if reverse else spinors

    def _leg(self, index: int) -> LegSpinors:
        return self._line(index, self.incoming is not None and index >= self.incoming)

    @cached_property
    def _all_incoming(self) -> PerPrecision[list[LegSpinors]]:
        return PerPrecision(self._rounded)

    def _rounded(self) -> list[LegSpinors]:
        backend = active_backend()
        constants = [*self.masses, *([] if self.pole_mass is None else [self.pole_mass])]
        with locked_precision(
            bits=working_bits() + _GUARD_BITS + 2 * spread_bits(x.height for x in constants)
        ):
            masses = [mass() for mass in constants]
            size = backend.sqrt(sum(map(abs, masses)) / len(masses) + (not any(self.masses)))
            lines = self._lines(masses, partial(_random_number, Random(self.seed), size))
        zero = backend.i * backend.zero
        return [LegSpinors(*(tuple(zero + x for x in entries) for entries in line)) for line in lines]

    def _lines(self, masses: list[Complex], draw: Draw) -> list[LegSpinors]:
        """The legs, and last the internal line if there is one."""
        mirrored = self.vanishing == "angle"
        if self.pole_mass is None:
            return conserving_legs(masses, draw, mirrored)
        internal = free_leg(masses[-1], draw)
        legs: dict[int, LegSpinors] = {}
        others = [leg for leg in range(1, len(masses)) if leg not in self.channel]
        for side, total, flip in (
            (self.channel, internal, mirrored),
            (others, internal.reversed(), not mirrored),
        ):
            legs |= dict(zip(side, legs_with_sum(total, [masses[leg - 1] for leg in side], draw, flip)))
        return [*(legs[leg] for leg in sorted(legs)), internal]

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return ComplexPoint, (
            self.masses,
            self.seed,
            self.incoming,
            self.vanishing,
            self.channel,
            self.pole_mass,
        )

    def __repr__(self) -> str:
        pole = f", channel {self.channel} at the mass {self.pole_mass}" * bool(self.channel)
        return f"ComplexPoint(masses {', '.join(map(str, self.masses))}{pole}, seed {self.seed})"


def _listed(values: Iterable[Any], name: str) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"give {name} as a list, not as {excerpt(values)}")
    return tuple(values)


def _exact_masses(masses: Iterable[object]) -> tuple[Exact, ...]:
    return tuple(map(complex_mass, _listed(masses, "the masses")))


def _random_number(rng: Random, size: Complex) -> Complex:
    """Its parts lie between ±size, and are not small. Only Random.random is the same in every Python."""
    backend = active_backend()
    real, imag = (
        backend.from_rational(
            mpq(int((0.2 + 0.8 * rng.random()) * _GRID), _GRID if rng.random() < 0.5 else -_GRID)
        )
        for _ in range(2)
    )
    return size * (real + backend.i * imag)
