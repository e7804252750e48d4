"""The currents at one point, for all helicities and colour flows at once."""

from __future__ import annotations

import itertools
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from spinas_mp.errors import UnresolvedError
from spinas_mp.kinematics.momentum import Momentum, dot
from spinas_mp.numeric.backend import Complex, Real
from spinas_mp.numeric.context import active_backend, pole_noise

from ..reaction import Reaction
from . import lorentz
from .plan import Current, Plan, Step
from .wavefunctions import Wave

# A current for each helicity of its legs. The keys are those legs' share of a table's column number.
Waves = dict[int, Wave]


class Recursion:
    """With `sizes`, it runs on magnitudes instead, and bounds what the rounding errors are relative to."""

    def __init__(
        self,
        reaction: Reaction,
        plan: Plan,
        momenta: Sequence[Momentum],
        external: Mapping[int, Waves],
        sizes: bool,
    ) -> None:
        self._reaction, self._plan, self._sizes = reaction, plan, sizes
        self._flowing: dict[tuple[int, ...], Momentum] = {
            (leg,): p if leg <= reaction.incoming else tuple(-x for x in p)
            for leg, p in enumerate(momenta, 1)
        }
        self._energy: dict[tuple[int, ...], Real] = {(leg,): p[0] for leg, p in enumerate(momenta, 1)}
        self.conditioning: Real = 1  # the worst cancellation in a denominator, which multiplies every size
        self._noise = pole_noise()
        self._rounded: dict[int, Real | Complex] = {}
        self._fields = {
            current: {
                column: _magnitudes(wave, current.species.spin) if sizes else wave
                for column, wave in external[leg].items()
            }
            for leg, current in plan.external.items()
        }
        for legs, steps in plan.steps.items():
            self._flowing[legs] = tuple(map(operator.add, self._flowing[legs[:-1]], self._flowing[legs[-1:]]))
            self._energy[legs] = self._energy[legs[:-1]] + self._energy[legs[-1:]]
            if legs != plan.top:
                for current, source in self._sources(steps).items():
                    propagate = self._propagator(current)
                    self._fields[current] = {column: propagate(wave) for column, wave in source.items()}

    def amplitudes(self, steps: Iterable[Step]) -> Iterable[tuple[Current, dict[int, Any]]]:
        """Close these last vertices with the root leg."""
        root = self._plan.external[self._plan.root]
        product = dot if root.species.spin == 2 and not self._sizes else lorentz.contract
        for current, source in self._sources(steps).items():
            pairs = itertools.product(self._fields[root].items(), source.items())
            yield current, {i + j: product(a, b) for (i, a), (j, b) in pairs}

    def _constant(self, value: Callable[[], Real | Complex]) -> Real | Complex:
        if id(value) not in self._rounded:
            self._rounded[id(value)] = abs(value()) if self._sizes else value()
        return self._rounded[id(value)]

    def _sources(self, steps: Iterable[Step]) -> dict[Current, Waves]:
        sources: dict[Current, Waves] = {}
        for vertex, inputs, outputs in steps:
            rule, scales = (
                (vertex.rule.size, self._energy) if self._sizes else (vertex.rule.value, self._flowing)
            )
            kernel = rule([scales[x.legs] for x in inputs], *map(self._constant, vertex.couplings))
            fields = [self._fields[x] for x in inputs]
            columns = list(map(sum, itertools.product(*fields)))
            waves = list(itertools.starmap(kernel, itertools.product(*(x.values() for x in fields))))
            for current, weight in outputs:
                scaled, source = waves, sources.setdefault(current, {})
                negative = weight < 0 and not self._sizes
                if abs(weight) != 1:
                    factor = active_backend().from_rational(abs(weight))
                    scaled = [tuple([factor * x for x in wave]) for wave in waves]
                if source:
                    combine = operator.sub if negative else operator.add
                    source.update(
                        {n: tuple(map(combine, source[n], wave)) for n, wave in zip(columns, scaled)}
                    )
                else:
                    source.update(
                        zip(columns, [tuple(map(operator.neg, x)) for x in scaled] if negative else scaled)
                    )
        return sources

    def _propagator(self, current: Current) -> lorentz.Kernel:
        backend, parameters, species = active_backend(), self._reaction.parameters, current.species
        p, energy = self._flowing[current.legs], self._energy[current.legs]
        mass, square = self._constant(parameters.mass(species)), dot(p, p)
        denominator, scale = square - mass * mass, energy * energy + mass * mass
        if parameters.width(species):
            fixed = self._reaction.spec.width_scheme == "fixed"
            denominator += (
                backend.i
                * mass
                * self._constant(parameters.width(species))
                * (1 if fixed else backend.step(square))
            )
        if not abs(denominator) > scale * self._noise:
            raise UnresolvedError(
                "the point is on a pole: "
                f"the {species.particle} between legs {', '.join(map(str, current.legs))} "
                "and the rest is on its mass shell; move the energy or the angle, "
                "or give the particle a width"
            )
        if self._sizes:
            self.conditioning = max(self.conditioning, scale / abs(denominator))
            return lorentz.propagator_size(species.spin, energy, mass, 1 / abs(denominator))
        return lorentz.propagator(species.spin, species.pdg < 0, p, mass, 1 / denominator)


def _magnitudes(wave: Wave, spin: int) -> Wave:
    return tuple(max(map(abs, half)) for half in ((wave[:2], wave[2:]) if spin == 1 else (wave,)))
