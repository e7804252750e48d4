"""Constants that make one list of numbers out of others, and names for them. All at the working precision."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import mpmath
from gmpy2 import mpq

from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend, locked_precision, working_bits
from ..numeric.conversion import to_rational
from ..numeric.numbers import Exact, cdouble, exact, number, pi, sqrt

Vector: TypeAlias = Sequence[Complex]

_SIMPLE = 100  # the largest numerator and denominator of a fraction that is worth naming
_SHOWN_DIGITS = 12
NAMING_DIGITS = 12  # with fewer, some root or parameter would fit by chance
_NEAR_ONE = mpq(1, 10**6)  # nearer to ±1 than this, a factor is shown by its distance


def tolerance(digits: int) -> Real:
    """10 to the power -digits."""
    return active_backend().from_rational(mpq(1, 10**digits))


def same(a: Complex, b: Complex, digits: int) -> bool:
    """Whether two factors, whose natural size is 1, agree to these digits."""
    return bool(abs(a - b) <= tolerance(digits) * max(abs(a), abs(b), 1))


def norm(vector: Vector) -> Real:
    """The Euclidean length."""
    backend = active_backend()
    return backend.sqrt(sum(map(backend.abs2, vector), backend.zero))


class Span:
    """The linear combinations of some vectors. One that depends on earlier ones, to `digits`, is not used."""

    def __init__(self, vectors: Sequence[Vector], digits: int) -> None:
        self._count, self._tolerance = len(vectors), tolerance(digits)
        self._duals: list[Vector] = []
        self._units: list[Vector] = []
        self._steps: list[tuple[int, list[Complex], Real]] = []  # index, shares of earlier units, length
        for index, vector in enumerate(vectors):
            shares, left = self._split(vector)
            if (length := norm(left)) > self._tolerance * norm(vector):
                self._units.append([x / length for x in left])
                self._duals.append([x.conjugate() for x in self._units[-1]])
                self._steps.append((index, shares, length))

    def _split(self, vector: Vector) -> tuple[list[Complex], Vector]:
        shares = []
        for unit, dual in zip(self._units, self._duals):
            shares.append(share := sum(map(operator.mul, dual, vector)))
            vector = [x - share * u for x, u in zip(vector, unit)]
        return shares, vector

    def weights(self, target: Vector) -> list[Complex] | None:
        """The weight of each vector in the target, or None if it is no combination of them."""
        shares, left = self._split(target)
        if not norm(left) <= self._tolerance * norm(target):
            return None
        weights = [cdouble(0)] * self._count
        for index, earlier, length in reversed(self._steps):
            weights[index] = weight = shares.pop() / length
            shares = [x - weight * y for x, y in zip(shares, earlier)]
        return weights


def fit(target: Vector, vectors: Sequence[Vector], digits: int) -> list[Complex] | None:
    """The weights that make the target out of these vectors to `digits`, if there are any."""
    return Span(vectors, digits).weights(target)


def _fraction(value: Complex, digits: int) -> Fraction | None:
    real = to_rational(value.real)
    near = Fraction(int(real.numerator), int(real.denominator)).limit_denominator(_SIMPLE)
    simple = 0 < abs(near.numerator) <= _SIMPLE
    return near if simple and abs(value - number(near)) <= tolerance(digits) * abs(value) else None


def _scales(parameters: Mapping[str, Exact]) -> Iterator[tuple[str, Exact]]:
    root = sqrt(exact(2))
    yield from (("", exact(1)), ("*sqrt(2)", root), ("*sqrt(3)", sqrt(exact(3))), ("*pi", pi))
    for power, suffix in ((1, ""), (2, "^2")):
        for name, value in parameters.items():
            if value:
                yield from ((f"*{name}{suffix}", value**power), (f"/{name}{suffix}", value**-power))


def closed_form(factor: Complex, digits: int, parameters: Mapping[str, Exact] | None = None) -> str | None:
    """A simple fraction, perhaps times i and a root or a power of one parameter, in bracket notation."""
    for text, scale in itertools.islice(_scales(parameters or {}), None if digits >= NAMING_DIGITS else 1):
        for unit, turn in (("", 1), ("*i", active_backend().i)):
            if fraction := _fraction(factor / (turn * scale()), digits):
                written = f"{fraction}{unit}{text}"
                return written.replace("1*", "", 1) if abs(fraction) == 1 else written
    return None


def decimal_text(factor: Complex, digits: int) -> str:
    """Twelve digits, of the factor or of its distance from ±1. `digits` of it are known."""
    for sign in (1, -1):
        if abs(factor - sign) < number(_NEAR_ONE) and not same(factor, sign, digits):
            return f"{sign} + {decimal_text(factor - sign, digits)}".replace("+ -", "- ")
    value = exact(factor)
    with locked_precision(bits=working_bits(), backend="mpmath"):
        shown = mpmath.chop(value(), abs(value()) * tolerance(_SHOWN_DIGITS))
        return str(mpmath.nstr(shown, min(digits, _SHOWN_DIGITS))).removesuffix(".0")


def factor_text(factor: Complex, digits: int, parameters: Mapping[str, Exact] | None = None) -> str:
    """A factor for people: "-0.5", "1 + 1.0e-25", or with its closed form, "0.333333333333 = 1/3"."""
    decimal, closed = decimal_text(factor, digits), closed_form(factor, digits, parameters)
    if closed in ("i", "-i"):
        return closed
    plain = closed is None or (closed.strip("-/0123456789") == "" and Fraction(closed) == Fraction(decimal))
    return decimal if plain else f"{decimal} = {closed}"
