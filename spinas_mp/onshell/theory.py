"""What a model supplies for residues and for the recursion: particles, and three- and four-point formulas."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..amplitudes.model import load_model
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError
from ..notation.expression import Expression
from ..numeric.numbers import Exact

REFERENCE_LEG = 4  # in a three-point formula, a massless leg that stands for any reference spinor


@dataclass(frozen=True, eq=False)  # a theory has one of each
class Field:
    """A particle that comes in. Its spin is doubled, and its mass, in GeV, may be complex."""

    name: str
    anti_name: str
    mass: Exact
    spin: int
    label: str  # one name for the particle and its antiparticle


class Theory(ABC):
    """One process's view of a model with spins up to 1.

    A tree has an order, a whole number that adds up over its vertices, such as its power of e.
    """

    fields: Mapping[str, Field]  # all of the model's, by name
    legs: tuple[Field, ...]  # the process's, all coming in
    internal: Sequence[Field]  # those that may stand inside a diagram
    orders: frozenset[int]  # of the trees that the process keeps
    values: Mapping[str, Exact]  # of the names in the formulas

    @abstractmethod
    def formulas(self, legs: tuple[Field, ...]) -> Mapping[int, Expression]:
        """The amplitude of three or four incoming legs, for each order that it has.

        Exchanging two fermions changes its sign. A coupling that happens to be 0 gives a formula 0.
        """

    def may_meet(self, legs: tuple[Field, ...]) -> bool:
        """False if a conservation law forbids these incoming legs. It only saves time."""
        return True

    def keeps(self, channel: tuple[int, ...], field: Field) -> bool:
        """Whether a four-leg process keeps the pole where these two legs, from 0, merge into `field`."""
        return True

    def check_widths(self, internal: set[Field]) -> None:
        """Raise InputError if one of these has a width that keeps amplitudes from factorising."""
        return None


def theory_of(spec: ProcessSpec) -> Theory:
    """From the model's optional method `on_shell_theory(spec)`."""
    method = getattr(load_model(spec.model, spec.restrict), "on_shell_theory", None)
    if method is None:
        raise InputError(
            "this needs the model's three-point amplitudes in brackets, which the built-in model has, "
            f"and {spec.model} has not"
        )
    theory: Theory = method(spec)
    return theory
