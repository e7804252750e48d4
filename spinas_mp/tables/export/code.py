"""A table as source code: a header for SPINAS's test drivers, C++ hex floats, and a Fortran module."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator

from ...errors import InputError
from ...kinematics.point import PAPER_COSINES
from ...numeric.backend import Rational
from ...numeric.context import FLOAT_FORMATS, digits_for
from ...numeric.decimals import read_rational, rounded_text
from ..format import Json
from .binary import binary_constants, binary_points, hex_float

_CPP_TYPES = {
    "float": ("float", "f"),
    "double": ("double", ""),
    "long double": ("long double", "L"),
    "quad": ("__float128", "Q"),
}
TAKEN_NAMES = re.findall(
    r"\w+",
    "wp id amp2 momenta masses helicities helicity_amp2 point_count leg_count helicity_count main std "
    "float double long int const class struct namespace default new template this export",
)
_FORTRAN_DIGITS = {"float": 6, "double": 15, "long double": 18, "quad": 33}


def _quoted(text: object) -> str:
    """Safe in a C++ string, and in a one-line comment of either language."""
    return json.dumps(str(text)).replace("?", "\\?")


def _identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "_", text.replace("-", "m").replace(".", "p"))


def _title(table: Json, comment: str) -> Iterator[str]:
    yield (
        f"{comment} Golden values of {_quoted(table['process'] or 'several processes')[:90]}, "
        "exported by spinas-mp."
    )
    if table["fixed_helicities"]:
        yield f"{comment} Fixed physical helicities, by leg: {json.dumps(table['fixed_helicities'])}"


def _braces(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


def spinas_header(table: Json, name: str, number_format: str) -> Iterator[str]:
    """`ldouble data[20]` at the paper's angles, for each energy of the table."""
    by_energy: dict[str, dict[str, Json]] = {}
    for point in table["points"]:
        definition = point["definition"]
        if (
            definition.get("p_in")
            and not definition["frame"]
            and len(point["momenta"]) == 4
            and definition["splits"][0][1] == "0"
        ):
            by_energy.setdefault(definition["p_in"], {})[definition["splits"][0][0]] = point
    complete = {
        p_in: points for p_in, points in by_energy.items() if all(str(cos) in points for cos in PAPER_COSINES)
    }
    if not complete:
        raise InputError(
            "the table does not have the paper's 20 angles of a 2→2 process; use --format cpp-hex"
        )

    def literal(text: str) -> str:
        decimal = rounded_text(read_rational(text), 40) if "/" in text else text
        return decimal + ("L" if "." in decimal or "e" in decimal else ".0L")

    def array(label: str, values: Iterable[str]) -> str:
        return (
            f"[[maybe_unused]] static ldouble {label}[20] = {{\n"
            + "".join(f"    {literal(x)},\n" for x in values)
            + "};"
        )

    yield from _title(table, "//")
    yield "// For test_2to2_amp2 of SPINAS: cos(theta) = 0.95, 0.85, ..., -0.95."
    yield "#pragma once\n#ifndef GOLDEN_LDOUBLE\n#define GOLDEN_LDOUBLE long double\n#endif\n"
    yield f"namespace {name} {{\ntypedef GOLDEN_LDOUBLE ldouble;"
    yield f"constexpr ldouble masses[4] = {_braces(map(literal, table['masses']))};\nnamespace parameters {{"
    for key, value in {**table["parameters"]["inputs"], **table["parameters"]["derived"]}.items():
        yield f"constexpr ldouble {_identifier(key)} = {literal(value)};"
    yield "}"
    for p_in, points in complete.items():
        suffix, ordered = (
            f"_{_identifier(p_in)}" * (len(complete) > 1),
            [points[str(cos)] for cos in PAPER_COSINES],
        )
        yield f"\nconstexpr ldouble p_in{suffix} = {literal(p_in)};"
        yield array(f"data{suffix}", (point["amp2"] for point in ordered))
        for entries in zip(*(point.get("helicities", ()) for point in ordered)):
            spins = [h if leg < 2 else -h for leg, h in enumerate(entries[0]["helicities"])]
            yield (
                f"// |amp({', '.join(map(str, spins))})|^2 in the paper's labels, summed over colour and "
                "not averaged"
            )
            yield array(
                "_".join([f"data{suffix}", *("p" * (h > 0) + _identifier(str(h)) for h in spins)]),
                (x["amp2"] for x in entries),
            )
    yield "}"


def _uniform_helicities(table: Json) -> list[list[int]]:
    """The helicities of every point; none for a table of several processes."""
    return [x["helicities"] for x in table["points"][0].get("helicities", ())] if table["process"] else []


def cpp_hex(table: Json, name: str, number_format: str) -> Iterator[str]:
    (type_name, suffix), points = _CPP_TYPES[number_format], list(binary_points(table, number_format))
    (parameters, masses), labels = binary_constants(table, number_format), _uniform_helicities(table)

    def reals(values: Iterable[Rational]) -> str:
        return _braces(hex_float(x) + suffix for x in values)

    yield from _title(table, "//")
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
        f"constexpr real {_identifier(key)} = {hex_float(x)}{suffix};" for key, x in parameters.items()
    )
    yield "}"
    if labels:
        yield f"constexpr int helicity_count = {len(labels)};  // doubled and physical"
        yield f"constexpr int helicities[helicity_count][leg_count] = {_braces(map(_braces, labels))};"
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
            _quoted(point["id"]),
            _quoted(point.get("process", table["process"])),
            _braces(map(reals, point["momenta"])),
        ]
        squares = [reals(x["amp2"] for x in point["helicities"])] if labels else []
        yield f"    {_braces([*fields, hex_float(point['amp2']) + suffix, *squares])},"
    yield "};\n}"


def fortran_module(table: Json, name: str, number_format: str) -> Iterator[str]:
    points, labels = list(binary_points(table, number_format)), _uniform_helicities(table)
    parameters, masses = binary_constants(table, number_format)
    legs, digits = (
        max(len(point["momenta"]) for point in points),
        digits_for(FLOAT_FORMATS[number_format]) + 5,
    )

    def real(value: Rational) -> str:
        return f"{rounded_text(value, digits) if value else '0.0'}_wp"

    def data(target: str, values: Iterable[Rational]) -> str:
        return f"  data {target} / &\n    " + ", &\n    ".join(map(real, values)) + " /"

    yield from _title(table, "!")
    yield (
        f"module {name}\n  implicit none\n  integer, parameter :: "
        f"wp = selected_real_kind({_FORTRAN_DIGITS[number_format]})"
    )
    yield f"  integer, parameter :: point_count = {len(points)}, leg_count = {legs}"
    yield from (
        f"  real(wp), parameter :: par_{_identifier(key)} = {real(x)}" for key, x in parameters.items()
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
