"""The ways one formula stands for many: other names, other legs, crossing and parity."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from gmpy2 import mpq

from .expression import (
    Chain,
    Colour,
    Combination,
    Dot,
    Expression,
    FormulaError,
    Number,
    Product,
    Sum,
    Symbol,
    add,
    as_product,
    combine,
    multiply,
    power,
    replace_leaves,
)


def _square(first: int, second: int, sign: int) -> Dot:
    momentum = combine([(first, 1), (second, sign)])
    return Dot(momentum, momentum)


# With physical momenta.
MANDELSTAM = {"s": _square(1, 2, 1), "t": _square(1, 3, -1), "u": _square(1, 4, -1)}
INVARIANTS = {"s": "s12", "t": "s13", "u": "s14"}
_LEGS = tuple("123456789")


def substitute(node: Expression, values: Mapping[str, Expression]) -> Expression:
    """Put expressions in the place of names."""
    return replace_leaves(node, lambda x: values.get(x.name, x) if isinstance(x, Symbol) else x)


def _with_momenta(node: Chain | Dot, change: Callable[[int], tuple[int, int]], sign: int = 1) -> Expression:
    """Send each momentum to ±another, and move leading minus signs out in front."""
    momenta: list[Combination] = []
    for momentum in node.momenta if isinstance(node, Chain) else (node.left, node.right):
        changed = combine((change(leg)[0], change(leg)[1] * coefficient) for leg, coefficient in momentum)
        if changed and changed[0][1] < 0:
            sign, changed = -sign, tuple((leg, -coefficient) for leg, coefficient in changed)
        momenta.append(changed)
    if isinstance(node, Dot):
        return multiply(Number(mpq(sign)), replace(node, left=momenta[0], right=momenta[1]))
    left, right = change(node.left)[0], change(node.right)[0]
    return multiply(Number(mpq(sign)), replace(node, left=left, momenta=tuple(momenta), right=right))


def relabel(node: Expression, legs: Sequence[int]) -> Expression:
    """Leg 1 becomes legs[0], leg 2 becomes legs[1], and so on. Later legs keep their numbers."""

    def new(leg: int) -> int:
        return legs[leg - 1] if leg <= len(legs) else leg

    def relabelled(leaf: Expression) -> Expression:
        if isinstance(leaf, Colour):
            return Colour(tuple(map(new, leaf.gluons)), tuple(map(new, leaf.quarks)))
        return _with_momenta(leaf, lambda leg: (new(leg), 1)) if isinstance(leaf, (Chain, Dot)) else leaf

    return replace_leaves(node, relabelled)


def permuted(node: Expression, legs: Sequence[int]) -> Expression:
    """As relabel, and the names that belong to legs follow them: m3, s13, and s, t and u."""
    return replace_leaves(relabel(node, legs), lambda leaf: _renamed(leaf, legs))


def _renamed(leaf: Expression, legs: Sequence[int]) -> Expression:
    if not isinstance(leaf, Symbol):
        return leaf
    match = re.fullmatch(r"([mM])_?([1-9])|(s)_?([1-9]{2,})", INVARIANTS.get(leaf.name, leaf.name))
    old = [int(digit) for digit in match[2] or match[4]] if match else []
    new = sorted(legs[leg - 1] if leg <= len(legs) else leg for leg in old)
    if not match or new == sorted(old):
        return leaf
    name = (match[1] or match[3]) + "".join(map(str, new))
    return replace(leaf, name=next((short for short, x in INVARIANTS.items() if x == name), name))


def exchanged(node: Expression, pairs: Iterable[tuple[str, str]]) -> Expression:
    """Swap, all at once, each pair of legs ("3" or "p3"), of names, or of brackets ("<>" and "[]")."""
    swaps: dict[str, str] = {}
    for pair in pairs:
        first, second = (re.sub(r"^p_?(?=[1-9]$)|(?<=^[<\[]).*", "", side) for side in pair)
        kinds = {"leg" if x in _LEGS else "bracket" if x in "<[" else x[0].isalpha() for x in (first, second)}
        if len(kinds) > 1 or False in kinds or first == second or swaps.keys() & {first, second}:
            raise FormulaError("an exchange pairs two legs, two names, or <> and [], and each only once")
        swaps |= {first: second, second: first}
    legs = [int(swaps.get(leg, leg)) for leg in _LEGS]

    def swapped(leaf: Expression) -> Expression:
        if isinstance(leaf, Symbol) and leaf.name in swaps:
            return replace(leaf, name=swaps[leaf.name])
        return permuted(leaf, legs)

    return replace_leaves(swap_brackets(node) if "<" in swaps else node, swapped)


def cross(node: Expression, outgoing: Collection[int]) -> Expression:
    """From all-incoming to physical momenta: p → -p, |p> → -|p> and |p] → |p] for these legs."""

    def crossed(leaf: Expression) -> Expression:
        if not isinstance(leaf, (Chain, Dot)):
            return leaf
        flips = 0
        if isinstance(leaf, Chain):
            flips = (leaf.angle and leaf.left in outgoing) + (leaf.right_angle and leaf.right in outgoing)
        return _with_momenta(leaf, lambda leg: (leg, -1 if leg in outgoing else 1), (-1) ** flips)

    return replace_leaves(node, crossed)


def swap_brackets(node: Expression) -> Expression:
    """Angle ↔ square, which reverses every helicity."""
    return replace_leaves(node, lambda x: replace(x, angle=not x.angle) if isinstance(x, Chain) else x)


def tidy(node: Expression) -> Expression:
    """As one would write it: lower legs first, and each sum without a common factor or a leading minus."""
    if isinstance(node, Chain):
        sign, chain = node.ordered()
        return multiply(Number(mpq(sign)), chain)
    if isinstance(node, Dot):
        return Dot(min(node.left, node.right), max(node.left, node.right))
    if isinstance(node, Product):
        return multiply(Number(node.coefficient), *(power(tidy(base), n) for base, n in node.powers))
    total = add(*map(tidy, node.terms)) if isinstance(node, Sum) else node
    if not isinstance(total, Sum):
        return total
    first, *others = terms = [as_product(term) for term in total.terms]
    shared = [(base, [n, *(dict(x.powers).get(base, 0) for x in others)]) for base, n in first.powers]
    alike = all(abs(term.coefficient) == abs(first.coefficient) for term in others)
    common = multiply(
        Number(first.coefficient if alike else first.coefficient / abs(first.coefficient)),
        *(power(base, min(counts, key=abs)) for base, counts in shared if min(counts) * max(counts) > 0),
    )
    return multiply(common, add(*(multiply(term, power(common, -1)) for term in terms)))
