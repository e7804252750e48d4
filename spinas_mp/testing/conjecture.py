"""A user's own identity, in bracket notation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hypothesis import strategies as st

from ..compiler.program import Shape, compiled, named_values
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.recipes import Cascade
from ..notation.expression import Chain, Dot, Expression, Symbol, leaves
from ..notation.parser import Parser
from ..notation.rewrite import MANDELSTAM, cross
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import rounded_text
from ..numeric.numbers import Exact, cdouble, exact, ldouble
from ..spinors.basis import angle_basis
from . import strategies
from .examples import Example
from .runner import UnfitError, mismatch


def _highest_leg(node: Expression) -> int:
    if isinstance(node, Symbol):
        return (
            4
            if node.name in MANDELSTAM
            else int(node.name[1])
            if node.name in {f"m{n}" for n in range(1, 10)}
            else 0
        )
    if isinstance(node, Chain):
        return max(node.left, node.right, *(leg for p in node.momenta for leg, _ in p))
    return max((leg for leg, _ in node.left + node.right), default=0) if isinstance(node, Dot) else 0


def _storable(point: Point) -> Example:
    """A rational energy, so that the example can be printed and replayed."""
    assert isinstance(point.recipe, Cascade) and point.recipe.p_in is not None
    with locked_precision(40, backend="gmpy2"):
        p_in = exact(rounded_text(to_rational(point.recipe.p_in()), 15, "up"))
    return Example(point=replace(point, recipe=replace(point.recipe, p_in=p_in)))


class Conjecture:
    """ "LHS = RHS", for every spin of the massive legs. With conservation, legs 1 and 2 come in."""

    def __init__(
        self,
        text: str,
        masses: Sequence[Exact],
        parameters: Mapping[str, object],
        conserve: bool,
        all_incoming: bool,
    ) -> None:
        if text.replace("==", "=").count("=") != 1:
            raise InputError('write the conjecture as "LHS = RHS", with one equals sign')
        spans = (0, text.index("=")), (text.rindex("=") + 1, len(text))
        sides = [Parser(text, *span, {}).expression() for span in spans]
        legs = max(
            len(masses),
            4 if conserve else 1,
            *(_highest_leg(leaf) for side in sides for leaf in leaves(side)),
        )
        if legs > 9:
            raise InputError(f"a conjecture may have at most 9 legs, not {legs}")
        self._masses, self._conserve = [*masses, *[exact(0)] * (legs - len(masses))], conserve
        self._values = named_values(self._masses, parameters)
        shape = Shape.of(self._masses, [None] * legs, self._values)
        self._programs = [
            compiled(cross(side, range(3, legs + 1)) if all_incoming else side, shape) for side in sides
        ]

    def examples(self) -> st.SearchStrategy[Example]:
        if self._conserve:
            return strategies.phase_space_points(self._masses).map(_storable)
        return strategies.momentum_lists(self._masses).map(lambda momenta: Example(tuple(momenta)))

    def trial(self, bits: int, backend: str, example: Example) -> str | None:
        if example.masses != self._masses:
            raise InputError("the example does not have the masses of the conjecture")
        with locked_precision(bits=bits, backend=backend):
            momenta = example.momenta()
            entries = [
                x for p, mass in zip(momenta, self._masses) for x in angle_basis(p, ldouble(mass)).entries
            ]
            try:
                left, right = (
                    dict(
                        zip(
                            x.columns,
                            zip(x.values.bind(self._values)(*entries), x.sizes.bind(self._values)(*entries)),
                        )
                    )
                    for x in self._programs
                )
            except InputError:  # a pole, or an overflow
                raise UnfitError from None
        with locked_precision(bits=bits, backend="gmpy2"):
            for column in {**left, **right}:
                (a, a_size), (b, b_size) = (map(cdouble, side.get(column, (0, 0))) for side in (left, right))
                if fault := mismatch(
                    f"at the spins {column[1]} it", [a], [b], abs(a - b), (a_size + b_size).real, bits - 3
                ):
                    shown = (
                        f"p{n} = ({', '.join(format(ldouble(x), '.8g') for x in p)})"
                        for n, p in enumerate(momenta, 1)
                    )
                    return "\n".join([fault, *shown])
        return None
