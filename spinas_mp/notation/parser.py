"""One expression in bracket notation, from text."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeAlias

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.decimals import read_rational
from .chains import legs_of, opens_chain, read_chain, read_colour
from .expression import (
    MINUS,
    Call,
    Chain,
    Combination,
    Dot,
    Expression,
    FormulaError,
    Number,
    Symbol,
    add,
    children,
    combine,
    leaves,
    multiply,
    power,
)
from .latex import FRACTION, OVER
from .rewrite import exchanged
from .tokens import Token, Tokens

FUNCTIONS = ("sqrt", "conj", "step", "sin", "cos", "exp")
MAX_DEPTH = 40
MAX_NODES = 100_000

_CLOSING = {"(": ")", "[": "]"}


@dataclass(frozen=True)
class Momenta:
    """One momentum, or several in a row: these stand inside a chain or a dot product, never alone."""

    factors: tuple[Combination, ...]


Value: TypeAlias = Expression | Momenta
Marker: TypeAlias = Callable[[Expression, int, int], Expression]  # a term, and its span in the source


class Parser:
    """Recursive descent over source[start:end]. Each term of a sum passes through `mark`, if it is given."""

    def __init__(
        self, source: str, start: int, end: int, definitions: Mapping[str, Value], mark: Marker | None = None
    ) -> None:
        self._tokens, self._definitions, self._mark = Tokens(source, start, end), definitions, mark
        self._depth, self._in_chain, self._digits_are_legs = 0, False, False

    def value(self) -> Value:
        """All of the text, which may be a momentum."""
        start, value = self._tokens.next, self._sum()
        if self._tokens.next.kind != "end":
            self._tokens.fail(f"{self._tokens.next.text!r} was not expected")
        if not isinstance(value, Momenta):
            self._check_size(value, start)
        return value

    def expression(self) -> Expression:
        """All of the text, which must be a scalar."""
        start = self._tokens.next
        return self._scalar(self.value(), start)

    def _check_size(self, value: Expression, start: Token) -> None:
        """Definitions and exchanges can double an expression, so it is measured as it is written out."""
        level, count = [value], 0
        for _ in range(3 * MAX_DEPTH):
            level = [child for node in level for child in children(node)]
            count += len(level)
            if count > MAX_NODES or not level:
                break
        if level:
            limits = f"{MAX_NODES} parts and {MAX_DEPTH} levels"
            self._tokens.fail(f"the formula is past the limits of {limits}", start)

    def _scalar(self, value: Value, start: Token) -> Expression:
        if isinstance(value, Momenta):
            self._tokens.fail(
                "a momentum belongs in a chain, <1|p3|2], a dot product, p1.p2, or a square", start
            )
        return value

    def _sum(self) -> Value:
        tokens, start, terms = self._tokens, self._tokens.next, list[Value]()
        while not terms or tokens.next.text in ("+", "-"):
            signs, first = self._signs(), tokens.next
            term = self._repeated(signs, terms) if first.kind == "exchange" else self._product(signs)
            alone = not terms and tokens.next.text not in ("+", "-")
            if self._mark and not alone and not isinstance(term, (Momenta, Number)):
                term = self._mark(term, first.offset, tokens.last.end)
            terms.append(term)
        if len(terms) == 1:
            return terms[0]
        if all(isinstance(term, Momenta) and len(term.factors) == 1 for term in terms):
            return Momenta((combine(x for t in terms if isinstance(t, Momenta) for x in t.factors[0]),))
        return add(*(self._scalar(term, start) for term in terms))

    def _repeated(self, signs: list[Expression], terms: list[Value]) -> Expression:
        """The terms so far, after an exchange such as (3<->4)."""
        token = self._tokens.pop()
        if not terms:
            self._tokens.fail("an exchange repeats the terms before it in its sum, and there are none", token)
        before = add(*(self._scalar(term, token) for term in terms))
        self._check_size(before, token)
        pairs = re.findall(r"(\w+|<[^-]*?>|\[[^\w]*?\])\s*<->\s*(\w+|<[^-]*?>|\[[^\w]*?\])", token.text)
        if any(name in self._definitions for pair in pairs for name in pair):
            self._tokens.fail("a name that is defined here cannot be exchanged; exchange its legs", token)
        try:
            return multiply(*signs, exchanged(before, pairs))
        except FormulaError as error:
            self._tokens.fail(str(error), token)

    def _product(self, signs: list[Expression]) -> Value:
        tokens, start = self._tokens, self._tokens.next
        factors, divisor = [*signs, self._dot()], None
        while True:
            token = tokens.next
            if tokens.take("*", "·", "/"):
                factors += self._signs()
                factor = self._dot()
                divisor = self._scalar(factor, token) if token.text == "/" else None
                factors.append(factor if divisor is None else self._power_at(divisor, -1, token))
            elif token.kind not in ("sign", "end") or token.text in ("(", "<", "[", "√", FRACTION):
                if divisor is not None and not (isinstance(divisor, Number) and token.text in "<["):
                    tokens.fail("a/b c is ambiguous: write a/(b c) or a/b*c")
                if token.kind == "number" and not self._digits_are_legs:
                    tokens.fail("an operator is missing before this number")
                factors.append(self._dot())
                divisor = None
            else:
                return self._multiplied(factors, start)

    def _signs(self) -> list[Expression]:
        signs = iter(lambda: self._tokens.take("+", "-"), "")
        return [MINUS for sign in signs if sign == "-"]

    def _dot(self) -> Value:
        tokens = self._tokens
        start, left = tokens.next, self._power()
        # After anything but a momentum, a centred dot multiplies.
        if not (tokens.take(".") or (isinstance(left, Momenta) and tokens.take("·"))):
            return left
        dot, right = tokens.last, self._power()
        if (
            isinstance(left, Momenta)
            and isinstance(right, Momenta)
            and len(left.factors + right.factors) == 2
        ):
            return Dot(left.factors[0], right.factors[0], tokens.place(start))
        tokens.fail("a dot product needs one momentum on each side", dot)

    def _power(self) -> Value:
        tokens = self._tokens
        start, base = tokens.next, self._atom()
        if not tokens.take("^", "**"):
            return base
        if tokens.take("*"):
            return Call("conj", self._scalar(base, start))
        at = tokens.next
        given = multiply(*self._signs(), self._scalar(self._atom(), at))
        if not isinstance(given, Number):
            tokens.fail("an exponent must be a whole number; for a power of Euler's number write exp(x)", at)
        exponent = given.value
        if isinstance(base, Momenta) and len(base.factors) == 1 and exponent % 2 == 0:
            base, exponent = Dot(base.factors[0], base.factors[0], tokens.place(start)), exponent / 2
        base = self._scalar(base, start)
        if exponent.denominator == 2 and not any(isinstance(leaf, Chain) for leaf in leaves(base)):
            base, exponent = Call("sqrt", base), 2 * exponent
        if exponent.denominator != 1:
            tokens.fail("an exponent must be a whole number; for a root write sqrt(x)", at)
        return self._power_at(base, int(exponent), start)

    def _power_at(self, base: Expression, exponent: int, token: Token) -> Expression:
        try:
            return power(base, exponent)
        except FormulaError as error:
            if error.line:
                raise
            self._tokens.fail(str(error), token)

    def _atom(self) -> Value:
        if self._tokens.next.kind == "end":
            self._tokens.fail("the formula stops short")
        self._depth += 1
        if self._depth > MAX_DEPTH:
            self._tokens.fail(f"brackets may nest at most {MAX_DEPTH} deep")
        value = self._atom_from(self._tokens.pop())
        self._depth -= 1
        return value

    def _atom_from(self, token: Token) -> Value:
        tokens = self._tokens
        is_k = self._in_chain and re.fullmatch("k_?[1-9]", token.text) and token.text not in self._definitions
        if token.kind == "momentum" or is_k or (token.kind == "number" and self._digits_are_legs):
            return Momenta(tuple(((leg, mpq(1)),) for leg in legs_of(tokens, token)))
        if token.kind == "number":
            try:
                return Number(read_rational(token.text))
            except InputError as error:
                tokens.fail(str(error), token)
        if token.kind == "colour":
            return read_colour(tokens, token)
        if token.kind == "exchange":
            tokens.fail("an exchange is a term of its own, as in a + (3<->4)", token)
        if token.text in FUNCTIONS:
            if tokens.next.text not in _CLOSING:
                tokens.fail(f"{token.text} needs its argument in parentheses", token)
            return Call(token.text, self._scalar(self._group(tokens.pop()), token))
        if token.text == "√":
            return Call("sqrt", self._scalar(self._atom(), token))
        if token.text == FRACTION:
            return self._quotient(self._atom(), self._atom(), token)
        if token.kind == "name":
            name = "pi" if token.text == "π" else token.text
            return self._definitions.get(name) or Symbol(name, tokens.place(token))
        if token.text == "<" or (token.text == "[" and opens_chain(tokens)):
            return read_chain(tokens, token, self._momenta)
        return self._group(token)

    def _group(self, opening: Token) -> Value:
        if opening.text not in _CLOSING:
            self._tokens.fail(f"{opening.text!r} was not expected", opening)
        inner = self._sum()
        if self._tokens.take(OVER):
            inner = self._quotient(inner, self._sum(), opening)
        if not self._tokens.take(_CLOSING[opening.text]):
            self._tokens.fail("this parenthesis is not closed", opening)
        return inner

    def _quotient(self, top: Value, bottom: Value, token: Token) -> Value:
        inverse = self._power_at(self._scalar(bottom, token), -1, token)
        return self._multiplied([top, inverse], token)

    def _multiplied(self, factors: list[Value], start: Token) -> Value:
        momenta = [p for factor in factors if isinstance(factor, Momenta) for p in factor.factors]
        scale = multiply(*(factor for factor in factors if not isinstance(factor, Momenta)))
        if not momenta:
            return scale
        if not isinstance(scale, Number):
            self._tokens.fail("only a number can multiply a momentum; for a dot product write p1.p2", start)
        return Momenta((combine((leg, scale.value * x) for leg, x in momenta[0]), *momenta[1:]))

    def _momenta(self, digits_are_legs: bool) -> tuple[Combination, ...]:
        self._in_chain, self._digits_are_legs = True, digits_are_legs
        start, inner = self._tokens.next, self._sum()
        self._in_chain = self._digits_are_legs = False
        if not isinstance(inner, Momenta):
            self._tokens.fail("only momenta stand between the bars of a chain", start)
        return inner.factors


@lru_cache(maxsize=512)
def parse(text: str) -> Expression:
    """One expression, with no definitions and no labels."""
    return Parser(text, 0, len(text), {}).expression()
