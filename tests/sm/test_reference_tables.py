"""Numbers that other programs produced."""

import pytest
from support import close, json_lines, shared

import sm
from sm.model import STANDARD_MODEL
from spinas_mp import Point, exact, ldouble, precision
from spinas_mp.kinematics.point import PAPER_COSINES
from spinas_mp.numeric.conversion import to_rational


def tables():
    return json_lines(shared("calchep/tables.jsonl").read_text())


def check(table, backend):
    process = sm.process(table["name"], **table["parameters"])
    assert (process.name, process.spec.exchange) == (
        table["process"],
        table["exchange"] and tuple(table["exchange"]),
    )
    fixed = {int(leg): helicity for leg, helicity in table["helicities"].items()}
    with precision(50, backend=backend):
        for cos, text in zip(PAPER_COSINES, table["amp2"], strict=True):
            process.set_momenta(Point.centre_of_momentum(table["p_in"], cos))
            wanted = to_rational(text)
            assert abs(to_rational(process.amp2(fixed)) - wanted) <= to_rational(table["rtol"]) * wanted, (
                table["name"],
                cos,
            )


@pytest.mark.parametrize("part", range(4))
def test_every_calchep_table(part):
    assert len(tables()) == 645
    for table in tables()[part::4]:
        check(table, "gmpy2")


@pytest.mark.parametrize("name", ["eemm", "eemmQED", "WWWW", "WWWW2"])
def test_the_first_processes_on_mpmath(name):
    chosen = [table for table in tables() if table["name"] == name]
    assert chosen
    for table in chosen:
        check(table, "mpmath")


def test_the_benchmark_points_are_those_of_the_tables():
    def key(process, p_in):
        return process.name, process.spec.exchange, process.setup.parameters, exact(p_in)

    ours = {key(x.spec.build(), x.p_in) for x in STANDARD_MODEL.benchmarks()}
    assert ours == {key(sm.process(x["name"], **x["parameters"]), x["p_in"]) for x in tables()}


DUMPS = {
    "epem_mupmum": "e+ e- > mu+ mu-",
    "uux_ddx": "u u~ > d d~",
    "gg_ttx": "g g > t t~",
    "gg_ttxg": "g g > t t~ g",
    "gg_ttxgg": "g g > t t~ g g",
    "gg_ttxggg": "g g > t t~ g g g",
}


def compare_dump(cli, name, process, *more):
    options = [
        "--card",
        shared("madgraph/param_card.dat"),
        "--width-scheme",
        "fixed",
        "--min-digits",
        12,
        *more,
    ]
    return cli(
        "compare", process, shared(f"madgraph/{name}.txt"), *options, *["--qcd-only"] * ("e+" not in process)
    )


@pytest.mark.parametrize("name", [*list(DUMPS)[:-1], pytest.param("gg_ttxggg", marks=pytest.mark.sweep)])
def test_madgraph_dumps(name, cli):
    run = compare_dump(cli, name, DUMPS[name], *["--method", "feynman"] * (name == "gg_ttx"))
    assert run.status == 0 and "at 8 points" in run.out
    assert ("taken off shell" in run.out) == ("tt" in name)


def test_the_constructive_formula_refuses_an_off_shell_dump(cli):
    run = compare_dump(cli, "gg_ttx", "g g > t t~")
    assert (
        run.status == 2
        and "leg 3 has mass 0, and mass 173 is expected" in run.err
        and "--method feynman" in run.err
    )


def test_the_quark_gluon_dump_has_its_three_gluon_vertex_reversed(cli, monkeypatch):
    """Its numbers follow only from a vertex that breaks the Ward identity; see docs/files.md."""
    from sm.feynman import vertices
    from spinas_mp.batch.points import forget_built

    arguments = cli, "gux_ttxux", "g u~ > t t~ u~"
    assert compare_dump(*arguments).status == 1
    monkeypatch.setattr(vertices, "_THREE_VECTORS", -vertices._THREE_VECTORS)
    vertices.lagrangian_for.cache_clear()
    forget_built()
    try:
        assert compare_dump(*arguments).status == 0
        with precision(40, backend="gmpy2"):
            broken = sm.process(arguments[2], qcd_only=True)
            assert broken.test_amp2_boosts(broken.amp2, broken.setup.masses, 750, points=1, rtol="1e-4") == 10
    finally:
        vertices.lagrangian_for.cache_clear()
        forget_built()


def test_whizard_events(cli):
    settings = {
        "e": "0.30795615429614363505",
        "sw": "0.47143392403388207791",
        "mw": "80.419",
        "me": "0.000510997",
        "wz": "2.443",
    }
    flags = [f"--set={name}={value}" for name, value in settings.items()]
    run = cli("compare", "--events", shared("events/whizard-3.1.4-eeWW.lhe"), *flags, "--min-digits", 9)
    assert run.status == 0 and "at 10 points" in run.out


def test_the_card_gives_madgraphs_w_mass(sixty_digits):
    with pytest.warns(UserWarning, match="W mass"):
        process = sm.process("WWWW", card=shared("madgraph/param_card.dat"))
    assert close(ldouble(process.setup.masses[0]), "80.41900244575616", 15)
