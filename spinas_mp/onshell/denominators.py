"""Where the denominators of a four-point formula vanish, exactly."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

from ..amplitudes.formula_process import FormulaProcess
from ..compiler.program import named_values
from ..errors import InputError
from ..notation.expression import Call, Dot, Expression, Number, Product, Sum, Symbol, children
from ..notation.rewrite import MANDELSTAM
from ..numeric.numbers import Exact, apply, exact, sqrt


def pole_masses(process: FormulaProcess, partner: int) -> Iterator[Exact]:
    """The masses, in GeV, at which a denominator linear in the channel of leg 1 and this one is zero."""
    setup = process.setup
    values = named_values(setup.masses, dict(setup.parameters + setup.derived))
    for denominator in dict.fromkeys(_denominators(process.formula.total)):

        def at(invariant: object, other: int, node: Expression = denominator) -> Exact:
            return _value(node, values, _dots(setup.masses, setup.incoming, partner, exact(invariant), other))

        with suppress(InputError):  # it holds spinors, or does not depend on the channel
            if not (slope := at(1, 2) - at(0, 2)).is_zero:
                root = -at(0, 2) / slope
                if at(root, 2).is_zero and at(root, 3).is_zero:
                    yield exact(0) if root.is_zero else sqrt(root)


def _denominators(node: Expression) -> Iterator[Expression]:
    if isinstance(node, Product):
        yield from (base for base, exponent in node.powers if exponent < 0)
    for child in children(node):
        yield from _denominators(child)


def _dots(
    masses: tuple[Exact, ...], incoming: int, partner: int, invariant: Exact, other: int
) -> dict[tuple[int, int], Exact]:
    """Each p_i·p_j of physical momenta, from the invariants of this channel and of one other."""
    squares = {leg: mass * mass for leg, mass in enumerate(masses, 1)}
    second, third = (leg for leg in (2, 3, 4) if leg != partner)
    channels = {partner: invariant, second: exact(other), third: sum(squares.values()) - invariant - other}
    dots = {(leg, leg): square for leg, square in squares.items()}
    for leg, value in channels.items():
        for i, j in ((1, leg), channels.keys() - {leg}):
            sign = 1 if (i <= incoming) == (j <= incoming) else -1
            dots[i, j] = dots[j, i] = sign * (value - squares[i] - squares[j]) / 2
    return dots


def _value(node: Expression, names: Mapping[str, Exact], dots: Mapping[tuple[int, int], Exact]) -> Exact:
    if isinstance(node, Number):
        return exact(node.value)
    if isinstance(node, Symbol):
        return names[node.name] if node.name in names else _value(MANDELSTAM[node.name], names, dots)
    if isinstance(node, Dot):
        return sum((exact(a * b) * dots[i, j] for i, a in node.left for j, b in node.right), exact(0))
    if isinstance(node, Sum):
        return sum((_value(term, names, dots) for term in node.terms), exact(0))
    if isinstance(node, Product):
        return math.prod((_value(x, names, dots) ** n for x, n in node.powers), start=exact(node.coefficient))
    if isinstance(node, Call) and node.function != "step":
        return exact(apply(node.function, _value(node.argument, names, dots)))
    raise InputError("not a function of the invariants alone")
