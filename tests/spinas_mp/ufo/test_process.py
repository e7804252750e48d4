"""Names, orders, notes and refusals of a UFO model's processes."""

import pickle

import pytest
from support import amp2_at, close, general_point, json_lines, rows_of
from ufo_models import HIGGS_GLUON, public_model, scalars

import spinas_mp
from spinas_mp import InputError, exact, precision


@pytest.fixture
def build(tmp_path):
    return lambda toy, text, **options: spinas_mp.process(text, model=toy.write(tmp_path / "toy"), **options)


def test_a_particle_goes_by_its_own_name_madgraphs_and_its_number():
    texts = "u u~ > SU3 su3~", "2 -2 > 1000006 -1000006", "u u~ > t1 t1~"
    names = {spinas_mp.process(x, model=public_model("MSSM_SLHA2")).name for x in texts}
    assert names == {"u u~ > su3 su3~"}


def test_the_models_own_name_wins_over_an_alias(build):
    toy = scalars().particle("H", 35).particle("S", 25).vertex("x x H H", "k").vertex("x x S S", "k")
    assert [build(toy, f"x x > {x} {x}").name for x in ("h", "h1")] == ["x x > H H", "x x > S S"]
    with pytest.raises(InputError, match="unknown particle 'z'"):
        build(toy, "x x > z z")


@pytest.mark.parametrize(
    "flag", ["goldstone=True", "goldstoneboson=True", "GoldstoneBoson=True", "GhostNumber=1"]
)
def test_goldstone_bosons_and_ghosts_are_dropped(build, flag, sixty_digits):
    toy = scalars().particle("G0", 250, more=flag).vertex("x x G0", "1")
    assert close(amp2_at(build(toy, "x x > x x"), general_point()), "0.005", 55)
    with pytest.raises(InputError, match=r"G0 is a .*unitary gauge"):
        build(toy, "x x > G0 G0")


def test_a_mass_may_be_a_name_in_a_string(build):
    toy = scalars().add("particles.py", "p0.mass = 'M'", "p0.width = 'ZERO'")
    assert build(toy, "x x > x x", m=4).setup.masses == (exact(4),) * 4


def unsupported(kind):
    """A second particle y, whose one vertex joins it to b b, has something that cannot be done."""
    toy = scalars().particle("b", 5).internal("bad", "fortran(k)")
    if kind == "spin 3/2":
        return (
            toy.particle("y", 6, spin=4, mass="M")
            .particle("f", 7, 2)
            .vertex("f y b", "k", "P(2,1)*Identity(2,1)")
        )
    toy.particle("y", 6, mass="bad" if kind == "mass" else "M", width="bad" if kind == "width" else "ZERO")
    toy.add("form_factors.py", "FF = FormFactor(name='FF', type='real', value='P(-1,1)**2')")
    structure = {"form factor": "FF", "root": "cmath.sqrt(P(-1,1)**2)"}.get(kind, "1")
    return toy.vertex("b b y", {"coupling": "loop(k)", "parameter": "bad"}.get(kind, "k"), structure)


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("spin 3/2", "b f > b f", r"particles\.py, line 5, y: spin 3/2"),
        ("spin 3/2", "y > b f", r"particles\.py, line 5, y: spin 3/2"),
        ("coupling", "b b > b b", r"couplings\.py, line 2, GC_2: the function loop"),
        ("parameter", "b b > b b", r"parameters\.py, line 5, bad: the function fortran"),
        ("mass", "b b > b b", r"parameters\.py, line 5, bad"),
        ("width", "b b > b b", r"parameters\.py, line 5, bad"),
        ("form factor", "b b > b b", r"lorentz\.py, line 2, L2: .*form factor FF"),
        ("root", "b b > b b", r"lorentz\.py, line 2, L2: .*form factor"),
    ],
)
def test_what_cannot_be_done_is_refused_only_when_needed(build, kind, text, message):
    assert build(unsupported(kind), "x x > x x").name == "x x > x x"
    with pytest.raises(InputError, match=message):
        build(unsupported(kind), text)


