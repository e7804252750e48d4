import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from support import ROOT, WW, close

import sm
from spinas_mp import Point, evaluate_process
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import round_to_bits
from spinas_mp.tables.format import read_table

FIXTURE = ROOT / "tests" / "data" / "golden-v1.json"


def compiled_output(compiler, *arguments):
    if shutil.which(compiler) is None:
        pytest.skip(f"{compiler} is not installed")
    subprocess.run([compiler, "-Wall", "-Werror", *arguments, "-o", "program"], check=True)
    return subprocess.run(["./program"], check=True, capture_output=True, text=True).stdout.split()


def test_the_spinas_header_has_the_papers_angles_and_labels(cli):
    cli("golden", "generate", "e- e+ > w+ w-", "--p-in", 250, "--by-helicity", "-o", "a.json")
    cli("golden", "export", "a.json", "--format", "cpp", "-o", "a.h")
    Path("main.cpp").write_text(
        '#include <cstdio>\ntypedef long double ldouble;\n#include "a.h"\n'
        'void show(const ldouble data[20]) { std::printf("%.20Le ", data[0]); }\n'
        "int main() { show(golden::data); show(golden::data_m1_p1_m2_0); }\n"
    )
    true = evaluate_process(
        sm.process("e- e+ > w+ w-"), Point.centre_of_momentum(250, "0.95"), by_helicity=True
    )
    total, one = compiled_output("g++", "main.cpp")
    assert close(total, true.amp2.value, 15) and close(one, true.squares[-1, 1, 2, 0].value, 15)


@pytest.mark.parametrize(
    ("name", "bits"), [("float", 24), ("double", 53), ("long-double", 64), ("quad", 113)]
)
def test_hex_floats_are_correctly_rounded_even_from_a_short_table(name, bits, cli):
    cli("golden", "generate", WW, "--p-in", 250, "--cos", "0.35", "--digits", 10, "-o", "a.json")
    header = cli("golden", "export", "a.json", "--format", "cpp-hex", "--type", name).out
    true = to_rational(str(evaluate_process(sm.process(WW), Point.centre_of_momentum(250, "0.35"), 60).amp2))
    assert to_rational(re.findall(r"0x[0-9a-f]+p[-+]\d+", header)[-1]) == round_to_bits(true, bits)
    Path("main.cpp").write_text(
        header.replace("#pragma once", "")
        + '#include <cstdio>\nint main() { std::printf("%.9f", double(golden::points[0].amp2)); }'
    )
    assert close(compiled_output("g++", "main.cpp")[0], true, 6)


@pytest.mark.parametrize("name", ["double", "quad"])
def test_the_fortran_module_compiles(name, cli):
    cli("golden", "export", FIXTURE, "--format", "fortran", "--type", name, "-o", "golden.f90")
    Path("main.f90").write_text(
        "program main\nuse golden\nprint *, id(2), ' ', amp2(2), momenta(0, 3, 2), helicity_amp2(1, 2)\nend\n"
    )
    point, (identifier, *numbers) = (
        read_table(FIXTURE)["points"][1],
        compiled_output("gfortran", "-std=f2008", "golden.f90", "main.f90"),
    )
    wanted = (point["amp2"], point["momenta"][2][0], point["helicities"][0]["amp2"])
    assert identifier == point["id"] and all(
        close(x, y, 15 if name == "double" else 29) for x, y in zip(numbers, wanted, strict=True)
    )


def test_npz(cli):
    numpy = pytest.importorskip("numpy")
    cli("golden", "export", FIXTURE, "--format", "npz", "-o", "a.npz")
    points = read_table(FIXTURE)["points"]
    with numpy.load("a.npz") as arrays:
        assert list(arrays["amp2"]) == [float(Fraction(x["amp2"])) for x in points]
        assert arrays["momenta"].shape == (len(points), 4, 4) and arrays["amplitudes"].shape == (
            len(points),
            16,
            2,
        )


def test_a_name_stays_a_name(cli):
    assert cli("golden", "export", FIXTURE, "--format", "cpp-hex", "--name", "x { evil").status == 2
