"""What the exports to C++ and Fortran share."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple, TypeVar

from ..format import Json

Number = TypeVar("Number")

_LONGEST_TITLE = 90  # characters of the process, so that a comment stays near a Fortran line's 132


class Layout(NamedTuple):
    """The helicity combinations and colour structures that every point has, in the table's order."""

    helicities: list[list[int]]
    colours: list[str]

    @classmethod
    def of(cls, table: Json) -> Layout:
        """Empty for a table without helicities, and for one of several processes."""
        entries = table["points"][0].get("helicities", ()) if table["process"] else ()
        return cls([x["helicities"] for x in entries], list(entries[0]["amplitudes"]) if entries else [])


def quoted(text: object) -> str:
    """Safe in a C++ string, and in a one-line comment of either language."""
    return json.dumps(str(text)).replace("?", "\\?")


def title(table: Json, comment: str) -> Iterator[str]:
    """The opening lines, each behind the language's comment sign."""
    process = quoted(table["process"] or "several processes")[:_LONGEST_TITLE]
    yield f"{comment} Golden values of {process}, exported by spinas-mp."
    if table["fixed_helicities"]:
        yield f"{comment} Fixed physical helicities, by leg: {json.dumps(table['fixed_helicities'])}"


def braces(items: Iterable[object]) -> str:
    """A C++ initialiser list."""
    return "{" + ", ".join(map(str, items)) + "}"


def real_parameters(values: Mapping[str, Number | list[Number]]) -> dict[str, Number]:
    """Each complex parameter, given as [re, im], becomes NAME_re and NAME_im."""
    real: dict[str, Number] = {}
    for name, value in values.items():
        real.update(zip((f"{name}_re", f"{name}_im"), value) if isinstance(value, list) else [(name, value)])
    return real
