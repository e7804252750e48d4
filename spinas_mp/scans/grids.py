"""The energies and angles of a scan."""

from __future__ import annotations

import math

from gmpy2 import mpq

from ..accuracy.result import log10
from ..amplitudes.setup import Setup
from ..checks.points import open_energy
from ..errors import InputError
from ..kinematics.point import PAPER_COSINES
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import decimal_exponent, nearest, rounded_text
from ..numeric.numbers import Exact, exact, ldouble


def energy_grid(setup: Setup, start: Exact | None, stop: Exact | None, count: int | None) -> list[Exact]:
    """Equal ratios, rounded to a few digits. By default, 1 and 3 times each power of ten up to 1e19."""
    first, last = start if start is not None else open_energy(setup), exact("1e19") if stop is None else stop
    if first is None or not 0 < first < last:
        raise InputError(f"an energy scan must rise from a positive p_in, not go from {first} to {last}")
    low, high = log10(first.rational), log10(last.rational)
    if count is None and high - low >= 3:
        stride = 1 + int(high - low) // 50
        inner = [
            exact(f"{x}e{power}") for power in range(math.floor(low), math.ceil(high), stride) for x in (1, 3)
        ]
    else:
        steps, shown = (count or 20) - 1, max(3, 4 - int(math.log10(high - low or 1e-30)))
        with locked_precision(shown + 10, backend="gmpy2"):
            points = [first() * (last() / first()) ** (ldouble(n) / steps) for n in range(1, steps)]
        inner = [exact(rounded_text(to_rational(x), shown)) for x in points]
    return [first, *dict.fromkeys(x for x in inner if first < x < last), last]


def angle_grid(start: Exact | None, stop: Exact | None, count: int | None) -> list[Exact]:
    """Equal steps in cos θ, rounded to a few digits. By default, the paper's twenty."""
    first, last = PAPER_COSINES[0] if start is None else start, PAPER_COSINES[-1] if stop is None else stop
    steps = (count or len(PAPER_COSINES)) - 1
    unit = exact(10) ** (decimal_exponent(abs(last - first).rational / steps or mpq(1)) - 2)
    inner = (nearest(((first + (last - first) * n / steps) / unit).rational) * unit for n in range(1, steps))
    return list(dict.fromkeys([first, *inner, last]))
