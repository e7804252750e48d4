"""Parameters are exact, and come from the defaults, a restriction, a card and what is set, in that order."""

import mpmath
import pytest
from support import close
from ufo_models import scalars

from spinas_mp import InputError, ProcessSpec, exact, precision
from spinas_mp.amplitudes.spec import exact_values
from spinas_mp.readers.card import card_entries
from spinas_mp.ufo.model import load


@pytest.fixture
def model(tmp_path):
    return lambda toy, restrict=None: load(toy.write(tmp_path / "toy"), restrict)


@pytest.fixture
def value(model):
    toy = scalars().add(
        "function_library.py",
        "sec = Function(name='sec', arguments=('z',), expression='1./cmath.cos(z.real)')",
        "reglog = Function(name='reglog', arguments=('z'), expression='(0.0 if z==0.0 else cmath.log(z))')",
        "step = Function(name='step', arguments=('x','y','z'), expression='y if x else z')",
        "loop = Function(name='loop', arguments=('x',), expression='loop(x) + loop(x)')",
    )
    return model(toy).parameters().evaluate


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("2/3", "2/3"),
        ("0.1 + 2*k", "0.3"),
        ("-M**2", "-9"),
        ("1e-400*1E+400", "1"),
        ("complex(1,2)*complexconjugate(1 + 2j)", "5"),
        ("re(complex(k,2)) + im(complex(k,2)) + abs(-M) + max(k, M)", "8.1"),
        ("reglog(k - 0.1) + step(M > 2 and k <= 0.1, 4, 1/0*0) if 0 else 4", "4"),
        ("reglog(cmath.sqrt(2)**2 - 2) + step(M > 2 and not k > 1, 4, 5)", "4"),
        ("0.6666666666666666", "2/3"),
        ("0.6666666666666667", "2/3"),
        ("6.94444444444444e-3", "1/144"),
        ("0.66666666666666", "0.66666666666666"),
        ("0.6666666666666668", "0.6666666666666668"),
        ("0.000999000999000999", "0.000999000999000999"),
        pytest.param("+".join(["2e-1*k"] * 20_000), "400", id="long sum"),
    ],
)
def test_arithmetic_is_exact(value, text, wanted):
    assert value(text) == exact(wanted)


def test_functions_hold_at_any_precision(value):
    with precision(70):
        tenth = mpmath.mpf(1) / 10
        wanted = mpmath.sec(tenth) + mpmath.atan(3) * mpmath.pi + mpmath.sqrt(-tenth) + mpmath.mpf(3) ** tenth
        assert close(value("sec(k) + cmath.atan(M)*cmath.pi + cmath.sqrt(-k) + M**k"), wanted, 68)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mystery(k)", "function mystery is neither in cmath"),
        ("__import__('os').getcwd()", "never run"),
        ("1/(M - 3)", "divides by 'M - 3', which is zero"),
        ("9**9**9**9", "grows past the limit"),
        ("loop(1)", "functions call each other past the limit"),
        pytest.param("(" * 10_000 + "k" + ")" * 10_000, "nest past the limit", id="nesting"),
        ("k k", "not valid Python"),
    ],
)
def test_what_is_not_arithmetic_is_refused(value, text, message):
    with pytest.raises(InputError, match=message):
        value(text)


def test_a_bad_parameter_stops_only_those_that_need_it(model):
    toy = scalars().internal("bad", "fortran(k)").internal("worse", "2*bad").internal("circle", "circle + 1")
    parameters = model(toy.internal("good", "2*k")).parameters()
    assert parameters.listed(external=False) == (("good", exact("0.2")),)
    with pytest.raises(InputError, match=r"parameters\.py, line 5, bad: the function fortran"):
        parameters["worse"]
    with pytest.raises(InputError, match="line 7, circle: it is defined in terms of itself"):
        parameters["circle"]


def card_of(model, *lines):
    inputs, remarks = model.read_card(card_entries(lines))
    return exact_values(inputs), remarks


