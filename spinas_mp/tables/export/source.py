"""What the exports to C++ and Fortran share."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator

from ..format import Json

TAKEN_NAMES = re.findall(
    r"\w+",
    "wp id amp2 momenta masses helicities helicity_amp2 point_count leg_count helicity_count main std "
    "float double long int const class struct namespace default new template this export",
)


def quoted(text: object) -> str:
    """Safe in a C++ string, and in a one-line comment of either language."""
    return json.dumps(str(text)).replace("?", "\\?")


def identifier(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "_", text.replace("-", "m").replace(".", "p"))


def title(table: Json, comment: str) -> Iterator[str]:
    yield (
        f"{comment} Golden values of {quoted(table['process'] or 'several processes')[:90]}, "
        "exported by spinas-mp."
    )
    if table["fixed_helicities"]:
        yield f"{comment} Fixed physical helicities, by leg: {json.dumps(table['fixed_helicities'])}"


def braces(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


def uniform_helicities(table: Json) -> list[list[int]]:
    """The helicities of every point; none for a table of several processes."""
    return [x["helicities"] for x in table["points"][0].get("helicities", ())] if table["process"] else []
