"""The golden format on disk: the schemas beside this file define it, and docs/golden-format.md explains."""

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

FORMAT, FORMAT_VERSION = "spinas-mp golden table", 2


def preamble(kind: str, digits: int) -> Json:
    """The fields with which every header begins."""
    generator = f"spinas-mp {__version__}"
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "generator": generator,
        "kind": kind,
        "digits": digits,
    }


def schema(version: int = FORMAT_VERSION) -> Json:
    """The JSON Schema of a format version."""
    data: Json = json.loads((files(__package__) / f"golden-v{version}.schema.json").read_text("utf-8"))
    return data


@cache
def _validator(version: int) -> Callable[[Json], object]:
    import fastjsonschema

    validator: Callable[[Json], object] = fastjsonschema.compile(schema(version))
    return validator


def _digest(data: object) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()[:8]


def checksum(record: Json) -> str:
    """Of a point or a header. It covers what cannot be recomputed, such as an id or an unused parameter."""
    return _digest({key: value for key, value in record.items() if key not in ("checksum", "points")})


def is_intact(record: Json) -> bool:
    """Whether a point or a header matches its checksum. In version 1 it need not have one."""
    return "checksum" not in record or record["checksum"] == checksum(record)


def _contents(points: Iterable[Json]) -> Json:
    checksums = sorted(point["checksum"] for point in points)
    return {"points": len(checksums), "checksum": _digest(checksums)}


def wrong_contents(table: Json) -> str | None:
    """How the points differ from those that the header says the table holds. Version 1 does not say."""
    if table["format_version"] == 1:
        return None
    promised, found = table["contents"], _contents(table["points"])
    if promised["points"] != found["points"]:
        return f"it should hold {promised['points']} point(s), and holds {found['points']}"
    return None if promised == found else "its points are not those that it was written with"


def point_line(point: Json) -> str:
    """A point as it stands in a file, with its checksum."""
    return json.dumps({**point, "checksum": checksum(point)}, separators=(",", ":"))


def write_table(path: Path, header: Json, point_lines: Callable[[], Iterable[str]]) -> None:
    """A line for each field and each point, so that tables stream and differences can be read."""
    header = {**header, "contents": _contents(map(json.loads, point_lines()))}
    header["checksum"] = checksum(header)
    with replacing(path) as file:
        file.write(
            "{\n" + "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in header.items())
        )
        file.write('"points": [')
        for number, line in enumerate(point_lines()):
            file.write(("," if number else "") + "\n" + line)
        file.write("\n]\n}\n")


def _whole_number(text: str) -> int | None:
    """The format has no other JSON numbers, but some tools write 12 as 12.0."""
    return int(text.partition(".")[0]) if re.fullmatch(r"-?[0-9]+\.0+", text) else None


def parse_table(path: Path) -> Json:
    """A table of any released version that follows its schema. Its checksums are not looked at."""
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
        _validator(1 if version == 1 else FORMAT_VERSION)(table)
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


def read_table(path: Path) -> Json:
    """A table that holds all that it should, unchanged since it was written."""
    table = parse_table(path)
    changed = [f"point {x['id']}" for x in table["points"] if not is_intact(x)]
    changed += ["the header"] * (not is_intact(table))
    fault = f"{changed[0]} was changed after it was written" if changed else wrong_contents(table)
    if fault:
        raise InputError(
            f"{shown(path)} is a damaged golden table: {fault}; generate it again, "
            "or see what differs with 'spinas-mp golden verify'"
        )
    return table
