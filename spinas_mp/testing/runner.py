"""Trying an identity on many examples, and shrinking the first that breaks it."""

from __future__ import annotations

import fnmatch
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import hypothesis
from gmpy2 import mpq
from hypothesis import strategies as st

from ..errors import InputError, excerpt, suggestion
from ..numeric.backend import Complex, Real
from ..numeric.branches import tolerance
from ..numeric.context import locked_precision
from ..numeric.numbers import ldouble
from .catalogue import CATALOGUE, Identity
from .examples import Example, corners, examples
from .implementation import Spinors
from .scene import LEGS, NotOfferedError, Scene
from .tensors import Sized, matching, negative, value_of

SLACK_BITS = 7  # an identity may miss by 2^7 units in the last place of the size of its terms

# It returns what is wrong at an example, or None.
Trial = Callable[[Example], str | None]


class Outcome(NamedTuple):
    name: str
    example: Example | None = None  # the shrunk counterexample
    fault: str = ""
    skipped: str = ""  # what the implementation lacks


class UnfitError(Exception):
    """The example says nothing about the identity."""


class _BrokenError(Exception):
    pass


def mismatch(
    what: str, left: Iterable[Complex], right: Iterable[Complex], miss: Real, size: Real, bits: int
) -> str | None:
    """Written so that NaN fails."""
    if miss <= size * ldouble(mpq(2) ** (SLACK_BITS - bits)):
        return None
    shown = (", ".join(format(x, ".8g") for x in side) for side in (left, right))
    relative = f", by {format(miss / size, '.1e')} of the terms" if size > 0 else ""
    return f"{what} fails{relative}: {' against '.join(shown)}"


def _pairs(identity: Identity, scene: Scene) -> Iterator[tuple[str, Sized, Sized]]:
    if identity.check is not None:
        yield from ((identity.formula, *pair) for pair in identity.check(scene))
        return
    for written in identity.formula.split(" and "):
        for equation in dict.fromkeys(written.replace("La(", f"L{x}(").replace("Ja", f"J{x}") for x in "3+-"):
            for left, right in itertools.pairwise(value_of(side, scene) for side in equation.split(" = ")):
                for a, b in matching(left, right):
                    spins = "".join(f" at {name}={spin:+d}" for name, spin in sorted(a | b))
                    yield equation + spins, left[a], right[b]


def trial_of(identity: Identity, spinors: Spinors) -> Trial:
    def trial(example: Example) -> str | None:
        if len(example.masses) != len(identity.legs) or ("'" in identity.formula and example.frame is None):
            raise InputError(f"the example does not have the legs or the frame that {identity.name} needs")
        with locked_precision(bits=spinors.bits, backend="gmpy2"):
            noise = tolerance()
        with locked_precision(bits=2 * spinors.bits + 200, backend="gmpy2"):
            legs, parent = list(zip(map(ldouble, example.masses), example.momenta())), identity.legs.find("Σ")
            legs.insert(max(parent, 0), legs.pop(0))
            scene = Scene(spinors, [mass for mass, _ in legs], [p for _, p in legs], example.frame)
            if any(0 < max(map(abs, p[1:])) < noise * p[0] for _, p in scene.legs.values()):
                raise UnfitError  # a momentum within rounding of rest may be taken as zero
            for what, left, right in _pairs(identity, scene):
                gap = left.plus(negative(right))
                if fault := mismatch(
                    what, left.entries, right.entries, sum(map(abs, gap.entries)), gap.size, spinors.bits
                ):
                    masses_and_momenta = (
                        f"{leg}: mass {mass:.8g}, momentum ({', '.join(format(x, '.8g') for x in p)})"
                        for leg, (mass, p) in zip(LEGS, legs)
                    )
                    return "\n".join([fault, *masses_and_momenta])
        return None

    return trial


def search(name: str, trial: Trial, drawn: st.SearchStrategy[Example], count: int, seed: int) -> Outcome:
    found = [Outcome(name)]

    @hypothesis.seed(seed)
    @hypothesis.settings(
        max_examples=count,
        database=None,
        deadline=None,
        derandomize=False,
        phases=(hypothesis.Phase.generate, hypothesis.Phase.shrink),
        report_multiple_bugs=False,
        suppress_health_check=list(hypothesis.HealthCheck),
        verbosity=hypothesis.Verbosity.quiet,
    )
    @hypothesis.given(drawn)
    def attempt(example: Example) -> None:
        try:
            fault = trial(example)
        except UnfitError:
            hypothesis.reject()
        if fault is not None:
            found.append(Outcome(name, example, fault))
            raise _BrokenError

    try:
        attempt()
    except _BrokenError:
        pass
    except hypothesis.errors.Unsatisfiable:
        raise InputError(
            f"{name} could not be evaluated at any example: it is always on a pole, or overflows"
        ) from None
    return found[-1]


def replay(name: str, trial: Trial, example: Example) -> Outcome:
    try:
        fault = trial(example)
    except UnfitError:
        raise InputError(f"{name} cannot be evaluated at this example") from None
    return Outcome(name) if fault is None else Outcome(name, example, fault)


def select(patterns: Iterable[str]) -> list[Identity]:
    """A pattern is a whole name, part of one, or has wildcards."""
    chosen: dict[str, Identity] = {}
    for pattern in patterns:
        matches = [x for x in CATALOGUE if x.name == pattern] or [
            x for x in CATALOGUE if fnmatch.fnmatch(x.name, f"*{pattern.lower()}*")
        ]
        if not matches:
            hint = suggestion(pattern, (x.name for x in CATALOGUE))
            raise InputError(
                f"no identity matches {excerpt(pattern)}; {hint if hint.endswith('?') else 'see --list'}"
            )
        chosen |= {x.name: x for x in matches}
    return list(chosen.values() or CATALOGUE)


def run(
    identity: Identity, spinors: Spinors, count: int = 50, seed: int = 0, at: Example | None = None
) -> Outcome:
    if (
        not hasattr(spinors, "spinor")
        or not isinstance(getattr(spinors, "bits", None), int)
        or spinors.bits < 20
    ):
        raise InputError("an implementation needs a method `spinor` and a whole number `bits` of at least 20")
    trial = trial_of(identity, spinors)
    try:
        if at is not None:
            return replay(identity.name, trial, at)
        shape = identity.legs, "'" in identity.formula
        outcomes = (replay(identity.name, trial, corner) for corner in corners(*shape))
        found = search(identity.name, trial, examples(*shape), count, seed)
        return found if found.fault else next((outcome for outcome in outcomes if outcome.fault), found)
    except NotOfferedError as lacking:
        return Outcome(identity.name, skipped=str(lacking))


def assert_identities(spinors: Spinors, *names: str, examples: int = 50, seed: int = 0) -> None:
    """For pytest: run the catalogue, or the named part of it, on these spinors."""
    __tracebackhide__ = True
    outcomes = []
    for identity in select(names):
        outcomes.append(run(identity, spinors, examples, seed))
        if outcomes[-1].fault:
            raise AssertionError(f"{identity.name}: {outcomes[-1].fault}")
    if all(outcome.skipped for outcome in outcomes):
        raise AssertionError(f"nothing was tested: the implementation lacks {outcomes[0].skipped}")
