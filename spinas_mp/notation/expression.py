"""The nodes of a bracket expression, and constructors that keep it tidy."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..errors import InputError, excerpt
from ..numeric.backend import Rational
from ..numeric.conversion import height

MAX_POWER = 200
_MAX_NUMBER_BITS = 10**6

Combination: TypeAlias = tuple[tuple[int, Rational], ...]  # a sum of momenta: (leg, coefficient), by leg


class Place(NamedTuple):
    """A character of a formula's text, counted from 0."""

    source: str
    offset: int


class FormulaError(InputError):
    """A fault in a formula; `line` and `column` count from 1, and are 0 where it has no single place."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        self.line = self.column = 0
        if place is not None:
            before, after = place.source[: place.offset], place.source[place.offset :].partition("\n")[0]
            self.line, self.column = before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1
            at = f"at {excerpt(after.rstrip(), 24)}" if after.strip() else "at its end"
            message = f"line {self.line}, column {self.column}, {at}: {message}"
        super().__init__(message)


@dataclass(frozen=True)
class Number:
    """An exact rational."""

    value: Rational


@dataclass(frozen=True)
class Symbol:
    """A parameter, a leg's mass or an invariant, by its name."""

    name: str
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Chain:
    """<left|momenta|right] and its kin. The right bracket follows from the number of momenta."""

    angle: bool
    left: int
    momenta: tuple[Combination, ...]
    right: int
    place: Place | None = field(default=None, compare=False)

    @property
    def right_angle(self) -> bool:
        """Whether the chain ends on an angle spinor."""
        return self.angle == (len(self.momenta) % 2 == 0)

    def ordered(self) -> tuple[int, Chain]:
        """A sign, and the same chain read from its lower leg, so that <21> meets <12>."""
        if (self.left, not self.angle) <= (self.right, not self.right_angle):
            return 1, self
        backwards = Chain(self.right_angle, self.right, self.momenta[::-1], self.left, self.place)
        return (1 if len(self.momenta) % 2 else -1), backwards


@dataclass(frozen=True)
class Dot:
    """The Minkowski product of two sums of momenta."""

    left: Combination
    right: Combination
    place: Place | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Colour:
    """delta(i,j), T(a,b;i,j) or, with no quarks, Tr(a,b,c)."""

    gluons: tuple[int, ...]
    quarks: tuple[int, ...]


@dataclass(frozen=True)
class Call:
    """One of the parser's FUNCTIONS, of an argument."""

    function: str
    argument: Expression


@dataclass(frozen=True)
class Product:
    """A coefficient times whole powers. No base is a Number or a Product."""

    coefficient: Rational
    powers: tuple[tuple[Expression, int], ...]


@dataclass(frozen=True)
class Sum:
    """Two or more terms, none of them a Sum."""

    terms: tuple[Expression, ...]


Expression: TypeAlias = Number | Symbol | Chain | Dot | Colour | Call | Product | Sum

ZERO, ONE, MINUS = Number(mpq(0)), Number(mpq(1)), Number(mpq(-1))


def as_product(node: Expression) -> Product:
    """Any node, in the form of a Product."""
    if isinstance(node, Number):
        return Product(node.value, ())
    return node if isinstance(node, Product) else Product(mpq(1), ((node, 1),))


def _product(coefficient: Rational, powers: Iterable[tuple[Expression, int]]) -> Expression:
    merged: dict[Expression, int] = {}
    for base, exponent in powers:
        merged[base] = merged.get(base, 0) + exponent
    for base, exponent in merged.items():
        if abs(exponent) > MAX_POWER:
            raise FormulaError(f"a power is limited to ±{MAX_POWER}", place_of(base))
        radicand = base.argument if isinstance(base, Call) and base.function == "sqrt" else None
        if isinstance(radicand, Number) and radicand.value:
            coefficient *= radicand.value ** (exponent // 2)
            merged[base] = exponent % 2
    if height(coefficient) > _MAX_NUMBER_BITS:
        raise FormulaError(f"a number in the formula needs more than {_MAX_NUMBER_BITS} bits")
    kept = tuple((base, exponent) for base, exponent in merged.items() if exponent)
    if not kept or not coefficient:
        return Number(coefficient)
    return (
        kept[0][0] if coefficient == 1 and len(kept) == 1 and kept[0][1] == 1 else Product(coefficient, kept)
    )


def multiply(*factors: Expression) -> Expression:
    """The product, with equal bases gathered. Sums are not expanded."""
    coefficient, powers = mpq(1), []
    for factor in map(as_product, factors):
        coefficient *= factor.coefficient
        powers += [*factor.powers]
    return _product(coefficient, powers)


def power(base: Expression, exponent: int) -> Expression:
    """A whole power, of at most MAX_POWER either way."""
    product = as_product(base)
    if abs(exponent) > MAX_POWER:
        raise FormulaError(f"a power is limited to ±{MAX_POWER}", place_of(base))
    if exponent < 0 and not product.coefficient:
        raise FormulaError("the formula divides by zero")
    return _product(product.coefficient**exponent, [(x, n * exponent) for x, n in product.powers])


def add(*terms: Expression) -> Expression:
    """The sum, with like terms gathered."""
    merged: dict[tuple[tuple[Expression, int], ...], Rational] = {}
    for term in terms:
        for part in map(as_product, term.terms if isinstance(term, Sum) else (term,)):
            merged[part.powers] = merged.get(part.powers, 0) + part.coefficient
    kept = tuple(_product(coefficient, powers) for powers, coefficient in merged.items() if coefficient)
    return Sum(kept) if len(kept) > 1 else (*kept, ZERO)[0]


def combine(parts: Iterable[tuple[int, Rational]]) -> Combination:
    """A sum of momenta from (leg, coefficient), with each leg once."""
    total: dict[int, Rational] = {}
    for leg, coefficient in parts:
        total[leg] = total.get(leg, 0) + mpq(coefficient)
    return tuple(sorted((leg, coefficient) for leg, coefficient in total.items() if coefficient))


def children(node: Expression) -> tuple[Expression, ...]:
    """The nodes directly below this one."""
    if isinstance(node, Sum):
        return node.terms
    if isinstance(node, Product):
        return tuple(base for base, _ in node.powers)
    return (node.argument,) if isinstance(node, Call) else ()


def leaves(node: Expression) -> Iterator[Expression]:
    """The nodes that have no children, from left to right."""
    if not children(node):
        yield node
    for child in children(node):
        yield from leaves(child)


def place_of(node: Expression) -> Place | None:
    """Where its first chain stands, or else its first name."""
    placed = [x for x in leaves(node) if isinstance(x, (Chain, Dot, Symbol)) and x.place]
    return min(placed, key=lambda x: not isinstance(x, Chain)).place if placed else None


def replace_leaves(node: Expression, replacement: Callable[[Expression], Expression]) -> Expression:
    """The expression built again, with the replacement of each leaf in its place."""
    if isinstance(node, Sum):
        return add(*(replace_leaves(term, replacement) for term in node.terms))
    if isinstance(node, Product):
        factors = (power(replace_leaves(base, replacement), exponent) for base, exponent in node.powers)
        return multiply(Number(node.coefficient), *factors)
    if isinstance(node, Call):
        return Call(node.function, replace_leaves(node.argument, replacement))
    return replacement(node)
