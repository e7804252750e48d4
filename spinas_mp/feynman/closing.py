"""The last stage of the recursion: lines meet their tops, and the products are sorted by colour.

Most of a table's arithmetic is here, so it runs on whole rows of helicities and not wave by wave.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import lru_cache
from itertools import repeat
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from ..numeric.backend import Rational
from ..numeric.context import active_backend
from .wavefunctions import Current, Wave

# A sum of numbered things: by the size of their weight, those that are added and those that are subtracted.
Mixture: TypeAlias = dict[Rational, tuple[list[int], list[int]]]

_Picker: TypeAlias = Callable[[Sequence[Any]], Sequence[Any]]
_Products: TypeAlias = Callable[[Collection[Wave], Collection[Wave]], list[Any]]


def _tensor_product(line: Wave, top: Wave) -> Any:
    terms = (line[n ^ 5] * top[n] for n in range(16))  # each index pairs with its neighbour, as for vectors
    return sum(x if (n % 4 < 2) == (n < 8) else -x for n, x in enumerate(terms))


# By doubled spin, for all pairs of waves. `normalisation` completes them.
_PRODUCTS: dict[int, _Products] = {
    0: lambda line, top: [a * x for (a,) in line for (x,) in top],
    1: lambda line, top: [b * x - a * y for a, b in line for x, y in top],
    2: lambda line, top: [b * w + a * x - d * y - c * z for a, b, c, d in line for w, x, y, z in top],
    4: lambda line, top: [_tensor_product(a, x) for a in line for x in top],
}


def normalisation(spin: int, half: int) -> Rational:
    """The factor that makes a contraction the Minkowski product, or ψᵀC χ."""
    return mpq(-1 if half else 1, 2 ** (spin // 2))


def mixture(terms: Iterable[tuple[int, Rational]]) -> Mixture:
    """From numbers and their weights. Adding one twice is cheaper than a weight of its own."""
    groups: Mixture = {}
    for number, weight in terms:
        groups.setdefault(abs(weight), ([], []))[weight < 0].append(number)
    for weight in sorted(groups):
        if weight in groups and 2 * weight in groups:
            for own, doubled in zip(groups[weight], groups.pop(2 * weight)):
                own += doubled * 2
    return groups


class Contraction(NamedTuple):
    """Of two currents, by their numbers."""

    line: int
    top: int
    spin: int


class Closing:
    """Contractions mix into the coefficients of a smallest colour basis, and those into a table's rows.

    A contraction is added to its partial sums as soon as it is made. Keeping all of them for later would
    take longer, since their numbers would not stay in the processor's cache.
    """

    def __init__(
        self, contractions: list[Contraction], coefficients: Sequence[Mixture], rows: list[Mixture]
    ) -> None:
        self.contractions, self._rows, self._count = contractions, rows, 0
        self._uses: list[list[tuple[int, bool]]] = [[] for _ in contractions]  # a sum; whether to subtract
        self._coefficients = [
            mixture(self._partial_sum(weight, *terms) for weight, terms in groups.items())
            for groups in coefficients
        ]

    def _partial_sum(self, weight: Rational, plus: list[int], minus: list[int]) -> tuple[int, Rational]:
        """Its number and its weight, whose sign is such that the first term is added."""
        if min(plus + minus) in minus:
            plus, minus, weight = minus, plus, -weight
        for is_subtracted, terms in ((False, plus), (True, minus)):
            for n in terms:
                self._uses[n].append((self._count, is_subtracted))
        self._count += 1
        return self._count - 1, weight

    def table(self, currents: Sequence[Current], columns: int, sizes: bool) -> list[list[Any]]:
        """With `sizes`, the waves are magnitudes, and nothing is subtracted."""
        backend = active_backend()
        zero = backend.zero if sizes else backend.i * backend.zero
        live, aligners = _alignment(
            tuple((tuple(currents[a]), tuple(currents[b])) for a, b, _ in self.contractions), columns
        )
        operations = operator.add, operator.add if sizes else operator.sub
        values: list[Sequence[Any]] = [()] * self._count
        for (line, top, spin), aligned, uses in zip(self.contractions, aligners, self._uses):
            if products := _PRODUCTS[0 if sizes else spin](currents[line].values(), currents[top].values()):
                row = aligned([*products, zero])
                for n, is_subtracted in uses:
                    if values[n] or is_subtracted:
                        values[n] = list(map(operations[is_subtracted], values[n] or repeat(zero), row))
                    else:
                        values[n] = row
        for stage in (self._coefficients, self._rows):
            values = [_mixed(x, values, sizes) for x in stage]
        return [list(live([*row, zero])) if row else [zero] * columns for row in values]


@lru_cache(maxsize=64)
def _alignment(
    keys: tuple[tuple[tuple[int, ...], tuple[int, ...]], ...], columns: int
) -> tuple[_Picker, list[_Picker]]:
    """What spreads the live helicities over a table's columns, and each contraction's products over those.

    The other helicities vanish by chirality. What is missing is picked from a last entry, which is zero.
    """
    sums = {pair: [j + k for j in pair[0] for k in pair[1]] for pair in set(keys)}
    live = sorted(set().union(*sums.values()))
    pickers = {pair: _picker(own, live) for pair, own in sums.items()}
    return _picker(live, range(columns)), [pickers[pair] for pair in keys]


def _picker(present: Sequence[int], wanted: Sequence[int]) -> _Picker:
    place = {key: n for n, key in enumerate(present)}
    places = [place.get(key, -1) for key in wanted]
    return operator.itemgetter(*places) if len(places) > 1 else lambda row: [row[n] for n in places]


def _mixed(groups: Mixture, values: Sequence[Sequence[Any]], sizes: bool) -> list[Any]:
    """An empty row stands for zeros."""
    parts = []
    for weight, (plus, minus) in groups.items():
        part, less = (
            _added([values[n] for n in x]) for x in ((plus + minus, ()) if sizes else (plus, minus))
        )
        if part and less:
            part = map(operator.sub, part, less)
        elif less:
            part, weight = less, -weight
        if part and weight != 1:
            part = map(operator.mul, repeat(active_backend().from_rational(weight)), part)
        parts.append(part)
    return list(_added(parts))


def _added(rows: Iterable[Iterable[Any]]) -> Iterable[Any]:
    first, *rest = [row for row in rows if row] or [[]]
    return map(sum, zip(*rest), first) if rest else first
