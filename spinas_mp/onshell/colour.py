"""The colour of on-shell amplitudes: products of SU(3) matrices, glued by the Fierz identity.

A structure is held as its links (a, b), which say that leg b follows leg a. A product of matrices runs from
an incoming antiquark through its gluons to a quark, or round a trace. Tr(TᵃTᵇ) = δᵃᵇ/2.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import TypeAlias

from gmpy2 import mpq

from ..notation.expression import Colour
from ..notation.printer import text
from ..numeric.backend import Rational

Links: TypeAlias = frozenset[tuple[int, int]]

COLOURS = 3
FIERZ_DENOMINATOR = 2 * COLOURS  # `glued` gives whole multiples of one over this


def links_of(factors: Iterable[Colour]) -> Links:
    """Of a product of delta(…), T(…) and Tr(…)."""
    paths = ((*x.quarks[:1], *x.gluons, *(x.quarks[1:] or x.gluons[:1])) for x in factors)
    return frozenset(link for path in paths for link in itertools.pairwise(path))


def renamed(links: Links, legs: Mapping[int, int]) -> Links:
    """The same structure with other numbers for its legs."""
    return frozenset((legs[a], legs[b]) for a, b in links)


def glued(left: Links, right: Links, line: int) -> list[tuple[Links, int]]:
    """The sum over the colour of `line`, a leg of both: structures, each with FIERZ_DENOMINATOR × its factor.

    A gluon's U(1) part is left out beside a trace: it cancels in the sum over the orders of pure gluons.
    """
    rest = frozenset(link for link in left | right if line not in link)
    before = [a for side in (left, right) for a, b in side if b == line]
    after = [b for side in (left, right) for a, b in side if a == line]
    if len(before) < 2:
        return [(rest.union(zip(before, after)), FIERZ_DENOMINATOR)]
    crossed = rest.union(zip(before, reversed(after))), COLOURS
    has_trace = any({a for a, _ in side} == {b for _, b in side} for side in (left, right))
    return [crossed] if has_trace else [crossed, (rest.union(zip(before, after)), -1)]


class ColourBasis:
    """Every structure that a tree with these legs can have. All legs come in, and count from 1."""

    def __init__(self, antiquarks: Sequence[int], quarks: Sequence[int], gluons: Sequence[int]) -> None:
        self._gluons = gluons
        products = list(_products(antiquarks, quarks, gluons))
        self.names = tuple(" ".join(map(text, product)) for product in products)
        self.links = [links_of(product) for product in products]

    def matrix(self) -> tuple[tuple[Rational, ...], ...]:
        """The sum over all colours of each conjugated structure times each other one."""
        rows, columns = [], [dict(links) for links in self.links]
        for first in columns:
            # Many pairs differ only in the numbers of their legs.
            legs = [*_in_order(first, self._gluons)]
            number = {leg: n for n, leg in enumerate(legs)}
            own, *others = (tuple([number.get(x.get(leg, 0)) for leg in legs]) for x in (first, *columns))
            gluons = tuple(sorted(number[leg] for leg in self._gluons))
            rows.append(tuple(_overlap(own, other, gluons) for other in others))
        return tuple(rows)


def _products(
    antiquarks: Sequence[int], quarks: Sequence[int], gluons: Sequence[int]
) -> Iterator[list[Colour]]:
    if gluons and not quarks:
        yield from ([Colour((gluons[0], *rest), ())] for rest in itertools.permutations(gluons[1:]))
        return
    for ends in itertools.permutations(quarks):
        for shares in itertools.combinations_with_replacement(antiquarks, len(gluons)):
            for order in map(iter, itertools.permutations(gluons)):
                yield [
                    Colour(tuple(itertools.islice(order, shares.count(start))), (start, end))
                    for start, end in zip(antiquarks, ends)
                ]


def _in_order(following: Mapping[int, int], gluons: Sequence[int]) -> Iterator[int]:
    """The legs of a structure as its products run."""
    for start in sorted(following.keys() - set(gluons)) or gluons[:1]:
        yield (leg := start)
        while following.get(leg, start) != start:
            yield (leg := following[leg])


@cache
def _overlap(
    first: tuple[int | None, ...], second: tuple[int | None, ...], gluons: tuple[int, ...]
) -> Rational:
    """Of two structures that list the leg after each leg. An SU(3) gluon is a U(3) one less a U(1) one."""
    if gluons:
        gluon, rest = gluons[0], gluons[1:]
        without = (
            tuple([None if n == gluon else side[gluon] if x == gluon else x for n, x in enumerate(side)])
            for side in (first, second)
        )
        # The last gluon of a trace leaves Tr 1 behind, on both sides.
        empty_traces = COLOURS**2 if first[gluon] == gluon else 1
        return (_overlap(first, second, rest) - empty_traces * _overlap(*without, rest) / COLOURS) / 2
    unseen, loops = {n for n, x in enumerate(first) if x is not None}, 0
    while unseen:
        leg, loops = min(unseen), loops + 1
        while leg in unseen:
            unseen.remove(leg)
            leg = second.index(first[leg])
    return mpq(COLOURS**loops)
