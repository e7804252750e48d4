"""The base class of a user's process: spin loops, and the paper's test drivers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..kinematics.point import Point
from ..numeric.backend import Real
from ..numeric.numbers import ldouble, sqrt
from ..spinors.complex_point import ComplexPoint
from ..spinors.particle import Particle
from .drivers import Drivers
from .spins import assignments


class Process(Drivers):
    """Subclass this, make Particles and SProducts, and write amp and amp2.

    The spin helpers take the doubled spin components of the massive bosons, one by one or as a list.
    `total` is the doubled spin: 2 by default, or one value for each particle.
    """

    def set_momenta(self, *momenta: Any) -> None:
        """Give a Point, a ComplexPoint or one momentum each to the Particles among the attributes.

        They are taken in the order in which they were assigned.
        """
        groups = (x if isinstance(x, (list, tuple)) else [x] for x in vars(self).values())
        particles = tuple(dict.fromkeys(x for group in groups for x in group if isinstance(x, Particle)))
        if len(momenta) == 1 and isinstance(momenta[0], Point):
            momenta[0].momenta_for(tuple(particle.mass for particle in particles))  # fail now, not later
            for particle in particles:
                particle.follow(momenta[0], particles)
        elif len(momenta) == 1 and isinstance(momenta[0], ComplexPoint):
            momenta[0].place(particles)
        elif len(momenta) == len(particles):
            for particle, momentum in zip(particles, momenta):
                particle.set_momentum(momentum)
        else:
            raise InputError(f"the process has {len(particles)} Particles, and got {len(momenta)} momenta")

    @staticmethod
    def get_num_spin_loops(*spins: Any, total: int | Sequence[int] = 2) -> int:
        """How many ways there are to share these spin components out among spinors."""
        return len(assignments(spins, total))

    @staticmethod
    def get_spin_normalization(*spins: Any, total: int | Sequence[int] = 2) -> Real:
        """The factor of the sum over that loop: one over the root of its length."""
        return 1 / sqrt(ldouble(len(assignments(spins, total))))

    @staticmethod
    def get_spinor_spins(*spins_and_loop: Any, total: int | Sequence[int] = 2) -> tuple[int, ...]:
        """The spinors' doubled spins in one pass of the loop: (ds1a, ds1b, ds3a, ds3b) for (ds1, ds3, i)."""
        *spins, loop = spins_and_loop
        passes = assignments(spins, total)
        if loop not in range(len(passes)):
            raise InputError(f"the last argument counts the loop from 0 to {len(passes) - 1}; it is {loop!r}")
        return passes[int(loop)]
