"""Python's format specifications for numbers of which only some digits are known."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gmpy2 import mpq, mpz

from ..errors import InputError, excerpt
from .backend import Rational
from .decimals import decimal_exponent, nearest, read_rational, rounded_text

_SPECIFICATION = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ])?z?(?P<keep>#)?(?P<zeros>0)?(?P<width>[0-9]{1,6})?"
    r"(?P<group>[,_])?(?:\.(?P<precision>[0-9]{1,6}))?(?P<kind>[eEfFgG%])?",
    re.DOTALL,
)
_DEFAULT_PRECISION = 6  # as for a float
_TIE_DIGITS = 6  # a 5 and then zeros, this long in all, is a true tie and no accident of earlier rounding


def formatted(texts: Sequence[str], digits: int, specification: str) -> str:
    """A real number, or the two parts of a complex one, each rounded to `digits` digits already.

    It reads as a float would, except that it never shows a digit that is not known to be right.
    """
    asked = _SPECIFICATION.fullmatch(specification)
    if asked is None:
        raise InputError(f"{excerpt(specification)} is not a format for a number; try .10e, .4f or .8g")
    real, *imag = (_unsigned(text.lstrip("-"), digits, asked) for text in texts)
    sign = "-" if texts[0][0] == "-" else (asked["sign"] or "").strip("-")
    body = f"{real} {'-' if texts[1][0] == '-' else '+'} {imag[0]}j" if imag else real
    fill = asked["fill"] or ("0" if asked["zeros"] else " ")
    align, width = asked["align"] or ("=" if asked["zeros"] else ">"), int(asked["width"] or 0)
    if align == "=":
        return sign + body.rjust(width - len(sign), fill)
    return format(sign + body, f"{fill}{align}{width or ''}")


def _unsigned(text: str, known: int, asked: re.Match[str]) -> str:
    if not asked["kind"] and not asked["precision"]:
        return text
    kind, precision = (asked["kind"] or "g").lower(), int(asked["precision"] or _DEFAULT_PRECISION)
    value = read_rational(text) * (100 if kind == "%" else 1)
    exponent = decimal_exponent(value) if value else 0
    wanted = {"e": precision + 1, "g": precision or 1}.get(kind, exponent + 1 + precision)
    shown = _safe_digits(value, exponent, wanted, known) if value else wanted
    if kind == "g" and value:  # rounding may carry into the next power of ten
        exponent = decimal_exponent(read_rational(rounded_text(value, shown)))
    if kind == "e" or shown <= exponent or (kind == "g" and not -4 <= exponent < wanted):
        mantissa, power = rounded_text(value or mpq(1), shown).split("e")
        mantissa, suffix = mantissa if value else "0" + mantissa[1:], "e" + power
    else:
        mantissa, suffix = _fixed(value, shown - exponent - 1, asked["group"]), ""
    if kind == "g" and "." in mantissa and not asked["keep"]:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + (suffix.upper() if (asked["kind"] or "").isupper() else suffix) + "%" * (kind == "%")


def _safe_digits(value: Rational, exponent: int, wanted: int, known: int) -> int:
    """No more than are known. A last 5 stays, since nothing tells which way it would have to be rounded."""
    if wanted >= known:
        return known
    is_tie = (value * mpq(10) ** (wanted - 1 - exponent)).denominator == 2
    return wanted + 1 if is_tie and known - wanted < _TIE_DIGITS else wanted


def _fixed(value: Rational, places: int, group: str | None) -> str:
    figures = mpz(nearest(value * mpq(10) ** places)).digits().rjust(places + 1, "0")
    whole, fraction = figures[: len(figures) - places], figures[len(figures) - places :]
    if group:
        whole = group.join(re.findall(".{1,3}", whole[::-1]))[::-1]
    return f"{whole}.{fraction}" if places else str(whole)
