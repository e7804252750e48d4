import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest
from gmpy2 import mpq
from support import ROOT, WW

import sm
from spinas_mp import Point, evaluate_process
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import read_rational, round_to_bits
from spinas_mp.tables.export.formats import export
from spinas_mp.tables.format import read_table

FIXTURE = ROOT / "tests" / "data" / "golden-v1.json"
TYPES = {"float": 24, "double": 53, "long-double": 64, "quad": 113}
CPP_TYPES = {"float": 24, "double": 53, "long double": 64, "__float128": 113}
# Three long doubles carry a number of any type out exactly, with no library for quad.
SHOW = """
#include <cstdio>
template <class T> void show(T x) {
    long double a = (long double)x, b = (long double)(x - a), c = (long double)(x - a - b);
    std::printf("%La,%La,%La ", a, b, c);
}
"""


def compiled_output(compiler, *arguments):
    if shutil.which(compiler) is None:
        pytest.skip(f"{compiler} is not installed")
    subprocess.run([compiler, "-Wall", "-Werror", *arguments, "-o", "program"], check=True)
    return subprocess.run(["./program"], check=True, capture_output=True, text=True).stdout.split()


def cpp_values(expressions, *flags):
    calls = "".join(f"show({x});" for x in expressions)
    Path("main.cpp").write_text(f'#include "a.h"\n{SHOW}int main() {{ {calls} }}\n')
    words = compiled_output("g++", "-std=c++17", *flags, "main.cpp")
    return [sum(map(read_rational, word.split(","))) for word in words]


def rounded(texts, bits):
    return [round_to_bits(read_rational(str(text)), bits) for text in texts]


@pytest.fixture(scope="module")
def top_pair():
    """The fixture's last point to 60 digits: amp2, a square, an amplitude's parts and gs."""
    table = read_table(FIXTURE)
    process = sm.process("g g > t t~", **{x: table["parameters"]["inputs"][x] for x in ("gs", "mt")})
    point = Point.from_definition(table["points"][2]["definition"])
    result = evaluate_process(process, point, 60, by_helicity=True, amplitudes=True)
    label = tuple(table["points"][2]["helicities"][3]["helicities"])
    parts = result.amplitudes[label]["T(2,1;3,4)"].parts
    return [result.amp2, result.squares[label], *(part.text for part in parts), "1.23"]


def test_the_spinas_header_keeps_every_digit_in_each_type(cli):
    cli("golden", "generate", "e- e+ > w+ w-", "--p-in", "1000/3", "--by-helicity", "-o", "a.json")
    cli("golden", "export", "a.json", "--format", "cpp", "-o", "a.h")
    process, point = sm.process("e- e+ > w+ w-"), Point.centre_of_momentum("1000/3", "0.95")
    true, label = evaluate_process(process, point, 60, by_helicity=True, amplitudes=True), (-1, 1, 2, 0)
    wanted = {
        "data[0]": true.amp2,
        "data_m1_p1_m2_0[0]": true.squares[label],
        "amp_m1_p1_m2_0[0][0][0]": true.amplitudes[label][""].parts[0].text,
        "p_in": "1000/3",
        "parameters::sw": "0.474",
    }
    for name, bits in CPP_TYPES.items():
        got = cpp_values([f"golden::{x}" for x in wanted], f"-DGOLDEN_LDOUBLE={name}")
        assert got == rounded(wanted.values(), bits), name


def test_the_spinas_header_keeps_values_beyond_the_range_of_double(cli):
    cli("golden", "generate", "e- e+ > mu- mu+", "--p-in", 250, "--set", "e=1e-100", "-o", "a.json")
    cli("golden", "export", "a.json", "--format", "cpp", "-o", "a.h")
    stored = read_table("a.json")["points"][0]["amp2"]
    assert 0 < read_rational(stored) < mpq(10) ** -390
    assert cpp_values(["golden::data[0]"], "-DGOLDEN_LDOUBLE=__float128") == rounded([stored], 113)


@pytest.mark.parametrize("name", TYPES)
def test_hex_floats_compile_with_the_flags_that_they_name(name, top_pair, cli):
    run = cli("golden", "export", FIXTURE, "--format", "cpp-hex", "--type", name, "-o", "a.h")
    flags = re.findall(r"-fext[\w-]+", Path("a.h").read_text())
    assert flags == re.findall(r"-fext[\w-]+", run.err)
    members = "amp2", "helicity_amp2[3]", "amplitudes[3][1][0]", "amplitudes[3][1][1]"
    expressions = [*(f"golden::points[2].{x}" for x in members), "golden::parameters::gs"]
    assert cpp_values(expressions, *flags) == rounded(top_pair, TYPES[name])


