"""Run the recursion with guard digits, and with other shifts, until its result is confirmed.

A shift amplifies every error, also the amount by which rounded momenta fail to add up to zero.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..errors import UnresolvedError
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

_ATTEMPTS = 5  # shifts that are tried before a point counts as degenerate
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


def negligible(legs: Sequence[LegSpinors], bits: int) -> Real:
    """An amplitude this small may vanish identically, so that its noise is all there is."""
    return energy(legs) ** (4 - len(legs)) / 2**bits


def confirmed(
    job: Callable[[Sequence[LegSpinors], Draw], Found], legs: Sequence[LegSpinors], masses: Sequence[Exact]
) -> dict[Spins, Parts]:
    """The job's amplitudes at these rounded legs, good to the working precision relative to the largest."""
    bits, boosts = working_bits(), (energy(legs) / mass() for mass in masses if mass)
    boost = max((binary_exponent(to_rational(x)) for x in boosts), default=0)
    guard, reason = _GUARD_BITS + _POWERS_LOST * (len(legs) - 4) * boost, ""
    for seed in range(1, _ATTEMPTS + 1):
        try:
            if active_backend().balls:
                return job(legs, random_numbers(seed)).amplitudes
            with guarded(bits + guard):
                draw = random_numbers(seed)
                exact = _restored(legs, masses, draw)
                found = job(exact, draw)
                missing = _bits_missing(found, negligible(exact, bits), bits + _SPARE_BITS)
        except (UnresolvedError, ZeroDivisionError) as error:
            guard, reason = 2 * guard, str(error)
            continue
        if missing <= 0:
            return {spins: {k: converted(x) for k, x in y.items()} for spins, y in found.amplitudes.items()}
        # With no digit in common, the size of the loss is not known.
        guard, reason = guard + _GUARD_BITS + (missing if missing < bits else bits + guard), "they disagree"
    raise UnresolvedError(
        f"the point is degenerate for each of {_ATTEMPTS} shifts ({reason}); move it, or use --method feynman"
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


def _bits_missing(found: Found, floor: Real, bits: int) -> int:
    """By how many bits the pairs fall short of agreeing to `bits`, relative to the largest amplitude."""
    values = [abs(x) for parts in found.amplitudes.values() for x in parts.values()]
    misses = [abs(a.get(key, 0) - b.get(key, 0)) for a, b in found.pairs for key in a.keys() | b.keys()]
    if not all(map(active_backend().is_finite, values + misses)):
        raise UnresolvedError("a residue is not finite")
    return bits + binary_exponent(to_rational(max(misses) / max([floor, *values]))) if any(misses) else 0
