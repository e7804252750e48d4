"""What a process is, apart from its momenta: its legs, their states, and the factors of its square."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from gmpy2 import mpq

from ..errors import InputError, UnstableLegError
from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact
from .colour import ColourSum


def helicity_text(helicities: Iterable[int]) -> str:
    """Doubled helicities in columns of equal width."""
    return " ".join(f"{h:+d}" if h else " 0" for h in helicities)


@dataclass(frozen=True)
class Leg:
    """An external particle. Spin and helicities are doubled."""

    name: str
    mass: Exact
    spin: int
    colours: int = 1
    only_helicity: int | None = None  # a neutrino's
    polarisation: tuple[int, ...] | None = None  # the states that the process asks for, if not all

    def __post_init__(self) -> None:
        object.__setattr__(self, "mass", exact(self.mass))
        if self.mass.rational is not None and self.mass < 0:
            raise InputError(f"the mass of {self.name} cannot be negative, and {self.mass} is")

    @property
    def labels(self) -> tuple[int, ...]:
        """The helicities that may be asked for."""
        if self.mass or not self.spin:
            return tuple(range(-self.spin, self.spin + 1, 2))
        return -self.spin, self.spin

    @property
    def helicities(self) -> tuple[int, ...]:
        """The states that are summed and averaged over."""
        return self.polarisation or (self.labels if self.only_helicity is None else (self.only_helicity,))


class Line(NamedTuple):
    """A particle that stands inside some diagram. Its mass and width are in GeV."""

    name: str  # one name for the particle and its antiparticle
    mass: Exact
    width: Exact
    mass_parameter: str | None = None
    width_parameter: str | None = None


def refuse_unstable_legs(unstable: Iterable[tuple[str, str | None]]) -> None:
    """For the complex-mass scheme: refuse these external particles, each with the name of its width."""
    if widths := {width: name for name, width in unstable}:
        flags = " ".join(f"--set {width}=0" for width in widths)
        raise UnstableLegError(
            "with complex masses an external particle must be stable, and "
            f"{next(iter(widths.values()))} has a width: give {flags}, or name its decay products",
            map(str, widths),
        )


@dataclass(frozen=True)
class Setup:
    """What a process is, apart from its momenta."""

    legs: tuple[Leg, ...]
    incoming: int = 2
    method: str = "constructive"
    parameters: tuple[tuple[str, Exact], ...] = ()  # every input, the defaults included
    derived: tuple[tuple[str, Exact], ...] = ()  # what else a formula may name
    notes: tuple[str, ...] = ()  # caveats that belong beside any number from this process
    colour_structures: tuple[str, ...] = ("",)
    colour_matrix: tuple[tuple[Rational, ...], ...] = ((1,),)  # the colour sum is Σ conj(a_i) C_ij a_j
    text: str = ""  # the process with its polarisations, choice of diagrams and orders; empty: just its legs
    internal: tuple[Line, ...] = ()
    input_scheme: str = ""  # the inputs from which the others follow, where a model offers a choice
    colour_symmetries: tuple[tuple[int, ...], ...] = ()  # exchanges of rows that may leave the matrix alone

    @property
    def name(self) -> str:
        """The process as text that reads back."""
        names = [leg.name for leg in self.legs]
        return self.text or " ".join((*names[: self.incoming], ">", *names[self.incoming :]))

    @cached_property
    def polarised(self) -> bool:
        """Whether the process asks for only some states of a leg, so that amp2 depends on the frame."""
        return any(leg.polarisation for leg in self.legs)

    @property
    def widths(self) -> tuple[Line, ...]:
        """The internal particles that have a width."""
        return tuple(line for line in self.internal if line.width)

    @property
    def outgoing(self) -> int:
        """The number of outgoing legs."""
        return len(self.legs) - self.incoming

    @cached_property
    def masses(self) -> tuple[Exact, ...]:
        """Of the legs, in GeV."""
        return tuple(leg.mass for leg in self.legs)

    @cached_property
    def helicities(self) -> dict[tuple[int, ...], int]:
        """Every combination, with its column in a table. The last leg runs fastest."""
        combinations = itertools.product(*(leg.helicities for leg in self.legs))
        return {combination: column for column, combination in enumerate(combinations)}

    @cached_property
    def colour_sum(self) -> ColourSum:
        """What turns a table of amplitudes into squares."""
        return ColourSum(self.colour_matrix, self.colour_symmetries)

    def selection(self, fixed: Mapping[int, int] | None = None) -> tuple[list[int], Rational]:
        """The columns that amp2 sums when some helicities are fixed, and the factor in front of the sum."""
        if fixed and not isinstance(fixed, Mapping):
            raise InputError("give fixed helicities by leg, as in helicities={1: 0, 2: 0}")
        return self._selection(dict(fixed)) if fixed else self._everything

    @cached_property
    def _everything(self) -> tuple[list[int], Rational]:
        return self._selection({})

    def _selection(self, fixed: dict[int, int]) -> tuple[list[int], Rational]:
        for leg, helicity in fixed.items():
            self.check_helicity(leg, helicity)
        columns = [n for h, n in self.helicities.items() if all(h[leg - 1] == x for leg, x in fixed.items())]
        states = math.prod(
            leg.colours * (1 if number in fixed else len(leg.helicities))
            for number, leg in enumerate(self.legs[: self.incoming], 1)
        )
        identical = Counter((leg.name, leg.helicities) for leg in self.legs[self.incoming :])
        return columns, mpq(1, states * math.prod(map(math.factorial, identical.values())))

    def check_helicity(self, number: int, helicity: int) -> None:
        """Refuse a doubled helicity that the leg, counted from 1, cannot have."""
        if number not in range(1, len(self.legs) + 1):
            raise InputError(f"there is no leg {number!r}; legs count from 1 to {len(self.legs)}")
        leg = self.legs[number - 1]
        if helicity not in (leg.polarisation or leg.labels):
            known = ", ".join(map(str, leg.polarisation or leg.labels))
            raise InputError(
                f"leg {number} ({leg.name}) has the doubled helicities {known}, not {helicity!r}"
            )
