"""What a back end computed: CSV, JSON, NumPy's arrays, a pasted list, or what MadGraph prints."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from ..errors import InputError, excerpt
from ..numeric.backend import Rational
from ..numeric.conversion import finite
from ..numeric.decimals import read_rational
from .arrays import array_results, holds_arrays, read_arrays
from .pastes import pasted_results, plain_numbers
from .text import Path, lines_in, opened, shown

# Helicities, and a colour structure or None for the sum over colour.
HelicityKey: TypeAlias = tuple[tuple[int, ...], str | None]
Pair: TypeAlias = tuple[Rational, Rational]  # a real and an imaginary part

_HELICITY_COLUMN = re.compile(r"(amp2|re|im) ?\[([^|]*)(?:\|(.*))?\]", re.IGNORECASE)
_NOT_FINITE = re.compile("#|nan|inf", re.IGNORECASE)  # as in 1.#INF, #DIV/0! and nan(0x8)
_NO_DATA = re.compile(r"^[^\S\n]*(?:```|//).*", re.MULTILINE)  # Markdown's fences, and comments


class Claim(NamedTuple):
    """What a back end says of one point. None stands for what is not a finite number.

    `squares` has the |amplitude|² of each entry of `amplitudes`, and those that were given only squared.
    """

    amp2: Rational | None
    squares: Mapping[HelicityKey, Rational | None]
    amplitudes: Mapping[tuple[tuple[int, ...], str], Pair | None] = {}


def helicity_column(kind: str, helicities: Iterable[int], colour: str = "") -> str:
    """The name of a CSV column; `kind` is amp2, re or im."""
    return f"{kind}[{' '.join(map(str, helicities))}{'|' * bool(colour)}{colour}]"


def _value(given: object) -> Rational | None:
    """None for NaN and its like. Digits that cannot be read are the file's fault, not the back end's."""
    if isinstance(given, str) and re.search(r"\d", given) and not _NOT_FINITE.search(given):
        return read_rational(given)
    return finite(given)


def _pair(parts: Any) -> Pair | None:
    values = [_value(x) for x in (parts if isinstance(parts, (list, tuple)) else (parts.real, parts.imag))]
    return None if len(values) != 2 or values[0] is None or values[1] is None else (values[0], values[1])


def _claim(record: Mapping[str, Any]) -> Claim:
    squares: dict[HelicityKey, Rational | None] = {}
    amplitudes = {}
    for entry in record.get("helicities", ()):
        label = tuple(map(int, entry["helicities"]))
        single = [entry["re"], entry["im"]] if "re" in entry else entry.get("amplitude", entry.get("amp"))
        by_colour = entry.get("amplitudes", {}) if single is None else {"": single}
        for colour, parts in by_colour.items():
            amplitudes[label, colour] = pair = _pair(parts)
            squares[label, colour] = None if pair is None else pair[0] ** 2 + pair[1] ** 2
        if "amp2" in entry or not by_colour:
            squares[label, None] = _value(entry["amp2"])
    return Claim(_value(record.get("amp2")), squares, amplitudes)


def _records(data: Any) -> Iterable[Any]:
    if isinstance(data, Mapping) and "points" not in data:
        by_id = (
            {**x, "id": key} if isinstance(x, Mapping) else {"id": key, "amp2": x} for key, x in data.items()
        )
        return [data] if "amp2" in data else by_id
    records = data["points"] if isinstance(data, Mapping) else data
    if not isinstance(records, Iterable):
        raise InputError("the results must be a list of records, or a mapping from id to amp2")
    return records


def claims_from(data: Any) -> dict[str, Claim]:
    """From a mapping id → amp2, or from records with "id" and "amp2", as a golden table's points have."""
    claims: dict[str, Claim] = {}
    for number, record in enumerate(_records(data), 1):
        try:
            name, claim = str(record["id"]).strip(), _claim(record)
        except InputError as error:
            raise InputError(f"record {number}: {error}") from None
        except (KeyError, IndexError, TypeError, AttributeError, ValueError):
            raise InputError(
                f"record {number} needs an id and an amp2; "
                "each of its helicities needs a label of whole numbers, "
                "and an amp2 or an amplitude [re, im]"
            ) from None
        if name in claims:
            raise InputError(f"the id {excerpt(name)} appears twice")
        claims[name] = claim
    return claims


