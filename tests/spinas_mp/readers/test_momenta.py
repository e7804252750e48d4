"""Momenta as people really save and paste them."""

import bz2
import io
import lzma
import re
import sys
import textwrap
from pathlib import Path

import pytest
from saves import SAVES
from support import close, general_point, json_lines, rows_of, shared

from spinas_mp import InputError, precision
from spinas_mp.kinematics.projection import Rounded
from spinas_mp.numeric.decimals import read_rational
from spinas_mp.readers.momenta import read_momenta

PROCESS = "u u~ > t t~"


def points(digits=17, masses=(0, 0, 173, 173)):
    with precision(40):
        return [rows_of(general_point(500, seed=seed).momenta(masses), digits) for seed in (1, 2)]


def table(row, head="", between=""):
    return head + between.join("".join(row(n, p) + "\n" for n, p in enumerate(point)) for point in points())


PLAIN = table(lambda n, p: " ".join(p))
LAYOUTS = {
    "numbered": table(lambda n, p: f"{n + 1} {' '.join(p)}"),
    "with masses": table(lambda n, p: f"{n} {' '.join(p)} 0.0", between="\n\n"),
    "madgraph": table(
        lambda n, p: "Event 0 Batch 0\n" * (n == 0) + f"  {n} {' '.join(p)}" + "\n  ME 1.0" * (n == 3)
    ),
    "standalone": table(
        lambda n, p: f"{n + 1} {' '.join(p)} 0.0", " Phase space point:\n ----------\nn E px py pz m\n"
    ),
    "commas": table(lambda n, p: ", ".join(p), "My run 7\nE,px,py,pz\n"),
    "tabs": table(lambda n, p: "\t".join(p), "# 2 points\n"),
    "energy last": table(lambda n, p: " ".join([*p[1:], p[0]]), "# px [GeV] py [GeV] pz [GeV] E [GeV]\n"),
    "mass last": table(lambda n, p: " ".join([*p, "0"]), "E px py pz m\n"),
    "spreadsheet": table(lambda n, p: ";".join(p).replace(".", ",")),
    "fortran": PLAIN.replace("e", "D"),
    "labelled": table(lambda n, p: f"p{n} = {' '.join(p)} GeV", "Run 2024 10 15\n2024-10-15\n4\n"),
    "lists": table(lambda n, p: f"[{', '.join(p)}],"),
    "one line each": "".join(" ".join(x for p in point for x in p) + "\n" for point in points()),
}


def evaluated(cli, content, *more):
    Path("points.txt").write_bytes(content if isinstance(content, bytes) else content.encode())
    return cli("eval", PROCESS, "--momenta", "points.txt", "--set=mt=173", "--set=mu=0", "--json", *more)


@pytest.mark.parametrize(
    "content", [*LAYOUTS.values(), *(save(PLAIN) for save in SAVES.values())], ids=[*LAYOUTS, *SAVES]
)
def test_momenta_in_any_layout_give_the_same_result(content, cli):
    plain = evaluated(cli, PLAIN)
    assert len(json_lines(plain.out)) == 2 and evaluated(cli, content).out == plain.out


def test_momenta_from_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(PLAIN.encode())))
    assert len(list(read_momenta("-", 4))) == 2


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(lambda n, p: " ".join([*p[1:], p[0]])), "px py pz E"),
        (table(lambda n, p: " ".join([*p, "0"])), "five columns"),
        (PLAIN + "1 0 0 1\n", "left over"),
        (PLAIN.replace(points()[0][1][2], "NaN"), "line 2.*not a finite number"),
        (PLAIN.replace(points()[0][1][2], "*****"), "line 2"),
        *((PLAIN + f"{bad} 0 0 {bad}\n" * 4 + PLAIN, "line 9") for bad in ("*****", "-nan(ind)", "#DIV/0!")),
        (
            "417.25 0 0 417.25\n417.25 0 0 -417.25\n417.25 -44.776 -175.84 -333.80\n"
            "417.25 44.776 175.84 333.80",
            "print at least 7",
        ),
        ("", "no momenta"),
        ("300,0,0,300\n300,0,0,(300)", "line 2.*negative number"),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not text"),
        (
            "\n".join(" ".join(p) for p in points(masses=(0, 0, 175, 175))[0]),
            "leg 3 has mass 175, and mass 173 is expected.*--set mt=175",
        ),
        ("\n".join(" ".join(p) for p in [*points()[0][:3], points()[1][3]]), "do not conserve"),
    ],
    ids=range(14),
)
def test_bad_momenta_are_refused_with_the_cause(content, cause, cli):
    run = evaluated(cli, content)
    assert run.status == 2 and re.search(cause, run.err.splitlines()[-1])


