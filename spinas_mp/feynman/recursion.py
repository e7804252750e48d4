"""A plan, run at one point for all helicities and colours at once."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from ..errors import UnresolvedError
from ..kinematics.momentum import Momentum, dot
from ..numeric import branches
from ..numeric.backend import Complex, Real
from ..numeric.context import PerPrecision, active_backend, pole_noise
from . import propagators
from .diagrams import Branch, Legs
from .kernels import size_kernel
from .plan import Plan, Step
from .tensors import light_cone
from .wavefunctions import Wave

# A wave for each helicity of a current's legs. The keys are those legs' share of a table's column number.
Current: TypeAlias = dict[int, Wave]


class Lazy(dict[Any, Any]):
    """A value for each key, made on first use."""

    def __init__(self, make: Callable[[Any], Any]) -> None:
        self._make = make

    def __missing__(self, key: Any) -> Any:
        value = self[key] = self._make(key)
        return value


class Constants:
    """The numbers of a plan that no point changes, rounded once for each precision."""

    def __init__(self, plan: Plan) -> None:
        steps = [*plan.steps, *plan.last, *plan.closing]
        self._uses = {(step.rule, step.weight) for step in steps}
        fields = {step.line.field for step in steps if step.line}
        self.values = PerPrecision(lambda: {use: use[0].kernel.constants(x) for use, x in self._couplings()})
        self.sizes = PerPrecision(lambda: {use: use[0].kernel.size(x) for use, x in self._couplings()})
        # M² and |MΓ|
        self.poles = PerPrecision(
            lambda: {
                x: (x.mass() ** 2, abs(x.mass() * x.width()) if x.mass and x.width else None) for x in fields
            }
        )

    def _couplings(self) -> Iterable[tuple[Any, list[Complex]]]:
        for rule, weight in self._uses:
            yield (rule, weight), [x() * active_backend().from_rational(weight) for x in rule.couplings]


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
        self._flowing = Lazy(lambda x: tuple(map(operator.add, self._flowing[x[:-1]], self._flowing[x[-1:]])))
        self._energy = Lazy(lambda legs: self._energy[legs[:-1]] + self._energy[legs[-1:]])
        self._light_cone = Lazy(lambda legs: light_cone(self._flowing[legs]))
        self._inverse = Lazy(self._inverse_denominator)
        for leg, p in enumerate(momenta, 1):
            self._flowing[leg,] = p if leg <= plan.diagrams.incoming else tuple(-x for x in p)
            self._energy[leg,] = p[0]
        self._currents = [external.get(n) or {} for n in range(plan.currents)]
        self._run(plan.steps)

    def rows(self, last: Iterable[Step], columns: int) -> list[list[Any]]:
        """The table of the diagrams that end in these steps."""
        zero, steps = (self._zero(),), [*last, *self._plan.closing]
        self._run(steps)
        table = [[self._currents[n].get(k, zero)[0] for k in range(columns)] for n in self._plan.rows]
        for n in {n for step in steps for job in step.jobs for n in job[-2] + job[-1]}:
            self._currents[n] = {}
        return table

    def _zero(self) -> Any:
        return active_backend().i * active_backend().zero

    def _run(self, steps: Iterable[Step]) -> None:
        constants, currents, momenta = self._constants.values(), self._currents, self._light_cone
        for step in steps:
            rule, weight, legs, jobs, _, line = step
            given = constants[rule, weight]
            for position in rule.kernel.momenta:
                given = [*given, *momenta[legs[position]]]
            if line or rule.divisors:
                given = [*given, self._scale(step)]
            rule.kernel.run(given, jobs, currents)

    def _scale(self, step: Step) -> Complex:
        if step.line:
            return self._inverse[step.line]
        legs = [step.legs[n] for n in step.rule.positions]
        signs = [1 if n == len(legs) - 1 else -1 for n in step.rule.positions]
        outgoing = [[sign * x for x in self._light_cone[own]] for sign, own in zip(signs, legs)]
        values = [
            propagators.scalar(x, outgoing, [self._energy[own] for own in legs]) for x in step.rule.divisors
        ]
        for value, size in values:
            self._check(value, size, "a denominator of the model's own", step.legs[-1], "vanishes")
        return 1 / math.prod(value for value, _ in values)

    def _inverse_denominator(self, line: Branch) -> Real | Complex:
        (mass2, width), p = self._constants.poles()[line.field], self._flowing[line.legs]
        square, energy2 = dot(p, p), self._energy[line.legs] ** 2
        denominator = square - mass2
        if width is not None:
            denominator += (
                active_backend().i * width * (branches.step(square, energy2) if self._timelike else 1)
            )
        name = line.field.name if line.field.pdg > 0 else line.field.anti_name
        self._check(denominator, energy2 + mass2, f"the {name}", line.legs, "is on its mass shell")
        return 1 / denominator

    def _check(self, denominator: Complex, size: Real, what: str, legs: Legs, state: str) -> None:
        if not abs(denominator) > size * self._noise:
            raise UnresolvedError(
                f"the point is on a pole: {what} between legs {', '.join(map(str, legs))} and the rest "
                f"{state}; move the energy or the angle, or give the particle a width"
            )


class Sizes(Recursion):
    """The same on one magnitude for each wave: it bounds what the rounding errors are relative to."""

    _conditioning: Real = 1  # the worst cancellation in a denominator, which multiplies every size

    def rows(self, last: Iterable[Step], columns: int) -> list[list[Any]]:
        """The size of each amplitude."""
        return [[x * self._conditioning for x in row] for row in super().rows(last, columns)]

    def _zero(self) -> Any:
        return active_backend().zero

    def _run(self, steps: Iterable[Step]) -> None:
        sizes, energy = self._constants.sizes(), self._energy
        for step in steps:
            rule, weight, legs, jobs, _, line = step
            size = max(
                math.prod([energy[legs[n]] for n in places], start=x) for x, places in sizes[rule, weight]
            )
            if line or rule.divisors:
                size *= abs(self._scale(step))
            size_kernel(len(jobs[0]) - 2)((size,), jobs, self._currents)

    def _check(self, denominator: Complex, size: Real, what: str, legs: Legs, state: str) -> None:
        super()._check(denominator, size, what, legs, state)
        self._conditioning = max(self._conditioning, size / abs(denominator))
