"""The phases by which two right amplitudes may differ: one overall, and one for each massless leg."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..amplitudes.setup import Setup
from ..numeric.backend import Complex
from ..numeric.numbers import Exact, exact
from .fitting import Vector, factor_text, fit, same

_QUARTER_TURNS = tuple(map(exact, (1, 1j, -1, -1j)))
_ROUGH_DIGITS = 3  # enough to tell which quarter turn a ratio is


class Convention(NamedTuple):
    """The user's amplitudes are the reference's times `phases`, one for each helicity."""

    phases: Sequence[Exact]
    remarks: tuple[str, ...] = ()


def ratios_of(columns: Mapping[int, tuple[Vector, Vector]], digits: int) -> dict[int, Complex | None]:
    """For each column's (yours, reference), their constant ratio, or None if they have none."""
    return {n: (fit(yours, [wanted], digits) or [None])[0] for n, (yours, wanted) in columns.items()}


def _quarter_turns(ratio: Complex | None, digits: int) -> int | None:
    turns = (n for n, unit in enumerate(_QUARTER_TURNS) if ratio is not None and same(ratio, unit(), digits))
    return next(turns, None)


def _state_turns(setup: Setup, turns: Mapping[int, int | None]) -> list[int] | None:
    """Quarter turns for all columns that continue these, as a sum of one for each massless leg's state.

    A massive leg's states are tied to each other by rotations.
    """
    labels = list(setup.helicities)
    free = [n for n, leg in enumerate(setup.legs) if not leg.mass and len(leg.helicities) > 1]
    start = labels[next(column for column, n in turns.items() if n == 0)]
    moved = [[k for k, leg in enumerate(free) if label[leg] != start[leg]] for label in labels]
    for choice in itertools.product((0, 2, 1, 3), repeat=len(free)):
        if all(sum(choice[k] for k in moved[column]) % 4 == n for column, n in turns.items()):
            return [sum(choice[k] for k in legs) % 4 for legs in moved]
    return None


def convention(setup: Setup, columns: Mapping[int, tuple[Vector, Vector]], digits: int) -> Convention:
    """The phases that make these columns' (yours, reference) equal; failing that, most of them."""
    rough = min(digits, _ROUGH_DIGITS)
    ratios = ratios_of(columns, rough)
    first, turns = next(iter(ratios.values()), None), None
    if first is not None and same(abs(first), 1, rough):
        relative = {n: _quarter_turns(x and x / first, rough) for n, x in ratios.items()}
        turns = None if None in relative.values() else _state_turns(setup, relative)
    if first is None or turns is None:
        votes = Counter(n for x in ratios.values() if (n := _quarter_turns(x, rough)) is not None)
        overall = _QUARTER_TURNS[max(range(4), key=lambda n: votes[n])]
        return Convention([overall] * len(setup.helicities))
    nearest = _quarter_turns(first, digits)
    overall = exact(first / abs(first)) if nearest is None else _QUARTER_TURNS[nearest]
    phases = [overall * _QUARTER_TURNS[n] for n in turns]
    if any(turns):
        return Convention(
            phases, ("yours differs by phases of the massless legs' helicity states, a convention",)
        )
    remark = f"yours differs by the overall phase {factor_text(overall(), digits)}, a convention"
    return Convention(phases, () if nearest == 0 else (remark,))
