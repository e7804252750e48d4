"""The colour structures in which a process gives its amplitudes: their names, and their exact sums."""

from __future__ import annotations

import itertools
import string
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cache
from typing import TypeAlias

from ..numeric.backend import Rational
from . import flows
from .flows import EPSILON, SECOND, Flow, Tensor

Matrix: TypeAlias = tuple[tuple[Rational, ...], ...]

# Up to this many structures, the matrix holds for any coefficients, and not just for those of the diagrams.
_FULL_MATRIX = 24


class ColourBasis:
    """Every product of matrices that QCD could give these legs, and then what else the diagrams `span`.

    `legs` has the representation of each leg, taken as outgoing.
    """

    def __init__(self, legs: Sequence[int], span: dict[Flow, Tensor]) -> None:
        self._legs, self._span = legs, span
        self._sextets = [leg for leg, x in enumerate(legs, 1) if abs(x) == 6]
        found = {flow for tensor in span.values() for flow in tensor}
        # With sextets, one structure is the average of several flows, and is known by the first of them.
        self._rows = {flow: flows.symmetrised({flow: 1}, self._sextets) for flow in self._standard()}
        for flow in sorted(found - self._rows.keys()):
            if min(average := flows.symmetrised({flow: 1}, self._sextets)) == flow:
                self._rows[flow] = average
        self._numbers = {flow: row for row, flow in enumerate(self._rows)}
        self.names = tuple(map(self._name, self._rows)) or ("",)

    def rows(self) -> list[list[tuple[int, Rational]]]:
        """For each structure: the numbers of the tensors of the span that hold it, each with its share."""
        rows: list[list[tuple[int, Rational]]] = [[] for _ in self.names]
        for n, tensor in enumerate(self._span.values()):
            for flow in tensor.keys() & self._rows.keys():
                rows[self._numbers[flow]].append((n, tensor[flow] / self._rows[flow][flow]))
        return rows

    def matrix(self) -> Matrix:
        """The sum over colours of each conjugated structure times each other one.

        If many structures are tied to each other, as the traces of gluons are, the independent ones carry
        the whole sum and the other rows are zero.
        """
        tied = len(self._rows) > max(_FULL_MATRIX, 2 * len(self._span)) and not self._sextets
        matrix = [[0] * len(self.names) for _ in self.names]
        for first, second, value in self._products(self._span if tied else self._rows):
            i, j = self._numbers[first], self._numbers[second]
            matrix[i][j] = matrix[j][i] = value
        return tuple(map(tuple, matrix))

    def symmetries(self) -> Matrix:
        """Exchanges of rows that may keep the matrix: lines read backwards, and two gluons swapped."""
        rows, columns, gluons = self._with_colours(3, -3, 8)
        ends = [*zip(rows, columns)] or [(gluons[0], gluons[-1])] if gluons else []
        found = []
        for pairs, backwards in [(ends, True), *(([pair], False) for pair in itertools.pairwise(gluons))]:
            start = dict.fromkeys(self._rows, 1)
            swap = {a: b for pair in pairs for a, b in (pair, pair[::-1])}
            images = flows.relabelled(flows.conjugate(start) if backwards else start, swap)
            if images and all(flow in self._rows for flow in images):
                found.append(tuple(self._numbers[flow] for flow in images))
        return tuple(found)

    def _with_colours(self, *kinds: int) -> list[list[int]]:
        return [[leg for leg, x in enumerate(self._legs, 1) if x == kind] for kind in kinds]

    def _products(self, tensors: dict[Flow, Tensor]) -> Iterator[tuple[Flow, Flow, Rational]]:
        """A product depends only on the shapes of two tensors, and on the relative order of their legs."""
        shapes: dict[frozenset[tuple[Flow, Rational]], int] = {}
        described = []
        for pivot, tensor in tensors.items():
            order = [x for word in _words(pivot, self._legs) for x in word if x < SECOND]
            place = {leg: n for n, leg in enumerate(order, 1)}
            shape = shapes.setdefault(frozenset(flows.relabelled(tensor, place).items()), len(shapes))
            described.append((pivot, shape, place))
        known: dict[tuple[int, ...], Rational] = {}
        for n, (first, shape, place) in enumerate(described):
            times = _product_with(tensors[first], place)
            for second, other, legs in described[n:]:
                key = (shape, other, *map(place.__getitem__, legs))
                if key not in known:
                    known[key] = sum(x * times(flow) for flow, x in tensors[second].items())
                yield first, second, known[key]

    def _standard(self) -> Iterator[Flow]:
        rows, columns, gluons = self._with_colours(3, -3, 8)
        if self._sextets or len(rows) != len(columns) or (len(gluons) == 1 and not rows):
            return
        if gluons and not rows:
            for rest in itertools.permutations(gluons[1:]):
                yield tuple(sorted(zip((gluons[0], *rest), (*rest, gluons[0]))))
            return
        for ends, owners, order in itertools.product(
            itertools.permutations(columns),
            itertools.combinations_with_replacement(rows, len(gluons)),
            itertools.permutations(gluons),
        ):
            words = [(i, *(g for g, own in zip(order, owners) if own == i), j) for i, j in zip(rows, ends)]
            yield tuple(sorted(link for word in words for link in itertools.pairwise(word)))

    def _name(self, flow: Flow) -> str:
        parts, ends, letters = [], {}, iter(string.ascii_lowercase[8:])
        for word in _words(flow, self._legs):
            i, *gluons, j = (str(x % SECOND) for x in word)
            if word[0] < SECOND and self._legs[word[0] - 1] == 8:
                parts.append(f"Tr({','.join(map(str, word))})")
                continue
            if word[0] >= EPSILON:
                i = ends[word[0]] = next(letters) if gluons else j
            elif word[-1] >= EPSILON:
                j = ends[word[-1]] = next(letters) if gluons else i
            if gluons or max(word) < EPSILON:
                parts.append(f"T({','.join(gluons)};{i},{j})" if gluons else f"delta({i},{j})")
        indices = [ends[point] for point in sorted(ends)]
        return " ".join(parts + [f"eps({','.join(indices[n : n + 3])})" for n in range(0, len(indices), 3)])


def _product_with(tensor: Tensor, legs: Collection[int]) -> Callable[[Flow], Rational]:
    """The sum over colours of the conjugated tensor times a flow. Nothing is computed until it is asked."""
    receiver = cache(lambda: flows.receiving(flows.conjugate(tensor), legs))
    labels = {leg: leg for leg in legs}
    return cache(lambda flow: flows.joined(receiver(), flows.sending({flow: 1}, labels)).get((), 0))


def _words(flow: Flow, legs: Sequence[int]) -> Iterator[list[int]]:
    """The open lines from row to column, and then the traces."""
    onward, gluons = dict(flow), {leg for leg, x in enumerate(legs, 1) if x == 8}
    for start in sorted(onward, key=lambda point: (point in gluons, point)):
        if start in onward:
            word = [start, onward.pop(start)]
            while word[-1] in gluons and word[-1] != start:
                word.append(onward.pop(word[-1]))
            yield word[:-1] if start in gluons else word
