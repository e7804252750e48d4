"""The members of SPINAS. Decimal values were printed by the C++ library (neilthec/spinas), in doubles."""

import itertools
from random import Random

import mpmath
import pytest
from support import close

from spinas_mp import (
    ANGLE,
    LOWER,
    UPPER,
    CMatrix,
    CVector,
    InputError,
    Particle,
    Process,
    SProduct,
    boost_momentum,
    exact,
    ldouble,
    precision,
    rotate_momentum,
)
from spinas_mp.kinematics.momentum import dot
from spinas_mp.spinors.linear import det, outer
from spinas_mp.spinors.utilities import (
    choose_random_cdouble,
    choose_random_int,
    choose_random_ldouble,
    double_to_Mathematica_string,
)

MASSIVE, MASSLESS = (5, 1, 2, -2), (3, 1, 2, -2)


def like_spinas(got, wanted):
    return [complex(x) for x in got] == pytest.approx(list(wanted), rel=1e-13)


def test_a_particle_takes_its_momentum_first_as_in_spinas(each_backend):
    for particle in (Particle(MASSIVE, 4), Particle(4, MASSIVE), Particle(momentum=MASSIVE, mass=4)):
        particle.update()
        assert [particle.get_momentum(mu) for mu in range(4)] == list(MASSIVE)
        assert particle.mass() == 4 and particle.test_angles()
    assert Particle(MASSLESS).test_angles()
    with pytest.raises(InputError, match="0 to 3"):
        particle.get_momentum(4)


def test_a_mass_that_leaves_the_shell_fails_the_angles_and_the_update():
    particle = Particle(MASSIVE, 4)
    particle.set_mass(3)
    assert not particle.test_angles()
    with pytest.raises(InputError, match="off shell"):
        particle.update()


def test_spinor_matrices_have_a_column_for_each_spin(each_backend):
    p, a, b = Particle(MASSIVE, 4), 0.57735026918962573, 1.1547005383792517
    assert like_spinas(p.rsquare_matrix(), (-a, b - 2j * b, -a - 1j * b, -b))
    assert like_spinas(p.langle_matrix(LOWER), (a, -b - 2j * b, a - 1j * b, b))
    assert (p.rangle_matrix() * p.lsquare_matrix(LOWER).get_transpose()).is_close(p.lmat())
    with pytest.raises(InputError, match="massless"):
        Particle(MASSLESS).rangle_matrix()


def test_each_named_generator_acts_on_its_spinor_as_the_spin_generator_does(each_backend):
    p = Particle(MASSIVE, 4)
    kinds = {"lu": "rangle", "ul": "langle", "lu_dot": "lsquare", "ul_dot": "rsquare"}
    for j, (indices, kind), upper in itertools.product(("j3", "jp", "jm"), kinds.items(), (True, False)):
        spinors, lorentz = getattr(p, f"{kind}_matrix")(upper), getattr(p, f"lorentz_{j}_{indices}")()
        assert (lorentz * spinors).is_close(spinors * getattr(p, f"spin_{j}_{'lu' if upper else 'ul'}")())
    a = 0.18633899812498245
    assert like_spinas(p.lorentz_jp_lu(), (a, a - 2j * a, -a / 5 - 0.4j * a, -a))


def test_the_massless_ladder_generator_of_spinas_is_twice_ours(each_backend):
    p, a = Particle(MASSLESS), 0.74535599249992979
    assert like_spinas(p.lorentz_jm_lu(), (a, -a / 5 + 0.4j * a, a + 2j * a, -a))
    assert p.lorentz_jm_lu() == 2 * p.lorentz_generator("-", "rangle")


def test_entries_determinants_and_outer_products(each_backend):
    p = Particle(MASSLESS)
    assert outer(p.rangle(), p.lsquare()).is_close(CMatrix(MASSLESS, False))
    assert (det(CMatrix(MASSIVE, UPPER)), CMatrix(1, 2, 3, 4).get(1, 0), CVector([5, 6]).get(1)) == (16, 3, 6)
    assert not CVector(1, 1).is_close(CVector(1, 1 + exact("1e-45")))
    assert CVector(1, 1).is_close(CVector(1, "1.001"), rtol="1e-2")
    with pytest.raises(InputError, match="0 or 1"):
        CMatrix().get(-1, 0)


