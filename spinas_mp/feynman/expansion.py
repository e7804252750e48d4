"""A product of Lorentz tensors, written out in the components of the fields and momenta that it joins.

Every fermion, particle or antiparticle, is a column ψ, and a barred one is ψᵀC. So one rule serves Dirac
and Majorana fermions, and vertices that break fermion number.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Rational
from .structure import LORENTZ_TENSORS, Factor
from .tensors import ENTRIES, IMAGINARY, LOWERING, chains, parity

COMPONENTS = {0: 1, 1: 2, 2: 4, 4: 16}  # of a wave, by doubled spin: a fermion's wave is one chiral half
_SPARE = -(10**6)  # indices from here downwards are ours


class Role(NamedTuple):
    """What stands at one leg of a vertex."""

    spin: int
    position: int  # among the inputs. The open leg, whose source the vertex gives, comes after them all
    half: int = 0  # of a fermion's column
    is_open: bool = False


class Variable(NamedTuple):
    """A component of the wave at a position, or of the momentum that flows there from the external legs."""

    is_wave: bool
    position: int
    component: int


Index: TypeAlias = tuple[str, int]  # its kind, v or s, and its number
Monomial: TypeAlias = tuple[Variable, ...]
Polynomial: TypeAlias = dict[Monomial, Rational]


class _Tensor(NamedTuple):
    indices: tuple[Index, ...]
    entries: tuple[tuple[tuple[int, ...], Monomial, Rational], ...]


class Expansion(NamedTuple):
    """factor × i^turns × the scalars × one polynomial for each component of the source."""

    factor: Rational
    turns: int
    scalars: list[Polynomial]
    source: dict[int, Polynomial]
    momenta: tuple[int, ...]  # the position of each momentum in the product


@lru_cache(maxsize=2**14)
def expanded(factors: tuple[Factor, ...], roles: tuple[Role, ...]) -> Expansion | None:
    """None if the product vanishes for these halves. The fermions stand open leg first, then by position."""
    _check_indices(factors, roles)
    order, barred = chains(factors, [leg for leg, role in enumerate(roles, 1) if role.spin == 1])
    sign = parity([-1 if roles[leg - 1].is_open else roles[leg - 1].position for leg in order])
    tensors = [_field(leg, role, leg in barred) for leg, role in enumerate(roles, 1)]
    for n, factor in enumerate(factors):
        tensors += _tensors(factor, roles, _SPARE - n)
    scalars, opened = [], list[_Tensor]()
    for group in _connected(tensors):
        free, polynomials = _contracted(group)
        if not polynomials:
            return None
        if free:
            opened += group
        elif polynomials[()] != {(): 1}:
            scalars.append(polynomials[()])
    source = {sum(x * 4**n for n, x in enumerate(key)): p for key, p in _contracted(tuple(opened))[1].items()}
    momenta = tuple(roles[x.arguments[-1] - 1].position for x in factors if x.indices != x.arguments)
    return Expansion(mpq(sign), sum(x.name in IMAGINARY for x in factors), scalars, source, momenta)


def _indices(factor: Factor) -> tuple[Index, ...]:
    return tuple(zip(LORENTZ_TENSORS[factor.name], factor.indices))


def _leg_indices(leg: int, spin: int) -> tuple[Index, ...]:
    return {0: (), 1: (("s", leg),), 2: (("v", leg),), 4: (("v", 1000 + leg), ("v", 2000 + leg))}[spin]


def _check_indices(factors: Sequence[Factor], roles: Sequence[Role]) -> None:
    counts = Counter(index for factor in factors for index in _indices(factor))
    counts.update(index for leg, role in enumerate(roles, 1) for index in _leg_indices(leg, role.spin))
    wrong = [number for (_, number), count in counts.items() if count != 2]
    wrong += [
        x.arguments[-1] for x in factors if x.indices != x.arguments and not 0 < x.arguments[-1] <= len(roles)
    ]
    if wrong:
        product = "*".join(f"{x.name}({','.join(map(str, x.arguments))})" for x in factors) or "1"
        raise InputError(f"the index {wrong[0]} of the Lorentz structure {product} does not fit the spins")


def _field(leg: int, role: Role, barred: bool) -> _Tensor:
    """An input's wave. For the open leg, what turns its index into a component of the source."""
    own, count = _leg_indices(leg, role.spin), COMPONENTS[role.spin]
    entries: list[tuple[tuple[int, ...], Monomial, Rational]] = []
    for n in range(count):
        place: tuple[int, ...] = (n % 4, n // 4)[: len(own)]
        weight = 1
        if role.spin == 1:
            place = (2 * role.half + n,)
            if barred != role.is_open:  # the source S is such that the vertex is ψᵀC S
                place, weight = (place[0] ^ 1,), ENTRIES["C"][place[0], place[0] ^ 1] * (1 if barred else -1)
        if role.is_open and role.spin == 1:
            entries.append(((*place, n), (), weight))
        elif not role.is_open:
            entries.append((place, (Variable(True, role.position, n),), weight))
    if not role.is_open:
        return _Tensor(own, tuple(entries))
    return _Tensor((*own, ("s", 0)), tuple(entries)) if entries else _Tensor((), (((), (), 1),))


def _tensors(factor: Factor, roles: Sequence[Role], spare: int) -> list[_Tensor]:
    if factor.name == "PSlash":
        *ends, leg = factor.arguments
        parts = Factor("Gamma", (spare, *ends)), Factor("P", (spare, leg))
        return [tensor for part in parts for tensor in _tensors(part, roles, spare)]
    if factor.name == "P":
        role = roles[factor.arguments[1] - 1]
        outgoing = 1 if role.is_open else -1
        entries = tuple(((n,), (Variable(False, role.position, n),), outgoing) for n in range(4))
        return [_Tensor(_indices(factor), entries)]
    return [_Tensor(_indices(factor), tuple((key, (), x) for key, x in ENTRIES[factor.name].items()))]


def _connected(tensors: list[_Tensor]) -> list[tuple[_Tensor, ...]]:
    """The groups that share indices. In each, a tensor follows one that it shares an index with."""
    groups = []
    while tensors:
        group = [tensors.pop(0)]
        for member in group:
            near = [bool(set(member.indices) & set(x.indices)) for x in tensors]
            group += [x for x, joins in zip(tensors, near) if joins]
            tensors = [x for x, joins in zip(tensors, near) if not joins]
        groups.append(tuple(group))
    return groups


@lru_cache(maxsize=2**12)
def _contracted(tensors: tuple[_Tensor, ...]) -> tuple[list[Index], dict[tuple[int, ...], Polynomial]]:
    """The free indices in ascending order, and the polynomial for each of their values that has one."""
    free: list[Index] = []
    terms: dict[tuple[tuple[int, ...], Monomial], Rational] = {((), ()): mpq(1)}
    for tensor in tensors:
        indices = free + list(tensor.indices)
        pairs = [(indices.index(x), n, x[0] == "v") for n, x in enumerate(indices) if indices.index(x) < n]
        kept = sorted((n for n, x in enumerate(indices) if indices.count(x) == 1), key=indices.__getitem__)
        joined: dict[tuple[tuple[int, ...], Monomial], Rational] = {}
        for (left, monomial), x in terms.items():
            for right, variables, y in tensor.entries:
                values = left + right
                if all(values[m] == values[n] ^ is_vector for m, n, is_vector in pairs):
                    for m, _, is_vector in pairs:
                        y = y * LOWERING[values[m]] if is_vector else y
                    key = tuple(values[n] for n in kept), tuple(sorted(monomial + variables))
                    joined[key] = joined.get(key, 0) + x * y
        free, terms = [indices[n] for n in kept], {key: x for key, x in joined.items() if x}
    polynomials: dict[tuple[int, ...], Polynomial] = {}
    for (values, monomial), x in terms.items():
        polynomials.setdefault(values, {})[monomial] = x
    return free, polynomials
