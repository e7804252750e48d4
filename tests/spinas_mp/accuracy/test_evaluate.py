import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import BACKENDS, WW, amp2_at, close, general_point

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import (
    InputError,
    Point,
    PrecisionError,
    cdouble,
    evaluate,
    evaluate_process,
    exact,
    hardware_digits,
    ldouble,
    pi,
    precision,
    rotate_momentum,
    sqrt,
)
from spinas_mp.kinematics.recipes import threshold_p_in
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import rounded_text

ALL_BACKENDS = (*BACKENDS, "flint")
PROCESSES = [x.process for x in STANDARD_MODEL.processes()]


def at(p_in, cos="0.35"):
    return Point.centre_of_momentum(p_in, cos)


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_a_cancellation_is_overcome_and_reported(backend):
    result = evaluate(lambda: (sqrt(1 + ldouble("1e-120")) - 1) * 3, 20, backend=backend)
    assert str(result) == "1.5000000000000000000e-120"
    assert result.proven == (backend == "flint") and 115 < result.digits_lost < 125 < result.working_digits


@pytest.mark.parametrize("tiny", ["1e-100", "1e-700", "1e-3000"])
def test_a_term_lost_at_two_precisions_does_not_pass_for_zero(tiny):
    assert close(evaluate(lambda: 1 + ldouble(tiny) - 1, 10).value, tiny, 10)


@pytest.mark.parametrize("power", [900, 30_000])
def test_a_lost_term_does_not_pass_for_convergence(power):
    assert (
        str(evaluate(lambda: 1 + ((1 + ldouble(f"1e-{power}")) - 1) * ldouble(f"1e{power}"), 5))
        == "2.0000e+00"
    )


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_noise_is_reported_as_zero_with_its_bound(backend):
    result = evaluate(lambda: sqrt(ldouble(2)) ** 2 - 2 + (sqrt(ldouble(7)) ** 2 - 7), 30, backend=backend)
    assert (str(result), result.value) == ("0", 0) and 0 < result.bound < mpmath.mpf("1e-50")


@pytest.mark.parametrize("backend", ALL_BACKENDS)
@pytest.mark.parametrize(
    ("value", "text"), [("0.125", "1.2e-01"), ("0.135", "1.4e-01"), ("-0.145", "-1.4e-01")]
)
def test_exact_ties_round_to_even(backend, value, text):
    assert str(evaluate(lambda: sqrt(ldouble(3)) ** 2 / 3 * ldouble(value), 2, backend=backend)) == text
    assert str(evaluate(lambda: ldouble("0.125") + ldouble("1e-300"), 2, backend=backend)) == "1.3e-01"


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_inputs_may_be_rounded_inside_the_function(backend):
    def amplitude(number):
        process = sm.process("e- mu- > e- mu-", mmu=number("0.1"), sw=number("0.47"))
        process.set_momenta(at(number("250.1"), 1 - number("1e-40")))
        return process.amp(1, 1, 1, 1)

    rounded, kept = (evaluate(lambda x=x: amplitude(x), 20, backend=backend) for x in (ldouble, exact))
    assert str(rounded) == str(kept) and rounded.working_digits < 10_000
    turned = evaluate(lambda: rotate_momentum((1, 0, 0, 1), (0, 1, 0), ldouble(pi))[1], 10, backend=backend)
    assert str(turned) == "0"


def test_raw_momenta_serve_while_they_have_the_digits():
    process = sm.process(WW)
    with precision(120):
        process.set_momenta(*general_point(250).momenta(process.setup.masses))
    assert str(evaluate(process.amp2, 30)) == str(evaluate_process(sm.process(WW), general_point(250)).amp2)
    with pytest.raises(InputError, match=r"off shell.*Point.projected"):
        evaluate(process.amp2, 110)


def test_complex_values_and_containers():
    results = evaluate(lambda: {"z": cdouble(1, "-1e-40") / 3, "n": Fraction(1, 7)}, 3)
    assert {key: str(x) for key, x in results.items()} == {"z": "3.33e-01 - 3.33e-41j", "n": "1.43e-01"}


