"""A table's numbers, correctly rounded to a hardware format."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from gmpy2 import mpq

from ...errors import InputError
from ...numeric.backend import Rational
from ...numeric.context import FLOAT_FORMATS
from ...numeric.decimals import nearest, read_decimal, read_rational, round_to_bits, short_text
from ..amplitudes import Request
from ..format import Json
from ..ufo import require_same_files
from .source import real_parameters

_LARGEST_EXPONENT = {"float": 128, "double": 1024, "long double": 16384, "quad": 16384}


def rounded_to(number_format: str, value: Rational) -> Rational:
    """The nearest number of a hardware format, subnormal ones included; one that overflows is refused."""
    bits, top = FLOAT_FORMATS[number_format], _LARGEST_EXPONENT[number_format]
    smallest = mpq(2) ** (3 - top - bits)
    result = (
        nearest(value / smallest) * smallest
        if abs(value) < smallest * 2**bits
        else round_to_bits(value, bits)
    )
    if abs(result) >= mpq(2) ** top:
        raise InputError(f"{short_text(value, 3)} is too large for {number_format}; choose a wider type")
    return result


def hex_float(value: Rational) -> str:
    """A binary rational as an exact C literal, without a suffix."""
    if not value:
        return "0x0p+0"
    zeros = value.numerator.bit_scan1()
    mantissa, exponent = abs(value.numerator) >> zeros, zeros + 1 - value.denominator.bit_length()
    return f"{'-' * (value < 0)}0x{int(mantissa):x}p{exponent:+d}"


def _numbers(data: Any, convert: Callable[[str], Any]) -> Any:
    if isinstance(data, dict):
        return {key: _numbers(value, convert) for key, value in data.items()}
    if isinstance(data, list):
        return [_numbers(value, convert) for value in data]
    return convert(data) if isinstance(data, str) else data


def _end(number_format: str, side: int, text: str) -> Rational:
    value, _, unit = read_decimal(text)
    return rounded_to(number_format, value + side * unit / 2 if value else value)


def _settled(number_format: str, stored: Any, recompute: Callable[[int], Any], digits: int) -> Any:
    """Where the stored digits leave a rounding open, more are computed. What stays open is an exact tie."""
    for extra in (0, 45, 200):
        data = recompute(digits + extra) if extra else stored
        low, high = (_numbers(data, partial(_end, number_format, side)) for side in (-1, 1))
        if low == high:
            return low
    return _numbers(data, lambda text: rounded_to(number_format, read_rational(text)))


def binary_points(table: Json, number_format: str) -> Iterator[Json]:
    """The points with momenta, amp2 and helicities as exact binary rationals."""
    request = Request.of(table)

    def again(point: Json, digits: int) -> Json:
        require_same_files(table)
        return replace(request, digits=digits).recomputed(point)

    for point in table["points"]:
        stored = {key: point[key] for key in ("momenta", "amp2", "helicities") if key in point}
        yield {**point, **_settled(number_format, stored, partial(again, point), request.digits)}


def binary_constants(table: Json, number_format: str) -> tuple[dict[str, Rational], list[Rational]]:
    """The parameters by name, derived ones included and complex ones in parts, and the masses of the legs."""
    request = Request.of(table)

    def inexact(header: Json) -> list[Any]:
        return [header["parameters"]["derived"], header["masses"]]

    def again(digits: int) -> list[Any]:
        require_same_files(table)
        return inexact(replace(request, digits=digits).header(table["points"][0]))

    derived, masses = _settled(number_format, inexact(table), again, request.digits)
    inputs = {
        name: rounded_to(number_format, read_rational(x)) for name, x in table["parameters"]["inputs"].items()
    }
    return {**inputs, **real_parameters(derived)}, masses
