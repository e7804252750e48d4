"""The floating-point formats of hardware, imitated with MPFR: their bits and their range of exponents."""

from __future__ import annotations

from contextlib import AbstractContextManager
from functools import cache

import gmpy2

from .context import FLOAT_FORMATS
from .gmpy2_backend import Gmpy2Backend

# Every finite number of the format lies below 2 to this power.
_HIGHEST_EXPONENT = {"float": 128, "double": 1024, "long double": 16384, "quad": 16384}


class _Hardware(Gmpy2Backend):
    def __init__(self, number_format: str) -> None:
        self.name = (
            f"gmpy2 as {number_format}"  # values are remembered by name, and these may have overflowed
        )
        self._bits, self._highest = FLOAT_FORMATS[number_format], _HIGHEST_EXPONENT[number_format]

    def working(self, bits: int) -> AbstractContextManager[object]:
        if bits != self._bits:  # a point or a constant, which is worked out before it is rounded
            return super().working(bits)
        lowest = 4 - self._highest - bits  # the exponent of the smallest subnormal number, as MPFR counts
        context: AbstractContextManager[object] = gmpy2.context(
            precision=bits, emax=self._highest, emin=lowest, subnormalize=True
        )
        return context


@cache
def hardware(number_format: str) -> Gmpy2Backend:
    """A back end that overflows and underflows as one of FLOAT_FORMATS does, when it has that many bits."""
    return _Hardware(number_format)
