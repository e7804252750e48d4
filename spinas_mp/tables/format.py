"""The golden format on disk: the schema beside this file defines it, and docs/golden-format.md explains."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from typing import Any, TypeAlias

from ..errors import InputError
from ..output import replacing
from ..readers.text import Path, shown, whole
from ..version import __version__

Json: TypeAlias = dict[str, Any]

FORMAT, FORMAT_VERSION = "spinas-mp golden table", 1


def preamble(kind: str, digits: int) -> Json:
    generator = f"spinas-mp {__version__}"
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "generator": generator,
        "kind": kind,
        "digits": digits,
    }


def schema() -> Json:
    data: Json = json.loads((files(__package__) / "golden-v1.schema.json").read_text("utf-8"))
    return data


@cache
def _validator() -> Callable[[Json], object]:
    import fastjsonschema

    validator: Callable[[Json], object] = fastjsonschema.compile(schema())
    return validator


def checksum(record: Json) -> str:
    """Of a point or a header. It covers what cannot be recomputed, such as an id or an unused parameter."""
    content = {key: value for key, value in record.items() if key not in ("checksum", "points")}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:8]


def point_line(point: Json) -> str:
    return json.dumps({**point, "checksum": checksum(point)}, separators=(",", ":"))


def write_table(path: Path, header: Json, point_lines: Iterable[str]) -> None:
    """A line for each field and each point, so that tables stream and differences can be read."""
    header = {**header, "checksum": checksum(header)}
    with replacing(path) as file:
        file.write(
            "{\n" + "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in header.items())
        )
        file.write('"points": [')
        for number, line in enumerate(point_lines):
            file.write(("," if number else "") + "\n" + line)
        file.write("\n]\n}\n")


def _whole_number(text: str) -> int | None:
    """The format has no other JSON numbers, but some tools write 12 as 12.0."""
    return int(text.partition(".")[0]) if re.fullmatch(r"-?[0-9]+\.0+", text) else None


def read_table(path: Path) -> Json:
    text = whole(path)
    try:
        table = json.loads(text, parse_float=_whole_number)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{shown(path)} is not a golden table: it is not valid JSON ({error})") from None
    if not isinstance(table, dict) or table.get("format") != FORMAT:
        raise InputError(f"{shown(path)} is not a golden table; make one with 'spinas-mp golden generate'")
    version = table.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            f"{shown(path)} has format version {version}, which is newer than the version {FORMAT_VERSION} "
            f"that spinas-mp {__version__} reads; upgrade spinas-mp"
        )
    try:
        _validator()(table)
    except ValueError as error:
        raise InputError(
            f"{shown(path)} is a damaged golden table: {str(error).replace('data', 'table', 1)}"
        ) from None
    if len({point["id"] for point in table["points"]}) != len(table["points"]):
        raise InputError(f"{shown(path)} is a damaged golden table: an id appears twice")
    shapes = {(x.get("process"), len(x["momenta"]), len(x.get("helicities", ()))) for x in table["points"]}
    if len(shapes) != len({shape[0] for shape in shapes}) or len({not shape[2] for shape in shapes}) > 1:
        raise InputError(f"{shown(path)} is a damaged golden table: some points lack momenta or helicities")
    return table
