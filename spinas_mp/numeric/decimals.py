"""Decimal text to exact rationals and back. Nothing here rounds unless it says so."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from gmpy2 import mpq, mpz, remove

from ..errors import InputError, excerpt
from .backend import Rational

MAX_EXPONENT = 100_000
MAX_LENGTH = 250_000

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
# Fortran drops the letter from an exponent of three digits: 1.5-100.
_DECIMAL = re.compile(
    rf"(?P<sign>[-+]?)(?=\.?[0-9])(?P<whole>{_DIGITS})?(?:\.(?P<fraction>{_DIGITS})?)?"
    r"(?:[edq](?P<exponent>[-+]?[0-9]+)|(?<=[0-9]{2})(?P<bare>[-+][0-9]{3}))?",
    re.IGNORECASE,
)
_HEX = re.compile(r"([-+]?)0x(?=\.?[0-9a-f])([0-9a-f]*)\.?([0-9a-f]*)p([-+]?[0-9]{1,5})", re.IGNORECASE)
_TEN = mpq(10)


class Printed(NamedTuple):
    """A number with what its text says about its rounding."""

    value: Rational
    digits: int  # significant digits shown
    unit: Rational  # of the last place shown


def read_decimal(text: str) -> Printed:
    """Read a number as C, Fortran, Python or a word processor writes it."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"a number may have at most {MAX_LENGTH} characters")
    clean = text.strip().replace("−", "-")
    match = _DECIMAL.fullmatch(clean)
    if match is None or (match["bare"] and not match["fraction"]):
        return _read_hex(clean)
    power = match["exponent"] or match["bare"] or "0"
    if len(power) > 12 or abs(int(power)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {excerpt(text)} is beyond the limit of ±{MAX_EXPONENT}")
    fraction = (match["fraction"] or "").replace("_", "")
    shown = ((match["whole"] or "").replace("_", "") + fraction).lstrip("0")
    unit = _TEN ** (int(power) - len(fraction))
    return Printed(mpz(shown or 0) * (-unit if match["sign"] == "-" else unit), len(shown), unit)


def _read_hex(text: str) -> Printed:
    match = _HEX.fullmatch(text)
    if match is None:
        if re.fullmatch(r"[-+]?(nan(\(.*\))?|inf|infinity)", text, re.IGNORECASE):
            raise InputError(f"{excerpt(text)} is not a finite number")
        hint = "; write a decimal point, not a comma" if re.fullmatch(r"[-+]?\d+,\d+", text) else ""
        raise InputError(f"{excerpt(text)} is not a number{hint}")
    sign, whole, fraction, power = match.groups()
    unit = mpq(2) ** (int(power) - 4 * len(fraction))
    mantissa = mpz(whole + fraction, 16)
    return Printed(mantissa * (-unit if sign == "-" else unit), mantissa.num_digits(10), unit)


def read_rational(text: str) -> Rational:
    """A decimal, or a ratio of two."""
    top, slash, bottom = text.partition("/")
    if not slash:
        return read_decimal(text).value
    divisor = read_decimal(bottom).value
    if divisor == 0:
        raise InputError(f"{excerpt(text)} divides by zero")
    return read_decimal(top).value / divisor


def read_complex(text: str) -> tuple[Rational, Rational] | None:
    """The two parts of text like "1.5-2j", "(3 + 4i)" or "-i"; None if it has no imaginary unit."""
    clean = text.strip().replace("−", "-").removeprefix("(").removesuffix(")")
    if clean[-1:] not in ("i", "j") or clean[-2:-1].isalpha():
        return None
    signs = [sign.start() for sign in re.finditer(r"(?<![edqEDQ])[-+]", clean)]
    start = signs[-1] if signs else 0
    real, imag = clean[:start].strip(), re.sub(r"(?<=[-+])\s+", "", clean[start:-1])
    return read_rational(real or "0"), read_rational(imag + "1" * (imag in ("", "+", "-")))


def binary_exponent(value: Rational) -> int:
    """log2 of a nonzero value, to within one."""
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def decimal_exponent(value: Rational) -> int:
    """The floor of log10 |value|, for a nonzero value."""
    exponent = (binary_exponent(value) + 1) * 30103 // 100000 + 1
    size = abs(value)
    while _TEN**exponent > size:
        exponent -= 1
    return exponent


def nearest(value: Rational) -> int:
    """The nearest whole number, ties to even. round() would follow the caller's rounding mode in gmpy2."""
    whole, rest = divmod(value.numerator, value.denominator)
    excess = 2 * rest - value.denominator
    return int(whole + (excess > 0 or (excess == 0 and whole % 2 == 1)))


def rounded_text(value: Rational, digits: int, direction: Literal["even", "down", "up"] = "even") -> str:
    """Scientific notation with this many significant digits; "0" for zero."""
    if value == 0:
        return "0"
    exponent = decimal_exponent(value)
    scaled = value * _TEN ** (digits - 1 - exponent)
    floor = scaled.numerator // scaled.denominator
    if direction == "even":
        mantissa = nearest(scaled)
    else:
        mantissa = floor if direction == "down" or floor == scaled else floor + 1
    shown = abs(mpz(mantissa)).digits()
    exponent += len(shown) - digits  # 9.99 may have become 10.0
    point = "." if digits > 1 else ""
    return f"{'-' if value < 0 else ''}{shown[0]}{point}{shown[1:digits]}e{exponent:+03d}"


def exact_text(value: Rational) -> str:
    """The shortest plain text that reads back as exactly this value."""
    value = mpq(value)
    odd, twos = remove(value.denominator, 2)
    rest, fives = remove(odd, 5)
    if rest != 1:
        return f"{value.numerator.digits()}/{value.denominator.digits()}"
    places = max(twos, fives)
    whole = mpz(abs(value) * _TEN**places).digits()
    shown = whole.rstrip("0") or "0"
    exponent = len(whole) - places - 1
    sign = "-" if value < 0 else ""
    if not -6 <= exponent < 9:
        return f"{sign}{shown[0]}{'.' if shown[1:] else ''}{shown[1:]}e{exponent}"
    whole = whole.rjust(places + 1, "0")
    return sign + (f"{whole[:-places]}.{whole[-places:]}" if places else str(whole))


def short_text(value: Rational, digits: int = 6) -> str:
    """A few digits, for a message."""
    return exact_text(read_rational(rounded_text(mpq(value), digits)))


def round_to_bits(value: Rational, bits: int) -> Rational:
    """The nearest binary floating-point number with this many bits, ties to even."""
    if value == 0:
        return mpq(0)
    exponent = binary_exponent(value)
    if abs(value) >= mpq(2) ** exponent:
        exponent += 1
    unit = mpq(2) ** (exponent - bits)
    return nearest(value / unit) * unit
