"""The diagrams with their colour and chirality: numbered currents, and the steps that fill them."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeAlias

from ..amplitudes.setup import Leg
from ..numeric.backend import Rational
from . import flows
from .closing import Closing, Contraction, mixture, normalisation
from .colour_basis import ColourBasis
from .colour_rules import identity, pairing
from .diagrams import Branch, Diagrams
from .flows import OPEN, Flow, Tensor
from .mirror import mirrors
from .rules import Rules
from .steps import Job, Step, merged
from .tensors import parity
from .theory import Field
from .wavefunctions import halves

# For each choice of the inputs' colours: the tensor that they make, or its coordinates in a basis.
Made: TypeAlias = Sequence[tuple[Sequence[int], Tensor]]
Shares: TypeAlias = Sequence[tuple[Sequence[int], Sequence[tuple[int, Rational]]]]


def _usual_weight(field: Field) -> Rational:
    """Of a contraction along this field. It goes into the couplings of the top, where it costs nothing."""
    return normalisation(field.spin, 0) / (2 if field.colour == 8 else 1)


class Plan:
    """A current is one colour tensor of a branch, and of a fermion's only one chiral half.

    `lines` and `tops` are the steps that make those branches, and `closing` joins the two. It gives a row
    for each structure of `basis`, and that for each of the `powers` that the square keeps apart.
    `merged_tops` do the work of `tops` faster, but do not keep the diagrams apart. The steps of a branch in
    `mirrors` fill partial currents.
    """

    def __init__(self, diagrams: Diagrams, legs: Sequence[Leg], complex_masses: bool) -> None:
        self.diagrams, self._rules = diagrams, Rules(diagrams, complex_masses)
        self._numbers: dict[Hashable, int] = {}
        self._uses: dict[tuple[Hashable, Rational], int] = {}
        self._colours: dict[Branch, list[Tensor]] = {}
        self._halves: dict[Branch, set[int]] = {}
        self.mirrors = mirrors(diagrams, self._rules, legs)
        self.external: dict[tuple[int, int], int] = {}  # by leg and half
        for leg, branch in diagrams.external.items():
            self._colours[branch] = [identity(OPEN, leg, branch.field.colour)]
            self._halves[branch] = halves(legs[leg - 1], leg <= diagrams.incoming)
            self.external |= {(leg, half): self._current(branch, 0, half) for half in self._halves[branch]}
            self._pair_currents(branch)
        self.lines: list[Step] = []
        self.tops: list[Step] = []
        for branch in diagrams.joints:
            if diagrams.is_line(branch.legs):
                self.lines += [*self._vertices(branch, (branch, "source"), 1), *self._propagator(branch)]
            else:
                self.tops += self._vertices(branch, self._computed(branch), _usual_weight(branch.field))
            self._pair_currents(branch)
        self.powers = sorted({cut.powers for cut in diagrams.cuts}) or [()]
        self.basis, self.closing = self._close()
        self._prune()
        self.lines, self.merged_tops = (
            merged(x, lambda: self._use(object(), 1), lambda: self._current(object(), 0, 0))
            for x in (self.lines, self.tops)
        )
        self.top_mirrors = [self.mirrors[x] for x in {cut.top for cut in diagrams.cuts} & self.mirrors.keys()]
        self.top_currents = {n for x in self.merged_tops for *_, plus, minus in x.jobs for n in plus + minus}
        self.currents = len(self._numbers)
        self.momenta = {x.legs[n] for x in self.lines + self.tops for n in x.rule.kernel.momenta}

    def _current(self, owner: Hashable, colour: int, half: int) -> int:
        return self._numbers.setdefault((owner, colour, half), len(self._numbers))

    def _computed(self, branch: Branch) -> Hashable:
        """The owner of the currents that the branch's own steps fill."""
        return (branch, "partial") if branch in self.mirrors else branch

    def _pair_currents(self, branch: Branch) -> None:
        for n in range(len(self._colours[branch])) if branch in self.mirrors else ():
            pair = self._current(self._computed(branch), n, 0), self._current(branch, n, 0)
            self.mirrors[branch].currents.append(pair)

    def _use(self, rule: Hashable, weight: Rational) -> int:
        return self._uses.setdefault((rule, weight), len(self._uses))

    def _coloured(self, vertex: Tensor, inputs: Sequence[Branch]) -> Made:
        """What a vertex makes of each choice of its inputs' colours."""
        senders = [
            [flows.sending(x, {OPEN: flows.INNER + n}, n + 1) for x in self._colours[branch]]
            for n, branch in enumerate(inputs)
        ]
        choices = itertools.product(*(range(len(x)) for x in senders))
        return [(n, flows.joined(vertex, *x)) for n, x in zip(choices, itertools.product(*senders))]

    def _shares(
        self, inputs: Sequence[Branch], made: Made, number: Mapping[Flow, int], factor: Rational
    ) -> Shares:
        """The sign is that of putting the inputs' external fermions in ascending order."""
        external = self.diagrams.external
        factor *= parity([leg for x in inputs for leg in x.legs if external[leg].field.spin == 1])
        return [
            (n, [(number[f], factor * x) for f, x in tensor.items() if f in number]) for n, tensor in made
        ]

    def _vertices(self, branch: Branch, owner: Hashable, factor: Rational) -> Iterator[Step]:
        parts = [
            (joint, part, self._coloured(part.colour, joint.inputs))
            for joint in self.diagrams.joints[branch]
            for part in self._rules.vertex(joint)
        ]
        basis = flows.span(tensor for _, _, made in parts for _, tensor in made)
        self._colours[branch], self._halves[branch] = list(basis.values()), set()
        number = {pivot: n for n, pivot in enumerate(basis)}
        for joint, part, made in parts:
            shares, legs = (
                self._shares(joint.inputs, made, number, factor),
                tuple(x.legs for x in (*joint.inputs, branch)),
            )
            first, *others = joint.inputs  # the first holds the branch's first leg
            inputs = [self._computed(first) if branch in self.mirrors else first, *others]
            for chosen, half, rule in part.rules([self._halves[x] for x in joint.inputs]):
                self._halves[branch].add(half)
                for weight, jobs in self._jobs(inputs, chosen, shares, owner, half).items():
                    yield Step(rule, weight, self._use(rule, weight), legs, jobs, joint)

    def _propagator(self, branch: Branch) -> Iterator[Step]:
        sources, self._halves[branch] = self._halves[branch], set()
        shares = [((n,), [(n, 1)]) for n in range(len(self._colours[branch]))]
        line = None if branch.field.propagator else branch
        owner, mirror = self._computed(branch), self.mirrors.get(branch)
        for chosen, half, rule in self._rules.propagator(branch.field).rules([sources]):
            self._halves[branch].add(half)
            for weight, jobs in self._jobs([(branch, "source")], chosen, shares, owner, half).items():
                yield Step(
                    rule, weight, self._use(rule, weight), (branch.legs,) * 2, jobs, None, line, mirror
                )

    def _jobs(
        self, inputs: Sequence[Hashable], chosen: Sequence[int], shares: Shares, owner: Hashable, half: int
    ) -> dict[Rational, list[Job]]:
        """By the size of the weight, which then costs nothing: it goes into the coupling."""
        jobs: dict[Rational, list[Job]] = {}
        for colours, outputs in shares:
            for weight, targets in mixture((self._current(owner, n, half), x) for n, x in outputs).items():
                jobs.setdefault(weight, []).append((*map(self._current, inputs, colours, chosen), *targets))
        return jobs

    def _close(self) -> tuple[ColourBasis, Closing]:
        diagrams = self.diagrams
        made = {cut: self._coloured(pairing(cut.line.field.colour), cut[:2]) for cut in diagrams.cuts}
        span = flows.span(tensor for each in made.values() for _, tensor in each)
        number, contractions = {pivot: n for n, pivot in enumerate(span)}, list[Contraction]()
        coefficients: list[list[tuple[int, Rational]]] = [[] for _ in self.powers for _ in span]
        for (line, top, powers), each in made.items():
            start, spin = self.powers.index(powers) * len(span), line.field.spin
            for (first, second), outputs in self._shares(
                (line, top), each, number, 1 / _usual_weight(top.field)
            ):
                for half in self._halves[line] & self._halves[top] if outputs else ():
                    for n, weight in outputs:
                        coefficients[start + n].append(
                            (len(contractions), weight * normalisation(spin, half))
                        )
                    currents = self._current(line, first, half), self._current(top, second, half)
                    contractions.append(Contraction(*currents, spin))
        basis = ColourBasis([diagrams.theory.anti(x.field).colour for x in diagrams.external.values()], span)
        rows = [
            mixture((start * len(span) + n, weight) for n, weight in row)
            for start in range(len(self.powers))
            for row in basis.rows()
        ]
        return basis, Closing(contractions, list(map(mixture, coefficients)), rows)

    def _prune(self) -> None:
        """Drop the work that reaches no amplitude."""
        partial = {whole: n for mirror in self.mirrors.values() for n, whole in mirror.currents}
        needed = {partial.get(n, n) for line, top, _ in self.closing.contractions for n in (line, top)}
        for steps in (self.tops, self.lines):
            for step in reversed(steps):
                jobs = []
                for *inputs, plus, minus in step.jobs:
                    targets = [tuple(filter(needed.__contains__, x)) for x in (plus, minus)]
                    if any(targets):
                        jobs.append((*inputs, *targets))
                        needed.update(map(partial.get, inputs, inputs))
                step.jobs[:] = jobs
            steps[:] = [step for step in steps if step.jobs]
