"""The terms of a formula as its author wrote them, so that a fault can be pinned on one."""

from __future__ import annotations

from typing import NamedTuple

from .expression import (
    ONE,
    Expression,
    Number,
    Product,
    Sum,
    Symbol,
    add,
    children,
    multiply,
    power,
    replace_leaves,
)
from .statements import read_diagrams, statements
from .tokens import uncommented

_MARK = "#"  # begins the name of the factor that stands beside each term; no name of a user's can


class Term(NamedTuple):
    """`part` is all that it adds to the formula: with the factors around it, and wherever it is repeated."""

    label: str  # of its diagram or its definition
    line: int
    text: str  # as it is written, without its sign
    part: Expression
    depth: int  # the number of terms that it lies in


def read_terms(source: str) -> list[Term]:
    """Each labelled diagram and each term of a sum in which the formula is linear, outermost first."""
    spans: list[tuple[int, int]] = []

    def mark(term: Expression, start: int, end: int) -> Expression:
        spans.append((start, end))
        return multiply(term, Symbol(f"{_MARK}{len(spans) - 1}"))

    parts = _parts(add(*read_diagrams(source, mark).values()))
    heads, code, terms = statements(source), uncommented(source), []
    around: list[int] = []  # the ends of the terms that are open
    for number, (start, end) in sorted(enumerate(spans), key=lambda x: (x[1][0], -x[1][1])):
        around = [other for other in around if other >= end]
        if (part := parts.get(f"{_MARK}{number}")) is not None:
            head = next(x for x in reversed(heads) if x.start <= start)
            first = end - len(code[start:end].lstrip())
            text = " ".join(code[start:end].split())
            terms.append(
                Term(head.label or head.name or "", code.count("\n", 0, first) + 1, text, part, len(around))
            )
        around.append(end)
    return sorted(terms, key=lambda term: term.depth)


def _unmarked(node: Expression) -> Expression:
    return replace_leaves(node, lambda x: ONE if isinstance(x, Symbol) and x.name.startswith(_MARK) else x)


def _parts(node: Expression) -> dict[str, Expression | None]:
    """For each mark in the node, what it multiplies; None if the node is not linear in it."""
    if isinstance(node, Symbol):
        return {node.name: ONE} if node.name.startswith(_MARK) else {}
    inner = [_parts(child) for child in children(node)]
    found: dict[str, Expression | None] = {}
    if isinstance(node, Sum):
        for parts in inner:
            for name, part in parts.items():
                before = found.get(name, add())
                found[name] = None if before is None or part is None else add(before, part)
    elif isinstance(node, Product) and any(inner):
        factors = [power(_unmarked(base), exponent) for base, exponent in node.powers]
        for n, parts in enumerate(inner):
            others = multiply(Number(node.coefficient), *factors[:n], *factors[n + 1 :])
            for name, part in parts.items():
                linear = node.powers[n][1] == 1 and name not in found
                found[name] = multiply(others, part) if linear and part is not None else None
    else:
        found = {name: None for parts in inner for name in parts}
    return found
