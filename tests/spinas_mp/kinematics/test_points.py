from random import Random

import pytest
from support import WW, amp2_at, close, general_point, rows_of

import sm
from spinas_mp import (
    InputError,
    Point,
    boost_momentum,
    boost_momentum_rapidity,
    choose_random_massless_momentum,
    choose_random_momentum,
    evaluate_process,
    exact,
    ldouble,
    pi,
    precision,
    rotate_momentum,
    rotate_momentum_euler,
)
from spinas_mp.kinematics.momentum import dot
from spinas_mp.numeric.numbers import apply

CENTRE = Point.centre_of_momentum(250, "0.35")
METHODS = ("constructive", "feynman")


def test_the_centre_of_momentum_point_is_the_papers(sixty_digits):
    p1, p2, p3, _ = Point.centre_of_momentum(4, "0.6").momenta([3, 3, 0, 0])
    assert (p1, p2) == ((5, 0, 0, 4), (5, 0, 0, -4))
    assert all(close(x, y, 59) for x, y in zip(p3, (5, 4, 0, 3)))


def test_rotations_are_active_and_euler_angles_are_zyz(sixty_digits):
    assert close(rotate_momentum((2, 1, 0, 0), (0, 0, 5), pi / 2)[2], 1, 59)
    step = (5, 1, 2, 3)
    for axis, angle in (((0, 0, 1), "0.7"), ((0, 1, 0), "0.5"), ((0, 0, 1), "0.3")):
        step = rotate_momentum(step, axis, angle)
    assert all(
        close(x, y, 57) for x, y in zip(rotate_momentum_euler((5, 1, 2, 3), "0.3", "0.5", "0.7"), step)
    )


def test_boosts_by_velocity_and_by_rapidity(sixty_digits):
    assert boost_momentum((4, 0, 0, 0), ("0.6", 0, 0)) == (5, 3, 0, 0)
    assert close(boost_momentum_rapidity((1, 0, 0, 1), (0, 0, 2), 100)[0], apply("exp", ldouble(100)), 58)
    with pytest.raises(InputError, match="below 1"):
        boost_momentum((1, 0, 0, 0), (1, 0, 0))


def test_random_momenta_are_seeded_and_on_shell(sixty_digits):
    momentum, mass = choose_random_momentum(-50, 50, Random(3))
    assert (momentum, mass) == choose_random_momentum(-50, 50, Random(3))
    assert close(dot(*[list(map(ldouble, momentum))] * 2), mass * mass, 55)
    energy, *spatial = map(ldouble, choose_random_massless_momentum(rng=Random(3)))
    assert close(energy**2, sum(x * x for x in spatial), 58)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [WW, "e- a > e- a", "eemm"])
@pytest.mark.parametrize(
    "moved",
    [
        *(CENTRE.rotated((1, 2, 0), angle) for angle in ("1e-6", "1e-14", "1e-40")),
        CENTRE.rotated((0, 1, 0), pi),
        CENTRE.in_rest_frame(1),
        CENTRE.in_rest_frame(3),
        CENTRE.rotated_euler(1, 2, 3).boosted(("0.3", "-0.5", "0.6")),
    ],
    ids=repr,
)
def test_amp2_is_the_same_in_every_frame(name, moved, method, each_backend):
    process = sm.process(name, method=method, me=1)
    assert close(amp2_at(process, moved), amp2_at(process, CENTRE), 50)


@pytest.mark.parametrize("method", METHODS)
def test_helicity_labels_do_not_follow_the_noise_of_a_rest_frame(method, each_backend):
    process, point = sm.process(WW, method=method), general_point(250)
    process.set_momenta(point.in_rest_frame(3))
    wanted, momenta = process.squares(), point.momenta(process.setup.masses)
    velocity = [-x / momenta[2][0] for x in momenta[2][1:]]
    noisy = [boost_momentum(p, velocity) for p in momenta]
    assert any(noisy[2][1:])
    process.set_momenta(*noisy)
    assert all(close(x, y, 45) for x, y in zip(process.squares(), wanted))


