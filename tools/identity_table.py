"""Rewrite the table at the end of docs/identities.md from the catalogue."""

from __future__ import annotations

import itertools
from pathlib import Path

from spinas_mp.testing.catalogue import CATALOGUE

PAGE = Path(__file__).resolve().parent.parent / "docs" / "identities.md"
HEADING = "## The catalogue\n"


def _code(formula: str) -> str:
    return "<br>".join(f"`{equation}`" for equation in formula.replace("|", "\\|").split(" and "))


def table() -> str:
    """The section, as Markdown."""
    lines = [HEADING + "\n`tools/identity_table.py` writes this section."]
    for place, group in itertools.groupby(CATALOGUE, key=lambda identity: identity.place):
        lines += ["", f"### {place}", "", "| name | legs | identity |", "|---|---|---|"]
        for x in group:
            misprint = f"<br>**Misprint:** for legs `{x.misprint_legs}` the paper has {_code(x.misprint)}"
            lines.append(
                f"| {x.name} | `{x.legs}` | "
                f"{x.formula if x.check else _code(x.formula)}{misprint if x.misprint else ''} |"
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(PAGE.read_text("utf-8").partition(HEADING)[0] + table(), "utf-8")
