"""Limits on the powers of a model's couplings, with MadGraph's meaning."""

from __future__ import annotations

import operator
from typing import NamedTuple

_COMPARISONS = {"<=": operator.le, "==": operator.eq, ">": operator.gt}


class OrderLimit(NamedTuple):
    """A condition on the power of one coupling order, in the amplitude or in the terms of its square."""

    name: str
    comparison: str  # "<=", "==" or ">"
    power: int
    squared: bool = False

    @classmethod
    def of(cls, name: str, comparison: str, power: int, squared: bool) -> OrderLimit:
        """From any of = <= < == >= >. A single = is an upper limit."""
        usual, step = {"=": ("<=", 0), "<": ("<=", -1), ">=": (">", -1)}.get(comparison, (comparison, 0))
        return cls(name, usual, power + step, squared)

    def allows(self, power: int) -> bool:
        """Whether a diagram, or a term of the square, with this power is kept."""
        return bool(_COMPARISONS[self.comparison](power, self.power))

    def __str__(self) -> str:
        return f"{self.name}{'^2' * self.squared}{self.comparison}{self.power}"
