import itertools

import pytest
from support import close, general_point

from spinas_mp import ANGLE, SQUARE, Formula, InputError, Particle, Propagator, SProduct, cdouble, evaluate
from spinas_mp.kinematics.momentum import dot
from spinas_mp.spinors.complex_point import ComplexPoint

MASSES = ("3-0.5j", 0, 2, "1+1j")


def square(*momenta):
    total = [sum(x) for x in zip(*momenta)]
    return dot(total, total)


def test_a_formula_equals_its_products_at_complex_momenta_and_masses(each_backend):
    point = ComplexPoint.generic(MASSES, seed=2)
    from_momenta = [Particle(k, m) for k, m in zip(point.momenta(), MASSES)]
    for a, b, c, d in (point.particles(), from_momenta):
        for i, k, n in itertools.product((-1, 1), repeat=3):
            wanted = SProduct(ANGLE, a, d, b).v(i) * SProduct(SQUARE, c, d).v(k, n) * a.get_mass()
            wanted /= Propagator("2-1j").denominator(
                [x + y for x, y in zip(a.get_momentum(), b.get_momentum())]
            )
            got = Formula("m1 <1|p4|2] [34]/(s - M^2)").evaluate([a, b, c, d], (i, 1, k, n), M="2-1j")
            assert close(got, wanted, 54)


def test_real_and_complex_legs_mix(sixty_digits):
    legs = [Particle((-3, 1, 2, 2)), Particle((1, 1, 2j, 2))]
    assert close(Formula("<12>[21]").evaluate(legs, (0, 0)), cdouble(-16, -8), 58)


@pytest.mark.parametrize("incoming", [None, 2])
def test_t_is_the_momentum_transfer_whichever_way_the_legs_point(incoming, sixty_digits):
    legs = ComplexPoint.generic(MASSES, incoming=incoming).particles()
    first, _, third, _ = ComplexPoint.generic(MASSES).momenta()
    for name in ("t", "s13"):
        assert close(Formula(name).evaluate(legs, (0,) * 4), square(first, third), 55)


def test_the_invariants_of_real_legs_that_all_come_in_do_not_depend_on_their_order(sixty_digits):
    a, b, c, d = general_point().momenta([0] * 4)
    momenta = [a, [-x for x in c], b, [-x for x in d]]
    for name, other in zip("stu", momenta[1:]):
        assert close(Formula(name).evaluate(list(map(Particle, momenta)), (0,) * 4), square(a, other), 55)


def test_the_three_gluon_amplitude_lives_where_its_square_brackets_vanish():
    amplitude, legs = Formula("<12>^3/(<23><31>)"), ComplexPoint.three_point(vanishing="square").particles()
    proven = evaluate(lambda: amplitude.evaluate(legs, (-2, -2, 2)), digits=25, backend="flint")
    assert proven.proven and abs(proven.value) > 1e-3


@pytest.mark.parametrize("seed", range(5))
def test_a_point_on_the_pole_is_refused_and_not_divided_by(seed, each_backend):
    for masses, mass in (([0] * 4, 0), ([1, 2, 0, 3], "5-1j")):
        legs = ComplexPoint.on_pole(masses, (1, 2), mass, seed=seed).particles()
        with pytest.raises(InputError, match="pole"):
            Formula("1/(s - M^2)").evaluate(legs, (0,) * 4, M=mass)
