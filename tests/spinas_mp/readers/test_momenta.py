"""Momenta as people really save and paste them."""

import io
import re
import sys
from pathlib import Path

import pytest
from saves import SAVES
from support import close, general_point, json_lines, rows_of

from spinas_mp import precision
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
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not text"),
        (
            "\n".join(" ".join(p) for p in points(masses=(0, 0, 175, 175))[0]),
            "leg 3 has mass 175, and mass 173 is expected.*--set mt=175",
        ),
        ("\n".join(" ".join(p) for p in [*points()[0][:3], points()[1][3]]), "do not conserve"),
    ],
    ids=range(13),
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
