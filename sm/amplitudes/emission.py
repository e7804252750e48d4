"""One photon or gluon, leg 4, added to a three-point amplitude A of legs 1 to 3.

Every charged particle of the Standard Model has g = 2, and every vertex is at most linear in momentum.
The soft theorem then ends with its second term, and is exact. For positive helicity,

    M = √2 Σ_i Q_i ( [4|p_i p_r|4] A/(D_i D_r) + S_i A(p_i + p_4)/D_i ),    D_i = 2 p_i·p_4,

where r is one of the charged legs, whose pole is physical, and S_i turns one square spinor of leg i
at a time, also inside p_i, into |4][4 i]. Negative helicity swaps angle and square brackets.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from spinas_mp.notation.expression import (
    ZERO,
    Chain,
    Expression,
    Number,
    Product,
    Sum,
    add,
    combine,
    multiply,
    power,
    replace_leaves,
)
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import relabel, substitute, swap_brackets

from ..crossing import Crossing, Diagram, Pole
from .three_point import THREE_POINT

LEADING = "[4|p1 p2|4] A/(Di Dr)"  # with i = 1 and r = 2


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """One term for each charged leg. Only their sum is a sum of Feynman diagrams."""
    legs = crossing.ordered(crossing.species)
    *three, boson = (crossing.species[leg] for leg in legs)
    vertex, strong = crossing.couplings.vertex(*three), boson.name == "g"
    charges = ["-gs", "gs"] if strong else [f"{p.charge}*e" for p in three]
    charged = [n for n, p in enumerate(three, 1) if (p.colours == 3 if strong else p.charge)]
    if vertex is None or not charged:
        return
    names = {f"D{n}": crossing.denominator(legs[n - 1], legs[3], three[n - 1]) for n in charged}
    colour = crossing.colour_line(*legs[:2], *legs[3:] * strong)
    amplitude, reference = parse(THREE_POINT[crossing.kinds(legs[:3])]), charged[-1]
    poles = tuple(Pole((legs[n - 1], legs[3]), three[n - 1]) for n in charged)
    contact = (None,) * (crossing.kinds(legs) == "VVVV")
    for leg in charged:
        positive = _emitted(amplitude, leg, reference)
        negative = swap_brackets(_emitted(swap_brackets(amplitude), leg, reference))
        both = multiply(parse(f"sqrt(2)*{charges[leg - 1]}"), add(positive, negative))
        expression = multiply(crossing.fit(both, legs, **vertex, **names), colour)
        yield Diagram(f"emission from leg {legs[leg - 1]}", expression, poles + contact, 2 - strong)


def _emitted(amplitude: Expression, leg: int, reference: int) -> Expression:
    own, shared = parse(f"D{leg}"), parse(f"D{reference}")
    leading = substitute(
        relabel(parse(LEADING), (leg, reference, 0, 4)), {"A": amplitude, "Di": own, "Dr": shared}
    )
    second = _turned(replace_leaves(amplitude, lambda leaf: _shifted(leaf, leg)), leg)
    return add(ZERO if leg == reference else leading, multiply(second, power(own, -1)))


def _shifted(node: Expression, leg: int) -> Expression:
    """p_i → p_i + p_4 between the bars of a chain."""
    if not isinstance(node, Chain):
        return node
    return replace(node, momenta=tuple(combine([*p, (4, dict(p).get(leg, 0))]) for p in node.momenta))


def _turned(node: Expression, leg: int) -> Expression:
    """S_i, by the product rule."""
    if isinstance(node, Sum):
        return add(*(_turned(term, leg) for term in node.terms))
    if isinstance(node, Product):
        return add(
            *(multiply(Number(n), node, power(base, -1), _turned(base, leg)) for base, n in node.powers)
        )
    if not isinstance(node, Chain):
        return ZERO
    terms = []
    if not node.angle and node.left == leg:
        terms.append(multiply(Chain(False, 4, (), leg), replace(node, left=4)))
    if not node.right_angle and node.right == leg:
        terms.append(multiply(replace(node, right=4), Chain(False, 4, (), leg)))
    for momentum in node.momenta:  # the vertices have at most one
        angle_end, square_end = (node.left, node.right) if node.angle else (node.right, node.left)
        inner = f"{dict(momentum).get(leg, 0)}*<{angle_end}|p{leg}|4][{square_end}4]"
        terms.append(parse(inner))
    return add(*terms)
