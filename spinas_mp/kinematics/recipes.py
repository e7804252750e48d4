"""Closed forms for on-shell, conserving momenta, so that ball arithmetic can follow them too."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..numeric.backend import Real
from ..numeric.branches import side
from ..numeric.context import active_backend
from ..numeric.conversion import to_rational
from ..numeric.decimals import rounded_text, short_text
from ..numeric.numbers import Exact, exact, ldouble, sqrt
from .lorentz import into_rest_frame, out_of_rest_frame
from .momentum import Momentum, dot


def with_energy(spatial: Sequence[Real], mass: Real) -> Momentum:
    """The on-shell momentum of positive energy with these spatial components."""
    x, y, z = spatial
    return active_backend().sqrt(mass * mass + x * x + y * y + z * z), x, y, z


def shell_masses(masses: Sequence[Exact], lightlike: Sequence[int]) -> list[Exact]:
    """The masses that the momenta have: 0 for the `lightlike` legs, which count from 1."""
    return [exact(0) if leg in lightlike else mass for leg, mass in enumerate(masses, 1)]


def two_body_momentum(kinetic: Real, first: Real, second: Real) -> Real:
    """|p| of two bodies in their rest frame, from their kinetic energy: no cancellation at threshold."""
    total = kinetic + first + second
    product = kinetic * (kinetic + 2 * first) * (kinetic + 2 * second) * (total + first + second)
    return active_backend().sqrt(product) / (2 * total)


def threshold_p_in(masses: Sequence[Real]) -> Real:
    """The least incoming momentum at which the two incoming legs make the outgoing ones."""
    kinetic = sum(masses[2:]) - masses[0] - masses[1]
    return two_body_momentum(kinetic, masses[0], masses[1]) if kinetic > 0 else active_backend().zero


@dataclass(frozen=True)
class SqrtS:
    """A total energy in GeV, in the centre-of-momentum frame. It may stand wherever a point takes p_in."""

    value: Exact

    def p_in(self, masses: Sequence[Exact]) -> Exact:
        """The incoming momentum that gives this energy to the first two of these masses."""
        energy, (first, second) = self.value, masses[:2]
        if energy < first + second or not energy:
            least = short_text(to_rational(ldouble(first + second)))
            raise InputError(f"√s = {energy} GeV is too low: the incoming masses sum to {least} GeV")
        root: Exact = sqrt((energy**2 - (first + second) ** 2) * (energy**2 - (first - second) ** 2))
        return exact(root / (2 * energy))


def _kinetic(energy: Real, masses: Sequence[Real], noise: Real, scale: Real) -> Real | None:
    """What is left of an energy beyond the masses; None below threshold."""
    kinetic = energy - sum(masses)
    sign = side(kinetic, scale, noise)
    return None if sign == -1 else active_backend().zero if sign == 0 else kinetic


def _back_to_back(size: Real, direction: Sequence[Real], first: Real, second: Real) -> list[Momentum]:
    spatial = [size * x for x in direction]
    return [with_energy(spatial, first), with_energy([-x for x in spatial], second)]


@dataclass(frozen=True)
class Split:
    """The next outgoing leg leaves the rest, at these angles in the rest frame of both together."""

    cos: Exact
    phi: Exact
    share: Exact  # of the kinetic energy, which stays inside the rest; 0 when the rest is one leg

    def __post_init__(self) -> None:
        if abs(self.cos) > 1:
            raise InputError(f"cos θ must lie between -1 and 1, not {self.cos}")
        if not 0 <= self.share < 1:
            raise InputError(f"a share of the kinetic energy must lie in [0, 1), not {self.share}")

    def direction(self) -> tuple[Real, ...]:
        """The unit vector at these angles."""
        backend, phi = active_backend(), ldouble(self.phi)
        sin = backend.sqrt(ldouble((1 - self.cos) * (1 + self.cos)))
        if not self.phi:
            return sin, backend.zero, ldouble(self.cos)
        return sin * backend.function("cos", phi), sin * backend.function("sin", phi), ldouble(self.cos)


@dataclass(frozen=True)
class Cascade:
    """A collision along z at p_in or at √s, or with neither a decay at rest, followed by two-body splits."""

    p_in: Exact | None
    splits: tuple[Split, ...]
    sqrt_s: Exact | None = None

    def __post_init__(self) -> None:
        if self.p_in is not None and self.p_in < 0:
            raise InputError(f"the incoming momentum cannot be negative, and {self.p_in} is")
        if self.sqrt_s is not None and not self.sqrt_s > 0:
            raise InputError(f"√s must be positive, not {self.sqrt_s}")
        if not self.splits or self.splits[-1].share or not all(split.share for split in self.splits[:-1]):
            raise InputError("the last split must have a share of 0, and every other a positive one")

    @property
    def incoming(self) -> int:
        """The number of incoming legs."""
        return 1 if self.p_in is None and self.sqrt_s is None else 2

    @property
    def legs(self) -> int:
        """The number of legs."""
        return self.incoming + len(self.splits) + 1

    @property
    def numbers(self) -> tuple[Exact, ...]:
        """The exact inputs."""
        angles = [x for split in self.splits for x in (split.cos, split.phi, split.share)]
        return (*angles, *(x for x in (self.p_in, self.sqrt_s) if x is not None))

    def momenta(self, masses: Sequence[Exact], noise: Real) -> list[Momentum]:
        """At the working precision. A kinetic energy below the share `noise` of the total is threshold."""
        zero, values = active_backend().zero, [ldouble(mass) for mass in masses]
        p_in = self.p_in if self.sqrt_s is None else SqrtS(self.sqrt_s).p_in(masses)
        if p_in is None:
            momenta: list[Momentum] = [(values[0], zero, zero, zero)]
        else:
            momenta = _back_to_back(ldouble(p_in), (zero, zero, 1), values[0], values[1])
        outgoing = values[self.incoming :]
        mass = sum(p[0] for p in momenta)
        kinetic = _kinetic(mass, outgoing, noise, mass)
        if kinetic is None or mass == 0:
            raise InputError(self._below_threshold(values, mass))
        elastic = p_in is not None and len(masses) == 4 and set(masses[:2]) == set(masses[2:])
        frame = None
        for index, split in enumerate(self.splits):
            if mass == 0:
                raise InputError("at threshold the massless legs have no energy; raise the energy")
            inside = kinetic * ldouble(split.share)
            rest = sum(outgoing[index + 1 :], inside)
            own = outgoing[index]
            size = ldouble(p_in) if elastic else two_body_momentum(kinetic - inside, own, rest)
            pair = _back_to_back(size, split.direction(), own, rest)
            leg, frame = pair if frame is None else [out_of_rest_frame(p, frame, mass) for p in pair]
            momenta.append(leg)
            kinetic, mass = inside, rest
        assert frame is not None
        return [*momenta, frame]

    def _below_threshold(self, masses: Sequence[Real], energy: Real) -> str:
        have, need = (short_text(to_rational(x)) for x in (energy, sum(masses[self.incoming :])))
        if self.sqrt_s is not None:
            return f"below threshold: √s = {self.sqrt_s} GeV, and the outgoing masses sum to {need} GeV"
        if self.p_in is None:
            return f"the decay is closed: the mass {have} GeV is not above the {need} GeV of the products"
        least = to_rational(threshold_p_in(masses))
        return (
            f"below threshold: p_in = {self.p_in} gives √s = {have} GeV, and the outgoing masses sum to "
            f"{need} GeV; raise p_in above {exact(rounded_text(least, 8, 'up'))}"
        )


@dataclass(frozen=True)
class Fusion:
    """Two legs that collide along z and make a third, at rest. The masses fix the energy."""

    incoming = 2
    legs = 3
    numbers = ()

    def momenta(self, masses: Sequence[Exact], noise: Real) -> list[Momentum]:
        """As `Cascade.momenta`."""
        zero, (first, second, made) = active_backend().zero, map(ldouble, masses)
        kinetic = _kinetic(made, (first, second), noise, made)
        if kinetic is None or made == 0:
            have, need = (short_text(to_rational(x)) for x in (made, first + second))
            raise InputError(
                f"the 2→1 process is closed: the mass {have} GeV is not above the {need} GeV that come in"
            )
        size = two_body_momentum(kinetic, first, second)
        return [*_back_to_back(size, (zero, zero, 1), first, second), (made, zero, zero, zero)]


@dataclass(frozen=True)
class Closure:
    """Three-momenta that are all but conserved. Energies follow from the masses, and two legs of one
    side take up what is missing, keeping their direction in their own rest frame."""

    incoming: int
    spatial: tuple[tuple[Exact, ...], ...]
    pair: tuple[int, int]  # legs count from 1
    # Massive legs that are off shell, with p² = 0, as in MadGraph's test dumps.
    lightlike: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        first, second = self.pair
        if not (1 <= first < second <= self.legs and (first <= self.incoming) == (second <= self.incoming)):
            raise InputError("the closing pair must be two incoming or two outgoing legs")

    @property
    def legs(self) -> int:
        """The number of legs."""
        return len(self.spatial)

    @property
    def numbers(self) -> tuple[Exact, ...]:
        """The exact inputs."""
        return tuple(x for row in self.spatial for x in row)

    def momenta(self, masses: Sequence[Exact], noise: Real) -> list[Momentum]:
        """As `Cascade.momenta`."""
        backend, values = active_backend(), [ldouble(mass) for mass in shell_masses(masses, self.lightlike)]
        momenta = [with_energy([ldouble(x) for x in row], m) for row, m in zip(self.spatial, values)]
        first, second = (leg - 1 for leg in self.pair)
        total: Momentum = (backend.zero,) * 4
        for leg, p in enumerate(momenta):
            if leg not in (first, second):
                same_side = (leg < self.incoming) == (first < self.incoming)
                total = tuple(a - b if same_side else a + b for a, b in zip(total, p))
        mass = backend.sqrt(dot(total, total))
        kinetic = _kinetic(mass, (values[first], values[second]), noise, abs(total[0]))
        if kinetic is None or mass == 0 or total[0] < 0:
            raise InputError(f"legs {first + 1} and {second + 1} are below threshold with these masses")
        _, x, y, z = into_rest_frame(momenta[first], total, mass)
        length = backend.sqrt(x * x + y * y + z * z)
        moving = side(length, total[0], noise)
        if moving is None:  # the two may be at rest with each other, so any direction is possible
            direction = (backend.around_zero(backend.zero + 1),) * 3
        else:
            direction = (x / length, y / length, z / length) if moving else (backend.zero, backend.zero, 1)
        size = two_body_momentum(kinetic, values[first], values[second])
        pair = _back_to_back(size, direction, values[first], values[second])
        momenta[first], momenta[second] = (out_of_rest_frame(p, total, mass) for p in pair)
        return momenta
