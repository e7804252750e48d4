"""A table as a C++ header for the test drivers of SPINAS."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...errors import InputError
from ...kinematics.point import PAPER_COSINES
from ...numeric.decimals import read_rational, rounded_text
from ..format import Json
from .source import braces, identifier, title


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

    yield from title(table, "//")
    yield "// For test_2to2_amp2 of SPINAS: cos(theta) = 0.95, 0.85, ..., -0.95."
    yield "#pragma once\n#ifndef GOLDEN_LDOUBLE\n#define GOLDEN_LDOUBLE long double\n#endif\n"
    yield f"namespace {name} {{\ntypedef GOLDEN_LDOUBLE ldouble;"
    yield f"constexpr ldouble masses[4] = {braces(map(literal, table['masses']))};\nnamespace parameters {{"
    for key, value in {**table["parameters"]["inputs"], **table["parameters"]["derived"]}.items():
        yield f"constexpr ldouble {identifier(key)} = {literal(value)};"
    yield "}"
    for p_in, points in complete.items():
        suffix, ordered = (
            f"_{identifier(p_in)}" * (len(complete) > 1),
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
                "_".join([f"data{suffix}", *("p" * (h > 0) + identifier(str(h)) for h in spins)]),
                (x["amp2"] for x in entries),
            )
    yield "}"
