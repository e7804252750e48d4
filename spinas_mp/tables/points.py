"""The sets of points that tables are made of, each under an id that never changes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from gmpy2 import mpq

from ..amplitudes.setup import Setup
from ..checks.agreement import open_energy, threshold
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.point import PAPER_COSINES, Point
from ..kinematics.sampling import point_at, random_frame, random_point
from ..numeric.decimals import rounded_text
from ..numeric.numbers import Exact, exact


class Named(NamedTuple):
    id: str
    point: Point


def _prefix(p_in: Exact | None) -> str:
    return "decay" if p_in is None else f"p{p_in}"


def angle_points(
    setup: Setup, p_in: Exact | None, cosines: Sequence[Exact] = PAPER_COSINES, seed: int = 0
) -> Iterator[Named]:
    seeded = f"_seed{seed}" if setup.outgoing > 2 else ""
    for cos in cosines:
        yield Named(f"{_prefix(p_in)}_cos{cos}{seeded}", point_at(p_in, cos, setup.outgoing, seed))


def random_points(setup: Setup, p_in: Exact | None, count: int, seed: int) -> Iterator[Named]:
    """In random frames. Asking for more leaves the first ones as they are."""
    rng = Random(seed)
    for number in range(1, count + 1):
        point = random_frame(random_point(p_in, setup.outgoing, rng), rng)
        yield Named(f"{_prefix(p_in)}_seed{seed}_{number}", point)


def hard_points(setup: Setup) -> Iterator[Named]:
    """Where floating-point codes break."""
    p_in, cos, tiny = open_energy(setup), exact("0.35"), mpq(1, 10**12)
    at = partial(point_at, outgoing=setup.outgoing)
    plain, points = at(p_in, cos), {}
    if p_in is not None:
        just_open = threshold(setup, 40) * (1 + tiny) or mpq(1, 10**6)
        points["threshold"] = at(exact(rounded_text(just_open, 14, "up")), cos)
    points["forward"], points["backward"] = at(p_in, 1 - tiny), at(p_in, tiny - 1)
    points["along_x"] = across = at(p_in, 0)
    for name, start, quaternion in (
        ("along_y", across, (1, 0, 0, 1)),
        ("beams_reversed", plain, (0, 0, 1, 0)),
        ("beams_along_x", plain, (1, 0, 1, 0)),
    ):
        points[name] = start.transformed(Rotation(exact_vector(quaternion, 4, name)))
    points["nearly_along_minus_z"] = plain.transformed(
        Rotation(exact_vector(("1e-14", 0, 1, 0), 4, "the turn"))
    )
    massive = [leg for leg, mass in enumerate(setup.masses, 1) if mass]
    for leg in dict.fromkeys(massive[:1] + massive[-1:]):
        points[f"leg{leg}_at_rest"] = plain.in_rest_frame(leg)
    points["boosted"] = plain.transformed(Boost(exact_vector((200_000, -300_000, 600_000), 3, "the boost")))
    for energy in map(exact, ("1e6", "1e12", "1e19")):
        if p_in is not None and energy > p_in:
            points[_prefix(energy)] = at(energy, cos)
    for name, point in points.items():
        yield Named(f"hard_{name}", point)
