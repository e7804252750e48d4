"""A table as a C++ header of hex floats."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..format import Json
from .binary import binary_constants, binary_points, hex_float
from .names import check_namespace, cpp_parameters
from .source import Layout, braces, quoted, title

QUAD_FLAG = "with g++ and a strict standard such as -std=c++17, add -fext-numeric-literals for the suffix Q"
_TYPES_AND_SUFFIXES = {
    "float": ("float", "f"),
    "double": ("double", ""),
    "long double": ("long double", "L"),
    "quad": ("__float128", "Q"),
}


def _literals(values: Any, suffix: str) -> str:
    """A number, or nested lists of numbers."""
    if isinstance(values, list):
        return braces(_literals(x, suffix) for x in values)
    return hex_float(values) + suffix


def _declarations(layout: Layout) -> Iterator[str]:
    labels, colours = layout
    if labels:
        yield f"constexpr int helicity_count = {len(labels)};  // doubled and physical"
        yield f"constexpr int helicities[helicity_count][leg_count] = {braces(map(braces, labels))};"
        yield f"constexpr int colour_count = {len(colours)};"
        yield f"constexpr const char *colour_structures[colour_count] = {braces(map(quoted, colours))};"
    yield "struct Point {\n    const char *id, *process;"
    yield "    real momenta[leg_count][4];  // E, px, py, pz\n    real amp2;"
    if labels:
        yield "    real helicity_amp2[helicity_count];"
        yield "    real amplitudes[helicity_count][colour_count][2];  // re, im"
    yield "};"


def cpp_hex(table: Json, name: str, number_format: str) -> Iterator[str]:
    """The lines of a header with the parameters and every point, correctly rounded to `number_format`."""
    check_namespace(name)
    (type_name, suffix), layout = _TYPES_AND_SUFFIXES[number_format], Layout.of(table)
    points = list(binary_points(table, number_format))
    parameters, masses = binary_constants(table, number_format)
    yield from title(table, "//")
    yield f"// Every number is correctly rounded to {number_format}."
    if number_format == "quad":
        yield f"// To compile it {QUAD_FLAG}."
    yield f"#pragma once\n\nnamespace {name} {{\nusing real = {type_name};"
    yield f"constexpr int point_count = {len(points)}, leg_count = {max(len(x['momenta']) for x in points)};"
    if masses:
        yield f"constexpr real masses[leg_count] = {_literals(masses, suffix)};"
    yield "namespace parameters {"
    for key, value in zip(cpp_parameters(parameters), parameters.values()):
        yield f"constexpr real {key} = {_literals(value, suffix)};"
    yield "}"
    yield from _declarations(layout)
    yield "constexpr Point points[point_count] = {"
    for point in points:
        numbers = [point["momenta"], point["amp2"]]
        if layout.helicities:
            numbers.append([x["amp2"] for x in point["helicities"]])
            numbers.append([list(x["amplitudes"].values()) for x in point["helicities"]])
        texts = quoted(point["id"]), quoted(point.get("process", table["process"]))
        yield f"    {braces([*texts, *(_literals(x, suffix) for x in numbers)])},"
    yield "};\n}"
