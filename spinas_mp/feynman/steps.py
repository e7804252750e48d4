"""The steps of a plan, and the merging of those that differ in one input, as a photon's and a Z's do."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact
from .diagrams import Branch, Joint, Legs
from .mirror import Mirror
from .rules import Part, Rule
from .structure import lorentz

# The numbers of the input currents, then of those that the result is added to, and subtracted from.
Job: TypeAlias = tuple[Any, ...]


class Step(NamedTuple):
    """One rule at one set of momenta, for several colours."""

    rule: Rule
    weight: Rational
    number: int  # the same for steps with one rule and weight
    legs: tuple[Legs, ...]  # whose momentum flows through each input, and then through the result
    jobs: list[Job]
    joint: Joint | None = None  # of a vertex
    line: Branch | None = None  # of a propagator that has the usual denominator
    mirror: Mirror | None = None  # to apply afterwards


def merged(steps: list[Step], new_number: Callable[[], int], new_current: Callable[[], int]) -> list[Step]:
    """With g V(a, …) + h V(b, …) made V(g a + h b, …), where a and b are vector currents."""
    for position in range(max((len(step.legs) - 1 for step in steps), default=0)):
        groups: dict[Hashable, list[Step]] = {}
        for step in steps:
            groups.setdefault(_likeness(step, position), []).append(step)
        steps = [x for group in groups.values() for x in _as_one(group, position, new_number, new_current)]
    return steps


def _likeness(step: Step, position: int) -> Hashable:
    """Equal for steps that can be merged."""
    inputs = step.joint.inputs if step.joint else ()
    if position >= len(inputs) or inputs[position].field.spin != 2 or step.rule.divisors:
        return id(step)
    others = inputs[:position] + inputs[position + 1 :]
    is_cheap = [(len(x.legs), x.field.spin) for x in others] in ([(1, 0)], [(1, 1)])  # less work than a sum
    if is_cheap or len(inputs[position].legs) == 1 or not step.rule.kernel.shape:
        return id(step)
    return step.rule.kernel.shape, step.legs, *(job[:position] + job[position + 1 :] for job in step.jobs)


def _strength(step: Step) -> Exact:
    return exact(step.rule.kernel.strength(step.rule.couplings) * step.weight)


def _as_one(
    group: Sequence[Step], position: int, new_number: Callable[[], int], new_current: Callable[[], int]
) -> Iterator[Step]:
    first = group[0]
    if len(group) == 1:
        yield first
        return
    # The couplings all go into the sum: a ratio of two could be 0/0.
    bare = replace(first.rule, couplings=(exact(1),) * len(first.rule.couplings))
    first, sums = first._replace(rule=bare, number=new_number()), [new_current() for _ in first.jobs]
    for step in group:
        copy = Part({}, [(lorentz("Metric", 1, 2), _strength(step) / _strength(first))], (2, 2), (1, 0))
        ((_, _, rule),) = copy.rules([[0]])
        jobs = [(job[position], (n,), ()) for job, n in zip(step.jobs, sums)]
        yield Step(rule, 1, new_number(), (step.legs[position],) * 2, jobs)
    yield first._replace(jobs=[(*x[:position], n, *x[position + 1 :]) for x, n in zip(first.jobs, sums)])
