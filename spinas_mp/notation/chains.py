"""The atoms of a formula that are made of legs: spinor chains and colour factors."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from gmpy2 import mpq

from .expression import Chain, Colour, Combination
from .tokens import Token, Tokens

_LEG_KINDS = ("number", "momentum")
_BETWEEN_LEGS = (",", "**")  # Markdown sets a leg in bold as **1**


def legs_of(tokens: Tokens, token: Token) -> list[int]:
    """The legs that a number or a momentum names, one for each digit."""
    return [_leg(tokens, digit, token) for digit in token.text.lstrip("pk_")]


def _leg(tokens: Tokens, digit: str, token: Token) -> int:
    if len(digit) != 1 or digit not in "123456789":
        tokens.fail("legs are numbered 1 to 9", token)
    return int(digit)


def _legs(tokens: Tokens) -> list[int]:
    legs: list[int] = []
    while tokens.next.kind in _LEG_KINDS or tokens.next.text in _BETWEEN_LEGS:
        if (token := tokens.pop()).kind in _LEG_KINDS:
            legs += legs_of(tokens, token)
    return legs


def opens_chain(tokens: Tokens) -> bool:
    """Whether the "[" that was just taken opens a chain, and not a group."""
    following = map(tokens.ahead, itertools.count())
    after_legs = next(x for x in following if x.kind not in _LEG_KINDS and x.text not in _BETWEEN_LEGS)
    return after_legs.text in ("|", "]", ">", "")


def read_chain(tokens: Tokens, opening: Token, inner: Callable[[bool], tuple[Combination, ...]]) -> Chain:
    """What follows "<" or "[". `inner` reads the momenta up to a bar, and is told if digits are legs."""
    ends, momenta = _legs(tokens), list[Combination]()
    if len(ends) > 2 and (tokens.next.text == ">") == ((opening.text == "<") == (len(ends) % 2 == 0)):
        momenta, ends = [((leg, mpq(1)),) for leg in ends[1:-1]], [ends[0], ends[-1]]  # as in <132]
    while len(ends) == 1 and tokens.take("|"):
        length = next(n for n in itertools.count() if tokens.ahead(n).text in ("|", ">", "]", ""))
        if tokens.ahead(length).text != "|":
            ends += _legs(tokens)
            break
        # Without any p, the digits of <1|2+3|4] are legs.
        momenta += inner(all(tokens.ahead(n).kind in ("number", "sign") for n in range(length)))
    closing = tokens.take(">", "]")
    if len(ends) != 2 or not closing:
        tokens.fail("a chain has one leg at each end, and is closed: <12>, [12], <1|p3|2]", opening)
    chain = Chain(opening.text == "<", ends[0], tuple(momenta), ends[1], tokens.place(opening))
    if chain.right_angle != (closing == ">"):
        count = f"{len(momenta)} momentum" if len(momenta) == 1 else f"{len(momenta)} momenta"
        wanted = ">" if chain.right_angle else "]"
        tokens.fail(
            f"a chain that opens with {opening.text} and holds {count} must close with {wanted}", opening
        )
    return chain


def read_colour(tokens: Tokens, token: Token) -> Colour:
    """The colour factor that this token spells."""
    name, _, inside = token.text[:-1].replace(" ", "").partition("(")
    groups = [tuple(_leg(tokens, digit, token) for digit in part.split(",")) for part in inside.split(";")]
    if name == "Tr" and len(groups) == 1:
        return Colour(groups[0], ())
    if name == "Tr" or len(groups) != (2 if name == "T" else 1) or len(groups[-1]) != 2:
        tokens.fail("write colour as delta(1,2), T(3,4;1,2) or Tr(1,2,3,4)", token)
    return Colour(groups[0] if name == "T" else (), groups[-1])
