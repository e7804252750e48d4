"""Four-momenta (E, px, py, pz) in the metric (+, -, -, -), and the checks they must pass."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from ..errors import InputError, OffShellError, excerpt
from ..numeric.backend import Real
from ..numeric.branches import side
from ..numeric.branches import tolerance as tolerance
from ..numeric.context import active_backend, digits_for, is_recording, working_bits
from ..numeric.conversion import backend_of, to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, exact, ldouble

Momentum: TypeAlias = tuple[Any, ...]

_PROJECT = "for rounded momenta, Point.projected finds the nearest exact point"


def dot(p: Sequence[Real], q: Sequence[Real]) -> Real:
    """The Minkowski product."""
    return p[0] * q[0] - p[1] * q[1] - p[2] * q[2] - p[3] * q[3]


def exact_mass(value: object, name: str = "a mass") -> Exact:
    """A user's mass or width, in GeV, which must be real and not negative."""
    try:
        mass = exact(value)
        negative = mass < 0
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if negative:
        raise InputError(f"{name} cannot be negative, and {mass} is")
    return mass


def components(values: object, count: int, name: str) -> tuple[Any, ...]:
    """Keep a user's vector without rounding it."""
    if isinstance(values, str) or not isinstance(values, Iterable) or len(given := tuple(values)) != count:
        raise InputError(f"{name} needs {count} components, not {excerpt(values)}")
    native = active_backend().real_type
    try:
        return tuple([x if type(x) is native or backend_of(x) else exact(x) for x in given])
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def settled(momentum: Momentum, noise: Real) -> Momentum:
    """Zero the noise of a momentum that is at rest or along -z, where it would set a spin axis or a phase.

    Noise is what lies below this share of the energy. A ball that leaves the question open stays as it is.
    """
    energy, x, y, z = momentum
    backend, scale = active_backend(), abs(energy)
    margin = backend.zero if backend.balls else noise * scale
    if abs(x) > margin or abs(y) > margin or (z if energy > 0 else -z) > margin:
        return momentum
    sides = [0 if component == 0 else side(component, scale, noise) for component in (x, y, z)]
    return (
        momentum if None in sides else (energy, backend.zero, backend.zero, z if sides[2] else backend.zero)
    )


def on_shell(given: Momentum, mass: Real, name: str) -> Momentum:
    """Round a raw momentum to the working precision, and refuse it if it is off shell there."""
    backend = active_backend()
    energy, x, y, z = map(ldouble, given)
    slack, energy2, spatial2 = tolerance(), energy * energy, x * x + y * y + z * z
    miss = energy2 - spatial2 - mass * mass
    if not backend.is_finite(miss):
        raise InputError(f"{name} has a component that is not a finite number")
    if abs(miss) > slack * energy2:
        found = to_rational(energy2 - spatial2)
        shown = short_text(to_rational(backend.sqrt(ldouble(found)))) if found >= 0 else "imaginary"
        expected = short_text(to_rational(mass))
        size = f" by {short_text(abs(to_rational(miss / energy2)), 2)} of E²" if energy2 > 0 else ""
        masses = f": its mass is {shown}, and {expected} is expected" * (shown != expected)
        raise OffShellError(
            f"{name} is off shell{size} at {digits_for(working_bits())} digits{masses}; {_PROJECT}"
        )
    if energy == 0:
        raise InputError(f"{name} has no energy")
    # A tiny angle may be meant, so it counts as noise only where more digits can overrule that.
    if backend.balls or is_recording() or spatial2 < slack * slack * energy2:
        return settled((energy, x, y, z), slack)
    return energy, x, y, z


def physical(given: Sequence[Momentum], masses: Sequence[Real], incoming: int) -> tuple[Momentum, ...]:
    """Round the raw momenta of a process; they must be on shell, conserved and of positive energy."""
    momenta = tuple([on_shell(p, m, f"leg {leg}") for leg, (p, m) in enumerate(zip(given, masses), 1)])
    for leg, momentum in enumerate(momenta, 1):
        if momentum[0] < 0:
            raise InputError(f"leg {leg} has negative energy; give physical momenta, incoming legs first")
    energy = momenta[0][0] if incoming == 1 else momenta[0][0] + momenta[1][0]
    allowed = tolerance() * energy
    for axis, column in zip(("E", "px", "py", "pz"), zip(*momenta)):
        miss = sum(column[1:incoming], column[0]) - sum(column[incoming + 1 :], column[incoming])
        if abs(miss) > allowed:
            raise OffShellError(
                f"the momenta do not conserve {axis} at {digits_for(working_bits())} digits: incoming minus "
                f"outgoing is {short_text(to_rational(miss), 3)} GeV; {_PROJECT}"
            )
    return momenta