def test_failures_are_errors_with_a_cause():
    noise = Random(0)
    with pytest.raises(PrecisionError, match="cap of 2000"):
        evaluate(lambda: ldouble(noise.randrange(10**9)), 30, max_digits=2000)
    for function, digits, cause in (
        (lambda: 0.1, 30, "float"),
        (lambda: evaluate(pi, 5), 30, "only 5 digits"),
        (lambda: ldouble(1), 10**9, "limit"),
        (lambda: mpmath.exp(-(10**9)), 30, "too small"),
        (lambda: 1 / ldouble(0), 30, "pole"),
        (lambda: mpmath.nan, 30, "pole"),
    ):
        with pytest.raises(InputError, match=cause):
            evaluate(function, digits)


def test_threads_get_their_own_digits_and_results_pickle_whole():
    with ThreadPoolExecutor(4) as threads:
        results = list(threads.map(lambda n: evaluate(lambda: mpmath.zeta(2) * 6, n), [20, 200] * 10))
    with precision(220):
        for result in pickle.loads(pickle.dumps(results)):
            assert str(result) == rounded_text(to_rational((pi * pi)()), result.digits)
            assert close(result.value, pi * pi, result.digits - 1)


def test_other_threads_cannot_disturb_an_evaluation():
    def work(number):
        process = sm.process("z z > w+ w-", mh=100 + number % 4)
        process.set_momenta(at(250))
        return str(evaluate(process.amp2, 20 + 180 * (number % 2)))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as threads:
            assert list(threads.map(work, range(24))) == [work(number) for number in range(4)] * 6
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("p_in", [250, "1e19"])
def test_ww_has_the_same_digits_everywhere(p_in):
    process = sm.process(WW)
    texts = {str(evaluate_process(process, at(p_in), 50, backend=name).amp2) for name in ALL_BACKENDS}
    texts.add(str(evaluate(lambda: amp2_at(process, at(p_in)), 50)))
    assert texts == {rounded_text(to_rational(str(evaluate_process(process, at(p_in), 200).amp2)), 50)}


def test_ten_thousand_digits():
    texts = {
        str(evaluate_process(sm.process(WW), at(250), 10_000, backend=name).amp2)
        for name in ("gmpy2", "flint")
    }
    assert [len(text) for text in texts] == [10_005]


def test_ordinary_energies_need_at_most_three_evaluations(monkeypatch):
    process, calls = sm.process("g g > g g"), []
    compute = process.compute
    monkeypatch.setattr(process, "compute", lambda momenta: calls.append(1) or compute(momenta))
    for run, most in (
        (lambda: evaluate_process(process, at(250), 50), 2),
        (lambda: evaluate_process(process, at(250), 50, by_helicity=True, amplitudes=True), 3),
        (lambda: evaluate(lambda: amp2_at(process, at(250)), 50), 2),
        (lambda: evaluate(lambda: process.amp(2, 2, 2, 2), 50), 3),
    ):
        calls.clear()
        run()
        assert 2 <= len(calls) <= most


@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_suppressed_helicities_are_right_and_vanishing_ones_are_zero(method):
    process = sm.process("e- e+ > a a", method=method, me="1e-20")
    squares = evaluate_process(process, at("1e19"), 20, by_helicity=True).squares
    proven = evaluate_process(
        sm.process("e- e+ > a a", me="1e-20"), at("1e19"), 20, by_helicity=True, backend="flint"
    ).squares
    assert {h: str(x) for h, x in squares.items()} == {h: str(x) for h, x in proven.items()}
    assert 0 < squares[-1, -1, 2, 2].value < mpmath.mpf("1e-150") * squares[-1, 1, -2, 2].value
    assert str(squares[-1, 1, 2, 2]) == "0" and squares[-1, 1, 2, 2].bound < mpmath.mpf("1e-400")


@pytest.mark.parametrize("backend", ["gmpy2", "flint"])
@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_a_pole_hidden_by_rounding_is_not_a_number_or_a_zero(method, backend):
    with pytest.raises(InputError, match="pole"):
        evaluate_process(
            sm.process(WW, method=method),
            at(250, 1).rotated((1, 2, 3), 1).boosted(("0.1", "0.2", "0.3")),
            backend=backend,
        )


