"""A table as a C++ header for the test drivers of SPINAS."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gmpy2 import mpq

from ...errors import InputError
from ...kinematics.point import PAPER_COSINES
from ...numeric.context import FLOAT_FORMATS
from ...numeric.decimals import binary_exponent, read_rational, round_to_bits, rounded_text
from ..format import Json
from .names import check_namespace, cpp_parameters, identifier
from .source import Layout, braces, quoted, real_parameters, title

_PREAMBLE = """\
// For test_2to2_amp2 of SPINAS: cos(theta) = 0.95, 0.85, ..., -0.95.
#pragma once
#ifndef GOLDEN_LDOUBLE
#define GOLDEN_LDOUBLE long double
#endif

namespace {name} {{
typedef GOLDEN_LDOUBLE ldouble;
// No suffix of a literal suits every type. So the compiler rounds each value to double, and two more
// doubles restore what it drops: a quad ldouble gets all its digits.
constexpr ldouble number(double value, double rest, double last) {{
    return ldouble(value) + (ldouble(rest) + ldouble(last));
}}"""
_FRACTION_DIGITS = 48  # all that three doubles hold
_ROUND_TRIP_DIGITS = 17  # enough to name any double
_SAFE_EXPONENT = 800  # between 2^-800 and 2^800, a value and both its remainders are normal doubles


def _number(text: str) -> str:
    """A constant expression that keeps the digits of this text in any ldouble up to quad."""
    value, bits = read_rational(text), FLOAT_FORMATS["double"]
    if value and abs(shift := binary_exponent(value)) > _SAFE_EXPONENT:
        return f"{_number(rounded_text(value / mpq(2) ** shift, _FRACTION_DIGITS))} * ldouble(0x1p{shift}L)"
    decimal = rounded_text(value, _FRACTION_DIGITS) if "/" in text else text
    dropped = value - round_to_bits(value, bits)
    rest = round_to_bits(dropped, bits)
    remainders = (rounded_text(x, _ROUND_TRIP_DIGITS) for x in (rest, round_to_bits(dropped - rest, bits)))
    return f"number({decimal}{'.0' * decimal.lstrip('-').isdigit()}, {', '.join(remainders)})"


def _at_paper_angles(table: Json) -> dict[str, list[Json]]:
    """By the name of their energy, the points at the paper's 20 angles, in its order."""
    by_energy: dict[str, dict[str, Json]] = {}
    for point in table["points"]:
        definition = point["definition"]
        energy = f"sqrts{definition['sqrt_s']}" if "sqrt_s" in definition else definition.get("p_in")
        if energy and not definition["frame"] and len(point["momenta"]) == 4:
            cos, phi, _ = definition["splits"][0]
            if phi == "0":
                by_energy.setdefault(energy, {})[cos] = point
    cosines = list(map(str, PAPER_COSINES))
    complete = {name: [x[cos] for cos in cosines] for name, x in by_energy.items() if x.keys() >= {*cosines}}
    if not complete:
        raise InputError(
            "the table does not have the paper's 20 angles of a 2→2 process; use --format cpp-hex"
        )
    return complete


def _array(declaration: str, rows: Iterable[str]) -> str:
    return "\n".join(
        [f"[[maybe_unused]] static ldouble {declaration} = {{", *(f"    {x}," for x in rows), "};"]
    )


def _helicity_arrays(suffix: str, entries: tuple[Json, ...]) -> Iterator[str]:
    """One helicity combination at the 20 angles: its square, and its complex amplitudes."""
    spins = [h if leg < 2 else -h for leg, h in enumerate(entries[0]["helicities"])]
    label = "_".join([suffix, *("p" * (h > 0) + identifier(str(h)) for h in spins)])
    amp = f"amp({', '.join(map(str, spins))})"
    yield f"// |{amp}|^2 in the paper's labels, summed over colour and not averaged"
    yield _array(f"data{label}[20]", (_number(x["amp2"]) for x in entries))
    yield f"// {amp} by colour structure, as re and im"
    rows = (braces(braces(map(_number, z)) for z in x["amplitudes"].values()) for x in entries)
    yield _array(f"amp{label}[20][colour_count][2]", rows)


def spinas_header(table: Json, name: str, number_format: str) -> Iterator[str]:
    """`ldouble data[20]` at the paper's angles, for each energy of the table, with the table's digits."""
    check_namespace(name)
    by_energy, colours = _at_paper_angles(table), Layout.of(table).colours
    parameters = {**table["parameters"]["inputs"], **real_parameters(table["parameters"]["derived"])}
    yield from title(table, "//")
    yield _PREAMBLE.format(name=name)
    yield f"constexpr ldouble masses[4] = {braces(map(_number, table['masses']))};"
    yield "namespace parameters {"
    for key, value in zip(cpp_parameters(parameters), parameters.values()):
        yield f"constexpr ldouble {key} = {_number(value)};"
    yield "}"
    if colours:
        yield f"constexpr int colour_count = {len(colours)};"
        yield f"constexpr const char *colour_structures[colour_count] = {braces(map(quoted, colours))};"
    for energy, points in by_energy.items():
        suffix = f"_{identifier(energy)}" * (len(by_energy) > 1)
        p_in = points[0]["definition"].get("p_in") or points[0]["momenta"][0][3]
        yield f"\nconstexpr ldouble p_in{suffix} = {_number(p_in)};"
        yield _array(f"data{suffix}[20]", (_number(point["amp2"]) for point in points))
        for entries in zip(*(point.get("helicities", ()) for point in points)):
            yield from _helicity_arrays(suffix, entries)
    yield "}"
