"""A process that a bracket formula defines."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Any

from ..compiler.formula import Formula
from ..compiler.graph import Routine
from ..compiler.program import Shape, compiled, named_values
from ..errors import InputError
from ..kinematics.momentum import Momentum
from ..notation.expression import Expression
from ..notation.names import resolved
from ..numeric.context import PerPrecision, active_backend, working_bits
from ..numeric.numbers import Exact
from ..spinors.basis import angle_basis
from .model_process import ModelProcess, Table
from .setup import Setup
from .spec import ProcessSpec


def mirror(momentum: Momentum) -> Momentum:
    """With all-incoming labels, the paper's spinors describe the mirror image of a reaction."""
    energy, x, y, z = momentum
    return energy, x, -y, z


def paper_labels(setup: Setup) -> list[tuple[int, ...]]:
    """The all-incoming spin labels of each column of a table."""
    return [(*h[: setup.incoming], *(-x for x in h[setup.incoming :])) for h in setup.helicities]


class _Tabulated:
    """A compiled expression, with its outputs laid out as the table of a process."""

    def __init__(self, expression: Expression, setup: Setup, values: Mapping[str, Exact]) -> None:
        self.program = program = compiled(
            expression, Shape.of(setup.masses, (x.spin for x in setup.legs), values)
        )
        strangers = {colour for colour, _ in program.columns} - set(setup.colour_structures)
        if strangers and (strangers != {""} or len(setup.colour_structures) > 1):
            known = "; ".join(setup.colour_structures) or "none"
            if "" in strangers:
                raise InputError(f"a term has no colour; multiply it by the one it belongs to, of: {known}")
            raise InputError(f"a term has the colour {min(strangers)!r}; the process has: {known}")
        place = {
            (colour or setup.colour_structures[0], x): n for n, (colour, x) in enumerate(program.columns)
        }
        labels = paper_labels(setup)
        self._rows = [[place.get((colour, x), -1) for x in labels] for colour in setup.colour_structures]
        self.values = self._tabulating(lambda: program.values, values, lambda: active_backend().i * 0)
        self.sizes = self._tabulating(lambda: program.sizes, values, lambda: active_backend().zero)

    def _tabulating(
        self, routine: Callable[[], Routine], values: Mapping[str, Exact], zero: Callable[[], Any]
    ) -> Callable[[list[Any]], Table]:
        bound = PerPrecision(lambda: (routine().bind(values), zero()))

        def table(entries: list[Any]) -> Table:
            run, absent = bound()
            outputs = [*run(*entries), absent]
            return [[outputs[n] for n in row] for row in self._rows]

        return table


class FormulaProcess(ModelProcess):
    """Write `define`. The formula is read with physical momenta, and may use setup.parameters."""

    @abstractmethod
    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        """What the process is, and its amplitude in bracket notation."""

    def configure(self, spec: ProcessSpec) -> Setup:
        """Compile the formula that `define` gives."""
        setup, formula = self.define(spec)
        values = named_values(setup.masses, dict(setup.parameters + setup.derived))
        formula = formula.map(lambda diagram: resolved(diagram, values, setup.incoming))
        self._total = _Tabulated(formula.total, setup, values)
        self.formula, self._values = formula, values
        self._diagrams: dict[str, _Tabulated] = {}
        self._spinors: tuple[object, object, list[Any]] = None, None, []
        return setup

    def _entries(self, momenta: tuple[Momentum, ...]) -> list[Any]:
        key = active_backend(), working_bits()
        if self._spinors[0] is not momenta or self._spinors[1] != key:  # the sizes follow the values at once
            bases = (angle_basis(mirror(p), mass) for p, mass in zip(momenta, self._masses()))
            self._spinors = momenta, key, [x for basis in bases for x in basis.entries]
        return self._spinors[2]

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The formula's value for each colour structure and helicity."""
        return self._total.values(self._entries(momenta))

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        """The formula with every sum taken over absolute values."""
        return self._total.sizes(self._entries(momenta))

    def compute_terms(self, momenta: tuple[Momentum, ...]) -> Mapping[str, Table]:
        """Each labelled diagram of the formula."""
        if not self._diagrams:
            diagrams = self.formula.diagrams.items()
            self._diagrams = {
                label or "total": _Tabulated(x, self.setup, self._values) for label, x in diagrams
            }
        entries = self._entries(momenta)
        return {label: diagram.values(entries) for label, diagram in self._diagrams.items()}

    @property
    def operations(self) -> Mapping[str, int]:
        """How much arithmetic the compiled formula does at each point."""
        return self._total.program.values.operations

    def latex(self) -> str:
        """The formula for math mode, with massive legs in bold."""
        return self.formula.latex([leg for leg, mass in enumerate(self.setup.masses, 1) if mass])

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"
