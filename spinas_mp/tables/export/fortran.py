"""A table as a Fortran module."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from ...numeric.backend import Rational
from ...numeric.context import FLOAT_FORMATS, digits_for
from ...numeric.decimals import rounded_text
from ..format import Json
from .binary import binary_constants, binary_points
from .source import identifier, title, uniform_helicities

_FORTRAN_DIGITS = {"float": 6, "double": 15, "long double": 18, "quad": 33}


def fortran_module(table: Json, name: str, number_format: str) -> Iterator[str]:
    points, labels = list(binary_points(table, number_format)), uniform_helicities(table)
    parameters, masses = binary_constants(table, number_format)
    legs, digits = (
        max(len(point["momenta"]) for point in points),
        digits_for(FLOAT_FORMATS[number_format]) + 5,
    )

    def real(value: Rational) -> str:
        return f"{rounded_text(value, digits) if value else '0.0'}_wp"

    def data(target: str, values: Iterable[Rational]) -> str:
        return f"  data {target} / &\n    " + ", &\n    ".join(map(real, values)) + " /"

    yield from title(table, "!")
    yield (
        f"module {name}\n  implicit none\n  integer, parameter :: "
        f"wp = selected_real_kind({_FORTRAN_DIGITS[number_format]})"
    )
    yield f"  integer, parameter :: point_count = {len(points)}, leg_count = {legs}"
    yield from (
        f"  real(wp), parameter :: par_{identifier(key)} = {real(x)}" for key, x in parameters.items()
    )
    yield f"  character(len={max(len(point['id']) for point in points)}) :: id(point_count)"
    yield "  real(wp) :: momenta(0:3, leg_count, point_count), amp2(point_count)"
    if labels:
        yield (
            f"  integer, parameter :: helicity_count = {len(labels)}\n  integer :: helicities(leg_count, "
            "helicity_count)"
        )
        yield "  real(wp) :: helicity_amp2(helicity_count, point_count)"
    if masses:
        yield "  real(wp) :: masses(leg_count)\n" + data("masses", masses)
    yield from (
        f"  data helicities(:, {n}) / {', '.join(map(str, label))} /" for n, label in enumerate(labels, 1)
    )
    for n, point in enumerate(points, 1):
        yield f"  data id({n}) / '" + "&\n    &".join(re.findall(r".{1,80}", point["id"])) + "' /"
        yield data(
            f"momenta(:, :, {n})",
            [x for p in point["momenta"] for x in p] + [0] * 4 * (legs - len(point["momenta"])),
        )
        yield data(f"amp2({n})", [point["amp2"]])
        for k, entry in enumerate(point["helicities"] if labels else (), 1):
            yield f"  data helicity_amp2({k}, {n}) / {real(entry['amp2'])} /"
    yield f"end module {name}"
