"""A process whose legs are known: helicity amplitudes, colour and spin sums, for any way to compute them."""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from gmpy2 import mpq

from ..errors import InputError, UnresolvedError
from ..kinematics.momentum import Momentum, components, physical
from ..kinematics.point import Point
from ..numeric.backend import Complex, Rational, Real
from ..numeric.context import PerPrecision, active_backend
from ..numeric.numbers import Exact, ldouble
from ..spinors.basis import angle_basis
from .colour import ColourSum
from .model import ProcessSpec
from .process import Process

Table: TypeAlias = Sequence[Sequence[Any]]  # a row for each colour structure, an entry for each helicity


def helicity_text(helicities: Iterable[int]) -> str:
    return " ".join(f"{h:+d}" if h else " 0" for h in helicities)


@dataclass(frozen=True)
class Leg:
    """An external particle. Spin and helicities are doubled."""

    name: str
    mass: Exact
    spin: int
    colours: int = 1
    only_helicity: int | None = None  # a neutrino's

    @property
    def labels(self) -> tuple[int, ...]:
        """The helicities that may be asked for."""
        if self.mass or not self.spin:
            return tuple(range(-self.spin, self.spin + 1, 2))
        return -self.spin, self.spin

    @property
    def helicities(self) -> tuple[int, ...]:
        """The states that are summed and averaged over."""
        return self.labels if self.only_helicity is None else (self.only_helicity,)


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

    @property
    def outgoing(self) -> int:
        return len(self.legs) - self.incoming

    @cached_property
    def masses(self) -> tuple[Exact, ...]:
        return tuple(leg.mass for leg in self.legs)

    @cached_property
    def helicities(self) -> dict[tuple[int, ...], int]:
        """Every combination, with its column in a table. The last leg runs fastest."""
        combinations = itertools.product(*(leg.helicities for leg in self.legs))
        return {combination: column for column, combination in enumerate(combinations)}

    @cached_property
    def colour_sum(self) -> ColourSum:
        return ColourSum(self.colour_matrix)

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
        identical = Counter(leg.name for leg in self.legs[self.incoming :])
        return columns, mpq(1, states * math.prod(map(math.factorial, identical.values())))

    def check_helicity(self, number: int, helicity: int) -> None:
        if number not in range(1, len(self.legs) + 1):
            raise InputError(f"there is no leg {number!r}; legs count from 1 to {len(self.legs)}")
        leg = self.legs[number - 1]
        if helicity not in leg.labels:
            known = ", ".join(map(str, leg.labels))
            raise InputError(
                f"leg {number} ({leg.name}) has the doubled helicities {known}, not {helicity!r}"
            )


