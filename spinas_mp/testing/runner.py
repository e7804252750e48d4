"""Trying an identity on many examples, and shrinking the first that breaks it."""

from __future__ import annotations

import fnmatch
import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import hypothesis
from gmpy2 import mpq
from hypothesis import strategies as st

from ..errors import InputError, excerpt, suggestion
from ..kinematics.complex_momentum import has_complex_type
from ..kinematics.momentum import Momentum, settled
from ..numeric.backend import Complex, Rational, Real
from ..numeric.branches import tolerance
from ..numeric.context import locked_precision
from ..numeric.numbers import ldouble, number
from .catalogue import CATALOGUE, Identity
from .examples import Example, complex_examples, corners, examples
from .implementation import Spinors
from .scene import NotOfferedError, Scene
from .setting import LEGS, RoundedSetting, UnfitError
from .tensors import Sized, matching, negative, value_of

SLACK_BITS = 7  # an identity may miss by 2^7 units in the last place of the size of its terms
COMPLEX_SLACK_BITS = 7  # and by this many bits more at complex momenta, whose |p|² may cancel

# It returns what is wrong at an example, or None.
Trial = Callable[[Example], str | None]


class Outcome(NamedTuple):
    """The verdict on one identity: it holds unless there is a fault, or it was skipped."""

    name: str
    example: Example | None = None  # the shrunk counterexample
    fault: str = ""
    skipped: str = ""  # what the implementation lacks
    chance: Rational | None = None  # in exact arithmetic: a bound on the chance that it is false and passed


class _BrokenError(Exception):
    pass


def trusted_bits(bits: int, example: Example) -> int:
    """Of the working precision, at this example."""
    return bits if example.is_real else bits - COMPLEX_SLACK_BITS


def mismatch(
    what: str, left: Iterable[Complex], right: Iterable[Complex], miss: Real, size: Real, bits: int
) -> str | None:
    """Written so that NaN fails."""
    if miss <= size * ldouble(mpq(2) ** (SLACK_BITS - bits)):
        return None
    shown = (", ".join(format(x, ".8g") for x in side) for side in (left, right))
    relative = f", by {format(miss / size, '.1e')} of the terms" if size > 0 else ""
    return f"{what} fails{relative}: {' against '.join(shown)}"


def sides(identity: Identity, scene: Scene) -> Iterator[tuple[str, Sized, Sized]]:
    """Each equation, for each value of its free spin indices: its name and its two sides."""
    if identity.check is not None:
        yield from ((identity.formula, *pair) for pair in identity.check(scene))
        return
    for written in identity.formula.split(" and "):
        for equation in dict.fromkeys(written.replace("La(", f"L{x}(").replace("Ja", f"J{x}") for x in "3+-"):
            for left, right in itertools.pairwise(value_of(side, scene) for side in equation.split(" = ")):
                for a, b in matching(left, right):
                    spins = "".join(f" at {name}={spin:+d}" for name, spin in sorted(a | b))
                    yield equation + spins, left[a], right[b]


def _may_be_settled(momentum: Momentum, noise: Real) -> bool:
    """Within rounding of rest, or of the -z axis, an implementation may take a momentum to be there."""
    if has_complex_type(momentum):
        return bool(0 < max(map(abs, momentum[1:])) < noise * abs(momentum[0]))
    return settled(momentum, noise) != momentum


def trial_of(identity: Identity, spinors: Spinors) -> Trial:
    """The test of an identity on these spinors, at their precision."""

    def trial(example: Example) -> str | None:
        if len(example.masses) != len(identity.legs) or ("'" in identity.formula and example.frame is None):
            raise InputError(f"the example does not have the legs or the frame that {identity.name} needs")
        with locked_precision(bits=spinors.bits, backend="gmpy2"):
            noise = tolerance()
        with locked_precision(bits=2 * spinors.bits + 200, backend="gmpy2"):
            legs, parent = list(zip(map(number, example.masses), example.momenta())), identity.legs.find("Σ")
            legs.insert(max(parent, 0), legs.pop(0))
            scene = Scene(
                spinors, RoundedSetting([mass for mass, _ in legs], [p for _, p in legs], example.frame)
            )
            if any(_may_be_settled(p, noise) for _, p in scene.legs.values()):
                raise UnfitError
            if "L3(" in identity.formula and not any((legs[0][0], legs[0][1][0])):
                raise UnfitError  # a massless momentum with E = 0 has no generators
            for what, left, right in sides(identity, scene):
                gap = left.plus(negative(right))
                if fault := mismatch(
                    what,
                    left.entries,
                    right.entries,
                    sum(map(abs, gap.entries)),
                    gap.size,
                    trusted_bits(spinors.bits, example),
                ):
                    masses_and_momenta = (
                        f"{leg}: mass {mass:.8g}, momentum ({', '.join(format(x, '.8g') for x in p)})"
                        for leg, (mass, p) in zip(LEGS, legs)
                    )
                    return "\n".join([fault, *masses_and_momenta])
        return None

    return trial


def search(name: str, trial: Trial, drawn: st.SearchStrategy[Example], count: int, seed: int) -> Outcome:
    """Try this many examples, and shrink the first that fails."""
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
    """Try this one example."""
    try:
        return _outcome(name, trial, example)
    except UnfitError:
        raise InputError(f"{name} cannot be evaluated at this example") from None


def _outcome(name: str, trial: Trial, example: Example) -> Outcome:
    fault = trial(example)
    return Outcome(name) if fault is None else Outcome(name, example, fault)


def _at_corner(name: str, trial: Trial, corner: Example) -> Outcome:
    with suppress(UnfitError):  # at a few digits, a corner near the axis is lost in the rounding
        return _outcome(name, trial, corner)
    return Outcome(name)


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


def takes_complex(spinors: Spinors) -> bool:
    """Whether the implementation asks to be tested at complex momenta."""
    return bool(getattr(spinors, "complex_momenta", False))


def run(
    identity: Identity, spinors: Spinors, count: int = 50, seed: int = 0, at: Example | None = None
) -> Outcome:
    """Try `count` real examples and the corners, and where that applies half as many complex ones."""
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
        attempts = [partial(search, identity.name, trial, examples(*shape), count, seed)]
        attempts += [partial(_at_corner, identity.name, trial, corner) for corner in corners(*shape)]
        if takes_complex(spinors) and not identity.needs_real_momenta:
            attempts.append(
                partial(search, identity.name, trial, complex_examples(*shape), (count + 1) // 2, seed)
            )
        outcomes = (attempt() for attempt in attempts)
        return next((outcome for outcome in outcomes if outcome.fault), Outcome(identity.name))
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