def test_each_layer_overrides_those_before_it(model):
    toy = scalars().external("n", 7).add("restrict_default.dat", "BLOCK INPUTS", "1 2", "BLOCK MASS", "101 2")
    toy.add("restrict_default.dat", "DECAY 101 2").add("restrict_other.dat", "BLOCK INPUTS", "1 5")
    card, remarks = card_of(model(toy), "Block mass", "101 4", "23 91", "DECAY 101 4")
    values = model(toy).parameters(card, exact_values({"w": 6}))
    assert [values[name] for name in ("n", "k", "M", "W")] == [7, 2, 4, 6]
    assert "does not give k, n" in remarks[0] and "ignored: MASS 23" in remarks[1]
    assert [model(toy, name).parameters()["k"] for name in ("full", "other")] == [exact("0.1"), 5]
    with pytest.raises(InputError, match="no restriction 'othre'; did you mean 'other'"):
        model(toy, "othre")


def test_markers_count_in_a_restriction_and_not_in_a_card(model):
    lines = "BLOCK INPUTS", "1 9.999999e-01", "BLOCK MASS", "101 -1e-99", "DECAY 101 0.000001e-99"
    restricted = model(scalars().add("restrict_default.dat", *lines))
    assert [x for _, x in restricted.parameters().listed(external=True)] == [1, 0, 0]
    assert restricted.parameters(card_of(restricted, *lines)[0])["k"] == exact("0.9999999")


def test_a_complex_input_takes_both_parts(model):
    toy = model(scalars().external("y", "complex(0.1, 0.2)", "YUK", 1, "complex"))
    assert toy.parameters()["y"] == exact("0.1+0.2j")
    card = card_of(toy, "BLOCK YUK", "1 3", "BLOCK IMYUK", "1 4")[0]
    assert toy.parameters(card)["y"] == exact("3+4j")
    assert toy.parameters(card, exact_values({"Y": "5j"}))["y"] == exact("5j")
    assert toy.parameters(card, exact_values({"im(y)": 6}))["y"] == exact("3+6j")


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"TWICE": 1}, "twice cannot be set: the model derives it as '2\\*k'"),
        ({"kk": 1}, "did you mean 'k'"),
        ({"k": 1, "K": 2}, "k is set twice"),
        ({"k": "1j"}, "k is a real parameter"),
        ({"aB": 1}, "could be ab or AB"),
    ],
)
def test_a_bad_setting_is_named(model, given, message):
    toy = scalars().internal("twice", "2*k").external("ab", 1).external("AB", 2)
    with pytest.raises(InputError, match=message):
        model(toy).parameters((), exact_values(given))


def test_another_models_card_is_refused(model):
    toy = model(scalars().external("MW", 80, "SMINPUTS", 1))
    with pytest.raises(InputError, match="another model's card: its SMINPUTS 1 is aEWM1"):
        card_of(toy, "BLOCK SMINPUTS", "1 132.5 # aEWM1")
    with pytest.raises(InputError, match="another model's card"):
        card_of(toy, "BLOCK SMINPUTS", "1 132.5")
    assert card_of(toy, "BLOCK SMINPUTS", "1 132.5 # mw")[0] == (("MW", exact("132.5")),)
    with pytest.raises(InputError, match="none of its entries"):
        card_of(toy, "BLOCK NMIX", "1 1 0.98")


def test_what_is_assumed_is_noted(model):
    toy = scalars().internal("third", "0.3333333333333333*k").internal("root", "cmath.sqrt(-k)")
    notes = model(toy.add("couplings.py", "os.remove('x')")).theory(ProcessSpec(""))[1]
    for note, words in zip(
        notes, ("0.3333333333333333 is read as 1/3", "couplings.py:2", "root"), strict=True
    ):
        assert words in note


def test_rounded_inputs_and_literals_are_known(model):
    toy = scalars().external("mix", "5.536450e-01").external("n", "0.98765").internal("r", "1.41421356*0.5*k")
    rounding = model(toy).rounding(ProcessSpec("", parameters={"N": "0.12345"}))
    assert dict(rounding) == {"mix": exact("5e-7"), "1.41421356": exact("5e-9")}
    assert model(toy).parameters((), exact_values({"1.41421356": 2}))["r"] == exact("0.1")


def test_a_model_is_read_again_when_its_files_change(model, tmp_path):
    first = model(scalars())
    assert load(tmp_path / "toy") is first
    second = model(scalars().internal("more", "1"))
    assert second.parameters()["more"] == 1 and second.fingerprint() != first.fingerprint()
