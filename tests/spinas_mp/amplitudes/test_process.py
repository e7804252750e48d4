import pickle

import pytest
from support import WW, amp2_at, close, general_point

import sm
from spinas_mp import (
    ANGLE,
    InputError,
    Particle,
    Point,
    Process,
    Propagator,
    SProduct,
    cdouble,
    evaluate_process,
    ldouble,
)
from spinas_mp.kinematics.point import PAPER_COSINES

MASSES = ("0.0005", "0.0005", "0.106", "0.106")
DRIVERS = ("", "_rotations", "_boosts", "_boosts_and_rotations")


@pytest.fixture(scope="module")
def table():
    process = sm.process("eemm", method="feynman", e="1e-5")  # values near 1e-20
    return [
        str(evaluate_process(process, Point.centre_of_momentum(250, cos), 30).amp2) for cos in PAPER_COSINES
    ]


def test_the_propagator_has_the_papers_sign_by_default(each_backend):
    assert Propagator(2, 3).denominator((5, 0, 0, 4)) == cdouble(5, -6)
    assert Propagator(2, 3, causal=True).denominator((5, 0, 0, 4)) == cdouble(5, 6)


def test_the_spin_helpers_take_values_or_lists():
    assert [Process.get_num_spin_loops(*x) for x in ((2, -2), (0, -2), (0, 0), ([0, 0, 0, 2], 3))] == [
        1,
        2,
        4,
        8,
    ]
    assert {Process.get_spinor_spins(0, 2, n) for n in (0, 1)} == {(1, -1, 1, 1), (-1, 1, 1, 1)}
    with pytest.raises(InputError, match="no component 1"):
        Process.get_num_spin_loops(1)


@pytest.mark.parametrize("driver", DRIVERS)
def test_the_drivers_pass_right_values_and_catch_a_small_relative_error(driver, table, sixty_digits):
    process = sm.process("eemm", e="1e-5")
    run = getattr(process, f"test_2to2_amp2{driver}")
    assert run(process.amp2, *MASSES, 250, table) == 0
    assert run(lambda: process.amp2() * (1 + ldouble("1e-24")), *MASSES, 250, table) == (
        200 if driver else 20
    )


def test_the_drivers_fail_on_what_is_missing_or_not_finite(table, sixty_digits):
    process = sm.process("eemm", e="1e-5")
    for data, misses in (
        (["nan", *table[1:]], 1),
        ([float("inf"), *table[1:]], 1),
        (table[:-1], 1),
        ([], 20),
    ):
        assert process.test_2to2_amp2(process.amp2, *MASSES, 250, data) == misses
    assert process.test_2to2_amp2(lambda: float("nan"), *MASSES, 250, table) == 20


@pytest.mark.parametrize(("name", "p_in"), [("e- e+ > mu- mu+ a", 250), ("t > b w+", None)])
def test_the_invariance_drivers_take_any_legs(name, p_in, sixty_digits):
    process = sm.process(name)
    masses, one_helicity = (
        process.setup.masses,
        lambda: process.amp2({3: process.setup.legs[2].helicities[0]}),
    )
    assert process.test_amp2_boosts_and_rotations(process.amp2, masses, p_in, points=1) == 0
    assert process.test_amp2_rotations(process.amp2, masses, p_in, points=1) == 0
    assert process.test_amp2_boosts(one_helicity, masses, p_in, points=1) == 10


def test_a_subclass_follows_a_point_without_writing_set_momenta(sixty_digits):
    class Scalars(Process):
        def __init__(self):
            self.legs = [Particle(0) for _ in range(4)]

    process = Scalars()
    process.set_momenta(Point.centre_of_momentum(3, 0))
    assert close(SProduct(ANGLE, *process.legs[:2]).v(), -6, 59)


def test_new_parameters_take_effect_and_bad_ones_change_nothing(sixty_digits):
    process, point = sm.process(WW), general_point(250)
    amp2_at(process, point)
    process.set_parameters(mh=200, mw=70)
    with pytest.raises(InputError):
        process.set_parameters(mh=-1)
    assert (
        process.amp2()
        == amp2_at(sm.process(WW, mh=200, mw=70), point)
        == pickle.loads(pickle.dumps(process)).amp2()
    )


def test_fixed_helicities_are_not_averaged(sixty_digits):
    process = sm.process(WW)
    parts = [amp2_at(process, general_point(250), helicities={1: h}) for h in (-2, 0, 2)]
    assert close(sum(parts) / 3, process.amp2(), 58)
    with pytest.raises(InputError, match="leg 1"):
        process.amp2({1: 1})
