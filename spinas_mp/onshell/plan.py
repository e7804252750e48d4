"""The poles of an amplitude, and the smaller amplitudes that meet on each. It is worked out once."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ..notation.expression import ZERO
from ..numeric.context import PerPrecision
from .colour import glued, renamed
from .seed import Key, Seed
from .theory import Field, Theory

SEED_LEGS = 4  # the all-line shift needs five
LINE = -1  # the number of the internal line, among legs that count from 0


class Side(NamedTuple):
    """A smaller amplitude, and where its legs come from."""

    plan: Plan
    legs: tuple[int, ...]


class Cut:
    """One particle in one channel. The `left` side has the channel's legs, and -P; the `right` has P."""

    def __init__(self, whole: Plan, channel: tuple[int, ...], field: Field, left: Side, right: Side) -> None:
        self.channel, self.field, self.left, self.right = channel, field, left, right
        self.mass = PerPrecision(field.mass)
        self.sign = _sign(left, last=True) * _sign(right, last=False)
        others = [leg for leg in range(len(whole.fields)) if leg not in channel]
        self.sign *= fermion_sign([leg for leg in (*channel, *others) if whole.fields[leg].spin % 2])
        self._orders = whole.orders
        self.glued = cache(self._glued)

    def _glued(self, left: Key, right: Key) -> list[tuple[Key, int]]:
        """What the product of two parts adds to, with FIERZ_DENOMINATOR times the factor."""
        order = left[0] + right[0]
        if order not in self._orders:
            return []
        first = renamed(left[1], dict(enumerate(self.left.legs)))
        second = renamed(right[1], dict(enumerate(self.right.legs)))
        return [((order, links), self.sign * n) for links, n in glued(first, second, LINE)]


def fermion_sign(fermions: Sequence[int]) -> int:
    """Of the permutation that sorts them."""
    return -1 if sum(a > b for a, b in itertools.combinations(fermions, 2)) % 2 else 1


def _sign(side: Side, last: bool) -> int:
    """Of sorting a side's fermions, with the line last or first."""
    line = max(side.legs) + 1 if last else LINE
    return fermion_sign([line if n == LINE else n for n, x in zip(side.legs, side.plan.fields) if x.spin % 2])


class Plan:
    """The trees of some orders between these incoming legs."""

    def __init__(self, planner: Planner, fields: tuple[Field, ...], orders: frozenset[int]) -> None:
        self._planner, self.fields, self.orders = planner, fields, orders

    @cached_property
    def cuts(self) -> list[Cut]:
        """Those whose couplings are not zero. Every internal line of every diagram is one."""
        planner, cuts = self._planner, []
        for channel, field, sides in planner.splits(self.fields):
            found = itertools.product(*(planner.orders(fields) for fields, _ in sides))
            pairs = [pair for pair in found if sum(pair) in self.orders]
            if pairs:
                left, right = (
                    Side(planner.plan(fields, frozenset(orders)), legs)
                    for (fields, legs), orders in zip(sides, zip(*pairs))
                )
                if not (left.plan.vanishes or right.plan.vanishes):
                    cuts.append(Cut(self, channel, field, left, right))
        return cuts

    @cached_property
    def vanishes(self) -> bool:
        """Whether every tree has a coupling that is zero."""
        if len(self.fields) >= SEED_LEGS:
            return not self.cuts
        return all(x == ZERO for x in self._planner.theory.formulas(self.fields).values())

    @cached_property
    def seed(self) -> Seed | None:
        """The formula, for three or four legs."""
        return Seed(self._planner.theory, self.fields, self.orders) if len(self.fields) <= SEED_LEGS else None

    @cached_property
    def cost(self) -> int:
        """At most how many formulas are evaluated for one state of each leg."""
        if len(self.fields) <= SEED_LEGS:
            return 1
        return sum(
            2 * side.plan.cost * (_states(cut.field) if len(side.legs) > SEED_LEGS else 1)
            for cut in self.cuts
            for side in (cut.left, cut.right)
        )


def _states(field: Field) -> int:
    return field.spin + 1 if field.mass else min(2, field.spin + 1)


_Sorted = tuple[tuple[Field, ...], tuple[int, ...]]


class Planner:
    """Makes each plan once. The legs of a side are sorted by name, so that few formulas are compiled."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.plan = cache(self._plan)
        self.orders = cache(self._orders)
        self._merged = cache(self._merge)

    def whole(self) -> Plan:
        """The plan of the process. Its `orders` are empty if it has no tree."""
        return self.plan(self.theory.legs, self.orders(self.theory.legs) & self.theory.orders)

    def _plan(self, fields: tuple[Field, ...], orders: frozenset[int]) -> Plan:
        return Plan(self, fields, orders)

    def _orders(self, fields: tuple[Field, ...]) -> frozenset[int]:
        """Of all trees between these legs."""
        if len(fields) == 3:
            return frozenset(self.theory.formulas(fields))
        return frozenset(
            a + b
            for _, _, ((left, _), (right, _)) in self.splits(fields)
            for a in self.orders(left)
            for b in self.orders(right)
        )

    def _merge(self, fields: tuple[Field, ...]) -> list[Field]:
        """The particles into which these may merge."""
        theory = self.theory
        return [x for x in theory.internal if theory.may_meet((*fields, theory.fields[x.anti_name]))]

    def splits(self, fields: tuple[Field, ...]) -> Iterator[tuple[tuple[int, ...], Field, list[_Sorted]]]:
        """Each channel and particle, with the two sides. The channel is the smaller part."""
        legs = range(len(fields))
        for size in range(2, len(fields) // 2 + 1):
            for channel in itertools.combinations(legs, size):
                if 2 * size == len(fields) and channel[0]:
                    break
                inside = [(fields[n], n) for n in channel]
                outside = [(fields[n], n) for n in legs if n not in channel]
                for field in self._merged(_by_name(inside)[0]):
                    left = _by_name([*inside, (self.theory.fields[field.anti_name], LINE)])
                    if self.orders(left[0]):
                        yield channel, field, [left, _by_name([*outside, (field, LINE)])]


def _by_name(legs: list[tuple[Field, int]]) -> _Sorted:
    fields, numbers = zip(*sorted(legs, key=lambda leg: leg[0].name))
    return fields, numbers
