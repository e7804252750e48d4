import math
import numbers
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close

from spinas_mp import InputError, cdouble, evaluate, exact, ldouble, pi, precision

THIRD, TENTH = evaluate(exact("1/3"), 50), evaluate(exact("0.1"), 30)
COMPLEX = evaluate(lambda: cdouble(3, -4) / 7, 20)


def test_a_result_converts_like_a_number():
    assert (float(THIRD), complex(COMPLEX), int(evaluate(pi, 5))) == (1 / 3, complex(3 / 7, -4 / 7), 3)
    assert round(evaluate(pi, 5)) == 3 and round(THIRD, 2) == 0.33 and math.isclose(THIRD, 1 / 3)
    assert pytest.approx(1 / 3) == THIRD and isinstance(THIRD, numbers.Number)
    assert THIRD and not THIRD.imag and COMPLEX.imag.digits == 20
    with pytest.raises(TypeError, match="complex"):
        float(COMPLEX)


def test_arithmetic_gives_plain_mpmath_numbers_from_all_the_digits():
    with precision(60):
        ones = [3 * THIRD, THIRD + Fraction(2, 3), (1 - THIRD) / THIRD / 2, 1 / THIRD - 2, 27**THIRD / 3]
        ones += [THIRD**-2 / 9, -THIRD * exact(-3), mpmath.mpf(3) * THIRD, THIRD * gmpy2.mpfr(3)]
        ones += [mpmath.sqrt(THIRD) ** 2 * 3, mpmath.fsum([THIRD] * 3), sum([THIRD] * 3), ldouble(THIRD) * 3]
        assert all(type(x) is mpmath.mpf and close(x, 1, 49) for x in ones)
        assert close(abs(COMPLEX), Fraction(5, 7), 19) and type(COMPLEX * 1j) is mpmath.mpc
    assert mpmath.nstr(THIRD, 4) == "0.3333" and close(THIRD - evaluate(exact("1/3"), 20), "1/3e20", 9)


def test_comparisons_use_every_digit():
    assert TENTH == 0.1 == TENTH and Decimal("0.1") == TENTH and TENTH.value == TENTH and TENTH != "0.1"
    assert len({TENTH, evaluate(exact("0.1"), 5), Fraction(1, 10)}) == 1
    assert evaluate(exact("1/3"), 49) < THIRD < Fraction(1, 3) and -math.inf < THIRD < pi
    assert sorted([THIRD, 0, TENTH]) == [0, TENTH, THIRD] and COMPLEX.real != COMPLEX
    assert not (math.nan > THIRD or math.nan <= THIRD or math.nan == THIRD)
    with pytest.raises(TypeError):
        max(COMPLEX, THIRD)


@settings(max_examples=150)
@given(
    st.floats(-1e12, 1e12).filter(lambda x: x == 0 or abs(x) > 1e-30),
    st.sampled_from(["", "+", " ", "*<20", "^21", "020", "+18", ","]),
    st.sampled_from([".0e", ".3e", "E", ".0f", ".4f", "f", "g", ".1g", ".9G"]),
)
def test_formats_are_those_of_a_float(value, layout, kind):
    result = evaluate(exact(Fraction(value)), 90, backend="gmpy2")
    assert format(result, layout + kind) == format(value + 0.0, layout + kind)


def test_a_format_shows_no_digit_that_may_be_wrong():
    assert f"{THIRD:.40f}" == "0." + "3" * 40 and f"{THIRD}" == str(THIRD) and f"{THIRD:.1%}" == "33.3%"
    short = evaluate(exact("1250.4"), 3)
    assert [f"{short:.6e}", f"{short:.2f}", f"{short:.1e}"] == ["1.25e+03"] * 3
    assert f"{COMPLEX:>16.2f}" == "    0.43 - 0.57j" and f"{evaluate(exact('1e-999'), 9):.2g}" == "1e-999"
    with pytest.raises(InputError, match="not a format"):
        format(THIRD, "d")
