"""Momenta as rows of text, pasted lists or arrays. The numbers stay text, so their digits are known."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..errors import InputError, excerpt
from ..numeric.decimals import read_rational
from .arrays import array_momenta, holds_arrays, read_arrays
from .axes import AXES, axis_named
from .pastes import PRINTED_RESULT, unwrapped
from .text import Path, lines_in, opened, shown

# A number, or what programs print in the place of one.
_NUMBER_LIKE = re.compile(r"[-+−]?(\.?[0-9]|\*{4}|(nan|inf|infinity)$)|#[A-Z/0]+[!?]?$", re.IGNORECASE)
_NAMED_NUMBER = re.compile(r"""\b(\w+)["']?\s*(?:=|:|->)\s*(?=([^\s,;=)\]}|]+))""")
_NEW_POINT = re.compile(r"\s*(event|point)\W+\d", re.IGNORECASE)
_BRACKETED = re.compile(r"""(?<=[\s,;"'])\([0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?\)""")
_REFUSALS = [
    (re.compile(r"\s*<(LesHouchesEvents|event[\s>])"), "this is a Les Houches file: give it as --events"),
    (re.compile(r"\s*\.\.\.,?\s*$"), "NumPy has left rows out here; save the array with numpy.save"),
]


class Record(NamedTuple):
    """One point or event of a file. They count from 1."""

    number: int
    momenta: tuple[tuple[str, ...], ...] = ()
    process: str | None = None  # an event's own
    claimed: str | None = None  # the squared amplitude that the file gives
    problem: str | None = None  # why an event cannot be used
    pdgs: tuple[int, ...] = ()  # of an event's legs
    rescale: bool = False  # whether momenta of other masses are to be moved to the model's


def _fields(line: str) -> list[str]:
    # Drop a comment, but not a spreadsheet's error.
    code = re.split(r"#(?![A-Z/0]+[!?]|N/A|INF|IND|QNAN)", line)[0]
    line = re.sub(r"(?<=nan)\(\w*\)|[()\[\]{}\"'|]", " ", code).strip()
    spaced = re.split(r"[\s;]+", line)
    decimal_commas = (
        len(spaced) >= 4 and "." not in line and not re.search(r",(\s|$)|\s,|,\S*,", line.replace(";", " "))
    )
    return (
        [x.replace(",", ".") for x in spaced if x]
        if decimal_commas
        else [x for x in re.split(r"[\s,;]+", line) if x]
    )


def _header(line: str) -> list[str] | None:
    """The column names, if this line names all four components."""
    words = re.sub(
        r"[(\[/]\s*gev[^\s,;]*|\bgev\b|_", "", line.lower().strip().lstrip("#%!/").rpartition(":")[2]
    )
    names = [axis_named(word) for word in _fields(words)]
    return names if all(names.count(axis) == 1 for axis in AXES) else None


def _momenta_in(fields: list[str], header: list[str] | None, row: int, legs: int) -> list[list[str]]:
    """`row` momenta of the file come before this line. A first column may count the legs, or the rows."""
    counts = [str(n + start) for n in (row % legs, row) for start in (0, 1)]
    if header is not None and len(header) == len(fields):
        return [[fields[header.index(axis)] for axis in AXES]]
    order = [name for name in header or AXES if name in AXES]
    if len(fields) == 4 * legs:
        groups = [fields[n : n + 4] for n in range(0, len(fields), 4)]
    elif len(fields) == 4:
        groups = [fields]
    elif len(fields) == 6 or (len(fields) == 5 and fields[0].rstrip(":") in counts):
        groups = [fields[1:5]]
    else:
        hint = "; with five columns the first must count the legs, or a header must name them" * (
            len(fields) == 5
        )
        raise InputError(f"it has {len(fields)} columns, not 'E px py pz' or 'n E px py pz [m]'{hint}")
    return [[group[order.index(axis)] for axis in AXES] for group in groups]


def _check_order(rows: list[list[str]], way_out: str) -> None:
    values = [[read_rational(x) for x in row] for row in rows]
    energy_first, energy_last = (all(p[n] * 1001 >= 1000 * max(map(abs, p)) for p in values) for n in (0, 3))
    if energy_last and not energy_first:
        raise InputError(f"the energy seems to come last; if the columns are 'px py pz E', {way_out}")


