"""A process whose legs are known: helicity amplitudes, colour and spin sums, for any way to compute them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ..errors import InputError, UnresolvedError
from ..kinematics.momentum import Momentum, components, physical
from ..kinematics.point import Point
from ..numeric.backend import Complex, Real
from ..numeric.context import PerPrecision, active_backend
from ..numeric.numbers import ldouble
from ..spinors.basis import amplitudes_in_any_basis, angle_basis, squares_in_any_basis
from .process import Process
from .setup import Leg, Setup  # noqa: F401  (pickles look for Leg here)
from .spec import ProcessSpec

Table: TypeAlias = Sequence[Sequence[Any]]  # a row for each colour structure, an entry for each helicity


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
        """The process as text that reads back."""
        return self.setup.name

    def set_parameters(self, **parameters: object) -> None:
        """Change parameters by name; the momenta follow, if they came from a Point."""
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
        table = self._table()
        return table if self._known("phase_known") else list(map(amplitudes_in_any_basis, table))

    def squares(self) -> list[Real]:
        """|amplitude|² for each helicity, summed over colour, with no average and no symmetry factor."""
        squares = self.setup.colour_sum(self._table())
        return squares if self._known("axis_known") else squares_in_any_basis(squares)

    def sizes(self) -> Table:
        """compute_sizes at the present momenta."""
        return self.compute_sizes(self.momenta())

    def terms(self) -> Mapping[str, Table]:
        """The amplitudes by diagram, each as a table like that of `amplitudes`."""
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
        if not helicities and not self.setup.polarised:
            return sum(self.setup.colour_sum(self._table()), backend.zero) * self._average()
        (columns, factor), squares = self.setup.selection(helicities), self.squares()
        return sum((squares[column] for column in columns), backend.zero) * backend.from_rational(factor)

    def _known(self, knowledge: str) -> bool:
        """False only where a ball leaves open whether a leg is at rest, or on the -z axis."""
        if not active_backend().balls:
            return True
        known = True
        for number, (p, mass, leg) in enumerate(zip(self.momenta(), self._masses(), self.setup.legs), 1):
            basis = angle_basis(p, mass)
            if (
                leg.polarisation and not basis.axis_known
            ):  # the other states, which would bound it, are absent
                raise UnresolvedError(f"the polarisation of leg {number} cannot be proven: it may be at rest")
            known &= not leg.spin or getattr(basis, knowledge)
        return known

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.spec,), {"_given": self._given}

    def __repr__(self) -> str:
        changed = "".join(f", {name}={value}" for name, value in self.spec.parameters)
        return f"<{self.name}, {self.setup.method}{changed}>"
