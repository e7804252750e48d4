"""Run the recursion with guard digits, and with other shifts, until its result is confirmed.

A shift amplifies every error, also the amount by which rounded momenta fail to add up to zero.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..errors import InputError, UnresolvedError
from ..kinematics.complex_legs import Draw, LegSpinors, determinant
from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend, locked_precision, working_bits
from ..numeric.conversion import to_rational
from ..numeric.decimals import binary_exponent
from ..numeric.numbers import Exact
from .helicities import Found, Spins
from .seed import Parts
from .shift import Direction, amounts, random_numbers, total
from .states import turned

_ATTEMPTS = 6  # with more digits or another shift, before a point counts as degenerate
_GUARD_BITS = 96
_SPARE_BITS = 16  # by which two evaluations must agree beyond the working precision
_POWERS_LOST = 3  # for each leg past four: a first guess at the powers of energy over mass that cancel


@contextmanager
def guarded(bits: int) -> Iterator[None]:
    """At least this precision on the fastest back end, in steps that let rounded constants be reused."""
    with locked_precision(bits=bits + -bits % 64, backend="gmpy2"):
        yield


def converted(value: Complex) -> Complex:
    """A complex number of any back end, rounded to the working precision of the active one."""
    backend = active_backend()
    real, imag = (backend.from_rational(to_rational(x)) for x in (value.real, value.imag))
    return real + backend.i * imag


def energy(legs: Sequence[LegSpinors]) -> Real:
    """The sum of the sizes of all energies, in GeV."""
    return sum(abs(leg.momentum()[0]) for leg in legs)


def confirmed(
    job: Callable[[Sequence[LegSpinors], Draw], Found], legs: Sequence[LegSpinors], masses: Sequence[Exact]
) -> dict[Spins, Parts]:
    """The job's amplitudes at these rounded legs, good to the working precision relative to the largest.

    A result stands once its pairs agree or, if it has none, once more guard digits leave it unchanged.
    """
    bits, boosts = working_bits(), (energy(legs) / mass() for mass in masses if mass)
    boost = max((binary_exponent(to_rational(x)) for x in boosts), default=0)
    guard, seed = _GUARD_BITS + _POWERS_LOST * (len(legs) - 4) * boost, 1
    earlier: list[Parts] = []
    reason = "more digits change the result"
    for _ in range(_ATTEMPTS):
        try:
            if active_backend().balls:
                return job(legs, random_numbers(seed)).amplitudes
            with guarded(bits + guard):
                draw = random_numbers(seed)
                exact = _restored(legs, masses, draw)
                found, pairs = job(exact, draw)
                latest = [*found.values(), *itertools.chain(*pairs)]
                repeated = list(zip(earlier, latest))
                unequal, changed = (_bits_missing(x, found, exact, bits) for x in (pairs, repeated))
        except (UnresolvedError, ZeroDivisionError) as error:
            guard, seed, earlier, reason = 2 * guard, seed + 1, [], str(error)
            continue
        settled = bool(earlier) and changed <= 0
        if unequal <= 0 if pairs else settled:
            return {spins: {key: converted(x) for key, x in parts.items()} for spins, parts in found.items()}
        if settled:
            raise InputError(
                "the result depends on the shift: the amplitude does not fall off along it, or the three- "
                "and four-point formulas contradict each other; use --method feynman"
            )
        missing = max(unequal, changed, 0)  # with no digit in common, the size of the loss is not known
        guard, earlier = guard + _GUARD_BITS + (missing if missing < bits else bits + guard), latest
    raise UnresolvedError(
        f"the point is degenerate for the recursion's shifts ({reason}); move it, or use --method feynman"
    )


def _restored(legs: Sequence[LegSpinors], masses: Sequence[Exact], draw: Draw) -> list[LegSpinors]:
    """Rounded legs, moved by about their error, so that they are on shell and conserved at this precision."""
    directions, tilts = [], []
    for leg, mass in zip(legs, masses):
        on_shell = LegSpinors(*(_with_mass([*map(converted, half)], mass) for half in leg))
        tilts.append(draw() / 2 if mass else 0)
        directions.append(Direction.of(turned(on_shell, (tilts[-1], 1)), bool(mass), 1, draw))
    excess = total([x.leg.matrix() for x in directions])
    steps = amounts([x.matrix() for x in directions], excess, None)
    return [turned(x.moved(-step), (-tilt, 1)) for x, step, tilt in zip(directions, steps, tilts)]


def _with_mass(entries: list[Complex], mass: Exact) -> tuple[Complex, ...]:
    factor = mass() / determinant(entries) if mass else 0
    return entries[0], entries[1], factor * entries[2], factor * entries[3]


def _bits_missing(
    pairs: list[tuple[Parts, Parts]], found: dict[Spins, Parts], legs: Sequence[LegSpinors], bits: int
) -> int:
    """By how many bits the pairs fall short of agreeing to `bits`, relative to the largest amplitude."""
    values = [abs(x) for parts in found.values() for x in parts.values()]
    misses = [abs(a.get(key, 0) - b.get(key, 0)) for a, b in pairs for key in a.keys() | b.keys()]
    if not all(map(active_backend().is_finite, values + misses)):
        raise UnresolvedError("a residue is not finite")
    if not any(misses):
        return 0
    negligible = energy(legs) ** (4 - len(legs)) / 2**bits  # an amplitude may vanish, and leave only noise
    worst = max(misses) / max([negligible, *values])
    return bits + _SPARE_BITS + binary_exponent(to_rational(worst))
