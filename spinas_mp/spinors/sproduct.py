"""Spinor products, with any number of momenta between the two spinors."""

from __future__ import annotations

from enum import Enum

from ..errors import InputError
from ..numeric.backend import Complex
from .linear import LOWER, UPPER, Position, position_of
from .particle import Particle
from .state import State


class Bracket(Enum):
    """The kind of spinor with which a product starts."""

    ANGLE = "angle"
    SQUARE = "square"


ANGLE, SQUARE = Bracket.ANGLE, Bracket.SQUARE

_USAGE = "write SProduct(ANGLE or SQUARE, left, [LOWER,] inner particles..., right[, LOWER])"


class SProduct:
    """SProduct(ANGLE, p1, p4, p2) is <1|p4|2]: the right bracket follows from the number of momenta.

    LOWER after the first or the last particle lowers its spin index.
    """

    def __init__(self, bracket: Bracket, *parts: Particle | Position) -> None:
        if isinstance(bracket, bool):  # SPINAS defines ANGLE and UPPER as true
            bracket = ANGLE if bracket else SQUARE
        rest = [position_of(part) if isinstance(part, bool) else part for part in parts]
        right_position = rest.pop() if len(rest) > 2 and isinstance(rest[-1], Position) else UPPER
        left_position = rest.pop(1) if len(rest) > 2 and isinstance(rest[1], Position) else UPPER
        self._particles = [part for part in rest if isinstance(part, Particle)]
        if not isinstance(bracket, Bracket) or len(rest) < 2 or len(self._particles) != len(rest):
            raise InputError(_USAGE)
        assert isinstance(left_position, Position) and isinstance(right_position, Position)
        self._angle, self._positions = bracket is ANGLE, (left_position, right_position)
        self.update()

    def update(self) -> None:
        """Forget the stored values. Never needed: they follow the particles and the precision."""
        self._states: list[State] = []
        self._values: dict[tuple[int, ...], Complex] = {}

    def v(self, *spins: int) -> Complex:
        """The value, given one doubled spin (±1) for each massive end, left end first."""
        states = [particle.state() for particle in self._particles]
        if states != self._states:
            self._states, self._values = states, {}
        if spins not in self._values:
            self._values[spins] = self._compute(spins)
        return self._values[spins]

    def _compute(self, spins: tuple[int, ...]) -> Complex:
        left, right = self._particles[0], self._particles[-1]
        needed = bool(left.mass) + bool(right.mass)
        if len(spins) != needed:
            raise InputError(f"{self!r} needs {needed} spin(s), one for each massive end, not {len(spins)}")
        angle = self._angle
        row = left.spinor(angle, True, spins[0] if left.mass else None, self._positions[0])
        for state in self._states[1:-1]:
            row, angle = row * state.matrix(LOWER if angle else UPPER), not angle
        return row * right.spinor(angle, False, spins[-1] if right.mass else None, self._positions[1])

    def __repr__(self) -> str:
        inner, (left, right) = len(self._particles) - 2, ("_" * (x is LOWER) for x in self._positions)
        middle = f"|{' '.join('p' * inner)}|" if inner else " "
        return f"SProduct({'[<'[self._angle]}i{left}{middle}j{right}{']>'[self._angle != inner % 2]})"
