"""No setting of the caller's changes a digit, and none of ours is left behind."""

import decimal
from contextlib import contextmanager

import flint
import gmpy2
import mpmath
import pytest
from support import WW

import sm
from spinas_mp import Point, evaluate, evaluate_process, exact, hardware_digits, ldouble, pi, precision, sqrt
from spinas_mp.numeric.elementary import FUNCTIONS


def settings():
    return (
        repr(gmpy2.get_context()),
        (mpmath.mp.dps, *mpmath.mp._prec_rounding, mpmath.mp.trap_complex),
        (flint.ctx.prec, flint.ctx.dps),
        repr(decimal.getcontext()),
    )


@contextmanager
def hostile(upward):
    direction = gmpy2.RoundUp if upward else gmpy2.RoundToZero
    traps = dict.fromkeys(("trap_inexact", "trap_overflow", "trap_underflow", "trap_divzero"), True)
    mode = decimal.ROUND_CEILING if upward else decimal.ROUND_DOWN
    with (
        gmpy2.context(precision=5, round=direction, emax=9, emin=-9, rational_division=True, **traps),
        decimal.localcontext(decimal.Context(prec=2, rounding=mode, capitals=0, traps=[decimal.Inexact])),
        mpmath.workdps(3),
    ):
        outer = flint.ctx.prec
        mpmath.mp._prec_rounding[1], mpmath.mp.trap_complex, flint.ctx.dps = "c" if upward else "d", True, 3
        try:
            yield
        finally:
            mpmath.mp._prec_rounding[1], mpmath.mp.trap_complex, flint.ctx.prec = "n", False, outer


def digits(backend, mh):
    process = sm.process(WW, mh=mh, wz=decimal.Decimal("2.4952"))
    point = Point.centre_of_momentum(2500, "0.35").rotated((1, 2, 3), 1)
    found = evaluate_process(process, point, 25, backend=backend)
    constants = [exact(1) / 3, exact(2) / 3, exact("0.125"), FUNCTIONS["exp"](9 * pi) * sqrt(exact(-2))]
    with precision(5, backend=backend):
        plain = ldouble(1) / 3
    results = [found.amp2, *evaluate(lambda: [*constants, plain], 5, backend=backend)]
    texts = [(repr(x), f"{x:.2e}", complex(x), x.lower) for x in results]
    return texts, found.notes, hardware_digits(lambda: ldouble(1) / 3, backend=backend)


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
@pytest.mark.parametrize("upward", [True, False])
def test_the_callers_settings_change_no_digit_and_stay_as_they_were(backend, upward):
    mh = 120 + upward + len(backend) * 2  # a process of its own, so that nothing is remembered
    with hostile(upward):
        before, disturbed = settings(), digits(backend, mh)
        assert settings() == before
    assert disturbed == digits(backend, mh) and "3.3333e-01" in disturbed[0][1][0]
