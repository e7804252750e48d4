"""The paper's test drivers: amp2 against a table of values, and in random frames."""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from random import Random
from typing import Any

from gmpy2 import mpq

from ..errors import InputError
from ..kinematics.lorentz import Boost, Rotation
from ..kinematics.momentum import Momentum, components, exact_mass
from ..kinematics.point import PAPER_COSINES, Point
from ..kinematics.projection import printed
from ..kinematics.sampling import random_boost, random_point, random_rotation
from ..numeric.backend import Rational, Real
from ..numeric.context import working_bits
from ..numeric.conversion import finite, to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact, exact, ldouble, sqrt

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
        points = _paper_points((m1, m2, m3, m4), p_in)
        if len(values) > len(points):
            raise InputError(f"the data must have {len(points)} values, not {len(values)}")
        allowed = _allowed(values, rtol)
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

    def score_2to2_amp2(
        self,
        amp2: Callable[[Any], Real],
        m1: object,
        m2: object,
        m3: object,
        m4: object,
        p_in: object,
        data: Iterable[object],
        params: object,
        *,
        rtol: object = None,
    ) -> Real:
        """For a scan of parameters: the sum of |a - d|/|a + d| over the misses of test_2to2_amp2.

        a is amp2(params), and d the data. The score is 0 for a fit, and infinite if a value is not finite.
        """
        values, points, score = list(data), _paper_points((m1, m2, m3, m4), p_in), mpq(0)
        if len(values) != len(points):
            raise InputError(f"the data must have {len(points)} values, not {len(values)}")
        allowed = _allowed(values, rtol)
        for point, expected in zip(points, values):
            self.set_momenta(*point.momenta())
            got, wanted = finite(amp2(params)), finite(expected)
            if got is None or wanted is None or got == -wanted != 0:
                return math.inf
            if abs(got - wanted) > allowed * abs(wanted):
                score += abs(got - wanted) / abs(got + wanted)
        return ldouble(score)

    @staticmethod
    def set_test_initializations(
        m1: object, m2: object, m3: object, m4: object, p_in: object
    ) -> tuple[Exact, ...]:
        """(E1, E2, p_out, E3, E4) of a 2→2 collision in its centre-of-momentum frame, as exact constants."""
        masses = tuple(map(exact_mass, (m1, m2, m3, m4)))
        Point.centre_of_momentum(p_in, 0, masses=masses).momenta()  # it refuses a closed channel, with advice
        first, second = (sqrt(exact(p_in) ** 2 + mass**2) for mass in masses[:2])
        s, (third, fourth) = (first + second) ** 2, masses[2:]
        out2 = (s - (third + fourth) ** 2) * (s - (third - fourth) ** 2) / (4 * s)
        return first, second, sqrt(out2), sqrt(out2 + third**2), sqrt(out2 + fourth**2)

    @staticmethod
    def set_test_momenta(
        e1: object, e2: object, p_in: object, e3: object, e4: object, p_out: object, cos: object
    ) -> tuple[Momentum, ...]:
        """The four momenta, as exact constants: leg 1 along +z, and leg 3 at cos θ in the x-z plane."""
        if abs(exact(cos)) > 1:
            raise InputError(f"cos θ must lie between -1 and 1, not {cos}")
        x, z, beam = exact(p_out) * sqrt(1 - exact(cos) ** 2), exact(p_out) * exact(cos), exact(p_in)
        rows = (e1, 0, 0, beam), (e2, 0, 0, -beam), (e3, x, 0, z), (e4, -x, 0, -z)
        return tuple(tuple(map(exact, row)) for row in rows)

    @staticmethod
    def rotate_random_test_momenta(
        *momenta: Iterable[object], rng: Random | None = None
    ) -> tuple[Momentum, ...]:
        """The momenta after one random rotation, at the working precision."""
        return _moved(momenta, random_rotation(rng or Random()))

    @staticmethod
    def boost_random_test_momenta(
        *momenta: Iterable[object], rng: Random | None = None
    ) -> tuple[Momentum, ...]:
        """The momenta after one random boost, at the working precision."""
        return _moved(momenta, random_boost(rng or Random()))

    @staticmethod
    def print_test_message(
        frame: str, m1: object, m2: object, m3: object, m4: object, amp2: object, data: object, cos: object
    ) -> None:
        """Print a miss of a test of your own, as the drivers print theirs."""
        print(f"{frame}, masses {m1}, {m2}, {m3}, {m4}, cos={cos}: {_miss_text(finite(amp2), finite(data))}")


def _moved(momenta: Iterable[Iterable[object]], step: Rotation | Boost) -> tuple[Momentum, ...]:
    return tuple(step([tuple(map(ldouble, components(p, 4, "a momentum"))) for p in momenta]))


def _paper_points(masses: Sequence[object], p_in: object) -> list[Point]:
    return [Point.centre_of_momentum(p_in, cos, masses=masses) for cos in PAPER_COSINES]


def _allowed(data: Sequence[object], rtol: object) -> Rational:
    return max(_noise(), _rounding_of(data)) if rtol is None else to_rational(rtol)


def _miss_text(got: Rational | None, wanted: Rational | None) -> str:
    if got is None or wanted is None:
        return f"the {'result' if got is None else 'expected value'} is missing or not finite"
    miss = short_text(abs(got - wanted) / (max(abs(got), abs(wanted)) or 1), 2)
    return f"{short_text(got, 17)} differs from {short_text(wanted, 17)} by {miss}, relatively"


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
            if got is None or wanted is None or abs(got - wanted) > rtol * abs(wanted):
                print(f"{point}: {_miss_text(got, wanted)}")
                failures += 1
    return failures
