"""The one way to try a cause: it is reported only if applying it makes the failed check pass."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ..errors import SpinasError

Trial = TypeVar("Trial")


@dataclass(frozen=True)
class Cause(Generic[Trial]):
    """A guess at why a check failed. `trial` is what to check instead if the guess is right.

    `kind` is a short name for programs, such as "swapped-legs", and `text` a clause for people.
    """

    kind: str
    text: str
    trial: Trial


def confirmed(
    causes: Iterable[Cause[Trial]], passes: Callable[[Trial], object], most: int | None = None
) -> Iterator[Cause[Trial]]:
    """Those of the first `most` causes whose trial passes. Each is tried only once it is asked for.

    A trial that makes no sense, as when a guess leaves no diagram or meets a pole, confirms nothing.
    """
    for cause in itertools.islice(causes, most):
        try:
            right = passes(cause.trial)
        except (SpinasError, ZeroDivisionError):
            continue
        if right:
            yield cause


def culprits(names: Sequence[str], guilty: Callable[[Sequence[str]], bool], most: int) -> Iterator[str]:
    """The names that have an effect, in order, found by halving the groups that do.

    Past `most` tests, all that are not yet cleared count.
    """
    groups = [names] if names else []
    while groups:
        group, most = groups.pop(), most - 1
        try:
            if most >= 0 and not guilty(group):
                continue
        except SpinasError:
            if len(group) == 1:
                continue
        if len(group) == 1 or most < 0:
            yield from group
        else:
            groups += [group[len(group) // 2 :], group[: len(group) // 2]]
