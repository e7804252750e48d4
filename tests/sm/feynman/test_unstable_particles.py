"""MadGraph's values for up to eight legs, and the gauge invariance of the complex-mass scheme."""

import json

import pytest
from support import SHARED, amp2_at, close, general_point, shared

import sm
from spinas_mp import Point, evaluate_process, ldouble, precision
from spinas_mp.kinematics.sampling import point_at

WIDTHS = {"wz": "2.44", "ww": "2.05", "wh": "0.006", "wt": "1.49"}
_FILE = SHARED / "models" / "references.jsonl"
_LINES = _FILE.read_text().splitlines() if _FILE.exists() else []
ROWS = [row for row in (json.loads(line, parse_float=str) for line in _LINES) if row["model"] == "sm"]


@pytest.mark.filterwarnings("ignore:the card")
@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["process"])
def test_madgraph_values(row):
    process = sm.process(
        row["process"], card=shared(row["card"]), width_scheme=row["width_scheme"], method="feynman"
    )
    with precision(30, backend="gmpy2"):
        for point in row["points"]:
            exact_point = Point.projected(
                point["momenta"], process.setup.masses, incoming=process.setup.incoming
            )
            assert close(amp2_at(process, exact_point), point["amp2"], 10)


@pytest.mark.parametrize("name", ["u d~ > e+ ve a", "g g > b b~ e+ ve mu- vm~"])
def test_only_complex_masses_keep_the_ward_identity(name):
    def violation(scheme):
        process = sm.process(name, width_scheme=scheme, method="feynman", me=0, mmu=0, **WIDTHS)
        process.set_momenta(general_point(200, process.setup.outgoing))
        leg = [x.name in "ag" for x in process.setup.legs].index(True) + 1
        shifted, plain = process.compute_ward(process.momenta(), leg), process.amplitudes()
        return max(abs(x) for row in shifted for x in row) / max(abs(x) for row in plain for x in row)

    with precision(60, backend="gmpy2"):
        assert violation("complex") < ldouble("1e-50") and violation("fixed") > ldouble("1e-12")


@pytest.mark.parametrize("name", ["e+ e- > mu- vm~ u d~", "u u > d d e+ ve mu+ vm QCD=0"])
def test_complex_masses_keep_the_cancellation_at_high_energy(name):
    """At fixed angles, amp2 falls as the power of the energy that its dimension gives."""
    light = dict.fromkeys(("me", "mmu", "mu", "md"), 0)
    process = sm.process(name, width_scheme="complex", method="feynman", **light, **WIDTHS)
    legs = len(process.setup.legs)
    with precision(120, backend="gmpy2"):
        low, high = (
            amp2_at(process, point_at(p, "0.35", legs - 2)) * p ** (2 * legs - 8) for p in (10**8, 10**12)
        )
    assert close(high, low, 6)


@pytest.mark.parametrize("backend", ["mpmath", "flint"])
def test_eight_legs_have_the_same_digits_on_every_back_end(backend):
    light = dict.fromkeys(("me", "mmu", "mb"), 0)
    process = sm.process(
        "e+ e- > b b~ mu+ vm mu- vm~", width_scheme="complex", method="feynman", **light, **WIDTHS
    )
    fast, other = (
        evaluate_process(process, general_point(400, 6), 30, backend=x).amp2 for x in ("gmpy2", backend)
    )
    assert str(fast) == str(other) and other.proven == (backend == "flint")