@pytest.mark.parametrize("digits", [6, 7, 11, 17])
def test_the_supported_digits_are_honest(digits, cli):
    def results(digits):
        return json_lines(
            evaluated(cli, "\n".join(" ".join(p) for point in points(digits) for p in point)).out
        )

    for rough, fine in zip(results(digits), results(30), strict=True):
        assert digits - 4 <= rough["supported_digits"] <= digits and close(
            rough["amp2"], fine["amp2"], rough["supported_digits"]
        )
        assert 0 < float(rough["shift"]) < 10.0 ** (5 - digits)


def test_a_massless_momentum_in_doubles_is_put_on_shell(cli):
    p = (249.0309493338232, 32.07181913680199, -212.10064225436406, -126.49557185391019)
    rows = [(p[0], 0, 0, p[0]), (p[0], 0, 0, -p[0]), p, (p[0], *(-x for x in p[1:]))]
    (result,) = json_lines(
        evaluated(cli, "\n".join(" ".join(map(repr, row)) for row in rows), "--set", "mt=0").out
    )
    assert 0 < float(result["shift"]) < 1e-12 and result["supported_digits"] >= 13


def values(records):
    return [[[read_rational(x) for x in p] for p in record] for record in records]


def read(tmp_path, content, legs=4):
    (tmp_path / "p").write_bytes(content if isinstance(content, bytes) else content.encode())
    return list(read_momenta(tmp_path / "p", legs))


def nested(number, opening="[", closing="]", between=", "):
    def listed(items):
        return opening + between.join(items) + closing

    return listed(listed(listed(map(number, p)) for p in point) for point in points())


MATHEMATICA = nested(lambda x: x.replace("e", "`17.*^").replace("^+", "^"), "{", "}")
PASTES = {
    "mathematica": "Out[3]//InputForm=\n" + MATHEMATICA,
    "mathematica wrapped": "p = " + textwrap.fill(MATHEMATICA, 70) + ";",
    "mathematica broken": "\\\n".join(re.findall(".{1,78}", MATHEMATICA)),
    "numpy repr": f"array({textwrap.fill(nested(str), 60)}, dtype=float128)",
    "numpy print": textwrap.fill(nested(str, between=" "), 75),
    "numpy scalars": nested("np.float64({})".format),
    "mpmath": nested("mpf('{}')".format, "(", ")"),
    "indexed": table(lambda n, p: f"P[{n}] = {' '.join(p)}"),
    "c++": table(lambda n, p: f"long double p{n}[4] = {{{'L, '.join(p)}L}};"),
    "fortran": table(lambda n, p: f"P(0:3,{n + 1}) = (/ {', '.join(p)} /)".replace("e", "d")),
    "touching": table(lambda n, p: "".join(x if x[0] == "-" else " " + x for x in p)),
    "keywords": table(lambda n, p: "leg {0}: px={2} py={3} pz={4} E={1} m=0".format(n, *p)),
    "dictionaries": table(lambda n, p: '{{"px": {1}, "py": {2}, "pz": {3}, "E": {0}}},'.format(*p)),
    "named tuple": table(lambda n, p: "(x,y,z,t)=({1},{2},{3},{0})".format(*p)),
    "pandas": ",E,px,py,pz\n"
    + "".join(f"{n},{row.replace(' ', ',')}\n" for n, row in enumerate(PLAIN.splitlines())),
    "fractions": table(lambda n, p: "{" + ", ".join(str(read_rational(x)) for x in p) + "},"),
    "under a banner": "*   *   * *   *   *\n* VERSION 3.5.7  2024-11-29 *\n GC_1 = 0.0E+00 -0.2E+00\n"
    + PLAIN,
    "xz": lzma.compress(PLAIN.encode()),
    "bzip2": bz2.compress(PLAIN.encode()),
}


