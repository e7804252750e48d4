"""Causes in the denominators of a formula: a pole at the wrong mass, or in the wrong channel."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...amplitudes.setup import Line, Setup
from ...compiler.formula import Formula
from ...notation.expression import (
    MINUS,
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
from ..causes import Cause
from ..claim import Claim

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
    for path, base in denominators(node).items():
        terms = base.terms if isinstance(base, Sum) else (base,)
        for term in terms:
            (invariant, exponent), *others = as_product(term).powers or [(ZERO, 0)]
            square = isinstance(invariant, Dot) and invariant.left == invariant.right
            if exponent == 1 and not others and (square or isinstance(invariant, Symbol)) and _moves(term):
                scale = Number(as_product(term).coefficient)
                rest = (multiply(MINUS, power(scale, -1), x) for x in terms if x is not term)
                yield _Pole(path, scale, invariant, add(*rest))
                break


def _channel(invariant: Expression, setup: Setup) -> str:
    if isinstance(invariant, Symbol):
        return f"{invariant.name}-channel"
    assert isinstance(invariant, Dot)
    legs = {leg for leg, _ in invariant.left}
    if (len(setup.legs), setup.incoming, len(legs)) == (4, 2, 2):
        return f"{'stu'[max(legs if 1 in legs else {2, 3, 4} - legs) - 2]}-channel"
    return f"s{''.join(map(str, sorted(legs)))}-channel"


def _place(mass2: Expression) -> str:
    """Where a pole is: at its mass if that is plain to see, and otherwise at its squared mass."""
    for term in mass2.terms if isinstance(mass2, Sum) else (mass2,):
        if isinstance(term, Product) and term.coefficient == 1 and [n for _, n in term.powers] == [2]:
            return text(term.powers[0][0])
    return "zero mass" if mass2 == ZERO else f"the squared mass {text(mass2)}"


def _squared_masses(line: Line, invariant: Expression, timelike_only: bool) -> list[Expression]:
    if not line.mass or line.mass_parameter is None:
        return [ZERO]
    mass = Symbol(line.mass_parameter)
    if not line.width or line.width_parameter is None:
        return [power(mass, 2)]
    width = multiply(Symbol("i"), mass, Symbol(line.width_parameter))
    width = multiply(width, Call("step", invariant)) if timelike_only else width
    return [add(power(mass, 2), multiply(sign, width)) for sign in (MINUS, power(MINUS, 2))]


def _edited(claim: Claim, poles: Collection[_Pole], gap: Callable[[_Pole], Expression]) -> Claim:
    new = {pole.path: multiply(pole.scale, gap(pole)) for pole in poles}
    return replace(claim, amplitude=Formula({"": _rewritten(claim.physical.total, new)}), all_incoming=False)


def wrong_poles(claim: Claim) -> Iterator[Cause[Claim]]:
    """Another internal particle's mass, or another channel: in one denominator, or in all that are alike."""
    setup, poles = claim.reference.setup, list(_poles(claim.physical.total))
    alike = [tuple(x for x in poles if x[2:] == pole[2:]) for pole in poles]
    same_mass = [tuple(x for x in poles if x.mass2 == pole.mass2) for pole in poles]
    timelike = claim.reference.spec.width_scheme == "timelike"
    for group in dict.fromkeys([*alike, *same_mass, *((pole,) for pole in poles)]):
        channels = list(dict.fromkeys(_channel(x.invariant, setup) for x in group))
        subject = f"the {' and '.join(channels)} {'poles are' if len(channels) > 1 else 'pole is'}"
        now, verb = _place(group[0].mass2), "belong" if len(channels) > 1 else "belongs"
        for line in {x.mass: x for x in setup.internal}.values():
            for n, mass2 in enumerate(_squared_masses(line, ZERO, False)):

                def gap(pole: _Pole, line: Line = line, n: int = n) -> Expression:
                    mass2 = _squared_masses(line, pole.invariant, timelike)[n]
                    return add(pole.invariant, multiply(MINUS, mass2))

                if mass2 != group[0].mass2:
                    right = _place(mass2) + f", with the width {line.width_parameter}" * bool(line.width)
                    message = f"{subject} at {now}, and {verb} at {right}"
                    yield Cause("pole-mass", message, _edited(claim, group, gap))
        for name in MANDELSTAM if len(setup.legs) == 4 and len(channels) == 1 else ():
            if f"{name}-channel" not in channels:
                trial = _edited(claim, group, lambda x: add(Symbol(name), multiply(MINUS, x.mass2)))  # noqa: B023
                message = f"the {channels[0]} pole at {now} belongs in the {name} channel"
                yield Cause("pole-channel", message, trial)
