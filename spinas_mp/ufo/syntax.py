"""Syntax trees of Python 2 or 3 text, one statement at a time, and errors that name their place."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..errors import InputError, excerpt

MAX_NESTING = 50  # of brackets, in a statement or an expression
MAX_OPERATORS = 2000  # in one statement, or in one term of an expression: each may deepen its tree by one

_STRING = "|".join(rf"{q * 3}(?:\\.|[^\\])*?{q * 3}|{q}[^{q}\\\n]*(?:\\.[^{q}\\\n]*)*{q}" for q in "'\"")
_NEW_STATEMENT = r"\n(?![\s#)\]}]|(?:else|elif|except|finally)\b)"
_LAYOUT = re.compile(
    rf"{_STRING}|#[^\n]*|\\\n|(?P<open>[(\[{{])|(?P<close>[)\]}}])|(?P<end>{_NEW_STATEMENT})", re.S
)
_TEXT = re.compile(rf"{_STRING}|#[^\n]*", re.S)
_OPERATOR = re.compile(r"[-+*/%@&|^~<>(\[]|\.\s*[^\W\d]|\b(?:if|not|lambda)\b")
_SUM = re.compile(r"[()]|(?<=[\w).])(?<![\d.][eE])\s*[-+]")
# What Python 2 wrote differently. Text and comments match first, and stay as they are.
_PYTHON_2 = re.compile(
    rf"(?P<keep>{_STRING}|#[^\n]*)|(?P<unequal><>)|(?<![\w.])(?P<long>\d+)[lL]\b|\bur(?=['\"])"
    r"|(?P<output>\b(?:print|raise)\b[^\n]*)|(?P<handler>\bexcept\b[^\n:]*)",
    re.S,
)


class Place(NamedTuple):
    """Where a model defines something."""

    file: str
    line: int
    name: str = ""

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}" + (f", {self.name}" if self.name else "")


class ModelError(InputError):
    """Something in a model that cannot be read or done. The message begins with its file, line and name."""


@contextmanager
def reading(place: Place) -> Iterator[None]:
    """Give this place to each error of the block that has none yet."""
    try:
        yield
    except ModelError:
        raise
    except InputError as error:
        raise ModelError(f"{place}: {error}") from None
    except RecursionError:
        raise ModelError(f"{place}: it is nested too deeply to be read") from None


class Parsed(NamedTuple):
    """A tree with its source, since a tree holds a decimal only as a rounded float."""

    body: list[ast.stmt]
    lines: list[bytes]

    def literal(self, node: ast.Constant) -> str:
        """A number exactly as it was written."""
        return self.lines[node.lineno - 1][node.col_offset : node.end_col_offset].decode()


def code_only(source: str) -> str:
    """Without its strings and comments."""
    return _TEXT.sub("", source)


def statements(text: str, file: str) -> Iterator[tuple[int, str]]:
    """The first line and the source of each top-level statement, so that a bad one spoils no other."""
    depth, start, line = 0, 0, 1
    for match in _LAYOUT.finditer(text):
        if match.lastgroup == "open":
            depth += 1
            if depth > MAX_NESTING:
                raise ModelError(f"{Place(file, line)}: brackets nest past the limit of {MAX_NESTING}")
        elif match.lastgroup == "close":
            depth -= 1
        elif match.lastgroup == "end" and depth <= 0:
            source = text[start : match.end()]
            yield line, source
            depth, start, line = 0, match.end(), line + source.count("\n")
    if depth > 0:
        raise ModelError(f"{Place(file, line)}: a bracket is never closed; is the file cut off?")
    yield line, text[start:]


def parse(source: str) -> Parsed:
    """One statement, of Python 2 or 3."""
    if len(source) > MAX_OPERATORS and len(_OPERATOR.findall(code_only(source))) > MAX_OPERATORS:
        raise InputError(f"it chains more than the limit of {MAX_OPERATORS} operations")
    try:
        try:
            return _parse(source)
        except SyntaxError:
            return _parse(_PYTHON_2.sub(_modernised, source))
    except (SyntaxError, ValueError, MemoryError):
        raise InputError(f"{excerpt(' '.join(source.split()), 60)} is not valid Python") from None


def _parse(source: str) -> Parsed:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # TeX names are full of unknown escapes
        # The backslash of '\upsilon' or '\nu' is plain text to Python 2.
        source = re.sub(r"\\\\|\\(?=[uUNx])", r"\\\\", source)
        return Parsed(ast.parse(source).body, source.encode().split(b"\n"))


def _modernised(match: re.Match[str]) -> str:
    replacements = {"unequal": "!=", "output": "pass", "handler": "except", None: "r"}
    return replacements.get(match.lastgroup, match[0].rstrip("lL") if match["long"] else match[0])


def parse_sum(text: str) -> list[tuple[ast.expr, Parsed]]:
    """An expression, as terms to add. A long sum is cut up, for its tree would be as deep as it is long."""
    text, depth, cuts = " ".join(text.split()), 0, [0]
    if text.count("(") > MAX_NESTING or len(text) > MAX_OPERATORS:
        is_sum = not re.search(r"\b(if|and|or|not)\b|[<>=]", text)
        for match in _SUM.finditer(text):
            depth += (match[0] == "(") - (match[0] == ")")
            if depth > MAX_NESTING:
                raise InputError(f"brackets nest past the limit of {MAX_NESTING}")
            if is_sum and not depth and match[0] != ")":
                cuts.append(match.end() - 1)
    terms = []
    for start, end in zip(cuts, [*cuts[1:], len(text)]):
        parsed = parse(text[start:end])
        if len(parsed.body) != 1 or not isinstance(parsed.body[0], ast.Expr):
            raise InputError(f"{excerpt(text)} is not an expression")
        terms.append((parsed.body[0].value, parsed))
    return terms