class ModelProcess(Process, ABC):
    """A subclass says what the process is and computes its table of amplitudes; the rest is here."""

    takes_off_shell_legs = False

    def __init__(self, spec: ProcessSpec) -> None:
        self._given: Point | tuple[Momentum, ...] | None = None
        self._adopt(spec)

    @abstractmethod
    def configure(self, spec: ProcessSpec) -> Setup:
        """Prepare for these parameters. It changes nothing if it raises."""

    @abstractmethod
    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The complex amplitudes at physical momenta. A pole raises UnresolvedError."""

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        """For each amplitude, how large the terms are that add up to it: its error is this times 2^-bits."""
        table = self.compute(momenta)
        largest = max(abs(x) for row in table for x in row)
        return [[largest] * len(row) for row in table]

    def compute_terms(self, momenta: tuple[Momentum, ...]) -> Mapping[str, Table]:
        """The diagrams or terms, by name. They add up to the amplitudes."""
        return {"total": self.compute(momenta)}

    def _adopt(self, spec: ProcessSpec) -> None:
        self.setup = setup = self.configure(spec)
        self.spec = spec
        self._masses = PerPrecision(lambda: [ldouble(mass) for mass in setup.masses])
        self._average = PerPrecision(lambda: active_backend().from_rational(setup.selection()[1]))
        self._forget()

    def _forget(self) -> None:
        self.momenta = PerPrecision(self._compute_momenta)
        self._table = PerPrecision(lambda: self.compute(self.momenta()))

    def _compute_momenta(self) -> tuple[Momentum, ...]:
        if self._given is None:
            raise InputError("the process has no momenta yet; call set_momenta first")
        if isinstance(self._given, Point):
            return self._given.momenta_for(self.setup.masses)
        return physical(self._given, self._masses(), self.setup.incoming)

    @property
    def name(self) -> str:
        names, incoming = [leg.name for leg in self.setup.legs], self.setup.incoming
        return " ".join((*names[:incoming], ">", *names[incoming:]))

    def set_parameters(self, **parameters: object) -> None:
        self._adopt(self.spec.with_parameters(parameters))

    def set_momenta(self, *momenta: Point | Iterable[object]) -> None:
        """Take a Point, or one physical momentum (E, px, py, pz) for each leg."""
        setup, earlier = self.setup, self._given
        if len(momenta) == 1 and isinstance(point := momenta[0], Point):
            if (point.recipe.incoming, point.recipe.legs) != (setup.incoming, len(setup.legs)):
                made = f"{point.recipe.incoming}→{point.recipe.legs - point.recipe.incoming}"
                raise InputError(f"the point is for a {made} process, and {self.name} is not one")
            if point.lightlike and not self.takes_off_shell_legs:
                raise InputError(f"the point has off-shell legs, which the method {setup.method} cannot take")
            self._given = point
        elif len(momenta) == len(setup.legs):
            self._given = tuple([components(p, 4, f"leg {leg}") for leg, p in enumerate(momenta, 1)])
        else:
            raise InputError(f"{self.name} needs a Point or {len(setup.legs)} momenta, not {len(momenta)}")
        self._forget()
        try:
            self.momenta()
        except InputError:
            self._given = earlier
            self._forget()
            raise

    def amplitudes(self) -> Table:
        """A row for each of setup.colour_structures, and a column for each of setup.helicities."""
        self._require("phase_known", "phases")
        return self._table()

    def squares(self) -> list[Real]:
        """|amplitude|² for each helicity, summed over colour, with no average and no symmetry factor."""
        self._require("axis_known", "helicities")
        return self.setup.colour_sum(self._table())

    def sizes(self) -> Table:
        return self.compute_sizes(self.momenta())

    def terms(self) -> Mapping[str, Table]:
        return self.compute_terms(self.momenta())

    def amp(self, *helicities: int) -> Complex | dict[str, Complex]:
        """One amplitude, by doubled physical helicities; with colour, a coefficient for each structure."""
        setup = self.setup
        if len(helicities) != len(setup.legs):
            raise InputError(f"{self.name} needs {len(setup.legs)} helicities, not {len(helicities)}")
        column = setup.helicities.get(helicities)
        if column is None:
            for number, helicity in enumerate(helicities, 1):
                setup.check_helicity(number, helicity)
        zero = active_backend().i * active_backend().zero
        values = [zero if column is None else row[column] for row in self.amplitudes()]
        return values[0] if setup.colour_structures == ("",) else dict(zip(setup.colour_structures, values))

    def amp2(self, helicities: Mapping[int, int] | None = None) -> Real:
        """Summed over outgoing and averaged over incoming spins and colours; `helicities` fixes some legs."""
        backend = active_backend()
        if not helicities:
            return sum(self.setup.colour_sum(self._table()), backend.zero) * self._average()
        (columns, factor), squares = self.setup.selection(helicities), self.squares()
        return sum((squares[column] for column in columns), backend.zero) * backend.from_rational(factor)

    def _require(self, knowledge: str, what: str) -> None:
        if active_backend().balls:
            for number, (p, mass, leg) in enumerate(zip(self.momenta(), self._masses(), self.setup.legs), 1):
                if leg.spin and not getattr(angle_basis(p, mass), knowledge):
                    raise UnresolvedError(
                        f"{what} cannot be proven: leg {number} may be at rest or on the -z axis"
                    )

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.spec,), {"_given": self._given}

    def __repr__(self) -> str:
        changed = "".join(f", {name}={value}" for name, value in self.spec.parameters)
        return f"<{self.name}, {self.setup.method}{changed}>"
