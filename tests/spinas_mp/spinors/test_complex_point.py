import itertools
import pickle

import pytest

from spinas_mp import (
    ANGLE,
    SQUARE,
    InputError,
    SProduct,
    cdouble,
    evaluate,
    exact,
    precision,
    sqrt,
)
from spinas_mp.kinematics.momentum import dot
from spinas_mp.spinors.complex_point import ComplexPoint

UNSTABLE = sqrt(exact("6400-160j"))


def negligible(values, size=1):
    return all(abs(x) < size * 1e-50 for x in values)


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
@pytest.mark.parametrize("masses", [(0, 0, 0, 0), ("0.0005", 0, UNSTABLE, 125, 0), (1, 1, 0, 2, 0, 3)])
@pytest.mark.parametrize("pole", [0, UNSTABLE])
def test_a_channel_sits_exactly_on_its_pole(masses, pole, backend):
    point = ComplexPoint.on_pole(masses, (1, 3), pole, seed=4)
    with precision(60, backend=backend):
        momenta = point.momenta()
        total = [a + b for a, b in zip(momenta[0], momenta[2])]
        assert negligible([dot(total, total) - cdouble(pole) ** 2], 1e4)
        assert negligible([dot(p, p) - cdouble(m) ** 2 for p, m in zip(momenta, masses)], 1e4)
        for legs in (point.particles(), *point.sides()):
            assert negligible(map(sum, zip(*(p.get_momentum() for p in legs))), 100)
        other = [a + b for a, b in zip(momenta[0], momenta[1])]
        assert abs(dot(other, other)) > 1e-3


@pytest.mark.parametrize(
    ("vanishing", "zero", "finite"), [("angle", ANGLE, SQUARE), ("square", SQUARE, ANGLE)]
)
def test_three_massless_legs_have_one_kind_of_bracket(vanishing, zero, finite, each_backend):
    legs = ComplexPoint.three_point(vanishing=vanishing).particles()
    for pair in itertools.combinations(legs, 2):
        assert abs(SProduct(zero, *pair).v()) < 1e-58 and abs(SProduct(finite, *pair).v()) > 1e-3
    a, b, c, d = ComplexPoint.on_pole([0] * 4, (1, 2), vanishing=vanishing).particles()
    assert negligible([SProduct(zero, a, b).v(), SProduct(finite, c, d).v()])


def test_outgoing_legs_balance_the_incoming_ones(sixty_digits):
    a, b, c, d = ComplexPoint.generic([1, 0, 2, 3], incoming=2).momenta()
    assert negligible(w + x - y - z for w, x, y, z in zip(a, b, c, d))


def test_a_complex_point_gives_proven_digits_and_survives_a_pickle():
    point = ComplexPoint.generic([0, 0, 1, UNSTABLE], seed=1)
    product, stored = (
        SProduct(ANGLE, *x.particles()[:2]) for x in (point, pickle.loads(pickle.dumps(point)))
    )
    proven = evaluate(product.v, digits=30, backend="flint")
    assert proven.proven and str(proven) == str(evaluate(stored.v, digits=30))


@pytest.mark.parametrize("channel", [(1,), (1, 1), (1, 2, 3), (1, 5), (), 12, "s"])
def test_a_channel_needs_two_legs_on_each_side(channel):
    with pytest.raises(InputError, match="channel"):
        ComplexPoint.on_pole([0] * 4, channel)
