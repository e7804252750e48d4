"""The physics of docs/high-energy.md."""

import itertools
import runpy

import pytest
from support import ROOT, WW, close

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import Point, evaluate_process, exact, ldouble, precision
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


SCHEMES = runpy.run_path(str(ROOT / "tools" / "width_schemes.py"))
PAIRS, SCATTERING = SCHEMES["PROCESSES"]


@pytest.mark.parametrize("name", [PAIRS, SCATTERING])
def test_complex_masses_keep_the_cancellation_out_to_1e12_gev(name):
    middle, high, highest = SCHEMES["amp2"](name, "complex", ["1e4", "1e9", "1e12"], digits=12)
    assert close(highest.value, high.value, 5) and 0.8 < highest / middle < 1.2
    assert highest.digits_lost > 15  # the terms are that much larger


@pytest.mark.parametrize("scheme", ["timelike", "fixed"])
def test_plain_widths_make_boson_scattering_grow_as_e4_and_say_so(scheme):
    high, highest = SCHEMES["amp2"](SCATTERING, scheme, ["1e9", "1e12"])
    assert close(highest / high, 10**12, 3)
    process = sm.process(SCATTERING, width_scheme=scheme, **SCHEMES["PARAMETERS"])
    process.set_momenta(*SCHEMES["boson_scattering"](exact("1e6")))
    assert "--width-scheme complex" in evaluate_process(process, digits=4).notes[-1]


@pytest.mark.parametrize("method", ["constructive", "feynman"])
def test_a_complex_z_mass_keeps_longitudinal_ww_bounded(method):
    process = sm.process(WW, method=method, wz="2.49", width_scheme="complex")
    assert power_of_energy(lambda p_in: at(process, p_in).amp(*LONGITUDINAL)) == pytest.approx(0, abs=1e-9)
