"""The paper's test drivers: amp2 against a table of values, and in random frames."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any

from gmpy2 import mpq

from ..errors import InputError
from ..kinematics.lorentz import Boost, Rotation
from ..kinematics.momentum import exact_mass
from ..kinematics.point import PAPER_COSINES, Point
from ..kinematics.projection import printed
from ..kinematics.sampling import random_boost, random_point, random_rotation
from ..numeric.backend import Rational, Real
from ..numeric.context import working_bits
from ..numeric.conversion import finite, to_rational
from ..numeric.decimals import short_text

FRAMES_PER_POINT = 10

_Draws = tuple[Callable[[Random], Rotation | Boost], ...]


def _table_driver(frames: str, *draws: Callable[[Random], Rotation | Boost]) -> Callable[..., int]:
    def driver(
        self: Drivers,
        amp2: Callable[[], Real],
        m1: object,
        m2: object,
        m3: object,
        m4: object,
        p_in: object,
        data: Iterable[object],
        *,
        rtol: object = None,
        seed: int = 0,
    ) -> int:
        values = list(data)
        points = [Point.centre_of_momentum(p_in, cos, masses=(m1, m2, m3, m4)) for cos in PAPER_COSINES]
        if len(values) > len(points):
            raise InputError(f"the data must have {len(points)} values, not {len(values)}")
        allowed = max(_noise(), _rounding_of(values)) if rtol is None else to_rational(rtol)
        return _failures(self, amp2, itertools.zip_longest(points, values), draws, allowed, Random(seed))

    driver.__doc__ = f"""Count the misses of amp2() against 20 values at cos θ = 0.95, …, -0.95, {frames}.

    The comparison is relative. By default, rtol follows the working precision and the digits of the data.
    """
    return driver


def _invariance_driver(frames: str, *draws: Callable[[Random], Rotation | Boost]) -> Callable[..., int]:
    def driver(
        self: Drivers,
        amp2: Callable[[], Real],
        masses: Iterable[object],
        p_in: object,
        *,
        points: int = 5,
        rtol: object = None,
        seed: int = 0,
    ) -> int:
        if points < 1:
            raise InputError("the test needs at least one point")
        rng, known, cases = Random(seed), tuple(map(exact_mass, masses)), []
        for _ in range(points):
            point = Point(random_point(p_in, len(known) - (1 if p_in is None else 2), rng).recipe, known)
            self.set_momenta(*point.momenta())
            cases.append((point, amp2()))
        return _failures(self, amp2, cases, draws, _noise() if rtol is None else to_rational(rtol), rng)

    driver.__doc__ = f"Count the changes of amp2() under {frames}, for any legs. p_in=None means a decay."
    return driver


class Drivers(ABC):
    """The part of Process that tests it. Masses and momenta are in GeV."""

    @abstractmethod
    def set_momenta(self, *momenta: Any) -> None:
        """See Process."""

    test_2to2_amp2 = _table_driver("in the centre-of-momentum frame")
    test_2to2_amp2_rotations = _table_driver("after rotations", random_rotation)
    test_2to2_amp2_boosts = _table_driver("after boosts", random_boost)
    test_2to2_amp2_boosts_and_rotations = _table_driver("after both", random_rotation, random_boost)
    test_amp2_rotations = _invariance_driver("rotations", random_rotation)
    test_amp2_boosts = _invariance_driver("boosts", random_boost)
    test_amp2_boosts_and_rotations = _invariance_driver("rotations and boosts", random_rotation, random_boost)


def _noise() -> Rational:
    bits = working_bits()
    return mpq(2) ** (min(bits // 3, 50) - bits)


def _rounding_of(data: Sequence[object]) -> Rational:
    """The data's last three digits are not trusted; short values are taken to have dropped zeros."""
    digits = max([12, *(printed(value).digits for value in data if finite(value) is not None)])
    return mpq(10) ** (3 - (16 if digits == 17 else digits))


def _failures(
    process: Drivers,
    amp2: Callable[[], Real],
    cases: Iterable[tuple[Point, object]],
    draws: _Draws,
    rtol: Rational,
    rng: Random,
) -> int:
    failures = 0
    for start, expected in cases:
        for _ in range(FRAMES_PER_POINT if draws else 1):
            point = start.transformed(*(draw(rng) for draw in draws))
            process.set_momenta(*point.momenta())
            got, wanted = finite(amp2()), finite(expected)
            if got is None or wanted is None:
                print(
                    f"{point}: the {'result' if got is None else 'expected value'} is missing or not finite"
                )
            elif abs(got - wanted) > rtol * abs(wanted):
                miss = short_text(abs(got - wanted) / max(abs(got), abs(wanted)), 2)
                print(
                    f"{point}: {short_text(got, 17)} differs from {short_text(wanted, 17)} by {miss}, "
                    "relatively"
                )
            else:
                continue
            failures += 1
    return failures
