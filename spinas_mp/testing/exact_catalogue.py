"""The catalogue in exact arithmetic: our own spinor algebra, run on the numbers of a prime field."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from random import Random
from typing import Any

from ..kinematics.complex_legs import Entries, LegSpinors, conserving_legs, momentum_of, unimodular
from ..numeric.backend import Rational
from ..spinors.complex_basis import helicity_spinors
from ..spinors.linear import CMatrix
from ..spinors.particle import Particle
from ..spinors.state import ComplexState
from .catalogue import Identity
from .implementation import OwnSpinors
from .prime_field import PrimeField, Residue, in_prime_field
from .runner import Outcome, sides
from .scene import Scene
from .setting import LEGS, Direction, Setting
from .tensors import negative


def run_exactly(identity: Identity, seed: int = 0) -> Outcome:
    """Try an identity at one random point for each choice of massive and massless legs."""
    if identity.check is not None:
        return Outcome(identity.name, skipped="rounding: it tests a class of floating-point numbers")
    rng, chance = Random(f"{seed} {identity.name}"), 0
    for legs in itertools.product(*({"?": "M0", "Σ": "Σσ"}.get(letter, letter) for letter in identity.legs)):
        fault, own = in_prime_field(rng, partial(_trial, identity, "".join(legs)))
        if fault:
            return Outcome(identity.name, fault=fault)
        chance = max(chance, own)
    return Outcome(identity.name, chance=chance)


def _trial(identity: Identity, legs: str, field: PrimeField) -> tuple[str, Rational]:
    """`legs` is as in the catalogue, with σ for a massless sum."""
    chance = 0
    for what, left, right in sides(identity, Scene(_FieldSpinors(), _FieldSetting(field, legs))):
        gaps = left.plus(negative(right)).entries
        if any(gaps):
            return f"{what} fails for the legs {legs.replace('σ', 'Σ')}, modulo the prime {field.prime}", 0
        chance = max(chance, *map(field.chance, gaps))
    return "", chance


class _FieldState(ComplexState):
    def __init__(self, field: PrimeField, mass: Residue, spinors: LegSpinors, turn: Residue) -> None:
        super().__init__(momentum_of(spinors.matrix(), field.i), mass, spinors.matrix(), spinors)
        self._turn = turn

    def phase(self) -> Residue:
        return self._turn


class _FieldSpinors(OwnSpinors):
    """Particle and SProduct only add and multiply a state's numbers, so they work on these too."""

    def __init__(self) -> None:
        super().__init__(0)

    def working(self) -> AbstractContextManager[None]:
        return nullcontext()

    def particle(self, given: Any) -> Particle:
        particle = Particle(int(bool(given.mass)))
        particle.state = lambda: given  # type: ignore[assignment]
        return particle


class _FieldSetting(Setting):
    """A real point in rational coordinates. Its identities hold for complex values of them too."""

    def __init__(self, field: PrimeField, legs: str) -> None:
        self._field, self.legs, self.given = field, {}, {}
        masses: list[Residue] = []
        for letter in legs:
            masses.append(
                masses[-1] if letter == "=" else field.number(0) if letter in "0σ" else field.draw()
            )
        directions = [self._random_direction() for _ in legs]
        self._direction = directions[0]
        spinors = [_spinors_along(*x) for x in zip(directions, masses)]
        if summed := legs.upper().find("Σ") + 1:
            spinors[:summed] = self._summing_to_last(masses[:summed])
        real, dual = (unimodular(field.draw, 1) for _ in range(2))
        self._transformation = tuple(map(field.paired, real, dual))
        for name, mass, leg in zip(LEGS, masses, spinors):
            self._add(name, mass, leg)
            self._add(f"{name}'", mass, self._transformed(leg, mass))
        self._add("i°", field.number(0), _spinors_along(self._direction, field.number(0)))

    def number(self, value: Any) -> Residue:
        return self._field.number(value)

    @property
    def direction(self) -> Direction:
        return self._direction

    @property
    def transformation(self) -> Entries:
        return self._transformation

    def _add(self, name: str, mass: Residue, spinors: LegSpinors) -> None:
        state = self.given[name] = _FieldState(self._field, mass, spinors, self._direction.turn)
        self.legs[name] = mass, state.momentum

    def _random_direction(self) -> Direction:
        """From tan θ/4, e^iφ and √(E + |p|)."""
        tangent, turn = self._field.draw(), self._random_phase()
        norm = 1 / (1 + tangent * tangent)
        cos, sin = 2 * norm - 1, 2 * tangent * norm
        return Direction(cos, sin * turn, sin / turn, turn, self._field.draw())

    def _random_phase(self) -> Residue:
        phase = self._field.draw()
        return self._field.paired(phase, 1 / phase)

    def _summing_to_last(self, masses: list[Residue]) -> Iterator[LegSpinors]:
        *parts, total = conserving_legs(masses, self._field.draw)
        for leg in (*parts, total.reversed()):
            yield _real_leg(tuple(map(self._field.paired, *leg)))

    def _transformed(self, leg: LegSpinors, mass: Residue) -> LegSpinors:
        """S|p>, turned by a random element of the little group."""
        phase, axis = self._random_phase(), self._random_direction()
        turn = CMatrix.of((phase, 0, 0, 1 / phase))
        if mass:
            turn = turn * CMatrix.of((axis.c, axis.s, -axis.s_dual, axis.c))
        # The rows of `angles` are spins, so S acts transposed, from the right.
        return _real_leg(
            tuple(turn * CMatrix.of(leg.angles) * CMatrix.of(self._transformation).get_transpose())
        )


def _spinors_along(direction: Direction, mass: Residue) -> LegSpinors:
    c, s, s_dual, _, large = direction
    return helicity_spinors((c, s), (c, s_dual), large, mass / large)


def _real_leg(angles: Entries) -> LegSpinors:
    return LegSpinors(angles, tuple(x.conjugate() for x in angles))
