import cmath
import pickle

import mpmath
import pytest
from gmpy2 import mpq

from spinas_mp import InputError, conj, evaluate, exact, pi, sqrt
from spinas_mp.numeric.elementary import FUNCTIONS

ALL_BACKENDS = ("mpmath", "gmpy2", "flint")
ROOT_TWO = sqrt(exact(2))


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_a_sum_of_3000_roots(backend):
    total = sum(sqrt(exact(k)) for k in range(1, 3001))
    with mpmath.workdps(40):
        wanted = mpmath.nstr(mpmath.fsum(mpmath.sqrt(k) for k in range(1, 3001)) / 10**5, 25)
    assert str(evaluate(total, 25, backend=backend)) == f"{wanted}e+05"


def test_deep_and_widely_shared_constants_compare_print_and_pickle():
    def built():
        x = ROOT_TWO
        for _ in range(1500):
            x = (x + 2 / x) / 2
        return x

    x = built()
    assert x == built() == pickle.loads(pickle.dumps(x)) and hash(x) == hash(built()) and x != x + 1
    assert len(str(x)) < 5000 and (x - ROOT_TWO).is_zero


def test_zeros_and_rationals_survive_complex_arithmetic():
    i, z = exact(1j), exact("3-4j")
    assert i * i == -1 and z * conj(z) == 25 and abs(z) == 5 and (z / z).rational == 1
    assert not (i * ROOT_TWO).real and (i * ROOT_TWO * i).is_real and sqrt(exact(-4)) == 2 * i
    assert (exact("27/8") ** mpq(-2, 3)).rational == mpq(4, 9) and not (exact(0) ** pi)


@pytest.mark.parametrize(
    ("text", "value"), [("1.5-2j", 1.5 - 2j), ("(3 + 4i)", 3 + 4j), ("-i", -1j), ("1e-3+2e+3j", 1e-3 + 2e3j)]
)
def test_complex_text(text, value):
    assert exact(text) == exact(value)


def test_comparisons_do_not_follow_noise():
    square = ROOT_TWO * ROOT_TWO
    assert square <= 2 <= square and not square < 2 and not square > 2
    assert square + exact("1e-400") > 2 and sqrt(2 - square).is_real
    with pytest.raises(InputError, match="complex"):
        max(exact(1j), exact(1))


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() & vars(cmath).keys()))
def test_functions_have_the_branch_cuts_of_cmath(name):
    for x in (0.3, -0.6, 2.5, -2.5, 0.4 + 1.5j, -3 - 0.2j, -1.5 + 2j, 2j, complex(0, -2), 0.5j):
        wanted = getattr(cmath, name)(x)
        value = FUNCTIONS[name](exact(x))
        assert cmath.isclose(complex(value), wanted, rel_tol=1e-14), x
        assert value.is_real or wanted.imag or x.imag, x


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_functions_give_all_their_digits(backend):
    sixth = (
        FUNCTIONS["asin"](exact("1/2")) * exact(2) ** pi / FUNCTIONS["exp"](pi * FUNCTIONS["log"](exact(2)))
    )
    assert str(evaluate(6 * sixth, 60, backend=backend)) == str(evaluate(pi, 60))


def test_a_high_power_does_not_swallow_a_small_term():
    huge = (1 + ROOT_TWO) ** 9000
    assert str(evaluate(huge + 1 - huge, 5)) == "1.0000e+00"
    with pytest.raises(InputError, match="too high"):
        exact(10) ** 10**9
