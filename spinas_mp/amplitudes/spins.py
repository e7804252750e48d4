"""A massive particle of any spin, as a symmetrised product of spin-1/2 spinors."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ..errors import InputError

MAX_SPINORS = 24


@lru_cache(maxsize=1024)
def _assignments(spins: tuple[int, ...], totals: tuple[int, ...]) -> list[tuple[int, ...]]:
    if len(totals) != len(spins):
        raise InputError(f"{len(spins)} spin components need as many total spins, not {len(totals)}")
    if sum(totals) > MAX_SPINORS:
        raise InputError(f"the spin helpers are limited to {MAX_SPINORS} spinors")
    each = []
    for spin, total in zip(spins, totals):
        if spin not in range(-total, total + 1, 2):
            raise InputError(
                f"a particle of doubled spin {total} has no component {spin!r}; for another spin, pass total="
            )
        places = itertools.combinations(range(total), (total + spin) // 2)
        each.append([tuple(1 if n in up else -1 for n in range(total)) for up in places])
    return [sum(choice, ()) for choice in itertools.product(*each)]


def assignments(given: Sequence[Any], total: int | Sequence[int]) -> list[tuple[int, ...]]:
    """Every way to share the components out among spinors. They come one by one, or as (list[, length])."""
    spins = given
    if given and isinstance(given[0], Sequence):
        spins = given[0][: given[1]] if len(given) > 1 else given[0]
    return _assignments(tuple(spins), (total,) * len(spins) if isinstance(total, int) else tuple(total))


def lowering_sign(spin: int, total: int) -> int:
    """An amplitude with lower indices at this spin is this sign times the one with upper indices at -spin."""
    return -1 if (total + spin) // 2 % 2 else 1