@pytest.mark.parametrize("name", TYPES)
def test_hex_floats_are_correctly_rounded_even_from_a_short_table(name, cli):
    cli("golden", "generate", WW, "--p-in", 250, "--cos", "0.35", "--digits", 10, "-o", "a.json")
    header = cli("golden", "export", "a.json", "--format", "cpp-hex", "--type", name).out
    true = evaluate_process(sm.process(WW), Point.centre_of_momentum(250, "0.35"), 60).amp2
    assert [to_rational(re.findall(r"0x[0-9a-f]+p[-+]\d+", header)[-1])] == rounded([true], TYPES[name])


@pytest.mark.parametrize("name", TYPES)
def test_the_fortran_module_is_correctly_rounded(name, top_pair, cli):
    cli("golden", "export", FIXTURE, "--format", "fortran", "--type", name, "-o", "golden.f90")
    Path("main.f90").write_text(
        "program main\nuse golden\nprint *, id(3), ' ', colour_structures(2)\n"
        "print '(es70.55e3)', amp2(3), helicity_amp2(4, 3), amplitudes(2, 4, 3), par_gs\nend\n"
    )
    identifier, colour, *numbers = compiled_output("gfortran", "-std=f2008", "golden.f90", "main.f90")
    assert (identifier, colour) == ("p250_seed0_1", "T(2,1;3,4)")
    assert rounded(numbers, TYPES[name]) == rounded(top_pair, TYPES[name])


def test_npz(cli):
    numpy = pytest.importorskip("numpy")
    cli("golden", "export", FIXTURE, "--format", "npz", "-o", "a.npz")
    points = read_table(FIXTURE)["points"]
    with numpy.load("a.npz") as arrays:
        assert list(arrays["amp2"]) == [float(Fraction(x["amp2"])) for x in points]
        assert arrays["momenta"].shape == (len(points), 4, 4)
        assert arrays["amplitudes"].shape == (len(points), 16, 2)


@pytest.mark.parametrize(
    ("file_format", "names"),
    [
        ("cpp", ["for", "x { evil"]),
        ("cpp-hex", ["for", "xor", "co_await", "linux", "NULL", "sin", "y1f", "time", "main", "1a", "é"]),
        ("fortran", ["wp", "Amplitudes", "selected_real_kind", "par_mw", "a" * 32, "x\nend"]),
    ],
)
def test_a_name_that_would_not_compile_is_refused(file_format, names, cli):
    for name in names:
        run = cli("golden", "export", FIXTURE, "--format", file_format, "--name", name)
        assert run.status == 2 and "cannot name" in run.err, name


def test_a_name_that_only_the_other_language_uses_compiles(cli):
    cli("golden", "export", FIXTURE, "--format", "cpp-hex", "--name", "amplitudes", "-o", "a.h")
    assert cpp_values(["amplitudes::masses[2]"]) == [173]
    cli("golden", "export", FIXTURE, "--format", "fortran", "--name", "for", "-o", "a.f90")
    Path("main.f90").write_text("program main\nuse for\nprint *, point_count\nend\n")
    assert compiled_output("gfortran", "a.f90", "main.f90") == ["3"]


def test_a_models_parameters_compile_whatever_their_names(cli):
    table = read_table(FIXTURE)
    names = ["new", "real", "EOF", "MT", "a-b", "amb", "2x", "x" * 80, "x" * 81]
    table["parameters"]["derived"].update({name: f"{n}.{'0' * 29}e+00" for n, name in enumerate(names, 1)})
    Path("a.h").write_bytes(export(table, "cpp-hex"))
    assert cpp_values(f"golden::parameters::{x}" for x in ("new_2", "MT", "mt", "amb_2")) == [1, 4, 173, 6]
    Path("a.f90").write_bytes(export(table, "fortran"))
    Path("main.f90").write_text("program main\nuse golden\nprint *, int(par_mt), int(par_MT_2)\nend\n")
    assert compiled_output("gfortran", "-std=f2008", "a.f90", "main.f90") == ["173", "4"]