def _row(fields: list[str], inside_point: bool) -> list[str] | None:
    """The fields of a row of data, without a label or a unit; None for a title or a header."""
    numeric = [bool(_NUMBER_LIKE.match(field)) for field in fields]
    if sum(numeric) < 3 and not (inside_point and fields and all(numeric)):
        return None
    first, last = numeric.index(True), len(numeric) - numeric[::-1].index(True)
    if (
        all(numeric[first:last])
        and last - first >= 4
        and (first < 3 or "=" in fields or ":" in "".join(fields))
    ):
        return fields[first:last]
    whole_numbers = all(field.isdigit() for field, number in zip(fields, numeric) if number)
    wordy = len(fields) - sum(numeric) > 1
    return None if not inside_point and (wordy or (whole_numbers and not all(numeric))) else fields


def _data(line: str, inside_point: bool) -> tuple[list[str] | None, list[str] | None]:
    """The fields of a row of data, or None; and the names of the columns, if the line gives them."""
    named = [(axis_named(name), value) for name, value in _NAMED_NUMBER.findall(line.partition("#")[0])]
    if sorted(name for name, _ in named if name in AXES) == sorted(AXES):  # as in E=… px=…
        values = [dict(named)[axis].strip("\"'") for axis in AXES]
        if any(map(_NUMBER_LIKE.match, values)):
            return values, list(AXES)
    label, equals, rest = line.partition("=")
    if (
        equals
        and "#" not in label
        and not _row(_fields(label), False)
        and (fields := _row(_fields(rest), False))
    ):
        return fields, _header(label)
    fields = _row(_fields(line), inside_point)
    return fields, None if fields else _header(line)


def read_momenta(path: Path, legs: int) -> Iterator[Record]:
    """The points of a text file, or of NumPy's .npy or .npz. Components are in GeV, incoming legs first."""
    with opened(path) as stream:
        if not holds_arrays(stream):
            yield from _text_momenta(lines_in(stream, path), shown(path), legs)
            return
        try:
            for number, (rows, claimed) in enumerate(array_momenta(read_arrays(stream), legs), 1):
                _check_order(rows, "reorder the last axis, or name the arrays E, px, py and pz")
                yield Record(number, tuple(map(tuple, rows)), claimed=claimed)
        except InputError as error:
            raise InputError(f"{shown(path)}: {error}") from None


def _text_momenta(text: Iterable[str], source: str, legs: int) -> Iterator[Record]:
    """Every `legs` rows are a point. Lines of words are titles, or headers that name the columns."""
    header: list[str] | None = None
    rows: list[list[str]] = []
    count = 0
    for number, line in unwrapped(text):
        claimed, announced = PRINTED_RESULT.match(line), _NEW_POINT.match(line)
        fields, names = (None, None) if claimed or announced else _data(line, 0 < len(rows) < legs)
        try:
            if refusal := next((why for sign, why in _REFUSALS if sign.match(line)), None):
                raise InputError(refusal)
            if claimed or announced or fields:
                if len(rows) == legs:
                    count += 1
                    yield Record(count, tuple(map(tuple, rows)), claimed=claimed[1] if claimed else None)
                    rows = []
                elif rows and not fields:
                    raise InputError(
                        f"the point before it has {len(rows)} momenta, and the process has {legs} legs"
                    )
            if fields and (bracketed := _BRACKETED.search(line.partition("#")[0].lstrip())):
                raise InputError(
                    f"{bracketed[0]} may be a spreadsheet's negative number; write it with a sign"
                )
            if fields:
                rows += _momenta_in(fields, names or header, count * legs + len(rows), legs)
                _check_order(rows if len(rows) == legs else [], "add a header line that says so")
                for component in rows[-1]:
                    read_rational(component)
            else:
                header = names or header
        except InputError as error:
            raise InputError(f"{source}, line {number} ({excerpt(line.strip(), 30)}): {error}") from None
    if len(rows) == legs:
        yield Record(count + 1, tuple(map(tuple, rows)))
    elif rows:
        raise InputError(f"{source} ends with {len(rows)} momenta left over, and the process has {legs} legs")
    elif not count:
        raise InputError(f"{source} holds no momenta; write one row 'E px py pz' for each leg")