def test_true_and_false_stand_for_the_constants(each_backend):
    a, b = Particle(MASSIVE, 4), Particle(MASSLESS)
    assert SProduct(True, a, False, b).v(1) == SProduct(ANGLE, a, LOWER, b).v(1)


@pytest.mark.parametrize("backend", ["mpmath", "gmpy2", "flint"])
def test_text_has_the_working_digits(backend):
    with precision(20, backend=backend):
        v = CVector(exact(1) / 3, exact("-2+1e-30j"))
        assert v.to_string() == "{ (0.33333333333333333333,0) , (-2,1e-30) }"
        assert v.to_string(2).endswith("2 exp(i * 3.1415926535897932385 ) }")
        assert v.to_Mathematica_string().endswith(", -2 + I * 1 10^-30 }")
        assert CMatrix(1, 2j, 0, 4).to_string() == "{ { 1 + I * 0 , 0 + I * 2 } , { 0 + I * 0 , 4 + I * 0 } }"
        assert double_to_Mathematica_string("1.5e-20") == "1.5 10^-20"


def test_random_numbers_fill_their_bounds_and_replay():
    rng = Random(1)
    assert {choose_random_int(-1, 2, rng) for _ in range(60)} == {-1, 0, 1, 2}
    drawn = [choose_random_cdouble(2, 3, rng) for _ in range(60)]
    for parts in ([x.real for x in drawn], [x.imag for x in drawn]):
        assert 2 < min(parts) < "2.1" and "2.9" < max(parts) < 3
    assert choose_random_ldouble(0, 1, Random(5)) == choose_random_ldouble(0, 1, Random(5))
    with pytest.raises(InputError, match="bound"):
        choose_random_ldouble(1, 0)


def test_the_translations_of_the_porting_page_give_the_values_of_spinas(each_backend):
    boosted = boost_momentum(MASSIVE, [-exact(x) for x in ("0.1", "0.2", "0.3")])
    assert like_spinas(
        boosted, (5.4994714333753594, 0.45524129598035179, 0.9104825919607037, -3.634276112058944)
    )
    turned = rotate_momentum(MASSLESS, (0, "0.6", "0.8"), mpmath.acos(mpmath.cos(4)))
    assert like_spinas(turned, (3, -2.7726906077258109, -1.098719714488148, 0.32403978586611082))
    passes = [Process.get_spinor_spins(0, 0, n) for n in range(4)]
    assert [x[2:] + x[:2] for x in passes] == [(1, -1, 1, -1), (-1, 1, 1, -1), (1, -1, -1, 1), (-1, 1, -1, 1)]


def test_the_test_momenta_are_on_shell_and_conserved_in_any_frame():
    e1, e2, p_out, e3, e4 = found = Process.set_test_initializations(1, 2, 3, 4, 10)
    assert like_spinas(
        found, (10.04987562112089, 10.19803902718557, 9.488118440970538, 9.95110001707777, 10.2968146312287)
    )
    with precision(80):
        start = Process.set_test_momenta(e1, e2, 10, e3, e4, p_out, "0.35")
        turned = Process.rotate_random_test_momenta(*start, rng=Random(1))
        momenta = Process.boost_random_test_momenta(*turned, rng=Random(2))
        assert all(close(dot(p, p), mass**2, 74) for mass, p in enumerate(momenta, 1))
        assert all(close(a + b, c + d, 74) for a, b, c, d in zip(*momenta))
        assert turned[0][0] == e1 != momenta[0][0] and turned[0][1] != 0
    with pytest.raises(InputError, match="threshold"):
        Process.set_test_initializations(1, 2, 30, 4, 10)


def test_the_score_adds_the_relative_misses(each_backend, capsys):
    process = Process()
    process.legs = [Particle(mass) for mass in (1, 2, 3, 4)]

    def score(amp2, data):
        return process.score_2to2_amp2(amp2, 1, 2, 3, 4, 10, data, [2])

    assert close(
        score(lambda k: k[0] * process.legs[2].get_momentum(3) ** 2, [50] * 20), "9.14369294581983", 14
    )
    assert score(lambda k: ldouble(25 * k[0]), [50] * 20) == 0
    assert score(lambda k: float("nan"), [50] * 20) == float("inf")
    process.print_test_message("Lab", 1, 2, 3, 4, 3, 4, "0.5")
    assert "cos=0.5: 3 differs from 4 by 0.25" in capsys.readouterr().out
