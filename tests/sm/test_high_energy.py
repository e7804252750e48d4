"""The physics of docs/high-energy.md."""

import itertools

import pytest
from support import WW, close

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import Point, ldouble, precision
from spinas_mp.numeric.numbers import apply

LONGITUDINAL = (0, 0, 0, 0)
COS = "0.35"


@pytest.fixture(autouse=True)
def many_digits():
    with precision(250, backend="gmpy2"):
        yield


def at(process, p_in):
    process.set_momenta(Point.centre_of_momentum(p_in, COS))
    return process


def power_of_energy(size, low=10**10, high=10**19):
    return float(apply("log", abs(size(high) / size(low))) / apply("log", ldouble(high) / low))


def goldstone_amplitude():
    """φ⁺φ⁻ → φ⁺φ⁻ in the unbroken theory: the quartic coupling, and W³ and B between scalar currents."""
    e, sw, mw, mh = map(ldouble, ("0.31333", "0.474", "80.385", "125"))
    s, t, u = 1, (ldouble(COS) - 1) / 2, -(1 + ldouble(COS)) / 2
    quartic, gauge = (mh * e / (2 * mw * sw)) ** 2 / 2, (e / sw) ** 2 / 4 + e**2 / (1 - sw**2) / 4
    return -4 * quartic + gauge * ((u - t) / s + (u - s) / t)


def test_diagrams_grow_as_e4_the_gauge_sum_as_e2_and_the_total_not_at_all():
    process = sm.process(WW, method="feynman")
    column = process.setup.helicities[LONGITUDINAL]
    gauge = [label for label in at(process, 250).terms() if not label.endswith(" h")]
    assert len(gauge) == 5

    def size(labels):
        return lambda p_in: sum(at(process, p_in).terms()[label][0][column] for label in labels)

    assert [power_of_energy(size([label])) for label in gauge] == pytest.approx([4] * 5)
    assert power_of_energy(size(gauge)) == pytest.approx(2)
    assert power_of_energy(size(list(process.terms()))) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_longitudinal_ww_approaches_goldstone_limit(method):
    process = sm.process(WW, method=method)
    scaled = [
        (at(process, 10**n).amp(*LONGITUDINAL) - goldstone_amplitude()) * 10 ** (2 * n) for n in range(6, 20)
    ]
    assert all(close(a, b, 6) for a, b in itertools.pairwise(scaled)) and 1 < abs(scaled[-1]) < 10**6


def test_without_the_higgs_the_growth_returns():
    process = sm.process(WW, exchange=["a", "z"])
    assert power_of_energy(lambda p_in: at(process, p_in).amp(*LONGITUDINAL)) == pytest.approx(2)


def assert_bounded(listings):
    for listing in listings:
        process = sm.process(listing.process)
        low, high = at(process, 10**12).squares(), at(process, 10**19).squares()
        assert all(b <= a * ldouble("1.001") or b < ldouble("1e-300") for a, b in zip(low, high)), listing


def test_no_helicity_amplitude_of_the_papers_processes_grows():
    assert_bounded([x for x in STANDARD_MODEL.processes() if x.alias])


@pytest.mark.sweep
def test_no_helicity_amplitude_grows():
    assert_bounded(STANDARD_MODEL.processes())
