"""A model's Python is read, in either version, and never run."""

import pytest
from ufo_models import scalars

from spinas_mp import InputError
from spinas_mp.ufo.declarations import Declarations
from spinas_mp.ufo.files import ModelFiles


@pytest.fixture
def read(tmp_path):
    return lambda toy: Declarations(ModelFiles(toy.write(tmp_path / "toy")))


def last(declarations, kind):
    return declarations.records[kind][-1]


def test_python_2_is_read(read):
    toy = scalars().add(
        "parameters.py",
        "print 'loading', M.name",
        "try:\n\timport extras\nexcept ImportError, error:\n\traise Exception, 'no extras'",
        r"y = Parameter(name = 'y', nature = 'external', value = 10L, texname = ur'\upsilon\xi')",
    )
    declarations = read(toy)
    assert (last(declarations, "Parameter").text("value"), declarations.skipped) == ("10", [])


def test_numbers_keep_their_text_and_strings_are_joined(read):
    digits = "0.1234567890123456789012345678901234567890"
    toy = scalars().add("parameters.py", f"y = Parameter(texname='αβ', name='y', value={digits})")
    toy.add(
        "lorentz.py", "a = 'P(1,2)' '*P(2,1)'", "a += ' + 1'", "L = Lorentz('L', [3, 3], '(' + a + \\\n')')"
    )
    declarations = read(toy)
    assert last(declarations, "Parameter").text("value") == digits
    assert last(declarations, "Lorentz").text("structure") == "(P(1,2)*P(2,1) + 1)"


def test_an_antiparticle_has_the_opposite_numbers(read):
    anti = last(read(scalars().particle("six", 7, color=6, anti="six~")), "Particle")
    assert [anti.fields[x] for x in ("name", "antiname", "pdg_code", "color")] == ["six~", "six", -7, -6]


def test_attributes_can_be_assigned_and_counterterms_are_passed_over(read):
    lines = "import CT_parameters as CT", "p0.counterterm = {(1,0,0): CT.dx.value}", "p0.width = Param.k"
    assert last(read(scalars().add("particles.py", *lines)), "Particle").fields["width"].name == "k"


def test_a_file_that_the_package_imports_adds_its_vertices(read):
    toy = scalars().add("__init__.py", "import vertices, more_vertices, helper")
    toy.add(
        "more_vertices.py", "import particles as P", "V = Vertex(name='extra', particles=[P.p0, P.p0, P.p0])"
    )
    toy.add("helper.py", "for vertex in all_vertices: print vertex")
    assert [vertex.name for vertex in read(toy).records["Vertex"]] == ["V_1", "extra"]


def test_code_is_never_run(read, tmp_path):
    touch = f"open({str(tmp_path / 'ran')!r}, 'w')"
    toy = scalars().add("__init__.py", touch).add("object_library.py", touch).add("couplings.py", touch)
    declarations = read(toy.add("parameters.py", f"y = Parameter(name='y', value={touch})"))
    assert [place[:2] for place in declarations.skipped] == [("couplings.py", 2)]
    with pytest.raises(InputError, match=r"parameters\.py, line 5, y: .*never run"):
        last(declarations, "Parameter").text("value")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "code",
    [
        "for n in range(3):\n    Vertex(name='V', particles=[])",
        "more = [Vertex(name=name) for name in 'ab']",
        "all_vertices.remove(V_1)",
        "gone = all_vertices.pop()",
        "gone = V_1.couplings.pop((0, 0))",
        "V_1.couplings.clear()",
        "V_2 = Vertex(name='V_2' particles=[])",
        "def make():\n    return Vertex(name='V')",
    ],
)
def test_code_that_could_change_the_model_is_refused_with_its_place(read, code):
    with pytest.raises(InputError, match=r"vertices\.py, line 5: .*may change the model"):
        read(scalars().add("vertices.py", code))


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("a = " + "[" * 100_000, "nest past the limit of 50"),
        ("V = Vertex(name=" + "-" * 100_000 + "1)", "limit of 2000 operations"),
        ("V = Vertex(name='V',\nparticles=[", "cut off"),
        ("a = 'x'\n" + "a = a + a\n" * 40 + "V = Vertex(name=a)", "no readable name"),
    ],
    ids=["brackets", "signs", "cut", "doubling"],
)
def test_a_file_past_a_limit_is_refused(read, code, message):
    with pytest.raises(InputError, match=message):
        read(scalars().add("vertices.py", code))
