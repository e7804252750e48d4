"""Causes that are mended by rewriting a whole formula: its legs, its brackets or its colour."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...compiler.formula import Formula
from ...notation.expression import ONE, Colour, leaves, multiply, replace_leaves
from ...notation.parser import parse
from ...notation.rewrite import permuted, swap_brackets
from ..causes import Cause
from ..claim import Claim
from ..mistakes import moved_legs


def other_brackets(claim: Claim) -> Iterator[Cause[Claim]]:
    """The convention in which angle and square brackets trade places."""
    text = "its angle and square brackets are exchanged, which reverses every helicity"
    yield Cause("brackets", text, replace(claim, amplitude=claim.amplitude.map(swap_brackets)))


def other_colours(claim: Claim) -> Iterator[Cause[Claim]]:
    """The coefficient of one colour structure, which is left off or is not the one that is written."""
    total, names = claim.amplitude.total, claim.reference.setup.colour_structures
    written = {x for x in leaves(total) if isinstance(x, Colour)}
    bare = replace_leaves(total, lambda x: ONE if x in written else x)
    for name in names if len(names) > 1 and len(written) <= len(names[0].split()) else ():
        text = f"it is the coefficient of {name}: " + (
            "write that colour structure in place of yours" if written else "multiply it by that"
        )
        yield Cause("colour", text, replace(claim, amplitude=Formula({"": multiply(parse(name), bare)})))


def crossed_legs(claim: Claim) -> Iterator[Cause[Claim]]:
    """With all momenta incoming, the legs may be in any order: not only within each side of the process."""
    setup = claim.reference.setup
    legs = range(1, len(setup.legs) + 1)
    orders = itertools.permutations(legs) if claim.all_incoming else ()
    for order in sorted(orders, key=lambda x: sum(n != leg for n, leg in zip(x, legs))):
        if max(order[: setup.incoming]) > setup.incoming:
            names = (
                f"{'incoming' if n <= setup.incoming else 'outgoing'} {setup.legs[n - 1].name}" for n in order
            )
            text = f"{moved_legs(order)}: it takes its legs to be the {', '.join(names)}"
            yield Cause(
                "crossed-legs",
                text,
                replace(claim, amplitude=claim.amplitude.map(partial(permuted, legs=order))),
            )
