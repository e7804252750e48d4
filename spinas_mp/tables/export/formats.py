"""The export formats. A new one is a function and a line in FORMATS."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable

from ...errors import InputError, import_extra
from ...readers.results import helicity_column
from ..format import Json
from .binary import binary_points
from .cpp import cpp_hex
from .fortran import fortran_module
from .spinas import spinas_header

Exporter = Callable[[Json, str, str], bytes]  # from a table, a name for the code, and a number format


def _code(lines: Callable[[Json, str, str], Iterable[str]]) -> Exporter:
    return lambda *arguments: ("\n".join(lines(*arguments)) + "\n").encode()


def _csv(table: Json, name: str, number_format: str) -> bytes:
    rows = []
    for point in table["points"]:
        process = point.get("process", table["process"])
        row = {
            "id": point["id"],
            "amp2": point["amp2"],
            "process": process if process[:1].isalnum() else "'" + process,
        }
        for leg, momentum in enumerate(point["momenta"], 1):
            row.update(zip((f"{axis}{leg}" for axis in ("E", "px", "py", "pz")), momentum))
        for entry in point.get("helicities", ()):
            row[helicity_column("amp2", entry["helicities"])] = entry["amp2"]
            for colour, parts in entry["amplitudes"].items():
                row.update(
                    zip((helicity_column(kind, entry["helicities"], colour) for kind in ("re", "im")), parts)
                )
        rows.append(row)
    text = io.StringIO()
    writer = csv.DictWriter(
        text, list(dict.fromkeys(key for row in rows for key in row)), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _npz(table: Json, name: str, number_format: str) -> bytes:
    """Doubles, with amp2 as text too. A Python float holds each rounded value exactly."""
    numpy, points = import_extra("numpy", "numpy"), list(binary_points(table, "double"))
    legs = max(len(point["momenta"]) for point in points)
    arrays = {
        "id": [point["id"] for point in points],
        "process": [point.get("process", table["process"]) for point in points],
        "momenta": numpy.array(
            [x["momenta"] + [[0] * 4] * (legs - len(x["momenta"])) for x in points], float
        ),
        "amp2": numpy.array([point["amp2"] for point in points], float),
        "amp2_text": [point["amp2"] for point in table["points"]],
    }
    if table["process"] and "helicities" in points[0]:
        each = [point["helicities"] for point in points]
        parts = numpy.array([[list(x["amplitudes"].values()) for x in entries] for entries in each], float)
        arrays["helicities"] = [x["helicities"] for x in each[0]]
        arrays["colour_structures"] = list(each[0][0]["amplitudes"])
        arrays["helicity_amp2"] = numpy.array([[x["amp2"] for x in entries] for entries in each], float)
        arrays["amplitudes"] = parts[..., 0] + 1j * parts[..., 1]
    file = io.BytesIO()
    numpy.savez(file, **arrays)
    return file.getvalue()


FORMATS: dict[str, Exporter] = {
    "cpp": _code(spinas_header),
    "cpp-hex": _code(cpp_hex),
    "fortran": _code(fortran_module),
    "csv": _csv,
    "npz": _npz,
}


def export(table: Json, file_format: str, name: str = "golden", number_format: str = "double") -> bytes:
    """The table in one of FORMATS. `name` is of the namespace or module, `number_format` of its numbers."""
    if table["kind"] != "amplitudes":
        raise InputError("only a table of amplitudes can be exported; read a table of spinors as JSON")
    return FORMATS[file_format](table, name, number_format)
