"""A plan, run at one point for all helicities and colours at once."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NoReturn

from ..errors import UnresolvedError
from ..kinematics.momentum import Momentum, dot
from ..numeric import branches
from ..numeric.backend import Complex, Real
from ..numeric.context import PerPrecision, active_backend, pole_noise
from . import propagators
from .diagrams import Branch, Legs
from .kernels import Kernel, size_kernel
from .plan import Plan
from .steps import Step
from .tensors import light_cone
from .theory import Field
from .wavefunctions import Current


class Constants:
    """The numbers of a plan that no point changes, rounded once for each precision."""

    def __init__(self, plan: Plan) -> None:
        fields = {step.line.field for step in plan.lines if step.line}
        self.values = PerPrecision(partial(_for_each_rule, plan, Kernel.constants))
        self.sizes = PerPrecision(partial(_for_each_rule, plan, Kernel.size))
        self.poles = PerPrecision(lambda: {field: _pole(field) for field in fields})


def _for_each_rule(plan: Plan, make: Callable[[Kernel, list[Complex]], Any]) -> dict[int, Any]:
    rounded = active_backend().from_rational
    rules = {step.number: (step.rule, step.weight) for step in plan.lines + plan.tops + plan.merged_tops}
    return {
        n: make(x.kernel, [g() * rounded(weight) for g in x.couplings]) for n, (x, weight) in rules.items()
    }


def _pole(field: Field) -> tuple[Real, Complex | None]:
    """M², and i|MΓ| if there is a width."""
    mass = field.mass()
    return mass * mass, active_backend().i * abs(mass * field.width()) if field.mass and field.width else None


class _Flowing(dict[Legs, tuple[Real, ...]]):
    """The momentum of each set of legs, and after it the sum of their energies, which is its size."""

    def __missing__(self, legs: Legs) -> tuple[Real, ...]:
        total = self[legs] = tuple(map(operator.add, self[legs[:-1]], self[legs[-1:]]))
        return total


class Recursion:
    """`external` has the currents of the legs, by number. `timelike` puts widths into timelike lines only."""

    def __init__(
        self,
        plan: Plan,
        constants: Constants,
        momenta: Sequence[Momentum],
        external: Mapping[int, Current],
        timelike: bool,
    ) -> None:
        self._plan, self._constants, self._timelike, self._noise = plan, constants, timelike, pole_noise()
        self._flowing, self._poles = _Flowing(), constants.poles()
        for leg, p in enumerate(momenta, 1):
            self._flowing[leg,] = (*(p if leg <= plan.diagrams.incoming else map(operator.neg, p)), p[0])
        self._light_cone = {legs: light_cone(self._flowing[legs][:4]) for legs in plan.momenta}
        self._inverses: dict[Branch, Real | Complex] = {}
        self._currents = [external.get(n) or {} for n in range(plan.currents)]
        for branch in plan.mirrors.keys() & plan.diagrams.external.values():
            for first, both in plan.mirrors[branch].currents:
                self._currents[first] = {0: self._currents[both][0]}
        self._run(plan.lines)

    def rows(self, tops: Iterable[Step], columns: int) -> list[list[Any]]:
        """The table of the diagrams that have these steps at their centre."""
        plan, currents, sizes = self._plan, self._currents, isinstance(self, Sizes)
        for n in plan.top_currents:
            currents[n] = {}
        self._run(tops)
        for mirror in plan.top_mirrors:
            mirror.complete(currents, sizes)
        return plan.closing.table(currents, columns, sizes)

    def _run(self, steps: Iterable[Step]) -> None:
        constants, currents, momenta = self._constants.values(), self._currents, self._light_cone
        for step in steps:
            given, rule = constants[step.number], step.rule
            for position in rule.kernel.momenta:
                given = [*given, *momenta[step.legs[position]]]
            if step.line or rule.divisors:
                given = [*given, self._scale(step)]
            rule.kernel.run(given, step.jobs, currents)
            if step.mirror:
                step.mirror.complete(currents, sizes=False)

    def _scale(self, step: Step) -> Real | Complex:
        """One over the step's denominator."""
        if not step.line:
            return 1 / self._own_denominator(step)
        if step.line not in self._inverses:
            self._inverses[step.line] = 1 / self._denominator(step.line)
        return self._inverses[step.line]

    def _denominator(self, line: Branch) -> Real | Complex:
        (mass2, width), p = self._poles[line.field], self._flowing[line.legs]
        square, energy2 = dot(p, p), p[4] * p[4]
        denominator = square - mass2
        if width is not None:
            denominator += width * branches.step(square, energy2) if self._timelike else width
        if not self._resolved(denominator, energy2 + mass2):
            name = line.field.name if line.field.pdg > 0 else line.field.anti_name
            _refuse(f"the {name}", line.legs, "is on its mass shell")
        return denominator

    def _own_denominator(self, step: Step) -> Complex:
        outgoing, energies, product = [], [], 1
        for position in step.rule.positions:
            *p, energy = self._flowing[step.legs[position]]
            outgoing.append(light_cone(p if position == len(step.legs) - 1 else [-x for x in p]))
            energies.append(energy)
        for divisor in step.rule.divisors:
            value, size = propagators.scalar(divisor, outgoing, energies)
            if not self._resolved(value, size):
                _refuse("a denominator of the model's own", step.legs[-1], "vanishes")
            product *= value
        return product

    def _resolved(self, denominator: Real | Complex, size: Real) -> bool:
        noise = size * self._noise
        return bool(abs(denominator.real) > noise or abs(denominator.imag) > noise)


def _refuse(what: str, legs: Legs, state: str) -> NoReturn:
    raise UnresolvedError(
        f"the point is on a pole: {what} between legs {', '.join(map(str, legs))} and the rest {state}; "
        "move the energy or the angle, or give the particle a width"
    )


class Sizes(Recursion):
    """The same on one magnitude for each wave: it bounds what the rounding errors are relative to."""

    _conditioning: Real = 1  # the worst cancellation in a denominator, which multiplies every size

    def rows(self, tops: Iterable[Step], columns: int) -> list[list[Any]]:
        """The size of each amplitude."""
        return [[x * self._conditioning for x in row] for row in super().rows(tops, columns)]

    def _run(self, steps: Iterable[Step]) -> None:
        sizes = self._constants.sizes()
        for step in steps:
            energies = [self._flowing[legs][4] for legs in step.legs]
            size = max(math.prod(map(energies.__getitem__, at), start=x) for x, at in sizes[step.number])
            if step.line or step.rule.divisors:
                size *= abs(self._scale(step))
            size_kernel(len(step.legs) - 1)((size,), step.jobs, self._currents)
            if step.mirror:
                step.mirror.complete(self._currents, sizes=True)

    def _resolved(self, denominator: Real | Complex, size: Real) -> bool:
        if resolved := super()._resolved(denominator, size):
            self._conditioning = max(self._conditioning, size / abs(denominator))
        return resolved
