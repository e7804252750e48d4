import cmath
import json
import math
from pathlib import Path
from random import Random

import pytest
from support import ROOT

from spinas_mp.tables.format import read_table
from spinas_mp.testing import assert_matches_golden

TOPS = ROOT / "tests" / "data" / "golden-v1.json"  # g g > t t~, with two colour structures


def records(phase, path=TOPS):
    """The table's amplitudes in double, times phase(number of the point, helicities, colour structure)."""
    return [
        {
            "id": point["id"],
            "amp2": float(point["amp2"]),
            "helicities": [
                {
                    "helicities": x["helicities"],
                    "amplitudes": {
                        colour: complex(*map(float, z)) * phase(number, x["helicities"], colour)
                        for colour, z in x["amplitudes"].items()
                    },
                }
                for x in point["helicities"]
            ],
        }
        for number, point in enumerate(read_table(path)["points"])
    ]


def convention(phase, path=TOPS):
    return assert_matches_golden(path, records(phase, path), min_digits=13, phases=True).phases


def random_phase(*key):
    return cmath.exp(2j * math.pi * Random(str(key)).random())


def test_the_tables_own_phases_are_named_as_such():
    assert str(convention(lambda n, h, colour: 1)) == "phases: the table's"


def test_a_fixed_convention_is_reported():
    found = convention(lambda n, h, colour: cmath.exp(0.3j) * (1j if h[0] > 0 else 1) * -h[3])
    assert (found.overall, found.states, found.varying) == ("exp(0.3000 i)", {(1, 2): "i", (4, 1): "-1"}, "")
    assert "i for helicity 2 of leg 1" in str(found)


def test_an_overall_phase_may_vary_from_point_to_point():
    found = convention(lambda n, h, colour: random_phase(n) * -h[2])
    assert (found.states, found.varying) == ({(3, 1): "-1"}, "overall")


@pytest.mark.parametrize("process", ["g g > g g", "e- e+ > w+ w-", "u d~ > w+ a", "ve ve~ > z z"])
def test_any_phase_of_any_state_is_a_convention(process, cli):
    """Vanishing amplitudes leave square roots to choose, and suppressed ones must not spoil the large."""
    cli("golden", "generate", process, "--p-in", 250, "--random", 2, "--by-helicity", "-o", "a.json")
    found = convention(lambda n, h, colour: math.prod(random_phase(n, *x) for x in enumerate(h)), "a.json")
    assert found.varying == "states" and found.tested > 0


@pytest.mark.parametrize(
    "phase",
    [
        lambda n, h, colour: -1 if h[0] == h[1] == 2 else 1,
        lambda n, h, colour: -1 if colour == "T(1,2;3,4)" else 1,
        lambda n, h, colour: cmath.exp(1e-9j * (h == [2, -2, 1, 1])),
    ],
    ids=["of two legs together", "of a colour structure", "tiny, of one amplitude"],
)
def test_any_other_phase_fails(phase, cli):
    Path("r.json").write_text(json.dumps(records(phase), default=lambda z: [z.real, z.imag]))
    arguments = "compare", TOPS, "r.json", "--min-digits", 13, "--search-time", 0
    assert cli(*arguments).status == 0 and "FAIL: 3 of 3" in cli(*arguments, "--phases").out


def test_phases_need_amplitudes_on_both_sides(cli):
    Path("r.json").write_text(json.dumps({x["id"]: x["amp2"] for x in read_table(TOPS)["points"]}))
    run = cli("compare", TOPS, "r.json", "--phases")
    assert run.status == 2 and "re[" in run.err
    cli("golden", "generate", "g g > t t~", "--p-in", 250, "--cos", "0.35", "-o", "a.json")
    run = cli("compare", "a.json", TOPS, "--phases")
    assert run.status == 2 and "--by-helicity" in run.err
