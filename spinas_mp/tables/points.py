"""The sets of points that tables are made of, each under an id that never changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from random import Random
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from ..amplitudes.setup import Setup
from ..checks.points import open_energy, threshold
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.point import PAPER_COSINES, Point
from ..kinematics.recipes import SqrtS
from ..kinematics.sampling import point_at, random_frame, random_point
from ..numeric.decimals import rounded_text
from ..numeric.numbers import Exact, exact

Energy: TypeAlias = Exact | SqrtS | None  # p_in or √s, in GeV; None where the masses fix it


class Named(NamedTuple):
    """A point under its id."""

    id: str
    point: Point


def _prefix(setup: Setup, energy: Energy) -> str:
    if energy is None:
        return "decay" if setup.incoming == 1 else "fusion"
    return f"sqrts{energy.value}" if isinstance(energy, SqrtS) else f"p{energy}"


def angle_points(
    setup: Setup, energy: Energy, cosines: Sequence[Exact] = PAPER_COSINES, seed: int = 0
) -> Iterator[Named]:
    """The first outgoing leg at each of these angles. A 2→1 process has no angle: any one gives its point."""
    prefix, seeded = _prefix(setup, energy), f"_seed{seed}" if setup.outgoing > 2 else ""
    for cos in cosines:
        name = prefix if setup.outgoing == 1 else f"{prefix}_cos{cos}{seeded}"
        yield Named(name, point_at(energy, cos, setup.outgoing, seed))


def random_points(setup: Setup, energy: Energy, count: int, seed: int) -> Iterator[Named]:
    """In random frames. Asking for more leaves the first ones as they are."""
    rng = Random(seed)
    for number in range(1, count + 1):
        point = random_frame(random_point(energy, setup.outgoing, rng), rng)
        yield Named(f"{_prefix(setup, energy)}_seed{seed}_{number}", point)


def _turned(point: Point, *quaternion: object) -> Point:
    return point.transformed(Rotation(exact_vector(quaternion, 4, "the turn")))


def hard_points(setup: Setup) -> Iterator[Named]:
    """Where floating-point codes break."""
    p_in, cos, tiny = open_energy(setup) if setup.outgoing > 1 else None, exact("0.35"), mpq(1, 10**12)
    at = partial(point_at, outgoing=setup.outgoing)
    plain, points = at(p_in, cos), {}
    if p_in is not None:
        just_open = threshold(setup, 40) * (1 + tiny) or mpq(1, 10**6)
        points["threshold"] = at(exact(rounded_text(just_open, 14, "up")), cos)
    if setup.outgoing > 1:
        points["forward"], points["backward"] = at(p_in, 1 - tiny), at(p_in, tiny - 1)
        points["along_x"] = at(p_in, 0)
        points["along_y"] = _turned(at(p_in, 0), 1, 0, 0, 1)
    points["beams_reversed"] = _turned(plain, 0, 0, 1, 0)
    points["beams_along_x"] = _turned(plain, 1, 0, 1, 0)
    points["nearly_along_minus_z"] = _turned(plain, "1e-14", 0, 1, 0)
    massive = [leg for leg, mass in enumerate(setup.masses, 1) if mass]
    for leg in dict.fromkeys(massive[:1] + massive[-1:]):
        points[f"leg{leg}_at_rest"] = plain.in_rest_frame(leg)
    points["boosted"] = plain.transformed(Boost(exact_vector((200_000, -300_000, 600_000), 3, "the boost")))
    for energy in map(exact, ("1e6", "1e12", "1e19")):
        if p_in is not None and energy > p_in:
            points[_prefix(setup, energy)] = at(energy, cos)
    for name, point in points.items():
        yield Named(f"hard_{name}", point)
