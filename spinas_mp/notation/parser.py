"""One expression in bracket notation, from text."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, NoReturn, TypeAlias

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.decimals import read_rational
from .expression import (
    MINUS,
    Call,
    Chain,
    Colour,
    Combination,
    Dot,
    Expression,
    FormulaError,
    Number,
    Place,
    Symbol,
    add,
    children,
    combine,
    multiply,
    power,
)

FUNCTIONS = ("sqrt", "conj", "step", "sin", "cos", "exp")
MAX_DEPTH = 40
MAX_NODES = 100_000

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<colour>(?:delta|Tr|T)\([0-9,; ]+\))"
    r"|(?P<momentum>p_?[0-9](?=p_?[0-9]|(?![A-Za-z0-9_])))"
    r"|(?P<name>[^\W\d²³][^\W²³]*)"
    r"|(?P<sign>\*\*|[-+*/^.()<>\[\]|,²³√])"
)
_LOOKALIKES = str.maketrans("⟨⟩〈〉−–×·⋅∣{}", "<><>--*..|()")


@dataclass(frozen=True)
class Momenta:
    """One momentum, or several in a row: these stand inside a chain or a dot product, never alone."""

    factors: tuple[Combination, ...]


Value: TypeAlias = Expression | Momenta


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


class Parser:
    """Recursive descent over source[start:end]."""

    def __init__(self, source: str, start: int, end: int, definitions: Mapping[str, Value]) -> None:
        self._source, self._definitions, self._depth = source, definitions, 0
        self._in_chain = False
        self._tokens = [_Token("end", "", start + len(source[start:end].rstrip()))]
        text, offset, tokens = re.sub(r"#.*", lambda m: " " * len(m[0]), source[start:end]), 0, []
        text = text.translate(_LOOKALIKES)
        while offset < len(text):
            if text[offset].isspace():
                offset += 1
            elif match := _TOKEN.match(text, offset):
                tokens.append(_Token(match.lastgroup or "", match[0], start + offset))
                offset = match.end()
            else:
                hint = "; write the formula as plain text, not LaTeX" if text[offset] == "\\" else ""
                self._fail(f"{text[offset]!r} has no meaning here{hint}", _Token("", "", start + offset))
        self._tokens += reversed(tokens)

    def value(self) -> Value:
        start, value = self._next, self._sum()
        if self._next.kind != "end":
            self._fail(f"{self._next.text!r} was not expected")
        # Definitions can double an expression line by line, so it is measured as it is written out.
        level, count = [] if isinstance(value, Momenta) else [value], 0
        for _ in range(3 * MAX_DEPTH):
            level = [child for node in level for child in children(node)]
            count += len(level)
            if count > MAX_NODES:
                break
        if level:
            self._fail(f"the formula is past the limits of {MAX_NODES} parts and {MAX_DEPTH} levels", start)
        return value

    def expression(self) -> Expression:
        start = self._next
        return self._scalar(self.value(), start)

    @property
    def _next(self) -> _Token:
        return self._tokens[-1]

    def _take(self, *texts: str) -> str:
        return self._tokens.pop().text if self._next.text in texts else ""

    def _fail(self, message: str, token: _Token | None = None) -> NoReturn:
        raise FormulaError(message, Place(self._source, (token or self._next).offset))

    def _scalar(self, value: Value, start: _Token) -> Expression:
        if isinstance(value, Momenta):
            self._fail("a momentum belongs in a chain, <1|p3|2], a dot product, p1.p2, or a square", start)
        return value

    def _sum(self) -> Value:
        start, terms = self._next, [self._product()]
        while self._next.text in ("+", "-"):
            terms.append(self._product())
        if len(terms) == 1:
            return terms[0]
        if all(isinstance(term, Momenta) and len(term.factors) == 1 for term in terms):
            return Momenta((combine(x for t in terms if isinstance(t, Momenta) for x in t.factors[0]),))
        return add(*(self._scalar(term, start) for term in terms))

    def _product(self) -> Value:
        start, factors, divisor = self._next, [*self._signs(), self._dot()], None
        while True:
            token = self._next
            if self._take("*", "/"):
                factors += self._signs()
                factor = self._dot()
                divisor = self._scalar(factor, token) if token.text == "/" else None
                factors.append(factor if divisor is None else self._power_at(divisor, -1, token))
            elif token.kind not in ("sign", "end") or token.text in ("(", "<", "[", "√"):
                if divisor is not None and not (isinstance(divisor, Number) and token.text in "<["):
                    self._fail("a/b c is ambiguous: write a/(b c) or a/b*c")
                if token.kind == "number" and not self._in_chain:
                    self._fail("an operator is missing before this number")
                factors.append(self._dot())
                divisor = None
            else:
                break
        momenta = [p for factor in factors if isinstance(factor, Momenta) for p in factor.factors]
        scale = multiply(*(factor for factor in factors if not isinstance(factor, Momenta)))
        if not momenta:
            return scale
        if not isinstance(scale, Number):
            self._fail("only a number can multiply a momentum; for a dot product write p1.p2", start)
        return Momenta((combine((leg, scale.value * x) for leg, x in momenta[0]), *momenta[1:]))

    def _signs(self) -> list[Value]:
        signs = iter(lambda: self._take("+", "-"), "")
        return [MINUS for sign in signs if sign == "-"]

    def _dot(self) -> Value:
        start, left = self._next, self._power()
        if self._next.text != ".":
            return left
        dot = self._tokens.pop()
        right = self._power()
        if isinstance(left, Momenta) and isinstance(right, Momenta):
            if len(left.factors) == len(right.factors) == 1:
                return Dot(left.factors[0], right.factors[0], Place(self._source, start.offset))
        elif self._source[dot.offset] != ".":  # a centred dot also multiplies
            return multiply(self._scalar(left, start), self._scalar(right, dot))
        self._fail("a dot product needs one momentum on each side", dot)

    def _power(self) -> Value:
        start, base = self._next, self._atom()
        operator = self._take("^", "**", "²", "³")
        if not operator:
            return base
        at, exponent = self._next, Number(mpq("  ²³".find(operator)))
        if operator in ("^", "**"):
            given = multiply(*(self._scalar(x, at) for x in (*self._signs(), self._atom())))
            if not isinstance(given, Number) or given.value.denominator != 1:
                self._fail("an exponent must be a whole number; for a root write sqrt(x)", at)
            exponent = given
        if isinstance(base, Momenta) and len(base.factors) == 1 and exponent.value % 2 == 0:
            square = Dot(base.factors[0], base.factors[0], Place(self._source, start.offset))
            return self._power_at(square, int(exponent.value) // 2, start)
        return self._power_at(self._scalar(base, start), int(exponent.value), start)

    def _power_at(self, base: Expression, exponent: int, token: _Token) -> Expression:
        try:
            return power(base, exponent)
        except FormulaError as error:
            if error.line:
                raise
            self._fail(str(error), token)

    def _atom(self) -> Value:
        if self._next.kind == "end":
            self._fail("the formula stops short")
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._fail(f"brackets may nest at most {MAX_DEPTH} deep")
        value = self._atom_from(self._tokens.pop())
        self._depth -= 1
        return value

    def _atom_from(self, token: _Token) -> Value:
        if token.kind == "momentum" or (token.kind == "number" and self._in_chain):
            legs = [self._leg(digit, token) for digit in token.text.lstrip("p_")]
            return Momenta(tuple(((leg, mpq(1)),) for leg in legs))
        if token.kind == "number":
            try:
                return Number(read_rational(token.text))
            except InputError as error:
                self._fail(str(error), token)
        if token.kind == "colour":
            return self._colour(token)
        if token.text in (*FUNCTIONS, "√"):
            if token.text != "√" and self._next.text != "(":
                self._fail(f"{token.text} needs its argument in parentheses", token)
            return Call(token.text.replace("√", "sqrt"), self._scalar(self._atom(), token))
        if token.kind == "name":
            name = "pi" if token.text == "π" else token.text
            return self._definitions.get(name) or Symbol(name, Place(self._source, token.offset))
        if token.text in ("<", "["):
            return self._chain(token)
        if token.text != "(":
            self._fail(f"{token.text!r} was not expected", token)
        inner = self._sum()
        if not self._take(")"):
            self._fail("this parenthesis is not closed", token)
        return inner

    def _leg(self, digit: str, token: _Token) -> int:
        if len(digit) != 1 or digit not in "123456789":
            self._fail("legs are numbered 1 to 9", token)
        return int(digit)

    def _legs(self) -> list[int]:
        legs: list[int] = []
        while self._next.kind in ("number", "momentum"):
            token = self._tokens.pop()
            legs += [self._leg(digit, token) for digit in token.text.lstrip("p_")]
            self._take(",")
        return legs

    def _chain(self, opening: _Token) -> Chain:
        ends, momenta = self._legs(), []
        while len(ends) == 1 and self._take("|"):
            ahead = next(n for n, t in enumerate(reversed(self._tokens), 1) if t.text in ("|", ">", "]", ""))
            if self._tokens[-ahead].text != "|":
                ends += self._legs()
                break
            # Without any p, the digits of <1|2+3|4] are legs.
            self._in_chain = all(t.kind in ("number", "sign") for t in self._tokens[-ahead:])
            start, inner = self._next, self._sum()
            self._in_chain = False
            if not isinstance(inner, Momenta):
                self._fail("only momenta stand between the bars of a chain", start)
            momenta += [*inner.factors]
        closing = self._take(">", "]")
        if len(ends) != 2 or not closing:
            self._fail("a chain has one leg at each end, and is closed: <12>, [12], <1|p3|2]", opening)
        chain = Chain(
            opening.text == "<", ends[0], tuple(momenta), ends[1], Place(self._source, opening.offset)
        )
        if chain.right_angle != (closing == ">"):
            count = f"{len(momenta)} momentum" if len(momenta) == 1 else f"{len(momenta)} momenta"
            wanted = ">" if chain.right_angle else "]"
            self._fail(
                f"a chain that opens with {opening.text} and holds {count} must close with {wanted}", opening
            )
        return chain

    def _colour(self, token: _Token) -> Colour:
        name, _, inside = token.text[:-1].replace(" ", "").partition("(")
        groups = [tuple(self._leg(digit, token) for digit in part.split(",")) for part in inside.split(";")]
        if name == "Tr" and len(groups) == 1:
            return Colour(groups[0], ())
        if name == "Tr" or len(groups) != (2 if name == "T" else 1) or len(groups[-1]) != 2:
            self._fail("write colour as delta(1,2), T(3,4;1,2) or Tr(1,2,3,4)", token)
        return Colour(groups[0] if name == "T" else (), groups[-1])


@lru_cache(maxsize=512)
def parse(text: str) -> Expression:
    return Parser(text, 0, len(text), {}).expression()
