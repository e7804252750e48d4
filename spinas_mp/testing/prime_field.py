"""Exact complex numbers modulo a random prime p, and the chance that they hide a difference.

A number is a pair of residues: its own, and that of its conjugate. So conjugation swaps the two, a real
number has equal ones, and i is (√-1, -√-1). Every number is a rational function of the random draws, and
carries a `weight`: a bound on both the degree and the bits of the coefficients of its numerator and
denominator. A function that is not zero then vanishes by accident only if p divides a coefficient, or if
the draws hit one of its roots (the Schwartz–Zippel lemma).
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, TypeVar

import gmpy2
from gmpy2 import mpq, mpz

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.conversion import height
from ..numeric.numbers import exact

PRIME_BITS = 256
MAX_ROOTS = 8  # independent square roots; each halves the share of primes that will do
_MAX_KEPT_BITS = 10**5  # up to which a rational constant is also kept as such, for its square root

T = TypeVar("T")


class NotExactError(InputError):
    """Exact arithmetic cannot do this."""


class _NewRootError(Exception):
    """The prime was not chosen for this square root."""


class Residue:
    """One number of a PrimeField. It mixes with whole numbers."""

    __slots__ = ("field", "mirror", "rational", "value", "weight")

    def __init__(
        self, field: PrimeField, value: Any, mirror: Any, weight: int, rational: Rational | None = None
    ) -> None:
        self.field, self.value, self.mirror = field, value % field.prime, mirror % field.prime
        self.weight, self.rational = weight, rational if weight < _MAX_KEPT_BITS else None

    def _combined(self, other: Any, operation: Callable[[Any, Any], Any], carry: int) -> Residue:
        other = self.field.number(other)
        known = self.rational is not None and other.rational is not None
        return Residue(
            self.field,
            operation(self.value, other.value),
            operation(self.mirror, other.mirror),
            self.weight + other.weight + carry,
            operation(self.rational, other.rational) if known else None,
        )

    def __add__(self, other: Any) -> Residue:
        return self._combined(other, lambda a, b: a + b, 1)

    def __sub__(self, other: Any) -> Residue:
        return self._combined(other, lambda a, b: a - b, 1)

    def __mul__(self, other: Any) -> Residue:
        return self._combined(other, lambda a, b: a * b, 0)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Residue:
        return Residue(self.field, -self.value, -self.mirror, self.weight, self.rational and -self.rational)

    def __truediv__(self, other: Any) -> Residue:
        return self * (1 / self.field.number(other))

    def __rtruediv__(self, other: Any) -> Residue:
        value, mirror = (gmpy2.invert(x, self.field.prime) for x in (self.value, self.mirror))
        inverse = Residue(self.field, value, mirror, self.weight, self.rational and 1 / self.rational)
        return inverse * self.field.number(other)

    def conjugate(self) -> Residue:
        """The same function at the mirrored point, with -i for i."""
        return Residue(self.field, self.mirror, self.value, self.weight, self.rational)

    def __abs__(self) -> int:
        return 0  # the size that rounding is relative to, and nothing is rounded

    def __bool__(self) -> bool:
        return bool(self.value or self.mirror)

    def __eq__(self, other: object) -> bool:
        return not self - other

    __hash__ = None  # type: ignore[assignment]


class PrimeField:
    """A random prime modulo which -1 and each of the radicands has a square root."""

    def __init__(self, rng: Random, radicands: Sequence[int] = ()) -> None:
        self._rng, self.prime = rng, _random_prime(rng, radicands)
        self._roots = {n: _square_root(n, self.prime) for n in radicands}
        root = _square_root(-1, self.prime)
        self.i = Residue(self, root, -root, 1)

    def number(self, value: Any) -> Residue:
        """A constant whose real and imaginary parts are rational."""
        if isinstance(value, Residue):
            return value
        if isinstance(value, (int, mpq)):
            residue = value.numerator * gmpy2.invert(value.denominator, self.prime)
            return Residue(self, residue, residue, height(mpq(value)), mpq(value))
        real, imag = exact(value).real.rational, exact(value).imag.rational
        if real is None or imag is None:
            raise NotExactError(f"{value} is not rational")
        return self.number(real) + self.i * imag if imag else self.number(real)

    def draw(self) -> Residue:
        """A random real number."""
        residue = mpz(self._rng.randrange(1, int(self.prime)))
        return Residue(self, residue, residue, 1)

    def paired(self, number: Residue, conjugate: Residue) -> Residue:
        """The number with this conjugate. The two are independent, as x + iy and x - iy are."""
        return Residue(self, number.value, conjugate.value, max(number.weight, conjugate.weight))

    def sqrt(self, number: Residue) -> Residue:
        """Of a rational constant. Roots keep their relations, such as √2 √3 = √6."""
        if number.rational is None:
            raise NotExactError("sqrt() of anything but a rational number")
        whole = abs(number.rational.numerator * number.rational.denominator)
        subsets = (
            x for size in range(len(self._roots) + 1) for x in itertools.combinations(self._roots, size)
        )
        factors = next((x for x in subsets if gmpy2.is_square(whole * math.prod(x))), None)
        if factors is None:
            raise _NewRootError(int(whole))
        root = self.number(mpq(gmpy2.isqrt(whole * math.prod(factors)), number.rational.denominator))
        for n in factors:
            root /= Residue(self, self._roots[n], self._roots[n], n.bit_length())
        return root * self.i if number.rational < 0 else root

    def chance(self, difference: Residue) -> Rational:
        """A bound on the chance that this is zero here, though not as a function.

        With k roots, i included, a coefficient's norm has at most 2^k weight bits, and so that many over 255
        prime factors of our size, among some 2^-k 2^255/180 eligible primes. The draws add weight/2^255.
        """
        return mpq(2 * difference.weight * 4 ** (len(self._roots) + 1), 2 ** (PRIME_BITS - 1))


def in_prime_field(rng: Random, work: Callable[[PrimeField], T]) -> T:
    """Run the work in a field that has all the square roots that it turns out to need."""
    radicands: list[int] = []
    while len(radicands) <= MAX_ROOTS:
        try:
            return work(PrimeField(rng, radicands))
        except _NewRootError as needed:
            radicands += needed.args
    raise NotExactError(f"more than {MAX_ROOTS} independent square roots")


def _random_prime(rng: Random, radicands: Sequence[int]) -> Any:
    """Uniform among those that are 1 modulo 4, and have the roots."""
    while True:
        candidate = mpz(rng.getrandbits(PRIME_BITS - 3) << 2 | 1 << (PRIME_BITS - 1) | 1)
        if all(gmpy2.jacobi(n, candidate) == 1 for n in radicands) and gmpy2.is_prime(candidate):
            return candidate


def _square_root(square: int, prime: Any) -> Any:
    """Cipolla's method: (a + w)^((p + 1)/2), where w² = a² - square has no root."""
    a = next(a for a in itertools.count() if gmpy2.jacobi((a * a - square) % prime, prime) == -1)
    w2, (x, y) = a * a - square, (mpz(1), mpz(0))
    for bit in format((prime + 1) // 2, "b"):
        x, y = (x * x + y * y * w2) % prime, 2 * x * y % prime
        if bit == "1":
            x, y = (x * a + y * w2) % prime, (x + y * a) % prime
    return x
