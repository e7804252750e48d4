import itertools

import pytest
from hypothesis import Phase, find, given, settings

from spinas_mp import ANGLE, SQUARE, Particle, SProduct, cdouble, precision
from spinas_mp.kinematics.momentum import dot
from spinas_mp.testing import assert_identities, complex_momenta, pole_points, three_point_kinematics
from spinas_mp.testing.implementation import OwnSpinors


@given(complex_momenta())
def test_drawn_complex_momenta_make_particles_at_any_precision(momentum):
    for digits in (20, 200):
        with precision(digits, backend="gmpy2"):
            assert Particle(momentum, momentum.mass).test_angles()


@given(pole_points([0, 0, True, None, 0], mass=None))
def test_drawn_poles_are_exact_at_any_precision(point):
    with precision(200, backend="gmpy2"):
        momenta = point.momenta()
        total = [sum(x) for x in zip(*(momenta[leg - 1] for leg in point.channel))]
        assert abs(dot(total, total) - cdouble(point.pole_mass) ** 2) < 1e-190


@given(three_point_kinematics())
def test_drawn_three_point_kinematics_lose_one_kind_of_bracket(point):
    zero, finite = (ANGLE, SQUARE) if point.vanishing == "angle" else (SQUARE, ANGLE)
    with precision(100):
        for pair in itertools.combinations(point.particles(), 2):
            assert abs(SProduct(zero, *pair).v()) < 1e-95 < 1e-6 < abs(SProduct(finite, *pair).v())


@pytest.mark.parametrize(
    ("strategy", "corner"),
    [
        (three_point_kinematics(), lambda point: point.vanishing == "square"),
        (pole_points([0] * 5), lambda point: point.channel == (2, 4, 5)),
        (complex_momenta(mass=0), lambda p: not p[0]),
    ],
    ids=range(3),
)
def test_the_complex_strategies_reach_the_corners(strategy, corner):
    assert corner(find(strategy, corner, settings=settings(max_examples=2000, phases=[Phase.generate])))


class Conjugating(OwnSpinors):
    """Right at every real momentum."""

    def spinor(self, particle, kind, spin, lower):
        if kind != "lsquare" or spin is not None:
            return super().spinor(particle, kind, spin, lower)
        with self.working():
            return [x.conjugate() for x in super().spinor(particle, "rangle", None, False)]


def test_square_spinors_made_by_conjugation_fail_only_at_complex_momenta():
    spinors = Conjugating(169, "gmpy2")
    with pytest.raises(AssertionError, match="fails"):
        assert_identities(spinors, "massless-outer-products", examples=10)
    spinors.complex_momenta = False
    assert_identities(spinors, "massless-outer-products", examples=10)
