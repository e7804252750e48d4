"""Spinors as a user gives them, kept exactly."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..kinematics.complex_legs import LegSpinors
from ..kinematics.momentum import components
from ..numeric.numbers import Exact, cdouble, exact
from .linear import CMatrix


def exact_spinors(rangle: Iterable[Any], rsquare: Iterable[Any]) -> LegSpinors:
    """From |p> and |p]: each is one spinor, two with the upper spins -1 and +1, or a CMatrix of columns."""
    angles, (a, b, c, d) = _spinor_pair(rangle, "|p>", -1), _spinor_pair(rsquare, "|p]", 1)
    if not any(angles) or not any((a, b, c, d)):
        raise InputError("a particle's spinors cannot be zero")
    return LegSpinors(angles, (-d, c, b, -a))


def _spinor_pair(given: Iterable[Any], name: str, helicity: int) -> tuple[Exact, ...]:
    """The entries for the spin -1, and then +1. A single spinor stands at its helicity."""
    first, second = _two_items(given, name)
    if any(isinstance(x, Iterable) and not isinstance(x, str) for x in (first, second)):
        entries = (*components(first, 2, name), *components(second, 2, name))
    else:
        entries = components((first, second, 0, 0) if helicity < 0 else (0, 0, first, second), 4, name)
    return tuple(map(exact, entries))


def _two_items(given: Iterable[Any], name: str) -> tuple[Any, ...]:
    if isinstance(given, CMatrix):
        return given.entries[::2], given.entries[1::2]
    items = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else ()
    if len(items) != 2:
        raise InputError(f"{name} needs two components, or for a massive particle two spinors")
    return items


def rounded_spinors(spinors: LegSpinors) -> LegSpinors:
    """At the working precision."""
    return LegSpinors(*(tuple(map(cdouble, entries)) for entries in spinors))
