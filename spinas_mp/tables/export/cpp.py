"""A table as a C++ header of hex floats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...numeric.backend import Rational
from ..format import Json
from .binary import binary_constants, binary_points, hex_float
from .source import braces, identifier, quoted, title, uniform_helicities

_CPP_TYPES = {
    "float": ("float", "f"),
    "double": ("double", ""),
    "long double": ("long double", "L"),
    "quad": ("__float128", "Q"),
}


def cpp_hex(table: Json, name: str, number_format: str) -> Iterator[str]:
    (type_name, suffix), points = _CPP_TYPES[number_format], list(binary_points(table, number_format))
    (parameters, masses), labels = binary_constants(table, number_format), uniform_helicities(table)

    def reals(values: Iterable[Rational]) -> str:
        return braces(hex_float(x) + suffix for x in values)

    yield from title(table, "//")
    yield (
        f"// Every number is correctly rounded to {number_format}.\n#pragma once\n\n"
        f"namespace {name} {{\nusing real = {type_name};"
    )
    yield (
        f"constexpr int point_count = {len(points)}, "
        f"leg_count = {max(len(point['momenta']) for point in points)};"
    )
    if masses:
        yield f"constexpr real masses[leg_count] = {reals(masses)};"
    yield "namespace parameters {"
    yield from (
        f"constexpr real {identifier(key)} = {hex_float(x)}{suffix};" for key, x in parameters.items()
    )
    yield "}"
    if labels:
        yield f"constexpr int helicity_count = {len(labels)};  // doubled and physical"
        yield f"constexpr int helicities[helicity_count][leg_count] = {braces(map(braces, labels))};"
    yield (
        "struct Point {\n    const char *id, *process;\n    real momenta[leg_count][4];  // E, px, py, pz\n"
        "    real amp2;"
    )
    yield (
        "    real helicity_amp2[helicity_count];\n" * bool(labels)
        + "};\nconstexpr Point points[point_count] = {"
    )
    for point in points:
        fields = [
            quoted(point["id"]),
            quoted(point.get("process", table["process"])),
            braces(map(reals, point["momenta"])),
        ]
        squares = [reals(x["amp2"] for x in point["helicities"])] if labels else []
        yield f"    {braces([*fields, hex_float(point['amp2']) + suffix, *squares])},"
    yield "};\n}"
