"""Complex two-vectors and 2×2 matrices."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from enum import Enum
from typing import Any, TypeVar

from ..errors import InputError
from ..kinematics.complex_legs import matrix_of
from ..kinematics.momentum import components
from ..numeric.backend import Complex
from ..numeric.context import active_backend
from ..numeric.numbers import cdouble


class Position(Enum):
    """Of a spin index, or of a momentum matrix's Lorentz indices."""

    UPPER = "upper"
    LOWER = "lower"


UPPER, LOWER = Position.UPPER, Position.LOWER

_Self = TypeVar("_Self", bound="_Array")


class _Array:
    """What vectors and matrices share: everything that goes entry by entry."""

    __slots__ = ("entries",)
    entries: tuple[Complex, ...]

    @classmethod
    def of(cls: type[_Self], entries: Iterable[Complex]) -> _Self:
        """From numbers that already are the active back end's."""
        array = cls.__new__(cls)
        array.entries = tuple(entries)
        return array

    def get_conjugate(self: _Self) -> _Self:
        return self.of([x.conjugate() for x in self.entries])

    def __iter__(self) -> Iterator[Complex]:
        return iter(self.entries)

    def __add__(self: _Self, other: _Self) -> _Self:
        return self.of(map(operator.add, self, other)) if type(other) is type(self) else NotImplemented

    def __sub__(self: _Self, other: _Self) -> _Self:
        return self.of(map(operator.sub, self, other)) if type(other) is type(self) else NotImplemented

    def __neg__(self: _Self) -> _Self:
        return self.of([-x for x in self.entries])

    def __rmul__(self: _Self, scalar: object) -> _Self:
        factor = cdouble(scalar)
        return self.of([factor * x for x in self.entries])

    def __truediv__(self: _Self, scalar: object) -> _Self:
        divisor = cdouble(scalar)
        return self.of([x / divisor for x in self.entries])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.entries == other.entries

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(str, self.entries))})"


class CVector(_Array):
    """Two complex numbers. `v * w` contracts without conjugating, and `v * m` takes v as a row."""

    __slots__ = ()

    def __init__(self, first: object = 0, second: object = 0) -> None:
        self.entries = (cdouble(first), cdouble(second))

    def __getitem__(self, index: int) -> Complex:
        return self.entries[index]

    def __mul__(self, other: Any) -> Any:
        x, y = self.entries
        if isinstance(other, CVector):
            return x * other.entries[0] + y * other.entries[1]
        if isinstance(other, CMatrix):
            a, b, c, d = other.entries
            return CVector.of((x * a + y * c, x * b + y * d))
        return self.__rmul__(other)

    def outer(self, other: CVector) -> CMatrix:
        return CMatrix.of([x * y for x in self for y in other])


class CMatrix(_Array):
    """CMatrix(m00, m01, m10, m11), or CMatrix(momentum, UPPER or LOWER) for a momentum matrix."""

    __slots__ = ()

    def __init__(self, *given: Any) -> None:
        if len(given) == 2 and isinstance(given[1], Position):
            momentum = tuple(map(cdouble, components(given[0], 4, "the momentum")))
            a, b, c, d = matrix_of(momentum, active_backend().i)
            self.entries = (d, -b, -c, a) if given[1] is UPPER else (a, b, c, d)
        elif len(given) in (0, 4):
            self.entries = tuple(map(cdouble, given or (0,) * 4))
        else:
            raise InputError("CMatrix takes four entries, row by row, or a momentum and UPPER or LOWER")

    def __getitem__(self, index: tuple[int, int]) -> Complex:
        return (self.entries[:2], self.entries[2:])[index[0]][index[1]]

    def __mul__(self, other: Any) -> Any:
        a, b, c, d = self.entries
        if isinstance(other, CVector):
            x, y = other.entries
            return CVector.of((a * x + b * y, c * x + d * y))
        if isinstance(other, CMatrix):
            e, f, g, h = other.entries
            return CMatrix.of((a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h))
        return self.__rmul__(other)

    def get_det(self) -> Complex:
        a, b, c, d = self.entries
        return a * d - b * c

    def get_transpose(self) -> CMatrix:
        a, b, c, d = self.entries
        return CMatrix.of((a, c, b, d))
