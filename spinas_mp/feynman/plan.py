"""The diagrams with their colour and chirality: numbered currents, and the steps that fill them."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from ..amplitudes.setup import Leg
from ..numeric.backend import Rational
from . import flows
from .colour_basis import ColourBasis
from .colour_rules import identity
from .diagrams import Branch, Diagrams, Joint, Legs
from .flows import OPEN, Tensor
from .rules import Rule, Rules
from .tensors import parity
from .wavefunctions import halves

# The numbers of the input currents, then of those that the result is added to, and subtracted from.
Job: TypeAlias = tuple[Any, ...]


class Step(NamedTuple):
    """One rule at one set of momenta, for several colours."""

    rule: Rule
    weight: Rational
    legs: tuple[Legs, ...]  # whose momentum flows through each input, and then through the result
    jobs: list[Job]
    joint: Joint | None = None  # of a vertex that makes a top
    line: Branch | None = None  # of a propagator that has the usual denominator


class Plan:
    """A current is one colour tensor of a branch, and of a fermion's only one chiral half.

    `steps` make the lines, `last` the tops, and `closing` joins those to the root. They leave the amplitudes
    in the currents `rows`: for each set of powers that the square keeps apart, one for each colour.
    """

    def __init__(self, diagrams: Diagrams, legs: Sequence[Leg], complex_masses: bool) -> None:
        self.diagrams, self._rules = diagrams, Rules(diagrams, complex_masses)
        self._numbers: dict[Hashable, int] = {}
        self._colours: dict[Branch, list[Tensor]] = {}
        self._halves: dict[Branch, set[int]] = {}
        self.external: dict[tuple[int, int], int] = {}  # by leg and half
        for leg, branch in diagrams.external.items():
            self._colours[branch] = [identity(OPEN, leg, branch.field.colour)]
            self._halves[branch] = halves(legs[leg - 1], leg <= diagrams.incoming)
            self.external |= {(leg, half): self._current(branch, 0, half) for half in self._halves[branch]}
        tops = diagrams.tops
        self.steps: list[Step] = []
        self.last: list[Step] = []
        for branch in diagrams.joints:
            if branch in tops:
                self.last += self._vertices(branch, branch)
            else:
                self.steps += self._vertices(branch, (branch, "source"))
                self.steps += self._propagator(branch)
        self.closing = list(self._close(tops))
        self._prune()
        self.currents = len(self._numbers)

    def _current(self, owner: Hashable, colour: int, half: int) -> int:
        return self._numbers.setdefault((owner, colour, half), len(self._numbers))

    def _fermion_sign(self, inputs: Sequence[Branch]) -> int:
        """Of putting the inputs' external fermions in ascending order."""
        external = self.diagrams.external
        return parity([leg for x in inputs for leg in x.legs if external[leg].field.spin == 1])

    def _coloured(self, vertex: Tensor, inputs: Sequence[Branch]) -> list[tuple[tuple[int, ...], Tensor]]:
        """What a vertex makes of each choice of its inputs' colours."""
        senders = [
            [flows.sending(x, {OPEN: flows.INNER + n}, n + 1) for x in self._colours[branch]]
            for n, branch in enumerate(inputs)
        ]
        choices = itertools.product(*(range(len(x)) for x in senders))
        return [(n, flows.joined(vertex, *x)) for n, x in zip(choices, itertools.product(*senders))]

    def _vertices(self, branch: Branch, owner: Hashable) -> Iterator[Step]:
        parts = [
            (joint, part, self._coloured(part.colour, joint.inputs))
            for joint in self.diagrams.joints[branch]
            for part in self._rules.vertex(joint)
        ]
        basis = flows.span(tensor for _, _, made in parts for _, tensor in made)
        self._colours[branch], self._halves[branch] = list(basis.values()), set()
        number = {pivot: n for n, pivot in enumerate(basis)}
        for joint, part, made in parts:
            sign = self._fermion_sign(joint.inputs)
            shares = [(n, [(number[f], sign * x) for f, x in t.items() if f in number]) for n, t in made]
            for chosen, half, rule in part.rules([self._halves[x] for x in joint.inputs]):
                self._halves[branch].add(half)
                for weight, jobs in self._jobs(joint.inputs, chosen, shares, owner, half).items():
                    yield Step(rule, weight, (*(x.legs for x in joint.inputs), branch.legs), jobs, joint)

    def _jobs(
        self,
        inputs: Sequence[Hashable],
        chosen: Sequence[int],
        shares: Sequence[tuple[Sequence[int], Sequence[tuple[int, Rational]]]],
        owner: Hashable,
        half: int,
    ) -> dict[Rational, list[Job]]:
        """By the size of the weight, which then costs nothing: it goes into the coupling."""
        jobs: dict[Rational, list[Job]] = {}
        for colours, outputs in shares:
            targets: dict[Rational, tuple[list[int], list[int]]] = {}
            for colour, weight in outputs:
                targets.setdefault(abs(weight), ([], []))[weight < 0].append(
                    self._current(owner, colour, half)
                )
            for weight, (plus, minus) in targets.items():
                currents = map(self._current, inputs, colours, chosen)
                jobs.setdefault(weight, []).append((*currents, tuple(plus), tuple(minus)))
        return jobs

    def _propagator(self, branch: Branch) -> Iterator[Step]:
        sources, self._halves[branch] = self._halves[branch], set()
        shares = [((n,), [(n, 1)]) for n in range(len(self._colours[branch]))]
        line = None if branch.field.propagator else branch
        for chosen, half, rule in self._rules.propagator(branch.field).rules([sources]):
            self._halves[branch].add(half)
            for weight, jobs in self._jobs([(branch, "source")], chosen, shares, branch, half).items():
                yield Step(rule, weight, (branch.legs, branch.legs), jobs, line=line)

    def _close(self, tops: Sequence[Branch]) -> Iterator[Step]:
        root = self.diagrams.external[self.diagrams.root]
        part = self._rules.closing(root.field)
        made = {top: self._coloured(part.colour, (root, top)) for top in tops}
        outgoing = [self.diagrams.theory.anti(x.field).colour for x in self.diagrams.external.values()]
        self.basis = ColourBasis(outgoing, [tensor for x in made.values() for _, tensor in x])
        self.powers = sorted(top.powers for top in tops) or [()]
        self.rows = [self._current(x, n, 0) for x in self.powers for n in range(len(self.basis.names))]
        for top in tops:
            sign = self._fermion_sign((root, top))
            shares = [(n, [(row, sign * x) for row, x in self.basis.coordinates(t)]) for n, t in made[top]]
            for chosen, _, rule in part.rules([self._halves[root], self._halves[top]]):
                for weight, jobs in self._jobs((root, top), chosen, shares, top.powers, 0).items():
                    yield Step(rule, weight, (root.legs, top.legs), jobs)

    def _prune(self) -> None:
        """Drop the work that reaches no amplitude."""
        needed = set(self.rows)
        for steps in (self.closing, self.last, self.steps):
            for step in reversed(steps):
                jobs = []
                for *inputs, plus, minus in step.jobs:
                    targets = [tuple(filter(needed.__contains__, x)) for x in (plus, minus)]
                    if any(targets):
                        jobs.append((*inputs, *targets))
                        needed.update(inputs)
                step.jobs[:] = jobs
            steps[:] = [step for step in steps if step.jobs]