@pytest.mark.parametrize("name", PASTES)
def test_a_paste_gives_the_momenta_digit_for_digit(name, tmp_path):
    assert values(x.momenta for x in read(tmp_path, PASTES[name])) == values(points())


@pytest.mark.parametrize("name", ["labelled", "mathematica", "numpy"])
def test_pasted_momenta_of_top_pairs(name, cli):
    run = cli("eval", "g g > t t~", "--momenta", shared(f"inputs/momenta-{name}.txt"), "--digits", 14)
    assert "amp2 = 6.8759969671003e-01" in run.out


def test_madgraphs_standalone_check_gives_a_point_and_its_value():
    (record,) = read_momenta(shared("inputs/standalone-right.txt"), 4)
    assert record.claimed == "0.43095632973197356" and Rounded.read(record.momenta).digits == 7


def saved(save, *arrays, **named):
    file = io.BytesIO()
    save(file, *arrays, **named)
    return file.getvalue()


def test_arrays_in_any_shape_give_the_same_momenta(tmp_path):
    numpy = pytest.importorskip("numpy")
    p = numpy.array(points(15), float)
    fields = numpy.rec.fromarrays([p[..., n] for n in (1, 2, 3, 0)], names="px,py,pz,E")
    for content in (
        *(saved(numpy.save, x) for x in (p, p.reshape(8, 4), p.reshape(2, 16), numpy.asfortranarray(p))),
        *(saved(numpy.save, x) for x in (p.astype(">f8"), numpy.array(points(15)), fields)),
        saved(numpy.savez_compressed, p, weights=[1, 2]),
        saved(numpy.savez, momenta=p, other=2 * p),
        saved(numpy.savez, E=p[..., 0], px=p[..., 1], py=p[..., 2], pz=p[..., 3]),
    ):
        assert values(x.momenta for x in read(tmp_path, content)) == values(points(15))
    assert [x.claimed for x in read(tmp_path, saved(numpy.savez, p=p, amp2=[0.5, 2]))] == ["0.5", "2.0"]


def test_single_precision_arrays_support_only_their_digits(cli):
    numpy = pytest.importorskip("numpy")
    rough = json_lines(evaluated(cli, saved(numpy.save, numpy.array(points(), "f4"))).out)
    for found, fine in zip(rough, json_lines(evaluated(cli, PLAIN).out), strict=True):
        assert 4 <= found["supported_digits"] <= 7 and close(
            found["amp2"], fine["amp2"], found["supported_digits"]
        )


def test_bad_arrays_are_refused_with_the_cause(tmp_path):
    numpy = pytest.importorskip("numpy")
    p = numpy.array(points(), float)
    for content, cause in (
        (saved(numpy.save, p[:, :3]), r"shape \(points, 4, 4\).*holds \(2, 3, 4\)"),
        (saved(numpy.savez, a=p, b=p), "one named 'momenta'"),
        (saved(numpy.save, numpy.roll(p, -1, 2)), "energy seems to come last"),
        (saved(numpy.save, p.astype(object)), "Python objects"),
        (saved(numpy.save, p * numpy.nan), "not a finite number"),
        (saved(numpy.save, p)[:-9], "cut off"),
        (saved(numpy.savez, p)[:-9], "cut off"),
        (saved(numpy.savez, p, amp2=[1]), r"2 point\(s\) and 1 result"),
        (repr(numpy.tile(p, (100, 1, 1))), "left rows out"),
        ("<LesHouchesEvents>", "--events"),
    ):
        with pytest.raises(InputError, match=cause):
            read(tmp_path, content)