def test_a_vertex_with_a_zero_coupling_needs_nothing(build):
    toy = unsupported("form factor").vertex("b b b b", "1")
    assert build(toy, "b b > b b", k=0).setup.internal == ()


@pytest.mark.filterwarnings("ignore:the card")
def test_an_automatic_width_is_asked_for_only_inside_a_diagram(build, tmp_path):
    (card := tmp_path / "card.dat").write_text("DECAY 101 Auto\n")
    toy = scalars().particle("b", 5).vertex("b b x", "k")
    assert build(toy, "x > b b", card=card).name == "x > b b"
    assert build(toy, "b b > b b", card=card, w=2).setup.internal[0].width == 2
    with pytest.raises(InputError, match="--set W=VALUE"):
        build(toy, "b b > b b", card=card)


def test_the_models_limit_on_an_order_holds_until_the_order_is_named():
    point = general_point(300)
    with precision(40, backend="gmpy2"):
        default, none, two = (
            amp2_at(spinas_mp.process(f"g g > g g {x}", model=HIGGS_GLUON), point)
            for x in ("", "HIG=0", "HIG<=2")
        )
    assert close(default, none, 35) and not close(default, two, 20)


def test_a_process_survives_a_pickle(sixty_digits):
    process = spinas_mp.process("u u~ > h g", model=HIGGS_GLUON, restrict="massless", AS="0.2")
    value = amp2_at(process, general_point())
    assert pickle.loads(pickle.dumps(process)).amp2() == value


def test_complex_masses_enter_the_couplings_and_a_conjugate_leaves_them(build, sixty_digits):
    toy = scalars().particle("a", 1, anti="a~").particle("b", 2, anti="b~")
    toy.internal("y", "complex(0.6, 0.8)*M", "complex")
    toy.vertex("a~ b x", "y").vertex("b~ a x", "complexconjugate(y)")
    process = build(toy, "a b~ > a b~", width_scheme="complex", W="0.5")
    process.set_momenta(general_point())
    squared = exact("9-1.5j")
    assert close(process.amp(0, 0, 0, 0), -squared / (100 - squared), 55)
    with pytest.raises(InputError, match="--set W=0"):
        build(toy, "x > a b~", width_scheme="complex", W="0.5")


def test_events_are_matched_by_pdg_numbers(cli, tmp_path):
    process = spinas_mp.process("g u > h u", model=HIGGS_GLUON)
    with precision(40, backend="gmpy2"):
        wanted, rows = amp2_at(process, general_point(300)), rows_of(process.momenta())
    lines = [
        f"{pdg} {status} 0 0 0 0 {x} {y} {z} {e} {mass} 0 9"
        for pdg, status, mass, (e, x, y, z) in zip((21, 2, 25, 2), (-1, -1, 1, 1), (0, 0, 125, 0), rows)
    ]
    event = "\n".join(["<event>", "4 1 1 100 0.01 0.1", *lines, "</event>"])
    (tmp_path / "events.lhe").write_text(f'<LesHouchesEvents version="1.0">\n{event}\n</LesHouchesEvents>\n')
    run = cli("eval", "--events", "events.lhe", "--model", HIGGS_GLUON, "--json")
    assert close(json_lines(run.out)[0]["amp2"], wanted, 12)


def test_list_shows_particles_parameters_orders_and_restrictions(cli):
    lines = [
        line.split()
        for line in cli("list", "--model", HIGGS_GLUON, "--restrict", "massless").out.splitlines()
    ]
    assert ["u", "u~", "2", "1/2", "3", "2/3", "0", "0"] in lines and ["MH", "0", "MASS", "25"] in lines
    assert ["HIG", "2", "1"] in lines and ["massless", "yes"] in lines


def test_list_asks_for_a_whole_process(cli):
    run = cli("list", "g g >", "--model", HIGGS_GLUON)
    assert run.status == 2 and "give a whole process" in run.err
    assert cli("list", "g g > h j", "--model", HIGGS_GLUON).out.split() == ["g", "g", ">", "h", "g"]
