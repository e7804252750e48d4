"""A user's own identity, in bracket notation."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from hypothesis import strategies as st

from ..compiler.program import Program, Shape, compiled, named_values
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.recipes import Cascade
from ..notation.expression import Chain, Dot, Expression, Symbol, leaves
from ..notation.names import resolved
from ..notation.parser import Parser
from ..notation.rewrite import MANDELSTAM, cross
from ..numeric.backend import Complex, Real
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import rounded_text
from ..numeric.numbers import Exact, cdouble, exact, number
from ..spinors.particle import Particle
from . import strategies
from .complex_strategies import complex_momenta, complex_points
from .examples import Example
from .runner import mismatch, trusted_bits
from .setting import UnfitError

_MAX_LEGS = 9


def _highest_leg(node: Expression) -> int:
    if isinstance(node, Symbol):
        return 4 if node.name in MANDELSTAM else int(node.name[1]) if re.fullmatch("m[1-9]", node.name) else 0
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
    """An equation "LHS = RHS", for every spin of the massive legs. With conservation, legs 1 and 2 come in.

    Unless it is `real`, momenta and masses may be complex, and three legs can conserve momentum.
    """

    def __init__(
        self,
        text: str,
        masses: Sequence[Exact],
        parameters: Mapping[str, object],
        conserve: bool,
        all_incoming: bool,
        real: bool = True,
    ) -> None:
        if text.replace("==", "=").count("=") != 1:
            raise InputError('write the conjecture as "LHS = RHS", with one equals sign')
        if real and not all(mass.is_real for mass in masses):
            raise InputError("a complex mass needs complex momenta; add --complex")
        spans = (0, text.index("=")), (text.rindex("=") + 1, len(text))
        known, incoming = named_values([exact(0)] * _MAX_LEGS, parameters), _MAX_LEGS if all_incoming else 2
        sides = [resolved(Parser(text, *span, {}).expression(), known, incoming) for span in spans]
        fewest = 1 if not conserve else 3 if len(masses) == 3 and not real else 4
        legs = max(len(masses), fewest, *(_highest_leg(leaf) for side in sides for leaf in leaves(side)))
        if legs > _MAX_LEGS:
            raise InputError(f"a conjecture may have at most {_MAX_LEGS} legs, not {legs}")
        self.text, self.conserve, self.real = text, conserve, real
        self.masses = [*masses, *[exact(0)] * (legs - len(masses))]
        self.values = named_values(self.masses, parameters)
        shape = Shape.of(self.masses, [None] * legs, self.values, real)
        self.programs = [
            compiled(cross(side, range(3, legs + 1)) if all_incoming else side, shape) for side in sides
        ]

    def examples(self) -> st.SearchStrategy[Example]:
        """The kinematics at which to try it."""
        if self.conserve and self.real:
            return strategies.phase_space_points(self.masses).map(_storable)
        if self.conserve:
            return complex_points(self.masses, incoming=2).map(lambda point: Example(point=point))
        free = st.tuples(*(complex_momenta(mass=mass) for mass in self.masses))
        return (strategies.momentum_lists(self.masses).map(tuple) if self.real else free).map(Example)

    def trial(self, bits: int, backend: str, example: Example) -> str | None:
        """What is wrong at this example and precision, or None."""
        if example.masses != self.masses or (self.real and not example.is_real):
            raise InputError("the example does not have the masses of the conjecture, or needs --complex")
        with locked_precision(bits=bits, backend=backend):
            momenta = example.momenta()
            legs = [Particle(mass, p).state().spinors for mass, p in zip(self.masses, momenta)]
            entries = [x for leg in legs for x in (leg.angles if self.real else leg.angles + leg.duals)]
            try:
                left, right = (self._values_and_sizes(program, entries) for program in self.programs)
            except InputError:  # a pole, or an overflow
                raise UnfitError from None
        with locked_precision(bits=bits, backend="gmpy2"):
            for column in {**left, **right}:
                (a, a_size), (b, b_size) = (map(cdouble, side.get(column, (0, 0))) for side in (left, right))
                what, trusted = f"at the spins {column[1]} it", trusted_bits(bits, example) - 3
                if fault := mismatch(what, [a], [b], abs(a - b), (a_size + b_size).real, trusted):
                    shown = (
                        f"p{n} = ({', '.join(format(number(x), '.8g') for x in p)})"
                        for n, p in enumerate(momenta, 1)
                    )
                    return "\n".join([fault, *shown])
        return None

    def _values_and_sizes(self, program: Program, entries: list[Complex]) -> dict[Any, tuple[Complex, Real]]:
        values, sizes = (routine.bind(self.values)(*entries) for routine in (program.values, program.sizes))
        return dict(zip(program.columns, zip(values, sizes)))
