"""The text of a whole formula: comments, definitions and labelled diagrams."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from .expression import (
    MINUS,
    ONE,
    ZERO,
    Chain,
    Expression,
    FormulaError,
    Place,
    Symbol,
    add,
    leaves,
    multiply,
)
from .latex import words
from .parser import FUNCTIONS, Marker, Momenta, Parser, Value
from .tokens import is_latex, plain, uncommented

MAX_CHARACTERS = 200_000

_NAME = r"[^\W\d]\w*"
_HEAD = re.compile(
    rf"\s*(?:(?P<left>{_NAME}(?:_\{{\w*\}})?(?:[(\[][^=:\n]*[)\]])?)\s*:?=|(?P<label>[^:=#<>\[\]]+):)"
)
# In LaTeX only a label or an equals sign begins a statement: at a new line or row, or after a wide space.
_LATEX_HEAD = re.compile(
    r"(?:^|\n|\\\\|\\q?quad)[^\S\n]*(?:"
    r"(?P<label>\\text\{(?:[^{}\\]|\\[a-z]+\{\}|\\.){0,500}\}|[\w +~-]{1,100})\s?:(?!=)"
    r"|(?P<left>(?:(?!\\\\|\\q?quad)[^=\s])(?:(?!\\\\|\\q?quad|\\equiv)[^=\n]){0,200}?)\s*(?::?=|\\equiv))"
)
_SIGNS = "+-−"


class Statement(NamedTuple):
    """source[body:end] defines `name`, or begins the diagram `label`, or with neither continues one."""

    start: int
    body: int
    end: int
    name: str | None = None
    label: str | None = None
    factor: Expression = ONE  # what turns the right side into the amplitude, after "iM ="


def _headed(source: str, head: re.Match[str], end: int) -> Statement:
    if head["label"] is not None:
        return Statement(head.start("label"), head.end(), end, label=words(head["label"].strip()))
    start, left = head.start("left"), plain(source, *head.span("left")).text.strip()
    left = re.sub(rf"^\(\s*({_NAME})\s*\)", r"\1", left)
    if is_latex(source) and (phase := re.match(r"(-?)\s*i\s*[MA](?![a-zA-Z])", left)):
        factor = multiply(ONE if phase[1] else MINUS, Symbol("i"))
        return Statement(start, head.end(), end, label=" ".join(head["left"].split()), factor=factor)
    if re.fullmatch(_NAME, left):
        return Statement(start, head.end(), end, name=left)
    if not re.match(rf"{_NAME}(\s*[(\[^_]|[-+])", left):
        raise FormulaError("only a name, such as M or M(1,2,3,4), may stand before '='", Place(source, start))
    return Statement(start, head.end(), end, label=" ".join(head["left"].split()))  # as in M(1-,2+,3,4) = …


def _latex_statements(source: str) -> Iterator[Statement]:
    code = uncommented(source)
    heads = list(_LATEX_HEAD.finditer(code))
    ends = [*(head.start() for head in heads), len(source)]
    if plain(source, 0, ends[0]).text.strip():
        yield Statement(0, 0, ends[0])
    for head, end in zip(heads, ends[1:]):
        yield _headed(source, head, end)


def _plain_statements(source: str) -> Iterator[Statement]:
    """A statement runs on while a parenthesis is open, around an operator, and over indented lines."""
    starts: list[tuple[int, re.Match[str] | None]] = []
    text, indent, depth, unfinished = uncommented(source), 0, 0, False
    defining, defined = "", set[str]()
    for line in re.finditer(r"^([^\S\n]*)(.*)", text, re.MULTILINE):
        code = line[2].rstrip()
        if not code:
            continue
        head = _HEAD.match(text, line.start(2), line.end())
        runs_on = depth > 0 or unfinished or len(line[1]) > indent or code[0] in "*/^×·"
        if not runs_on and not head and code[0] in _SIGNS:
            used = defined.intersection(re.findall(_NAME, code)) if defining else set()
            if used and defining not in used:
                message = (
                    f"to continue {defining!r}, indent this line; to begin the amplitude, give it a label"
                )
                raise FormulaError(message, Place(source, line.start(2)))
            runs_on = not used
        if not starts or head or not runs_on:
            starts.append((line.start(2), head))
            indent, depth = len(line[1]), 0
            defining = (head and _headed(source, head, 0).name) or ""
            defined.add(defining)
        depth += code.count("(") - code.count(")")
        unfinished = code[-1] in "+-−*/=:×·"
    for (start, head), end in zip(starts, [*(start for start, _ in starts[1:]), len(source)]):
        yield _headed(source, head, end) if head else Statement(start, start, end)


def statements(source: str) -> list[Statement]:
    """In the order of the text."""
    if len(source) > MAX_CHARACTERS:
        raise FormulaError(f"a formula may have at most {MAX_CHARACTERS} characters")
    return list(_latex_statements(source) if is_latex(source) else _plain_statements(source))


def read_diagrams(source: str, mark: Marker | None = None) -> dict[str, Expression]:
    """Each label with its expression; what has no label is under the empty one. For `mark`, see Parser."""
    definitions: dict[str, Value] = {}
    diagrams: dict[str, Expression] = {}
    label, found = "", statements(source)
    for start, body, end, name, new_label, factor in found:
        parser = Parser(source, body, end, definitions, mark)
        if name is not None:
            if name in definitions or name in FUNCTIONS or re.fullmatch(r"p_?\d", name):
                raise FormulaError(f"the name {name!r} is taken", Place(source, start))
            definitions[name] = parser.value()
            continue
        if new_label is None and diagrams and source[start] not in _SIGNS:
            raise FormulaError(
                "begin this line with an operator, or with a label and a colon", Place(source, start)
            )
        label, diagram = label if new_label is None else new_label, multiply(factor, parser.expression())
        diagrams[label] = add(
            diagrams.get(label, ZERO), mark(diagram, body, end) if mark and label else diagram
        )
    if is_latex(source):
        _check_all_used(source, found if diagrams else found[:-1], definitions)
    return diagrams or {"": _last_definition(definitions)}


def _check_all_used(source: str, found: list[Statement], definitions: dict[str, Value]) -> None:
    """A paper lists its diagrams as M_s = …, M_t = …, and none of them may be dropped in silence."""
    text = plain(source, 0, len(source)).text
    counts = Counter(re.findall(_NAME, text))
    for statement in found:
        value = definitions.get(statement.name or "", Momenta(()))
        has_brackets = not isinstance(value, Momenta) and any(isinstance(x, Chain) for x in leaves(value))
        if has_brackets and counts[statement.name] == 1:
            message = f"{statement.name} is never used; end with the amplitude, as in M = M_s + M_t"
            raise FormulaError(message, Place(source, statement.start))


def _last_definition(definitions: dict[str, Value]) -> Expression:
    """A text of definitions alone ends with the amplitude, as in "M = …"."""
    *earlier, (name, last) = definitions.items() or [("", Momenta(()))]
    for _, value in earlier:
        for leaf in () if isinstance(value, Momenta) else leaves(value):
            if isinstance(leaf, Symbol) and leaf.name == name:
                raise FormulaError(f"{name!r} is used before its definition; move that up", leaf.place)
    if isinstance(last, Momenta):
        raise FormulaError("the formula is empty")
    return last