def _json_records(text: str) -> Any:
    text = re.sub(r"(?<=[:,\[])\s*[-+]?(nan|inf)(?=\s*[,}\]])", "null", text)  # as printf writes them
    text = re.sub(r",\s*(?=[\]}]|\Z)", "", text)  # as a loop of printf leaves them
    try:
        try:
            return json.loads(text, parse_float=str, parse_int=str)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [
                json.loads(line, parse_float=str, parse_int=str) for line in text.split("\n") if line.strip()
            ]
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON: {error}") from None


def _cells(line: str, delimiter: str) -> list[str]:
    line = " ".join(line.split()) if delimiter == " " else line
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error as error:
        raise InputError(f"it is not valid CSV: {error}") from None


def _csv_records(rows: list[str]) -> Iterable[dict[str, Any]]:
    headers = ((n, x, _cells(line.lstrip("# "), x)) for n, line in enumerate(rows[:50]) for x in ",;\t| ")
    found = next((x for x in headers if {"id", "amp2"} <= {name.lower() for name in x[2]}), None)
    if found is None:
        raise InputError("it needs a header line with the columns id and amp2")
    start, delimiter, header = found
    names = [name.lower() for name in header]
    if names.count("id") + names.count("amp2") > 2:
        raise InputError("its header names id or amp2 twice")
    columns = {n: match for n, name in enumerate(header) if (match := _HELICITY_COLUMN.fullmatch(name))}
    for number, line in enumerate(rows[start + 1 :], start + 2):
        cells = _cells(line, delimiter)
        if not any(cells) or cells[0].startswith("#") or cells == header:
            continue
        if any(cells[len(header) :]):
            raise InputError(
                f"line {number} has more cells than the header; with decimal commas, separate cells by ';'"
            )
        cells += [""] * len(header)
        if not cells[names.index("id")] and finite(cells[names.index("amp2")]) is None:
            continue  # a row of units
        numbers = [cell if "." in cell else cell.replace(",", ".") for cell in cells]
        entries: dict[str, dict[str, Any]] = {}
        given = {
            match.groups()[1:] for n, match in columns.items() if cells[n] and match[1].lower() != "amp2"
        }
        for n, (kind, label, colour) in ((n, match.groups()) for n, match in columns.items()):
            if not cells[n] and (kind.lower() == "amp2" or (label, colour) not in given):
                continue
            entry = entries.setdefault(
                label, {"helicities": re.split(r"[ ,;]+", label.strip()), "amplitudes": {}}
            )
            if kind.lower() == "amp2":
                entry["amp2"] = numbers[n]
            else:
                entry["amplitudes"].setdefault(colour or "", ["0", "0"])[kind.lower() == "im"] = numbers[n]
        yield {
            "id": cells[names.index("id")],
            "amp2": numbers[names.index("amp2")],
            "helicities": entries.values(),
        }


def _text_records(text: str) -> Any:
    text = plain_numbers(_NO_DATA.sub("", text).replace("\\\n", "")).strip()
    pasted = pasted_results(text)
    if pasted is not None:
        return pasted
    return _json_records(text) if text.startswith(("{", "[")) else _csv_records(text.split("\n"))


def read_results(path: Path) -> dict[str, Claim]:
    """By id. An empty file gives no claims, and so fails any comparison."""
    with opened(path) as stream:
        text = None if holds_arrays(stream) else "\n".join(lines_in(stream, path))
        try:
            if text is None:
                return claims_from(array_results(read_arrays(stream)))
            return claims_from(_text_records(text))
        except InputError as error:
            raise InputError(f"{shown(path)}: {error}") from None
