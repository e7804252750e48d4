"""Causes in the denominators of a formula: a pole at the wrong mass, or in the wrong channel."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from gmpy2 import mpq

from ...amplitudes.setup import Line, Setup
from ...compiler.formula import Formula
from ...notation.expression import (
    MINUS,
    ONE,
    ZERO,
    Call,
    Chain,
    Dot,
    Expression,
    Number,
    Product,
    Sum,
    Symbol,
    add,
    as_product,
    children,
    leaves,
    multiply,
    power,
)
from ...notation.printer import text
from ...notation.rewrite import MANDELSTAM
from ...numeric.numbers import exact
from ..causes import Cause
from ..claim import Claim
from ..mistakes import listed

Path = tuple[int, ...]  # which child to take at each level of an expression


class _Pole(NamedTuple):
    """The denominator at `path` is scale × (invariant - mass2)."""

    path: Path
    scale: Expression
    invariant: Expression
    mass2: Expression


def _moves(node: Expression) -> bool:
    return any(
        isinstance(x, (Chain, Dot)) or (isinstance(x, Symbol) and x.name in MANDELSTAM) for x in leaves(node)
    )


def denominators(node: Expression, path: Path = ()) -> dict[Path, Expression]:
    """Each denominator that depends on the momenta, by its place."""
    found: dict[Path, Expression] = {}
    for n, child in enumerate(children(node)):
        if isinstance(node, Product) and node.powers[n][1] < 0:
            found |= {(*path, n): child} if _moves(child) else {}
        else:
            found |= denominators(child, (*path, n))
    return found


def _rewritten(node: Expression, new: dict[Path, Expression], path: Path = ()) -> Expression:
    if path in new or not any(place[: len(path)] == path for place in new):
        return new.get(path, node)
    parts = [_rewritten(child, new, (*path, n)) for n, child in enumerate(children(node))]
    if isinstance(node, Product):
        return multiply(Number(node.coefficient), *(power(x, n) for x, (_, n) in zip(parts, node.powers)))
    return Call(node.function, parts[0]) if isinstance(node, Call) else add(*parts)


def _poles(node: Expression) -> Iterator[_Pole]:
    """Denominators with a mass, as 2 p1.p2 - mz^2 has, and plain squares such as s, which may lack one."""
    for path, base in denominators(node).items():
        terms = base.terms if isinstance(base, Sum) else (base,)
        moving = next(filter(_moves, terms))
        masses = [term for term in terms if not _moves(term)]
        (first, exponent), *others = as_product(moving).powers
        square = isinstance(first, Symbol) or (isinstance(first, Dot) and first.left == first.right)
        if square and exponent == 1 and not others:
            scale = as_product(moving).coefficient
        elif masses and len(_legs(moving)) > 1:
            scale = -as_product(masses[-1]).coefficient
        else:
            continue
        rest = (multiply(Number(-1 / scale), term) for term in terms if term is not moving)
        yield _Pole(path, Number(scale), multiply(Number(1 / scale), moving), add(*rest))


def _legs(node: Expression) -> set[int]:
    legs: set[int] = set()
    for leaf in leaves(node):
        leaf = MANDELSTAM.get(leaf.name, leaf) if isinstance(leaf, Symbol) else leaf
        if isinstance(leaf, Dot):
            legs |= {leg for leg, _ in leaf.left + leaf.right}
        elif isinstance(leaf, Chain):
            legs |= {leaf.left, leaf.right, *(leg for momentum in leaf.momenta for leg, _ in momentum)}
    return legs


def _channel(invariant: Expression, setup: Setup) -> str:
    legs = _legs(invariant)
    if len(setup.legs) == 4 and len(legs) == 2 and (setup.incoming == 2 or isinstance(invariant, Symbol)):
        return f"{'stu'[max(legs if 1 in legs else {2, 3, 4} - legs) - 2]}-channel"
    return f"s{''.join(map(str, sorted(legs)))}-channel"


def _place(mass2: Expression) -> str:
    """Where a pole is: at its mass if that is plain to see, and otherwise at its squared mass."""
    for term in mass2.terms if isinstance(mass2, Sum) else (mass2,):
        if isinstance(term, Product) and term.coefficient == 1 and [n for _, n in term.powers] == [2]:
            return text(term.powers[0][0])
    return "zero mass" if mass2 == ZERO else f"the squared mass {text(mass2)}"


def _at_mass(line: Line, sign: int, timelike_only: bool, pole: _Pole) -> Expression:
    """The line's denominator in this pole's channel. `sign` is that of its iMΓ."""
    mass = Symbol(line.mass_parameter) if line.mass and line.mass_parameter else ZERO
    width = Symbol(line.width_parameter) if line.width and line.width_parameter else ZERO
    switch = Call("step", pole.invariant) if timelike_only else ONE
    absorptive = multiply(Number(mpq(sign)), Symbol("i"), mass, width, switch)
    return add(pole.invariant, multiply(MINUS, mass, mass), absorptive)


def _in_channel(name: str, pole: _Pole) -> Expression:
    return add(Symbol(name), multiply(MINUS, pole.mass2))


def _edited(claim: Claim, poles: Collection[_Pole], gap: Callable[[_Pole], Expression]) -> Claim:
    new = {pole.path: multiply(pole.scale, gap(pole)) for pole in poles}
    return replace(claim, amplitude=Formula({"": _rewritten(claim.physical.total, new)}), all_incoming=False)


def _mass_text(channels: Sequence[str], now: str, line: Line) -> str:
    right, several = (line.mass_parameter if line.mass else None) or "zero mass", len(channels) > 1
    subject = f"the {listed(channels)} pole{'s' * several}"
    if now == right:
        needs = f"the width {line.width_parameter}, as the width scheme has it" if line.width else "no width"
        return f"{subject} at {now} should have {needs}"
    text = f"{subject} are at {now}, and belong" if several else f"{subject} is at {now}, and belongs"
    return f"{text} at {right}" + f", with the width {line.width_parameter}" * bool(line.width)


def wrong_poles(claim: Claim) -> Iterator[Cause[Claim]]:
    """Another internal particle's mass, or another channel: in one denominator, or in all that are alike."""
    setup, poles = claim.reference.setup, list(_poles(claim.physical.total))
    alike = [tuple(x for x in poles if x[2:] == pole[2:]) for pole in poles]
    same_mass = [tuple(x for x in poles if x.mass2 == pole.mass2) for pole in poles]
    scheme = claim.reference.spec.width_scheme
    lines = {x.mass: x._replace(width=exact(0)) if scheme == "complex" else x for x in setup.internal}
    for group in dict.fromkeys([*alike, *same_mass, *((pole,) for pole in poles)]):
        channels = list(dict.fromkeys(_channel(x.invariant, setup) for x in group))
        now = _place(group[0].mass2)
        for line in lines.values():
            for sign in (1, -1) if line.width else (1,):  # the paper's sign is a convention
                trial = _edited(claim, group, partial(_at_mass, line, sign, scheme == "timelike"))
                yield Cause("pole-mass", _mass_text(channels, now, line), trial)
        for name in MANDELSTAM if len(setup.legs) == 4 and len(channels) == 1 else ():
            if f"{name}-channel" not in channels:
                message = f"the {channels[0]} pole at {now} belongs in the {name} channel"
                yield Cause("pole-channel", message, _edited(claim, group, partial(_in_channel, name)))
