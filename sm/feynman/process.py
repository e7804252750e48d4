"""A process of any multiplicity, from Feynman rules."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from spinas_mp.amplitudes.model import ProcessSpec
from spinas_mp.amplitudes.model_process import ModelProcess, Setup, Table
from spinas_mp.kinematics.momentum import Momentum
from spinas_mp.numeric.context import active_backend

from ..parameters import ckm_by_name
from ..reaction import Reaction
from . import colour
from .plan import Plan, Step
from .recursion import Recursion, Waves
from .wavefunctions import states


class FeynmanProcess(ModelProcess):
    takes_off_shell_legs = True

    def configure(self, spec: ProcessSpec) -> Setup:
        reaction = Reaction(spec)
        plan = Plan(reaction)
        if not plan.steps[plan.top] and not Plan(reaction, keep_zero_couplings=True).steps[plan.top]:
            raise reaction.no_diagram()
        bars, quarks, gluons = reaction.coloured_legs()
        basis, trace = tuple(colour.structures(bars, quarks, gluons)), bool(gluons) and not quarks
        self._reaction, self._plan, self._trace = reaction, plan, trace
        self._rows = {colour.links_of(words, trace): row for row, words in enumerate(basis)}
        setup = reaction.setup("feynman", plan.internal)
        return replace(
            setup,
            derived=setup.derived + ckm_by_name(plan.lagrangian.ckm),
            colour_structures=tuple(colour.name_of(words, trace) for words in basis),
            colour_matrix=colour.colour_matrix(basis, trace),
        )

    def wavefunctions(self, momenta: tuple[Momentum, ...]) -> dict[int, Waves]:
        """Each leg's states, keyed by their share of the column number."""
        legs, external = self.setup.legs, {}
        for n, (species, p, mass) in enumerate(zip(self._reaction.particles, momenta, self._masses())):
            waves = states(species, n < self.setup.incoming, p, mass)
            stride = math.prod(len(later.helicities) for later in legs[n + 1 :])
            external[n + 1] = {stride * index: waves[h] for index, h in enumerate(legs[n].helicities)}
        return external

    def _tables(
        self, momenta: tuple[Momentum, ...], groups: Iterable[list[Step]], sizes: bool = False
    ) -> list[Table]:
        backend, plan, tables = active_backend(), self._plan, []
        recursion = Recursion(self._reaction, plan, momenta, self.wavefunctions(momenta), sizes)
        root, zero = plan.external[plan.root], backend.zero if sizes else backend.i * backend.zero
        for steps in groups:
            tables.append([[zero] * len(self.setup.helicities) for _ in self._rows])
            for current, values in recursion.amplitudes(steps):
                first, second = (root, current) if root.species.pdg < 0 else (current, root)
                flow = first.colour.times(second.colour)
                factor = recursion.conditioning if sizes else plan.fermion_sign(first, second)
                if self._trace:  # the source is Tᵃ Sᵃ, so Sᵃ is twice a trace
                    flow, factor = flow._replace(links=flow.links | {(flow.tail, flow.head)}), 2 * factor
                row = tables[-1][self._rows[flow.links]]
                for column, value in values.items():
                    row[column] = row[column] + factor * value
        return list(tables)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        return self._tables(momenta, [self._plan.steps[self._plan.top]])[0]

    def compute_sizes(self, momenta: tuple[Momentum, ...]) -> Table:
        return self._tables(momenta, [self._plan.steps[self._plan.top]], sizes=True)[0]

    def compute_terms(self, momenta: tuple[Momentum, ...]) -> Mapping[str, Table]:
        """With four legs these are the diagrams; with more, all diagrams that share their last vertex."""
        groups: dict[str, list[Step]] = {}
        for step in self._plan.steps[self._plan.top]:
            lines = sorted((x for x in step.inputs if len(x.legs) > 1), key=lambda x: x.legs)
            if len(self.setup.legs) == 4 and lines:
                label = f"{self._reaction.channel(*lines[0].legs)}-channel {lines[0].species.particle}"
            else:
                label = " ".join(f"{x.species}({''.join(map(str, x.legs))})" for x in lines) or "contact"
            groups.setdefault(label, []).append(step)
        return dict(zip(groups, self._tables(momenta, groups.values())))
