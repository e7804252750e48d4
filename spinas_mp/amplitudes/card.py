"""What a model is given of a parameter card, and what it makes of it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from ..errors import InputError
from ..numeric.backend import Rational
from .spec import Values, exact_values

Key: TypeAlias = tuple[str, tuple[int, ...]]  # a block in lower case, and indices; widths are in "decay"


class CardEntries(Mapping[Key, Rational]):
    """The numbers of a parameter card. Entries that give no single number are left out, as `faults`."""

    blocks: set[str]
    comments: dict[Key, str]
    faults: dict[Key, str]

    @abstractmethod
    def fault(self, key: Key) -> str | None:
        """Why the card cannot be trusted for this entry; None if it is a number, or simply absent."""


class Unset(NamedTuple):
    """In place of an input that the card should give and does not, so that the user must set it."""

    reason: str


CardInputs: TypeAlias = Mapping[str, "Rational | Unset"]


def card_values(inputs: CardInputs, given: Values) -> Values:
    """A card's inputs for a ProcessSpec, once the parameters `given` beside it cover what it leaves unset."""
    covered = {name.lower() for name, _ in given}
    unset = {name: x for name, x in inputs.items() if isinstance(x, Unset)}
    if missing := [name for name in unset if name.lower() not in covered]:
        flags = " ".join(f"--set {name}=VALUE" for name in missing)
        raise InputError(f"the parameter card: {unset[missing[0]].reason}; give it with {flags}")
    return exact_values({name: x for name, x in inputs.items() if name not in unset})
