"""A table as a Fortran module."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from ...numeric.backend import Rational
from ...numeric.context import FLOAT_FORMATS, digits_for
from ...numeric.decimals import rounded_text
from ..format import Json
from .binary import binary_constants, binary_points
from .names import check_module, fortran_parameters
from .source import Layout, title

_KIND_DIGITS = {"float": 6, "double": 15, "long double": 18, "quad": 33}  # for selected_real_kind
_SPARE_DIGITS = 5  # with these, a decimal literal rounds back to the binary number that it was made from


def _real(digits: int, value: Rational) -> str:
    return f"{rounded_text(value, digits) if value else '0.0'}_wp"


def _string(text: str) -> str:
    """In pieces, as a line may have 132 characters."""
    pieces = re.findall(r".{1,60}", re.sub(r"[^ -~]|[&'\\]", "?", text))
    return "'" + "&\n    &".join(pieces) + "'"


def _data(target: str, values: Iterable[str]) -> str:
    return f"  data {target} / &\n    " + ", &\n    ".join(values) + " /"


def _helicity_declarations(layout: Layout) -> Iterator[str]:
    labels, colours = layout
    yield f"  integer, parameter :: helicity_count = {len(labels)}, colour_count = {len(colours)}"
    yield "  integer :: helicities(leg_count, helicity_count)  ! doubled and physical"
    yield f"  character(len={max(1, *map(len, colours))}) :: colour_structures(colour_count)"
    yield "  real(wp) :: helicity_amp2(helicity_count, point_count)"
    yield "  complex(wp) :: amplitudes(colour_count, helicity_count, point_count)"
    for n, label in enumerate(labels, 1):
        yield f"  data helicities(:, {n}) / {', '.join(map(str, label))} /"
    for n, colour in enumerate(colours, 1):
        yield f"  data colour_structures({n}) / {_string(colour)} /"


def _helicity_data(point: Json, number: int, real: Callable[[Rational], str]) -> Iterator[str]:
    for k, entry in enumerate(point["helicities"], 1):
        yield f"  data helicity_amp2({k}, {number}) / {real(entry['amp2'])} /"
        for c, (re_part, im_part) in enumerate(entry["amplitudes"].values(), 1):
            yield _data(f"amplitudes({c}, {k}, {number})", [f"({real(re_part)}, {real(im_part)})"])


def fortran_module(table: Json, name: str, number_format: str) -> Iterator[str]:
    """The lines of a module with the parameters and every point, correctly rounded to `number_format`."""
    check_module(name)
    points, layout = list(binary_points(table, number_format)), Layout.of(table)
    parameters, masses = binary_constants(table, number_format)
    legs = max(len(point["momenta"]) for point in points)
    real = partial(_real, digits_for(FLOAT_FORMATS[number_format]) + _SPARE_DIGITS)
    yield from title(table, "!")
    yield f"module {name}\n  implicit none"
    yield f"  integer, parameter :: wp = selected_real_kind({_KIND_DIGITS[number_format]})"
    yield f"  integer, parameter :: point_count = {len(points)}, leg_count = {legs}"
    for key, value in zip(fortran_parameters(parameters), parameters.values()):
        yield f"  real(wp), parameter :: {key} = &\n    {real(value)}"
    yield f"  character(len={max(len(point['id']) for point in points)}) :: id(point_count)"
    yield "  real(wp) :: momenta(0:3, leg_count, point_count), amp2(point_count)"
    if masses:
        yield "  real(wp) :: masses(leg_count)\n" + _data("masses", map(real, masses))
    if layout.helicities:
        yield from _helicity_declarations(layout)
    for n, point in enumerate(points, 1):
        components = [x for p in point["momenta"] for x in p]
        yield f"  data id({n}) / {_string(point['id'])} /"
        yield _data(f"momenta(:, :, {n})", map(real, components + [0] * (4 * legs - len(components))))
        yield _data(f"amp2({n})", [real(point["amp2"])])
        if layout.helicities:
            yield from _helicity_data(point, n, real)
    yield f"end module {name}"
