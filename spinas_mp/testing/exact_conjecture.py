"""A user's identity in exact arithmetic: its compiled program, run on the numbers of a prime field."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from random import Random

from gmpy2 import mpq

from ..compiler.program import Program
from ..errors import InputError
from ..kinematics.complex_legs import conserving_legs, free_leg
from ..numeric.backend import Rational
from ..numeric.numbers import pi
from .conjecture import Conjecture
from .prime_field import NotExactError, PrimeField, Residue, in_prime_field
from .runner import Outcome

_GREATEST_CHANCE = mpq(1, 10**20)  # beyond which a pass is not worth reporting


class _PoleError(Exception):
    """A denominator, which the exception names, is zero."""


def check_exactly(conjecture: Conjecture, seed: int = 0) -> Outcome:
    """Try it at one random point; for three massless legs, at one of each kind where it has no pole."""
    rng, chances, pole = Random(seed), [], ""
    for mirrored in (False, True) if conjecture.conserve and len(conjecture.masses) == 3 else (False,):
        try:
            fault, chance = in_prime_field(rng, partial(_trial, conjecture, mirrored))
        except _PoleError as error:
            pole = str(error)
            continue
        except NotExactError as error:
            raise InputError(
                f"exact arithmetic cannot do {error}; leave out --exact to test it to --digits"
            ) from None
        if fault:
            return Outcome(conjecture.text, fault=fault)
        chances.append(chance)
    if not chances:
        raise InputError(f"the conjecture is always on a pole: {pole} is zero")
    if max(chances) > _GREATEST_CHANCE:
        raise InputError("the degree of the conjecture is too high for exact arithmetic; leave out --exact")
    return Outcome(conjecture.text, chance=max(chances))


def _trial(conjecture: Conjecture, mirrored: bool, field: PrimeField) -> tuple[str, Rational]:
    masses = [field.number(mass) for mass in conjecture.masses]
    if conjecture.conserve:
        legs = conserving_legs(masses, field.draw, mirrored)
        legs[2:] = [leg.reversed() for leg in legs[2:]]
    else:
        legs = [free_leg(mass, field.draw) for mass in masses]
    inputs = [
        x for leg in legs for x in (map(field.paired, *leg) if conjecture.real else leg.angles + leg.duals)
    ]
    # π is transcendental, so whatever holds for it holds for any number in its place.
    names = {name: field.draw() if x is pi else field.number(x) for name, x in conjecture.values.items()}
    left, right = (dict(zip(x.columns, _run(x, field, names, inputs))) for x in conjecture.programs)
    zero, chance = field.number(0), field.chance(field.number(1))
    for column in {**left, **right}:
        gap = left.get(column, zero) - right.get(column, zero)
        if gap:
            return f"at the spins {column[1]} the two sides differ modulo the prime {field.prime}", 0
        chance = max(chance, field.chance(gap))
    return "", chance


def _run(
    program: Program, field: PrimeField, names: Mapping[str, Residue], inputs: Sequence[Residue]
) -> list[Residue]:
    values = {0: field.number(0)}

    def value(node: int) -> Residue:
        return values[node] if node >= 0 else -values[-node]

    for number in sorted(program.graph.needed(program.outputs).keys() - {0}):
        node = program.graph.nodes[number]
        if node.operands:
            values[number] = _apply(field, node.operation, node.detail, *map(value, node.operands))
        elif node.operation == "input":
            values[number] = inputs[node.detail]
        else:
            values[number] = names[node.detail] if node.operation == "symbol" else field.number(node.detail)
    return list(map(value, program.outputs))


def _apply(field: PrimeField, operation: str, detail: object, first: Residue, *others: Residue) -> Residue:
    if operation in ("+", "*"):
        return first + others[0] if operation == "+" else first * others[0]
    if operation in ("conj", "abs2"):
        return first.conjugate() if operation == "conj" else first * first.conjugate()
    if operation == "inverse":
        if not (first.value and first.mirror):
            raise _PoleError(detail)
        return 1 / first
    function = detail[0] if isinstance(detail, tuple) else operation
    if function == "sqrt":
        return field.sqrt(first)
    raise NotExactError(f"{'step' if function == 'abs' else function}(), which is not a rational function")
