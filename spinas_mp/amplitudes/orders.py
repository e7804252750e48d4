"""Limits on the powers of a model's couplings, with MadGraph's meaning."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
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


def leading_order_note(powers: Sequence[Mapping[str, int]], hierarchy: Mapping[str, int]) -> list[str]:
    """A note, if MadGraph would keep only some of the diagrams that have these sets of powers."""
    weights = [sum(hierarchy[name] * power for name, power in x.items()) for x in powers]
    leading = [x for x, weight in zip(powers, weights) if weight == min(weights)]
    if len(leading) == len(powers):
        return []
    caps = {name: max(x[name] for x in leading) for name in hierarchy}
    caps = {name: cap for name, cap in caps.items() if any(x[name] > cap for x in powers)}
    if leading == [x for x in powers if all(x[name] <= cap for name, cap in caps.items())]:
        advice = f"add '{' '.join(f'{name}<={cap}' for name, cap in caps.items())}' to match it"
    else:
        advice = "that is " + ", and ".join(
            " ".join(f"{name}=={n}" for name, n in x.items()) for x in leading
        )
    return [f"all coupling orders are kept, where MadGraph keeps only the leading one: {advice}"]
