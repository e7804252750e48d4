"""The index notation of the catalogue: small matrices with spin indices, each with the size of its terms.

Factors multiply as matrices, and an index that two factors share is summed. `{a, b; c, d}` is a matrix.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from typing import NamedTuple, TypeAlias

from ..numeric.backend import Complex, Real


class Sized(NamedTuple):
    """A matrix, and what its rounding error is relative to."""

    rows: tuple[tuple[Complex, ...], ...]
    size: Real

    @property
    def entries(self) -> list[Complex]:
        """Row by row."""
        return [x for row in self.rows for x in row]

    def map(self, function: Callable[[Complex], Complex]) -> Sized:
        """Each entry changed in a way that keeps its size."""
        return Sized(tuple(tuple(map(function, row)) for row in self.rows), self.size)

    def transposed(self) -> Sized:
        """Rows become columns."""
        return Sized(tuple(zip(*self.rows)), self.size)

    def times(self, other: Sized) -> Sized:
        """The matrix product; a single number scales."""
        for scalar, matrix in ((self, other), (other, self)):
            if len(scalar.entries) == 1:
                return Sized(matrix.map(scalar.rows[0][0].__mul__).rows, self.size * other.size)
        rows = (
            tuple(sum(a * b for a, b in zip(row, column, strict=True)) for column in zip(*other.rows))
            for row in self.rows
        )
        return Sized(tuple(rows), self.size * other.size)

    def plus(self, other: Sized) -> Sized:
        """A number beside a matrix stands for a multiple of the unit matrix."""
        small, large = sorted((self, other), key=lambda x: len(x.entries))
        if len(small.entries) == 1:
            rows = tuple(
                tuple(x + small.rows[0][0] * (i == j) for j, x in enumerate(row))
                for i, row in enumerate(large.rows)
            )
        else:
            rows = tuple(
                tuple(a + b for a, b in zip(*pair, strict=True))
                for pair in zip(self.rows, other.rows, strict=True)
            )
        return Sized(rows, self.size + other.size)


def scalar(value: Complex, size: Real | None = None) -> Sized:
    """A number, whose error is by default relative to itself."""
    return Sized(((value,),), abs(value) if size is None else size)


Indices: TypeAlias = frozenset[tuple[str, int]]
Tensor: TypeAlias = dict[Indices, Sized]
Atoms: TypeAlias = Callable[[str], Tensor]

LEG = r"[ijkln]['°]?"
END = rf"{LEG}(?:[\^_][-+A-Z])?"
_TOKEN = re.compile(
    rf"[<\[]{END}(?: |\|(?:p{LEG} ?)+\|){END}[>\]]|[<\[]{END}\||\|{END}[>\]]"  # chains and spinors
    rf"|L[-+3]\([^)]*\)|J[-+3][\^_][-+A-Z]{{2}}|[εδ][\^_][\w^]+|p{LEG}\.p{LEG}|√\(E[-+]p\)|e\^-?\w+"
    rf"|(?:conj|Re|det|tr|T)\(|[\w~†]+['°]?(?:/\d)?|\S"
)


def _determinant(x: Sized) -> Sized:
    a, b, c, d = x.entries
    return scalar(a * d - b * c, x.size**2)


_FUNCTIONS: dict[str, Callable[[Sized], Sized]] = {
    "(": lambda x: x,
    "conj(": lambda x: x.map(lambda z: z.conjugate()),
    "Re(": lambda x: x.map(lambda z: (z + z.conjugate()) / 2),
    "det(": _determinant,
    "tr(": lambda x: scalar(x.rows[0][0] + x.rows[1][1], x.size),
    "T(": Sized.transposed,
}


def matching(left: Tensor, right: Tensor) -> Iterator[tuple[Indices, Indices]]:
    """The pairs of entries whose shared indices agree."""
    return ((a, b) for a in left for b in right if len(dict(a | b)) == len(a | b))


def _product(left: Tensor, right: Tensor) -> Tensor:
    total: Tensor = {}
    for a, b in matching(left, right):
        term = left[a].times(right[b])
        total[a ^ b] = total[a ^ b].plus(term) if a ^ b in total else term
    return total


def _each(tensor: Tensor, function: Callable[[Sized], Sized]) -> Tensor:
    return {indices: function(value) for indices, value in tensor.items()}


def negative(value: Sized) -> Sized:
    """Each entry negated."""
    return value.map(lambda z: -z)


@lru_cache(maxsize=1024)
def tokens(text: str) -> tuple[str, ...]:
    """A formula's symbols and operators; a whole chain is one."""
    return tuple(_TOKEN.findall(text))


def value_of(text: str, atoms: Atoms) -> Tensor:
    """Of one side of an equation, for each value of its free spin indices."""
    rest = ["", *reversed(tokens(text))]

    def total() -> Tensor:
        left = term()
        while rest[-1] in ("+", "-"):
            right = term()
            left = {a | b: left[a].plus(right[b]) for a, b in matching(left, right)}
        return left

    def term() -> Tensor:
        sign, factors = rest.pop() if rest[-1] in ("+", "-") else "+", []
        while rest[-1] not in ("", "+", "-", ")", ",", ";", "}"):
            factors.append(factor(rest.pop()))
        product = reduce(_product, factors)
        return _each(product, negative) if sign == "-" else product

    def factor(token: str) -> Tensor:
        if token in _FUNCTIONS:
            inner, _ = total(), rest.pop()
            return _each(inner, _FUNCTIONS[token])
        if token != "{":
            return atoms(token)
        rows: list[list[Sized]] = []
        while token != "}":
            if token != ",":
                rows.append([])
            rows[-1].append(total()[frozenset()])
            token = rest.pop()
        return {
            frozenset(): Sized(
                tuple(tuple(x.entries[0] for x in row) for row in rows),
                sum(x.size for row in rows for x in row),
            )
        }

    return total()
