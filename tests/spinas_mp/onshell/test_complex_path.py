"""Compiled formulas where square spinors are independent of angle ones."""

import pytest
from support import close, general_point

from spinas_mp import InputError, cdouble, exact
from spinas_mp.compiler.program import Shape, compiled, named_values
from spinas_mp.notation.parser import parse
from spinas_mp.spinors.basis import angle_basis

MASSES = tuple(map(exact, (2, 0, 1, 0)))
VALUES = named_values(MASSES, {})


def table(formula, entries, real):
    program = compiled(parse(formula), Shape.of(MASSES, [None] * 4, VALUES, real))
    return dict(zip(program.columns, program.values.bind(VALUES)(*entries)))


@pytest.mark.parametrize(
    "formula", ["<13>[24]/(s - 3)", "[1|p2 p3|4] p1.p3 p2.p4", "<1|p1 + p4|3] (p1 + p2)^2", "[1|p1|3>"]
)
def test_a_complex_lorentz_transformation_of_the_square_spinors_changes_nothing(formula, sixty_digits):
    momenta = general_point(7, 2, 0).momenta_for(MASSES)
    angles = [angle_basis(p, mass()).entries for p, mass in zip(momenta, MASSES)]
    shear, entries = cdouble(2, 3), []
    for a, b, c, d in angles:
        w, x, y, z = (entry.conjugate() for entry in (a, b, c, d))
        entries += [a, b, c, d, w + shear * x, x, y + shear * z, z]
    expected, found = table(formula, [x for leg in angles for x in leg], True), table(formula, entries, False)
    assert expected and found.keys() == expected.keys()
    assert all(close(found[column], value, 50) for column, value in expected.items())


def test_conjugating_a_bracket_is_refused_at_complex_momenta():
    with pytest.raises(InputError, match=r"write \[21\]"):
        table("conj(<24>)", [], False)
