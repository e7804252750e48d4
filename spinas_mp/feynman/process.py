"""A process from the Feynman rules of any theory."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.orders import leading_order_note
from ..amplitudes.process_text import parse_process
from ..amplitudes.request import Selection
from ..amplitudes.setup import Line, Setup
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, NoProcessError
from ..kinematics.momentum import Momentum
from ..numeric.numbers import ldouble
from .colour_basis import Matrix
from .cost import Cost, check_cost, check_legs, estimate
from .diagrams import Diagrams, Joint
from .plan import Plan
from .recursion import Constants, Recursion, Sizes
from .steps import Step
from .theory import Field, Theory
from .wavefunctions import Current, gauge_states, states


class Definition(NamedTuple):
    """What a model says about a process."""

    theory: Theory
    fields: tuple[Field, ...]  # of the physical legs, incoming first
    setup: Setup  # without its colour
    selection: Selection = Selection()


class TheoryProcess(ModelProcess):
    """A subclass writes `define`. `cost` is the estimate for one point."""

    takes_off_shell_legs = True
    vanishing_is_zero = False  # whether diagrams whose couplings are all 0 give 0, and not an error
    cost: Cost

    @abstractmethod
    def define(self, spec: ProcessSpec) -> Definition:
        """The theory at the spec's parameters, and the legs."""

    def with_lines(self, spec: ProcessSpec, setup: Setup, internal: list[Field]) -> Setup:
        """The setup, completed for diagrams in which these particles propagate."""
        return replace(setup, internal=tuple(Line(x.name, abs(x.mass), x.width) for x in internal))

    def no_diagram(self, spec: ProcessSpec) -> InputError:
        """Why the process has no diagram."""
        return NoProcessError(
            f"{spec.process} has no tree diagram in this model, with these parameters and coupling orders"
        )

    def configure(self, spec: ProcessSpec) -> Setup:
        """Find the diagrams, judge their cost, and plan the recursion."""
        theory, fields, setup, selection = self.define(spec)
        check_legs(len(fields))
        crossed = [x if n < setup.incoming else theory.anti(x) for n, x in enumerate(fields)]
        counts = [len(leg.helicities) for leg in setup.legs]
        diagrams = Diagrams(theory, crossed, setup.incoming, selection, counts)
        if not diagrams.cuts and not (diagrams.vanishing and self.vanishing_is_zero):
            raise self.no_diagram(spec)
        cost = estimate(diagrams, counts)
        check_cost(cost, setup.name)
        setup = self.with_lines(spec, setup, diagrams.internal)
        plan = Plan(diagrams, setup.legs, spec.width_scheme == "complex")
        names, matrix, symmetries = _rows(plan)
        setup = replace(
            setup,
            colour_structures=names,
            colour_matrix=matrix,
            colour_symmetries=symmetries,
            notes=setup.notes + _notes(spec, diagrams),
        )
        self.cost, self._plan, self._constants, self._fields = cost, plan, Constants(plan), fields
        return setup

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        """The amplitudes."""
        return self._table_of(Recursion, momenta, self._external(momenta))

    def compute_ward(self, momenta: tuple[Momentum, ...], leg: int) -> Table:
        """The same with a massless boson's polarisation replaced by its momentum. Legs count from 1."""
        if self._fields[leg - 1].spin < 2 or self._fields[leg - 1].mass:
            raise InputError(f"leg {leg} of {self.name} is not a massless boson of spin 1 or 2")
        return self._table_of(Recursion, momenta, self._external(momenta, leg))

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        """For each amplitude, the sum of its diagrams with nothing cancelling."""
        external: dict[int, Current] = {
            n: {column: (max(map(abs, wave)),) for column, wave in current.items()}
            for n, current in self._external(momenta).items()
        }
        return self._table_of(Sizes, momenta, external)

    def compute_terms(self, momenta: tuple[Momentum, ...]) -> Mapping[str, Table]:
        """With four legs these are the diagrams; with more, all diagrams that share their central vertex."""
        groups: dict[str, list[Step]] = {}
        for step in self._plan.tops:
            assert step.joint
            groups.setdefault(self._label(step.joint), []).append(step)
        recursion = self._recursion(Recursion, momenta, self._external(momenta))
        return {label: recursion.rows(steps, len(self.setup.helicities)) for label, steps in groups.items()}

    def _label(self, joint: Joint) -> str:
        inside = {leg for x in joint.inputs for leg in x.legs}
        rest = tuple(leg for leg in range(1, len(self._fields) + 1) if leg not in inside)
        closing = self._plan.diagrams.theory.anti(
            self._plan.diagrams.theory.fields[joint.vertex.fields[joint.places[-1]]]
        )
        parts = [(rest, closing), *((x.legs, x.field) for x in joint.inputs)]
        lines = sorted(x for x in parts if len(x[0]) > 1)
        if len(self._fields) > 4 or not lines:
            return " ".join(f"{field}({''.join(map(str, legs))})" for legs, field in lines) or "contact"
        ((legs, field),) = lines
        i, j = sorted({2, 3, 4} - set(legs) if 1 in legs else legs)
        channel = {(3, 4): "s", (2, 4): "t", (2, 3): "u"}[i, j] if self.setup.incoming == 2 else f"{i}{j}"
        return f"{channel}-channel {field.name if field.pdg > 0 else field.anti_name}"

    def _external(self, momenta: tuple[Momentum, ...], gauged: int = 0) -> dict[int, Current]:
        legs, currents = self.setup.legs, dict[int, Current]()
        for leg, (field, p) in enumerate(zip(self._fields, momenta), 1):
            incoming, helicities = leg <= self.setup.incoming, legs[leg - 1].helicities
            if leg == gauged:
                waves = gauge_states(field.spin, incoming, p)
            else:
                waves = states(field.spin, incoming, p, ldouble(field.mass) if field.mass else None)
            stride = math.prod(len(later.helicities) for later in legs[leg:])
            for (h, half), wave in waves.items():
                if h in helicities:
                    currents.setdefault(self._plan.external[leg, half], {})[stride * helicities.index(h)] = (
                        wave
                    )
        return currents

    def _recursion(
        self, kind: type[Recursion], momenta: tuple[Momentum, ...], external: dict[int, Current]
    ) -> Recursion:
        return kind(self._plan, self._constants, momenta, external, self.spec.width_scheme == "timelike")

    def _table_of(
        self, kind: type[Recursion], momenta: tuple[Momentum, ...], external: dict[int, Current]
    ) -> Table:
        return self._recursion(kind, momenta, external).rows(
            self._plan.merged_tops, len(self.setup.helicities)
        )


def _rows(plan: Plan) -> tuple[tuple[str, ...], Matrix, Matrix]:
    """The names of a table's rows, their matrix and its symmetries. Powers are kept apart like colours."""
    diagrams, names, matrix = plan.diagrams, plan.basis.names, plan.basis.matrix()
    if len(plan.powers) == 1:
        return names, matrix, plan.basis.symmetries()
    tags = [" ".join(f"{name}={n}" for name, n in zip(diagrams.squared, x)) for x in plan.powers]
    return (
        tuple(f"{name} [{tag}]".lstrip() for tag in tags for name in names),
        tuple(
            tuple(x * kept for kept in (diagrams.interfere(first, x) for x in plan.powers) for x in row)
            for first in plan.powers
            for row in matrix
        ),
        (),
    )


def _notes(spec: ProcessSpec, diagrams: Diagrams) -> tuple[str, ...]:
    notes = []
    if own := [x.name for x in diagrams.internal if x.propagator]:
        notes.append(
            f"the model's own propagator for {', '.join(own)} is used as written, in any width scheme"
        )
    if spec.max_qed is None and not parse_process(spec.process).orders:
        notes += leading_order_note(diagrams.powers(), diagrams.theory.hierarchy)
    return tuple(notes)
