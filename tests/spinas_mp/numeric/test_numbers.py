import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import gmpy2
import mpmath
import pytest
from gmpy2 import mpq
from support import close

from spinas_mp import InputError, cdouble, conj, exact, ldouble, pi, precision, sqrt
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import exact_text, round_to_bits, rounded_text


@pytest.mark.parametrize("given", [0.474, "0.474", Fraction(474, 1000), Decimal("0.474"), "474/1000"])
def test_a_float_means_the_decimal_that_was_typed(given, each_backend):
    with precision(100):
        assert close(ldouble(given), Fraction(474, 1000), 100)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1_000", 1000),
        ("1D3", 1000),
        ("1.0E+003", 1000),
        ("+5", 5),
        ("−5", -5),
        ("0x1.8p1", 3),
        ("1.50-100", mpq(15, 10**101)),
    ],
)
def test_numbers_are_read_as_meant(text, value):
    assert exact(text).rational == value


@pytest.mark.parametrize(
    "bad", ["nan", "inf", float("nan"), "", "1,5", "1/0", "1e999999999", "2+2", None, "__import__('os')"]
)
def test_what_is_no_number_is_refused(bad):
    with pytest.raises(InputError):
        ldouble(bad)


def test_the_default_numbers_are_plain_mpmath():
    with precision(50):
        assert type(ldouble(2)) is mpmath.mpf and type(cdouble(1, 2)) is mpmath.mpc
        assert sqrt(2) == mpmath.sqrt(2)


def test_precision_nests_restores_and_sets_mpmath_everywhere():
    with precision(50, backend="gmpy2"):
        with pytest.raises(ZeroDivisionError), precision(bits=64, backend="flint"):
            assert mpmath.mp.prec == 64
            raise ZeroDivisionError
        assert mpmath.mp.dps == 50 and isinstance(ldouble(1), gmpy2.mpfr)


def test_importing_changes_no_precision_and_loads_no_extra():
    code = (
        "import sys, gmpy2, mpmath, sm, spinas_mp\n"
        "assert (mpmath.mp.prec, gmpy2.get_context().precision) == (53, 53)\n"
        "assert not {'flint', 'matplotlib', 'distributed', 'numpy', 'hypothesis'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
def test_an_exact_constant_outlives_the_precision(backend):
    with precision(15):
        constant = sqrt(exact(2)) * pi / 3
        ldouble(constant)
    with precision(110):
        wanted = mpmath.sqrt(2) * mpmath.pi / 3
    with precision(100, backend=backend):
        assert close(ldouble(pickle.loads(pickle.dumps(constant))), wanted, 99)


@pytest.mark.parametrize("source", ["mpmath", "gmpy2", "flint"])
@pytest.mark.parametrize("parts", [(0, 0), ("-0.25", 0), (0, -3), ("1.5", "-2.5")])
def test_numbers_pass_between_back_ends(source, parts, each_backend):
    with precision(backend=source):
        value = cdouble(*parts)
    assert cdouble(value) == cdouble(*parts)
    assert conj(value) == cdouble(parts[0], -exact(parts[1]))


def test_a_negative_zero_does_not_choose_the_branch(each_backend):
    assert sqrt(conj(cdouble(-4, 0))) == cdouble(0, 2)


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [("0.125", 2, "1.2e-01"), ("0.375", 2, "3.8e-01"), ("9.996", 3, "1.00e+01"), ("-2.5", 1, "-2e+00")],
)
def test_rounding_is_half_to_even(value, digits, text):
    assert rounded_text(to_rational(value), digits) == text


@pytest.mark.parametrize("text", ["0.1", "1e19", "-1/3", "80.385", "1.5e-30"])
def test_exact_text_reads_back(text):
    assert exact_text(to_rational(text)) == text
    assert round_to_bits(to_rational(text), 53) == mpq(float(Fraction(text)))