@pytest.mark.parametrize("method", ["constructive", "feynman"])
@pytest.mark.parametrize(
    "point", [at(250).rotated((0, 1, 0), pi), at(250).rotated((1, 1, 0), 1).rotated((1, 1, 0), -1)], ids=repr
)
def test_balls_that_straddle_the_z_axis_still_hold_the_value(method, point):
    process = sm.process(WW, method=method)
    result = evaluate_process(process, point, 30, backend="flint", by_helicity=True)
    true = evaluate_process(process, at(250), 60, by_helicity=True)
    for proven, value in ((result.amp2, true.amp2), *zip(result.squares.values(), true.squares.values())):
        assert proven.proven and proven.lower <= value.value <= proven.upper


def estimated_equals_proven(name, excess, cos, method, seed):
    process = sm.process(name, method=method)
    with precision(80, backend="gmpy2"):
        threshold = threshold_p_in([ldouble(mass) for mass in process.setup.masses])
        p_in = exact(rounded_text(to_rational(threshold + ldouble(10) ** excess), 30, "up"))
    point = at(p_in, cos).transformed(*(general_point(seed=seed).steps if seed else ()))
    estimated = evaluate_process(process, point, 30, by_helicity=True)
    proven = evaluate_process(sm.process(name), point, 30, backend="flint", by_helicity=True)
    assert proven.amp2.proven and str(estimated.amp2) == str(proven.amp2)
    assert list(map(str, estimated.squares.values())) == list(map(str, proven.squares.values()))


EVERYWHERE = given(
    st.sampled_from(PROCESSES),
    st.integers(-20, 19),
    st.one_of(
        st.fractions(Fraction(-99, 100), Fraction(99, 100), max_denominator=1000),
        st.builds(
            lambda sign, n: sign * (1 - Fraction(1, 10**n)), st.sampled_from([1, -1]), st.integers(3, 40)
        ),
    ),
    st.sampled_from(["constructive", "feynman"]),
    st.integers(0, 2),
)


@settings(max_examples=150)
@EVERYWHERE
def test_estimated_digits_equal_proven_ones(name, excess, cos, method, seed):
    estimated_equals_proven(name, excess, cos, method, seed)


@pytest.mark.sweep
@settings(max_examples=3000)
@EVERYWHERE
def test_estimated_digits_equal_proven_ones_at_length(name, excess, cos, method, seed):
    estimated_equals_proven(name, excess, cos, method, seed)


def test_hardware_formats_lose_the_same_digits():
    kept = hardware_digits(lambda: (1 + ldouble("1e-10")) - 1)
    assert kept["float"] == 0 and all(
        abs(kept[name] - left) < 1.5 for name, left in (("double", 6), ("long double", 9.3), ("quad", 24))
    )


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_long_inputs_leave_room_for_a_helicity_that_is_exactly_zero(backend):
    process = sm.process("e- e+ > a a", me=0)
    long = at("250." + "1234567" * 86, "0." + "3512345" * 100)
    got, near = (
        evaluate_process(process, point, 20, backend=backend, by_helicity=True).squares
        for point in (long, at("250." + "1234567" * 5, "0." + "3512345" * 5))
    )
    assert list(map(str, got.values())) == list(map(str, near.values())) and "0" in map(str, got.values())


@pytest.mark.parametrize("backend", ALL_BACKENDS)
def test_an_interference_may_be_negative_or_vanish(backend):
    def amp2(name, digits=20):
        return evaluate_process(sm.process(name), at(100), digits, backend=backend).amp2

    mixed, *others = (amp2(f"u u~ > u u~ QED^2=={power}") for power in (2, 0, 4))
    with precision(30):
        assert mixed < 0 and close(mixed + sum(others), amp2("u u~ > u u~").value, 19)
    assert str(amp2("u u~ > c c~ QED^2==2")) == "0"  # an octet does not interfere with a singlet
