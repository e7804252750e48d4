"""Colour as a flow of fundamental indices, and exact sums over it. Tr(TᵃTᵇ) = δᵃᵇ/2."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from spinas_mp.numeric.backend import Rational

COLOURS = 3

Links: TypeAlias = frozenset[tuple[int, int]]  # (a, b): leg b follows leg a in a product of matrices
Words: TypeAlias = tuple[tuple[int, ...], ...]  # each (antiquark, gluons…, quark), or one trace of gluons


class Flow(NamedTuple):
    """A current's colour: a product of matrices with its free left and right index, 0 where there is none.

    A gluon current with neither is the unit matrix, which the Fierz identity subtracts.
    """

    head: int = 0
    tail: int = 0
    links: Links = frozenset()

    def times(self, other: Flow) -> Flow:
        links = self.links | other.links
        if self.tail and other.head:
            return Flow(self.head, other.tail, links | {(self.tail, other.head)})
        return Flow(self.head or other.head, self.tail or other.tail, links)


Mixture: TypeAlias = list[tuple[Flow, Rational]]


def commutator(a: Flow, others: Mixture) -> Mixture:
    return [x for b, n in others if a.head and b.head for x in ((a.times(b), n), (b.times(a), -n))]


def gluon_from_quarks(bar: Flow, psi: Flow) -> Mixture:
    """Tᵃ (ψ̄ Tᵃ ψ), by the Fierz identity."""
    return [
        (Flow(psi.head, bar.tail, bar.links | psi.links), mpq(1, 2)),
        (bar.times(psi), mpq(-1, 2 * COLOURS)),
    ]


def links_of(words: Words, trace: bool) -> Links:
    return frozenset(link for word in words for link in zip(word, word[1:] + word[:1] * trace))


def name_of(words: Words, trace: bool) -> str:
    if trace:
        return f"Tr({','.join(map(str, words[0]))})"
    return " ".join(f"T({','.join(map(str, g))};{i},{j})" if g else f"delta({i},{j})" for i, *g, j in words)


def structures(bars: Sequence[int], quarks: Sequence[int], gluons: Sequence[int]) -> list[Words]:
    """Every product of matrices that a tree can give."""
    if gluons and not quarks:
        return [((gluons[0], *rest),) for rest in itertools.permutations(gluons[1:])]
    return [
        tuple((i, *(g for g, own in zip(order, owners) if own == i), j) for i, j in zip(bars, ends))
        for ends in itertools.permutations(quarks)
        for owners in itertools.combinations_with_replacement(bars, len(gluons))
        for order in itertools.permutations(gluons)
    ]


def _loops(first: dict[int, int], second: dict[int, int]) -> int:
    back, loops, unseen = {b: a for a, b in second.items()}, 0, set(first)
    while unseen:
        leg, loops = next(iter(unseen)), loops + 1
        while leg in unseen:
            unseen.remove(leg)
            leg = back[first[leg]]
    return loops


def _line_product(first: Words, second: Words) -> Rational:
    """Each gluon is a U(3) gluon less a U(1) gluon, which drops out of both products."""
    gluons, total = [g for word in first for g in word[1:-1]], mpq(0)
    for count in range(len(gluons) + 1):
        for dropped in itertools.combinations(gluons, count):
            rest = (
                tuple(tuple(x for x in word if x not in dropped) for word in side) for side in (first, second)
            )
            total += mpq(-1, COLOURS) ** count * COLOURS ** _loops(
                *(dict(links_of(side, False)) for side in rest)
            )
    return total / 2 ** len(gluons)


def _ladder_product(first: Words, second: Words) -> Rational:
    """Of two nested commutators Tr([[[T¹, Tᵃ], Tᵇ], …] Tⁿ). The U(1) part drops out of these."""
    sides = []
    for ((start, *middle, end),) in (first, second):
        words: list[tuple[tuple[int, ...], int]] = [((start,), 1)]
        for gluon in middle:
            words = [x for word, sign in words for x in (((*word, gluon), sign), ((gluon, *word), -sign))]
        sides.append([(dict(links_of(((*word, end),), True)), sign) for word, sign in words])
    counts: Counter[int] = Counter()
    for (a, m), (b, n) in itertools.product(*sides):
        counts[_loops(a, b)] += m * n
    return mpq(sum(n * COLOURS**loops for loops, n in counts.items()), 2 ** len(first[0]))


@lru_cache(maxsize=32)
def colour_matrix(basis: tuple[Words, ...], trace: bool) -> tuple[tuple[Rational, ...], ...]:
    """For gluons alone, the traces that end in the last gluon carry the whole sum, as coefficients of
    nested commutators (the basis of Del Duca, Dixon and Maltoni); the other rows are zero."""
    known: dict[tuple[Words, ...], Rational] = {}
    used = [not trace or words[0][-1] == max(words[0]) for words in basis]

    def entry(first: Words, second: Words) -> Rational:
        number = {leg: n for n, leg in enumerate(itertools.chain(*first), 1)}  # only relative order matters
        key = tuple(tuple(tuple(number[leg] for leg in word) for word in side) for side in (first, second))
        if key not in known:
            known[key] = (_ladder_product if trace else _line_product)(*key)
        return known[key]

    return tuple(
        tuple(entry(a, b) if m and n else 0 for b, n in zip(basis, used)) for a, m in zip(basis, used)
    )