@pytest.mark.parametrize(
    ("name", "p_in", "cos"),
    [
        *((WW, p_in, "0.35") for p_in in ("2.5e4", "1e19", "1e-20")),
        (WW, 250, 1 - exact("1e-30")),
        ("z z > h h", 250, 1),
        ("e- e+ > a a", 250, -1),
        ("ve ve~ > w+ w-", exact("80.385") + exact("1e-40"), "0.35"),
    ],
)
def test_both_methods_give_the_same_digits_in_the_corners(name, p_in, cos):
    point = Point.centre_of_momentum(p_in, cos)
    assert len({str(evaluate_process(sm.process(name, method=x), point, 40).amp2) for x in METHODS}) == 1


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: amp2_at(sm.process("e- e+ > w+ w-"), Point.centre_of_momentum(50, 0)), "below threshold"),
        (
            lambda: amp2_at(sm.process("e- e+ > t t~", mh=400), Point.centre_of_momentum(200, 2)),
            "between -1 and 1",
        ),
        (
            lambda: amp2_at(sm.process("ve ve~ > e- e+", sw="0.6", mw=80), Point.centre_of_momentum(50, 0)),
            "pole",
        ),
        (lambda: amp2_at(sm.process(WW, method="feynman"), Point.centre_of_momentum(50, 1)), "pole"),
        (lambda: Point.centre_of_momentum(float("nan"), 0), "not a finite number"),
        (lambda: sm.process(WW, mh=-1), "negative"),
        (lambda: sm.process(WW, sw=1), "between 0 and 1"),
        (lambda: sm.process(WW, v=246), "cannot be set"),
    ],
)
def test_bad_input_names_its_cause(make, cause, each_backend):
    with pytest.raises(InputError, match=cause):
        make()


def test_raw_momenta_of_other_masses_are_refused(sixty_digits):
    with pytest.raises(InputError, match=r"leg 3 .* mass is 80, and 80.385 is expected.*Point.projected"):
        sm.process(WW).set_momenta(*CENTRE.momenta(["80.385", "80.385", 80, "80.385"]))


def test_raw_momenta_must_be_conserved(sixty_digits):
    p1, p2, p3, _ = CENTRE.momenta(["80.385"] * 4)
    with pytest.raises(InputError, match="do not conserve"):
        sm.process(WW).set_momenta(p1, p2, p3, p3)


@pytest.mark.parametrize("digits", [7, 11, 17])
@pytest.mark.parametrize("masses", [(0, 0, 0, 0), ("0.0005", 0, 173, 80, 0, 5)])
def test_projection_moves_rounded_momenta_by_their_rounding(digits, masses, sixty_digits):
    true = general_point(500, len(masses) - 2).momenta(masses)
    momenta = Point.projected(rows_of(true, digits), masses).momenta()
    scale = max(p[0] for p in true)
    assert max(abs(x - y) for p, q in zip(momenta, true) for x, y in zip(p, q)) < scale * ldouble(10) ** (
        2 - digits
    )
    assert all(
        abs(dot(p, p) - ldouble(m) ** 2) < scale**2 * ldouble("1e-58") for p, m in zip(momenta, masses)
    )
    assert all(abs(sum(axis[:2]) - sum(axis[2:])) < scale * ldouble("1e-58") for axis in zip(*momenta))


def test_projection_puts_a_rest_frames_noise_at_rest(sixty_digits):
    masses = ["80.385"] * 4
    rows = rows_of(general_point(250).in_rest_frame(3).momenta(masses), 16)
    rows[2][1:] = ["1.421085471520200e-14", "-2.842170943040401e-14", "0"]
    assert Point.projected(rows, masses).momenta()[2][1:] == (0, 0, 0)


def test_a_definition_gives_the_same_point():
    point = general_point(outgoing=4).in_rest_frame(3)
    assert Point.from_definition(point.definition()) == point


def test_an_object_built_at_15_digits_gives_100():
    with precision(15):
        process = sm.process(WW, sw=0.474)
        amp2_at(process, CENTRE)
    with precision(105):
        assert close(process.amp2(), str(evaluate_process(sm.process(WW), CENTRE, 110).amp2), 100)


def test_a_point_at_sqrt_s_has_that_energy_exactly(each_backend):
    point = Point.at_sqrt_s("500.1", "0.35")
    momenta = Point.from_definition(point.definition()).momenta(("80.385", "0.1", 125, 3))
    assert close(momenta[0][0] + momenta[1][0], "500.1", 59)
    assert close(momenta[2][0] + momenta[3][0], "500.1", 59)
    assert point.momenta((0, 0, 1, 1)) == Point.centre_of_momentum("250.05", "0.35").momenta((0, 0, 1, 1))
    for masses, cause in (((300, 300, 0, 0), "incoming masses sum to 600"), ((0, 0, 300, 300), "threshold")):
        with pytest.raises(InputError, match=cause):
            point.momenta(masses)


def test_two_legs_fuse_into_one_at_rest(each_backend):
    point = Point.from_definition(Point.fusion().definition())
    assert point.momenta((3, 0, 9)) == ((5, 0, 0, 4), (4, 0, 0, -4), (9, 0, 0, 0))
    with pytest.raises(InputError, match="closed"):
        point.momenta((5, 5, 9))
