"""The text of a whole formula: comments, definitions and labelled diagrams."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .expression import ZERO, Expression, FormulaError, Place, add
from .parser import FUNCTIONS, Momenta, Parser, Value

MAX_CHARACTERS = 200_000

_HEAD = re.compile(r"\s*(?:(?P<name>[^\W\d]\w*)\s*=|(?P<label>[^:=#<>\[\]]+):)")


def _statements(source: str) -> Iterator[tuple[int, int]]:
    """A statement runs on while a parenthesis is open, around an operator, and over indented lines."""
    start, indent, depth, unfinished = None, 0, 0, False
    defining, defined = "", set[str]()
    for line in re.finditer(r"^([^\S\n]*)([^#\n]*)", source, re.MULTILINE):
        code = line[2].rstrip()
        if not code:
            continue
        head = _HEAD.match(code)
        runs_on = depth > 0 or unfinished or len(line[1]) > indent or code[0] in "*/^"
        if defining and not runs_on and not head and code[0] in "+-−":
            used = defined.intersection(re.findall(r"[^\W\d]\w*", code))
            if used and defining not in used:
                message = (
                    f"to continue {defining!r}, indent this line; to begin the amplitude, give it a label"
                )
                raise FormulaError(message, Place(source, line.start(2)))
            runs_on = not used
        if start is None or head or not runs_on:
            if start is not None:
                yield start, line.start()
            start, indent, depth, defining = line.start(2), len(line[1]), 0, (head and head["name"]) or ""
            defined.add(defining)
        depth += code.count("(") - code.count(")")
        unfinished = code[-1] in "+-−*/=:"
    if start is not None:
        yield start, len(source)


def read_diagrams(source: str) -> dict[str, Expression]:
    """Each label with its expression; what has no label is under the empty one."""
    if len(source) > MAX_CHARACTERS:
        raise FormulaError(f"a formula may have at most {MAX_CHARACTERS} characters")
    definitions: dict[str, Value] = {}
    diagrams: dict[str, Expression] = {}
    label = ""
    for start, end in _statements(source):
        head = _HEAD.match(source, start, end if "\n" not in source[start:end] else source.index("\n", start))
        parser = Parser(source, head.end() if head else start, end, definitions)
        if head and head["name"]:
            if (
                head["name"] in definitions
                or head["name"] in FUNCTIONS
                or re.fullmatch(r"p_?\d", head["name"])
            ):
                raise FormulaError(f"the name {head['name']!r} is taken", Place(source, start))
            definitions[head["name"]] = parser.value()
            continue
        if not head and diagrams and source[start] not in "+-−":
            raise FormulaError(
                "begin this line with an operator, or with a label and a colon", Place(source, start)
            )
        label = head["label"].strip() if head else label
        diagrams[label] = add(diagrams.get(label, ZERO), parser.expression())
    if diagrams:
        return diagrams
    last = next(reversed(definitions.values()), None)  # as in "M = …"
    if last is None or isinstance(last, Momenta):
        raise FormulaError("the formula is empty")
    return {"": last}
