"""Numbers as a model writes them: exact, except for fractions that a program printed as doubles."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.decimals import Printed, read_decimal
from ..numeric.numbers import Exact, exact

FRACTION_DIGITS = 15  # a literal this long may be a rounded fraction
MAX_DENOMINATOR = 1000
ROUNDED_DIGITS = 4  # a shorter decimal, such as 0.5 or 0.125, is taken to be meant exactly

_DECIMAL = re.compile(r"(?<![\w.])(?:\d+\.\d*|\.\d+|\d+(?=[eE]))(?:[eE][-+]?\d+)?")


def _fraction(printed: Printed) -> Rational | None:
    if printed.digits < FRACTION_DIGITS:
        return None
    value = printed.value
    nearest = mpq(Fraction(int(value.numerator), int(value.denominator)).limit_denominator(MAX_DENOMINATOR))
    return nearest if abs(nearest - value) <= printed.unit else None


@lru_cache(maxsize=1024)
def literal_value(text: str) -> Exact:
    """A decimal or imaginary literal of Python."""
    if text.endswith(("j", "J")):
        return exact(exact(1j) * literal_value(text[:-1]))
    printed = read_decimal(text)
    return exact(_fraction(printed) or printed.value)


def survey(expressions: Iterable[str]) -> tuple[dict[str, Rational], dict[str, Rational]]:
    """The literals that are read as fractions; and those that look rounded, with half their last unit."""
    fractions, rounded = {}, {}
    for text in dict.fromkeys(_DECIMAL.findall(" ".join(expressions))):
        try:
            printed = read_decimal(text)
        except InputError:
            continue  # it is refused when a process needs it
        fraction = _fraction(printed)
        if fraction is not None and fraction != printed.value:
            fractions[text] = fraction
        elif fraction is None and (half := half_unit(printed.value)):
            rounded[text] = half
    return fractions, rounded


def half_unit(value: Rational) -> Rational | None:
    """Half a unit in the last nonzero place of a decimal that looks rounded."""
    if not value or value.denominator == 1:
        return None
    try:
        printed = read_decimal(str(exact(value)))
    except InputError:
        return None  # a fraction
    return printed.unit / 2 if printed.digits >= ROUNDED_DIGITS else None
