"""On each pole, a four-point formula is the product of two three-point amplitudes."""

import itertools
from dataclasses import replace

import pytest
from support import MIXING, ORDER_ONE, WIDTHS, close

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import InputError, ldouble, precision
from spinas_mp.onshell.residues import poles

MASSLESS = dict.fromkeys(("me", "mmu", "mtau", "mu", "md", "mc", "ms", "mt", "mb"), 0)


def failures(process):
    found = []
    with precision(40, backend="gmpy2"):
        checked = poles(process)
        assert checked
        for pole in checked:
            got, wanted = ([*itertools.chain(*table)] for table in pole.tables())
            noise = max(map(abs, got + wanted)) * ldouble("1e-38")
            assert noise > 0, pole.name
            if any(abs(x - y) > noise for x, y in zip(got, wanted, strict=True)):
                found.append(pole.name)
    return found


def changed(name, old, new, **options):
    process = sm.process(name, **options)
    text = str(process.formula)
    assert old in text
    return replace(process.spec, formula=text.replace(old, new)).build()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("u u~ > u u~", {}),
        ("d s~ > w+ w-", {}),
        ("w+ w- > z a", {}),
        ("t t~ > g g", {}),
        ("g g > g g", {}),
        ("u u~ > g g", MASSLESS),
        ("u d~ > w+ a", MASSLESS),
        ("t > b e+ ve", {}),
        ("e- e+ > mu- mu+", {"width_scheme": "complex", **WIDTHS}),
        ("e- e+ > z > e- e+", {}),
    ],
)
def test_our_formulas_factorise(name, options):
    assert failures(sm.process(name, **ORDER_ONE | options, **MIXING)) == []


def test_the_poles_are_named_by_channel_particle_and_branch():
    names = [pole.name for pole in poles(sm.process("e- e+ > mu- mu+", me=0))]
    assert names == ["s-channel a (<12> = 0)", "s-channel a ([12] = 0)", "s-channel z"]


def test_a_wrong_sign_is_found_in_its_channel():
    assert failures(changed("u d~ > w+ h", "t-channel d: ", "t-channel d: (-1) * ")) == ["t-channel d"]


def test_a_wrong_mass_misses_one_pole_and_makes_another():
    process = changed("e- e+ > mu- mu+", "s - mz^2", "s - mw^2")
    assert failures(process) == ["s-channel z", "s-channel, at the mass of w+"]
    process = changed("e- e+ > mu- mu+", "s - mz^2", "t - 49")
    assert failures(process) == ["s-channel z", "t-channel, at the mass 7"]


def test_a_double_pole_fails():
    assert failures(changed("e- e+ > mu- mu+", "(s - mz^2)", "((s - mz^2)^2)")) == ["s-channel z"]


def test_the_tables_follow_the_working_precision():
    pole = poles(sm.process("h h > h h"))[0]
    with precision(200):
        ((got,),), ((wanted,),) = pole.tables()
        v = 2 * ldouble("80.385") * ldouble("0.474") / ldouble("0.31333")
        assert close(got, -((3 * 125**2 / v) ** 2), 198) and close(wanted, got, 198)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [("e- e+ > mu- mu+", {"wz": 2}, "--set wz=0"), ("z > e- e+", {}, "four legs")],
)
def test_what_does_not_factorise_is_refused(name, options, reason):
    with pytest.raises(InputError, match=reason):
        poles(sm.process(name, **options))


@pytest.mark.sweep
@pytest.mark.parametrize("options", [{}, MASSLESS], ids=["massive", "massless"])
def test_every_process_factorises(options):
    for listing in STANDARD_MODEL.processes():
        process = sm.process(listing.process, **ORDER_ONE | options, **MIXING)
        if process.formula.diagrams:
            assert failures(process) == [], listing.process


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("e- e+ > a", "leg 4 is any massless reference momentum"),
        ("g > g g", "Tr(1,2,3)"),
        ("t > b w+", "[23]<13>"),
    ],
)
def test_show_prints_three_point_amplitudes(name, printed, cli):
    run = cli("show", name)
    assert run.status == 0 and printed in run.out


def test_show_lists_the_vertices_of_any_process(cli):
    lines = cli("show", "u d~ > w+ g g", "--vertices").out.splitlines()
    names = {line[2:].partition(":")[0] for line in lines if "three-point" in line}
    assert names == {"d~ u w-", "d d~ g", "u u~ g", "g g g"}
