"""Complex two-vectors and 2×2 matrices."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from enum import Enum
from typing import Any, TypeVar

from ..errors import InputError, excerpt
from ..kinematics.complex_legs import determinant, matrix_of
from ..kinematics.momentum import components
from ..numeric.backend import Complex
from ..numeric.branches import tolerance
from ..numeric.context import active_backend
from ..numeric.numbers import cdouble, ldouble
from .utilities import double_to_Mathematica_string, working_text


class Position(Enum):
    """Of a spin index, or of a momentum matrix's Lorentz indices."""

    UPPER = "upper"
    LOWER = "lower"


UPPER, LOWER = Position.UPPER, Position.LOWER


def position_of(given: object) -> Position:
    """UPPER or LOWER, which SPINAS also writes as true and false."""
    if isinstance(given, bool):
        return UPPER if given else LOWER
    if not isinstance(given, Position):
        raise InputError(f"an index is UPPER or LOWER, not {excerpt(given)}")
    return given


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
        """Each entry conjugated; nothing is transposed."""
        return self.of([x.conjugate() for x in self.entries])

    def is_close(self: _Self, other: _Self, rtol: object = None) -> bool:
        """Equal but for this share of the entries' size; by default, but for rounding. `==` is exact."""
        allowed = (tolerance() if rtol is None else ldouble(rtol)) * sum(map(abs, (*self, *other))) / 2
        return all(abs(x) <= allowed for x in self - other)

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
    """Two complex numbers, one by one or in a list.

    `v * w` contracts without conjugating, and `v * m` takes v as a row.
    """

    __slots__ = ()

    def __init__(self, first: object = 0, second: object = 0) -> None:
        if isinstance(first, Iterable) and not isinstance(first, str) and second == 0:
            first, second = components(first, 2, "a CVector")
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
        """The matrix of products, with nothing conjugated: |p>[p| is the momentum."""
        return CMatrix.of([x * y for x in self for y in other])

    def get(self, index: int) -> Complex:
        """Entry 0 or 1."""
        return self.entries[_index(index)]

    def to_string(self, which: int = 1) -> str:
        """To the working digits: real and imaginary parts, or with which=2 sizes and phases in radians."""
        if which == 1:
            return _braces(f"({working_text(x.real)},{working_text(x.imag)})" for x in self)
        phases = (0 if x == 0 else active_backend().function("log", x).imag for x in self)
        return _braces(f"{working_text(abs(x))} exp(i * {working_text(y)} )" for x, y in zip(self, phases))

    def to_Mathematica_string(self) -> str:
        """A list, to the working digits."""
        return _braces(_complex_text(x, double_to_Mathematica_string) for x in self)


class CMatrix(_Array):
    """CMatrix(m00, m01, m10, m11), or CMatrix(momentum, UPPER or LOWER) for a momentum matrix."""

    __slots__ = ()

    def __init__(self, *given: Any) -> None:
        if len(given) == 2 and isinstance(given[1], (Position, bool)):
            momentum = tuple(map(cdouble, components(given[0], 4, "the momentum")))
            a, b, c, d = matrix_of(momentum, active_backend().i)
            self.entries = (d, -b, -c, a) if position_of(given[1]) is UPPER else (a, b, c, d)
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

    def get(self, row: int, column: int) -> Complex:
        """An entry; rows and columns count from 0."""
        return self[_index(row), _index(column)]

    def get_det(self) -> Complex:
        """The determinant, as a complex number."""
        return determinant(self.entries)

    def get_transpose(self) -> CMatrix:
        """Rows become columns; nothing is conjugated."""
        a, b, c, d = self.entries
        return CMatrix.of((a, c, b, d))

    def to_string(self) -> str:
        """Row by row, to the working digits."""
        return self._text(working_text)

    def to_Mathematica_string(self) -> str:
        """A list of rows, to the working digits."""
        return self._text(double_to_Mathematica_string)

    def _text(self, real_text: Callable[[object], str]) -> str:
        texts = [_complex_text(x, real_text) for x in self]
        return _braces((_braces(texts[:2]), _braces(texts[2:])))


def det(matrix: CMatrix) -> Complex:
    """The determinant, as a complex number."""
    return matrix.get_det()


def outer(column: CVector, row: CVector) -> CMatrix:
    """The matrix of products, with nothing conjugated: outer(p.rangle(), p.lsquare()) is p.lmat()."""
    return column.outer(row)


def _index(index: int) -> int:
    if index not in (0, 1):
        raise InputError(f"a spinor index is 0 or 1, not {excerpt(index)}")
    return int(index)


def _braces(items: Iterable[str]) -> str:
    return "{ " + " , ".join(items) + " }"


def _complex_text(value: Complex, real_text: Callable[[object], str]) -> str:
    return f"{real_text(value.real)} + I * {real_text(value.imag)}"
