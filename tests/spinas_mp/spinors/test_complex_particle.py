import copy
import itertools
import pickle

import mpmath
import pytest
from support import close, general_point, particles_at

from spinas_mp import (
    LOWER,
    InputError,
    Particle,
    cdouble,
    exact,
    precision,
    sqrt,
)


def particle_of(mass, momentum):
    particle = Particle(mass)
    particle.set_momentum(momentum)
    return particle


def negligible(values):
    return all(abs(x) < 1e-50 for x in values)


def rebuilt_matrix(p):
    if not p.mass:
        return p.rangle().outer(p.lsquare())
    return p.rangle(1).outer(p.lsquare(1, LOWER)) + p.rangle(-1).outer(p.lsquare(-1, LOWER))


def on_shell(mass, x, y, z, sign=1):
    mass, x, y, z = map(exact, (mass, x, y, z))
    return mass, (sign * sqrt(mass * mass + x * x + y * y + z * z), x, y, z)


AWKWARD = [
    (1 + 2j, 3, -1j),
    (1, 1j, 0),  # |p| = 0, and for a massless particle E = 0
    (1, -1j, 0),
    (1, 1j, -2),  # |p| + pz = 0 off the axis
    (1, -1j, -2),
    (0, 0, -1j),
    (3j, 0, 4j),  # an imaginary energy
    (3j, 0, -5),  # |p| + pz on the cut of the root
    (2j, 0, 0),  # E = 0 at the mass 2
]


@pytest.mark.parametrize("mass", [0, 2, 3 - 1j, -2 + 1j])
def test_complex_spinors_give_back_their_momentum_and_mass(mass, each_backend):
    for spatial, sign in itertools.product(AWKWARD, (1, -1)):
        p = particle_of(*on_shell(mass, *spatial, sign))
        assert negligible(rebuilt_matrix(p) - p.lmat())
        if mass:
            assert close(p.langle(1) * p.rangle(-1), cdouble(mass), 55)
            assert close(p.lsquare(-1) * p.rsquare(1), cdouble(mass), 55)


@pytest.mark.parametrize("mass", [0, 2])
def test_complex_spinors_do_not_depend_on_the_back_end(mass):
    for spatial in AWKWARD:
        p, found = particle_of(*on_shell(mass, *spatial)), []
        for digits, backend in ((20, "mpmath"), (33, "gmpy2"), (47, "flint")):
            with precision(digits, backend=backend):
                found.append([complex(x) for x in p.state().spinors.angles])
        assert found[0] == pytest.approx(found[1]) and found[0] == pytest.approx(found[2])


@pytest.mark.parametrize(("mass", "sign"), [(0, 1), (0, -1), (2, 1), (2, -1)])
@pytest.mark.parametrize("spatial", [(1, 2, 3), (1, -2, -30), (0, 0, 1)])
def test_complex_spinors_continue_the_real_ones(mass, sign, spatial, sixty_digits):
    real = particle_of(*on_shell(mass, *spatial, sign)).state()
    nearby = particle_of(*on_shell(mass, *spatial[:2], spatial[2] + exact("1e-30j"), sign)).state()
    assert real.is_real and not nearby.is_real
    assert all(abs(a - b) < 1e-28 for pair in zip(real.spinors, nearby.spinors) for a, b in zip(*pair))


def test_a_short_momentum_with_huge_components_keeps_its_length():
    with precision(20, backend="gmpy2"):
        p = particle_of(*on_shell(1, 10**6, 10**6 * 1j, "0.1"))
        assert rebuilt_matrix(p).is_close(p.lmat(), rtol="1e-18")


def test_imaginary_parts_of_zero_keep_the_real_path(each_backend):
    assert particle_of(3, [cdouble(x) for x in (5, 0, 0, 4)]).state().is_real


def test_a_complex_momentum_off_its_shell_is_refused():
    with pytest.raises(InputError, match="off shell"):
        particle_of(1, (1, 1j, 0, 0))
    with pytest.raises(InputError, match="off shell"):
        particle_of(3 - 1j, (5, 0, 0, 4))
    with pytest.raises(InputError, match="not a finite number"):
        particle_of(0, (1, mpmath.mpc("nan", 1), 0, 1))


def test_a_particle_keeps_the_spinors_it_was_made_from(each_backend):
    massless = Particle.from_spinors((1, 2j), ("0.5", 3))
    assert (tuple(massless.rangle()), tuple(massless.rsquare())) == ((1, 2j), (0.5, 3))
    assert negligible([massless.dot(massless)])
    massive = Particle.from_spinors([(1, 2), (3, 11)], [(1j, 0), (7, -5j)])
    assert massive.get_mass() == 5 and close(massive.dot(massive), 25, 55)
    assert (tuple(massive.rangle(1)), tuple(massive.rsquare(-1))) == ((3, 11), (1j, 0))
    assert copy.copy(massive).rangle(1) == pickle.loads(pickle.dumps(massive)).rangle(1) == massive.rangle(1)


def test_a_real_particle_is_rebuilt_from_its_spinors(sixty_digits):
    original = particles_at(general_point(), [2, 0, 0, 0])[0]
    twin = Particle.from_spinors(*([f(-1), f(1)] for f in (original.rangle, original.rsquare)))
    assert all(close(a, b, 55) for a, b in zip(twin.get_momentum(), original.get_momentum()))


@pytest.mark.parametrize(
    ("spinors", "cause"),
    [
        (([(1, 0), (0, 2)], [(1, 0), (0, 3)]), "off shell"),
        (([(1, 0), (2, 0)], [(1, 0), (2, 0)]), "no mass"),
        (([(1, 0), (0, 2)], (1, 0)), "off shell"),
        (((0, 0), (1, 0)), "zero"),
        (((1, 2, 3), (1, 0)), "two components"),
    ],
)
def test_spinors_of_no_particle_are_refused(spinors, cause):
    with pytest.raises(InputError, match=cause):
        Particle.from_spinors(*spinors)
