"""Lorentz and colour structures as data: sums of products of the tensors of the UFO standard.

A positive index is the leg of that number; a spin-2 leg n has the two indices 1000 + n and 2000 + n. An index
that occurs twice in a product is summed over. Structures combine with + - * / and whole powers.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError, excerpt, suggestion
from ..numeric.numbers import Exact, exact

MAX_PRODUCTS = 100_000  # in one structure, when multiplied out

# The arguments of each tensor: v is a Lorentz index, s a Dirac index, c a colour index, and n names a leg.
# Identity and Epsilon are colour tensors too. Sigma is (i/4)[γ^μ, γ^ν], and Epsilon(0,1,2,3) = -1 with upper
# indices: they are what MadGraph computes with, which is what models are tested against.
LORENTZ_TENSORS = {
    **{"P": "vn", "PSlash": "ssn", "Metric": "vv", "IdentityL": "vv", "Epsilon": "vvvv"},
    **{"Gamma": "vss", "Sigma": "vvss", "Gamma5": "ss", "ProjM": "ss", "ProjP": "ss"},
    **{"Identity": "ss", "C": "ss"},
}
COLOUR_TENSORS = {
    "Identity": "cc",
    **dict.fromkeys(("T", "f", "d", "Epsilon", "EpsilonBar", "T6", "K6", "K6Bar"), "ccc"),
}


class Factor(NamedTuple):
    """One tensor, such as Gamma(3, 2, 1)."""

    name: str
    arguments: tuple[int, ...]

    @property
    def indices(self) -> tuple[int, ...]:
        """The arguments, without the leg whose momentum P or PSlash is."""
        return self.arguments[:-1] if self.name in ("P", "PSlash") else self.arguments

    def renamed(self, names: dict[int, int]) -> Factor:
        """With some indices replaced."""
        indices = tuple(names.get(index, index) for index in self.indices)
        return Factor(self.name, indices + self.arguments[len(indices) :])


class Product(NamedTuple):
    """coefficient × factors / divisors. A divisor has no free index."""

    coefficient: Exact
    factors: tuple[Factor, ...] = ()
    divisors: tuple[Structure, ...] = ()

    @property
    def counts(self) -> Counter[int]:
        """How often each index occurs."""
        return Counter(index for factor in self.factors for index in factor.indices)

    def times(self, other: Product) -> Product:
        """The product. An index that one side already sums over stays private to that side."""
        mine, theirs = self.counts, other.counts
        lowest, factors = min([0, *mine, *theirs]), list[Factor]()
        for side, counts in ((self, mine), (other, theirs)):
            clashing = [index for index in mine if index in theirs and counts[index] > 1]
            names = {index: lowest - n for n, index in enumerate(clashing, 1)}
            lowest -= len(names)
            factors += [factor.renamed(names) for factor in side.factors] if names else side.factors
        return Product(self.coefficient * other.coefficient, tuple(factors), self.divisors + other.divisors)


@dataclass(frozen=True)
class Structure:
    """A sum of products. Make one with `lorentz`, `colour` or `constant`, and arithmetic."""

    products: tuple[Product, ...] = ()

    @cached_property
    def _hash(self) -> int:
        return hash(self.products)

    def __hash__(self) -> int:
        return self._hash

    def __add__(self, other: Structure | Exact | int) -> Structure:
        return Structure(self.products + constant(other).products)

    def __sub__(self, other: Structure | Exact | int) -> Structure:
        return self + -constant(other)

    def __rsub__(self, other: Exact | int) -> Structure:
        return -self + other

    def __neg__(self) -> Structure:
        return Structure(tuple(x._replace(coefficient=-x.coefficient) for x in self.products))

    def __pos__(self) -> Structure:
        return self

    def __mul__(self, other: Structure | Exact | int) -> Structure:
        theirs = constant(other).products
        if len(self.products) * len(theirs) > MAX_PRODUCTS:
            raise InputError(f"a structure multiplies out to more than the limit of {MAX_PRODUCTS} terms")
        return Structure(tuple(a.times(b) for a in self.products for b in theirs))

    def __truediv__(self, other: Structure | Exact | int) -> Structure:
        divisor = constant(other)
        if not any(x.factors or x.divisors for x in divisor.products):
            return self * constant(1 / sum((x.coefficient for x in divisor.products), exact(0)))
        if any(count == 1 for x in divisor.products for count in x.counts.values()):
            raise InputError("a structure divides by something that has a free index")
        return self * Structure((Product(exact(1), (), (divisor,)),))

    def __rtruediv__(self, other: Exact | int) -> Structure:
        return constant(other) / self

    def __pow__(self, exponent: int) -> Structure:
        if not isinstance(exponent, int):
            raise InputError(f"a structure takes whole powers only, not {excerpt(exponent)}")
        if exponent < 2:
            return self if exponent == 1 else ONE / self**-exponent if exponent else ONE
        # Squares first: P(-1,1)**4 is (p²)².
        return (self * self) ** (exponent // 2) * self ** (exponent % 2) if exponent > 2 else self * self

    __radd__, __rmul__ = __add__, __mul__


def constant(value: Structure | Exact | int) -> Structure:
    """A number as a structure. It may be complex."""
    if isinstance(value, Structure):
        return value
    return Structure((Product(exact(value)),) if value else ())


def lorentz(name: str, *arguments: int) -> Structure:
    """One of LORENTZ_TENSORS."""
    return _tensor(LORENTZ_TENSORS, "Lorentz", name, arguments)


def colour(name: str, *arguments: int) -> Structure:
    """One of COLOUR_TENSORS, with Tr(TᵃTᵇ) = δᵃᵇ/2. The row of T(a, i, j) is the outgoing triplet i."""
    return _tensor(COLOUR_TENSORS, "colour", name, arguments)


def _tensor(known: dict[str, str], kind: str, name: str, arguments: tuple[int, ...]) -> Structure:
    if name not in known:
        raise InputError(f"unknown {kind} tensor {excerpt(name)}; {suggestion(name, known)}")
    if len(arguments) != len(known[name]) or not all(isinstance(x, int) for x in arguments):
        raise InputError(f"the {kind} tensor {name} takes {len(known[name])} whole numbers")
    return Structure((Product(exact(1), (Factor(name, arguments),)),))


ONE = constant(1)
