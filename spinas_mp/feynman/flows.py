"""Exact SU(3) algebra: every colour tensor is a sum of flows of fundamental indices.

A flow is a set of links (row, column). A triplet's label stands once as a row, and an antitriplet's as a
column. An octet's stands as both, and means its matrix T there: the links (i, a), (a, j) are Tᵃᵢⱼ. A sextet
has two triplet labels, in which every tensor is symmetric. An epsilon ends three lines.
"""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import TypeAlias, TypeVar

from gmpy2 import mpq

from ..numeric.backend import Rational
from .tensors import parity

Flow: TypeAlias = tuple[tuple[int, int], ...]
Tensor: TypeAlias = dict[Flow, Rational]
T = TypeVar("T")

COLOURS = 3
OPEN = 0  # the label of a current's own index; those of external legs are their numbers
INNER = 10  # labels from here are summed over
SECOND = 100  # added to a sextet's label, it gives the other one
EPSILON = 3000  # EPSILON + 3n + k is the k-th index of the n-th epsilon. Negative labels are joins.
_EPSILONS_APART = 300  # keeps the epsilons of different factors apart


def total(terms: Iterable[tuple[T, Rational]]) -> dict[T, Rational]:
    """Add up equal flows, or other like terms."""
    tensor: dict[T, Rational] = {}
    for flow, x in terms:
        tensor[flow] = tensor.get(flow, 0) + x
    return {flow: x for flow, x in tensor.items() if x}


def relabelled(tensor: Tensor, labels: dict[int, int]) -> Tensor:
    """With other labels; a sextet's second label follows its first."""
    new = labels | {old + SECOND: label + SECOND for old, label in labels.items()}
    return {tuple(sorted((new.get(a, a), new.get(b, b)) for a, b in flow)): x for flow, x in tensor.items()}


def symmetrised(tensor: Tensor, sextets: Iterable[int]) -> Tensor:
    """Averaged over the two labels of each of these sextets."""
    for label in sextets:
        swap = {label: label + SECOND, label + SECOND: label}
        swapped = (([(swap.get(a, a), swap.get(b, b)) for a, b in flow], x) for flow, x in tensor.items())
        terms = (term for links, x in (*tensor.items(), *swapped) for term in _followed(links, mpq(x, 2)))
        tensor = total(terms)
    return tensor


def conjugate(tensor: Tensor) -> Tensor:
    """The complex conjugate."""
    return {tuple((b, a) for a, b in flow): x for flow, x in tensor.items()}


def sending(tensor: Tensor, labels: dict[int, int], factor: int = 1) -> Tensor:
    """Ready to be `joined`, as this factor, to one that is `receiving` the values of `labels`."""
    labels = labels | {old + SECOND: label + SECOND for old, label in labels.items()}

    def end(point: int, side: int) -> int:
        return (
            -2 * labels[point] - side
            if point in labels
            else point + _EPSILONS_APART * factor * (point >= EPSILON)
        )

    return {tuple((end(a, 1), end(b, 2)) for a, b in flow): x for flow, x in tensor.items()}


def receiving(tensor: Tensor, labels: Collection[int]) -> Tensor:
    """Ready to have these labels summed over. For an octet, that is the Fierz identity."""
    for label in (x + shift for x in labels for shift in (0, SECOND)):
        terms = []
        for flow, x in tensor.items():
            links = [(-2 * a - 2 if a == label else a, -2 * b - 1 if b == label else b) for a, b in flow]
            before, after = [a for a, b in flow if b == label], [b for a, b in flow if a == label]
            if before and after:
                rest = [link for link in flow if label not in link] + [(-2 * label - 2, -2 * label - 1)]
                if before != after:  # else it leaves the trace of one matrix
                    terms.append((tuple(sorted([*rest, (before[0], after[0])])), mpq(-x, 2 * COLOURS)))
                x = mpq(x, 2)
            terms.append((tuple(sorted(links)), x))
        tensor = total(terms)
    return tensor


def joined(*tensors: Tensor) -> Tensor:
    """The product of one receiving tensor and those that send to it."""
    terms: list[tuple[Flow, Rational]] = list(tensors[0].items())
    for tensor in tensors[1:]:
        terms = [(flow + other, x * y) for flow, x in terms for other, y in tensor.items()]
    return total(term for links, x in terms for term in _followed(links, x))


def contracted(first: Tensor, second: Tensor, labels: Collection[int]) -> Tensor:
    """The product, summed over labels that both have."""
    return joined(receiving(first, labels), sending(second, {label: label for label in labels}))


def _followed(links: Iterable[tuple[int, int]], weight: Rational) -> Iterable[tuple[Flow, Rational]]:
    """Follow each line through the joins. What is left of them is closed loops."""
    onward, flow, has_epsilon = dict(links), [], False
    for start in [point for point in onward if point >= 0]:
        end = onward.pop(start)
        while end < 0:
            end = onward.pop(end)
        if start == end:  # the trace of one matrix
            return ()
        flow.append((start, end))
        has_epsilon = has_epsilon or start >= EPSILON or end >= EPSILON
    while onward:
        start, end = onward.popitem()
        while end != start:
            end = onward.pop(end)
        weight *= COLOURS
    return _with_epsilons(flow, weight) if has_epsilon else ((_shared(tuple(sorted(flow))), weight),)


@lru_cache(maxsize=2**16)
def _shared(flow: Flow) -> Flow:
    """One object for equal flows: eight gluons would otherwise hold hundreds of copies of each."""
    return flow


def _with_epsilons(links: list[tuple[int, int]], weight: Rational) -> Iterator[tuple[Flow, Rational]]:
    """An epsilon times a conjugate one is a determinant of deltas. Others get a standard order."""
    starts, ends = (sorted(x for x in side if x >= EPSILON) for side in zip(*links))
    if starts and ends:
        for order in itertools.permutations(starts[:3]):
            joins = {point: -1 - n for points in (order, ends[:3]) for n, point in enumerate(points)}
            yield from _followed(
                [(joins.get(a, a), joins.get(b, b)) for a, b in links], weight * parity(order)
            )
        return
    points, partner = starts or ends, dict(links) if starts else {b: a for a, b in links}
    triples = [[partner[x] for x in points[n : n + 3]] for n in range(0, len(points), 3)]
    for triple in triples:
        weight *= parity(triple)
    place = {x: EPSILON + n for n, x in enumerate(itertools.chain(*sorted(map(sorted, triples))))}
    new = {point: place[partner[point]] for point in points}
    yield tuple(sorted((new.get(a, a), new.get(b, b)) for a, b in links)), weight


def span(tensors: Iterable[Tensor]) -> dict[Flow, Tensor]:
    """A basis in reduced echelon form, by pivot: a tensor's coordinates are its entries at the pivots.

    For gluons alone, it comes out as the nested commutators of Del Duca, Dixon and Maltoni.
    """
    basis: dict[Flow, Tensor] = {}
    for tensor in tensors:
        known = [(flow, -x * y) for pivot, x in tensor.items() for flow, y in basis.get(pivot, {}).items()]
        if rest := total([*tensor.items(), *known]):
            pivot = min(rest)
            new = {flow: x / rest[pivot] for flow, x in rest.items()}
            for other, old in basis.items():
                if pivot in old:
                    basis[other] = total(
                        [*old.items(), *((flow, -old[pivot] * x) for flow, x in new.items())]
                    )
            basis[pivot] = new
    return dict(sorted(basis.items()))
