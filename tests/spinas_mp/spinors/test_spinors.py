import copy

import pytest
from support import close, general_point, particles_at

from spinas_mp import ANGLE, LOWER, SQUARE, InputError, Particle, SProduct, cdouble, precision, sqrt


@pytest.mark.parametrize("zero", [0, -0.0, "-0.0"])
@pytest.mark.parametrize(("z", "lower_spin", "upper_spin"), [(4, (3, 0), (0, 1)), (-4, (0, 3), (-1, 0))])
def test_spinors_on_the_z_axis_have_no_azimuth(zero, z, lower_spin, upper_spin, each_backend):
    massive, massless = Particle(3), Particle(0)
    massive.set_momentum((5, zero, zero, z))
    massless.set_momentum(("4.5", zero, zero, z * 9 / 8))
    assert tuple(massive.rangle(-1)) == tuple(massless.rangle()) == lower_spin
    assert tuple(massive.rangle(1)) == upper_spin


def test_spin_at_rest_is_along_z(each_backend):
    particle = Particle(4)
    particle.set_momentum((4, 0, -0.0, -0.0))
    assert (tuple(particle.rangle(-1)), tuple(particle.rangle(1))) == ((2, 0), (0, 2))


def test_a_negative_energy_negates_the_angle_spinors(sixty_digits):
    forward, crossed = Particle(2), Particle(2)
    forward.set_momentum((3, 1, 0, 2))
    crossed.set_momentum((-3, -1, 0, -2))
    assert (crossed.rangle(1), crossed.rsquare(1)) == (-forward.rangle(1), forward.rsquare(1))


def test_nothing_goes_stale():
    first, second = Particle(0), Particle(0)
    first.set_momentum((1, 0, 0, 1))
    second.set_momentum((1, 0, 0, -1))
    product = SProduct(ANGLE, first, second)
    assert close(product.v(), -2, 15)
    second.set_momentum((2, 0, 0, -2))
    with precision(80, backend="gmpy2"):
        assert type(product.v()) is type(cdouble()) and close(product.v(), -sqrt(8), 79)
        second.set_mass(3)
        with pytest.raises(InputError, match="off shell"):
            product.v(1)
        second.set_momentum((5, 0, 0, -4))
        assert close(product.v(-1), -sqrt(18), 79)


def test_a_copy_keeps_its_own_momentum():
    original = Particle(3)
    original.set_momentum((5, 0, 0, 4))
    copies = copy.copy(original), copy.deepcopy(original)
    original.set_momentum((3, 0, 0, 0))
    with precision(40):
        assert [x.get_momentum() for x in copies] == [(5, 0, 0, 4)] * 2


def test_a_chain_may_be_long_and_lowered_at_either_end(sixty_digits):
    a, b, c, _ = particles_at(general_point(), [1, 2, 3, 0])
    long = SProduct(SQUARE, a, LOWER, *[c] * 10, b, LOWER)
    assert close(long.v(1, -1), -(3**10) * SProduct(SQUARE, a, b).v(-1, 1), 50)


def test_wrong_spins_are_refused(sixty_digits):
    massive, massless, *_ = particles_at(general_point(), [1, 0, 0, 0])
    for call in (
        lambda: massive.rangle(),
        lambda: massless.rangle(1),
        lambda: SProduct(ANGLE, massive, massless).v(1, 1),
    ):
        with pytest.raises(InputError, match="spin"):
            call()


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
@pytest.mark.parametrize(("mass", "momentum"), [(4, (5, 1, 2, -2)), (0, (3, 1, 2, -2)), (3, (5, 0, 0, 4))])
def test_the_generators_of_a_negative_energy_are_those_of_its_spinors(mass, momentum, backend):
    forward, crossed = Particle(mass), Particle(mass)
    forward.set_momentum(momentum)
    crossed.set_momentum([-x for x in momentum])
    with precision(40, backend=backend):
        for component in "3+-":
            for kind in ("rangle", "langle", "rsquare", "lsquare"):
                gap = crossed.lorentz_generator(component, kind) - forward.lorentz_generator(component, kind)
                assert all(abs(x) < 1e-37 for x in gap)
            if mass:
                assert all(
                    abs(x) < 1e-37
                    for x in crossed.spin_generator(component) - forward.spin_generator(component)
                )
