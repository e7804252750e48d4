"""Points at which a branch is exactly on its boundary, and a hair to either side."""

from fractions import Fraction
from random import Random

import mpmath
import pytest

import sm
from spinas_mp import (
    Formula,
    Particle,
    Point,
    PrecisionError,
    cdouble,
    conj,
    evaluate,
    evaluate_process,
    exact,
    ldouble,
    pi,
    rotate_momentum,
    sqrt,
)
from spinas_mp.kinematics.sampling import random_frame, uniform
from spinas_mp.numeric.branches import step

ALL_BACKENDS = ("mpmath", "gmpy2", "flint")
METHODS = ("constructive", "feynman")
every_backend = pytest.mark.parametrize("backend", ALL_BACKENDS)


def holds(interval, result):
    """Whether the ends of one result enclose another that has more digits."""
    low, value, high = (mpmath.mpmathify(x) for x in (interval.lower, result.value, interval.upper))
    return low.real <= value.real <= high.real and low.imag <= value.imag <= high.imag


@every_backend
@pytest.mark.parametrize("method", METHODS)
def test_a_lightlike_propagator_has_no_width(method, backend):
    process = sm.process("z ve > h ve", method=method, wz="2.5")
    result = evaluate_process(process, Point.centre_of_momentum(100, 1), 20, backend=backend).amp2
    assert str(result) == "7.1389081810671219148e-01"
    if backend == "flint":  # unless q² is exactly 0 even as a ball, the interval holds both sides
        assert holds(result, result) and result.proven == (result.lower > mpmath.mpf("0.7138"))


@every_backend
@pytest.mark.parametrize(("offset", "text"), [("1e-300", "1.00e+00"), (0, "0"), ("-1e-300", "0")])
def test_a_step_tells_a_tiny_value_from_noise(backend, offset, text):
    result = evaluate(lambda: step(sqrt(ldouble(2)) ** 2 - 2 + ldouble(offset), 4), 3, backend=backend)
    assert str(result) == text and result.proven == (backend == "flint" and offset != 0)


@every_backend
def test_a_formulas_step_is_zero_on_its_boundary(backend):
    formula = Formula("1 + step(s + t + u - m1^2 - m2^2 - m3^2 - m4^2)")
    masses = ("0.3", "1.7", "2.1", "0.9")
    for seed in range(4):
        point = random_frame(Point.centre_of_momentum(7, "0.3"), Random(seed))

        def value(point=point):
            particles = [Particle(mass) for mass in masses]
            for particle, momentum in zip(particles, point.momenta(masses)):
                particle.set_momentum(momentum)
            return formula.evaluate(particles, (0, 0, 0, 0)).real

        assert str(evaluate(value, 3, backend=backend)) == "1.00e+00"


@every_backend
def test_a_root_on_its_cut_is_on_the_positive_imaginary_axis(backend):
    def z():
        return cdouble(exact(1) / 3, exact(2) / 7)

    def noisy():
        return -z() * cdouble("0.3", "0.7") * conj(z()) * cdouble("0.3", "-0.7") / ldouble("0.58")

    for square in (lambda: -z() * conj(z()), noisy):
        result = evaluate(lambda square=square: sqrt(square()), 10, backend=backend)
        assert str(result) == "0 + 4.390259265e-01j"
        assert backend != "flint" or holds(result, result)
    below = evaluate(lambda: sqrt(noisy() - cdouble(0, "1e-200")).imag, 10, backend=backend)
    assert str(below) == "-4.390259265e-01"


def test_a_ball_that_does_not_shrink_is_not_a_zero():
    flint = pytest.importorskip("flint")
    with pytest.raises(PrecisionError, match="not exact"):
        evaluate(lambda: ldouble("1e-3") + flint.arb(0, 0.5), 10, backend="flint")


@every_backend
def test_noise_does_not_choose_the_phase_on_the_backward_axis(backend):
    def entries(turned):
        particle, momentum = Particle(3), (5, 0, 0, -4)
        if turned:
            momentum = rotate_momentum(rotate_momentum(momentum, (1, 2, 3), 1), (1, 2, 3), -1)
        particle.set_momentum(momentum)
        return [*particle.rangle(1), *particle.rangle(-1)]

    noisy, clean = (evaluate(lambda x=x: entries(x), 10, backend=backend) for x in (True, False))
    assert list(map(str, noisy)) == list(map(str, clean))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "point",
    [
        Point.centre_of_momentum(250, "0.35").rotated((0, 1, 0), pi),
        Point.centre_of_momentum(250, 1).rotated((1, 2, 3), 1).in_rest_frame(3),
    ],
    ids=["on the axis", "at rest"],
)
def test_phases_that_balls_leave_open_are_estimated_within_an_interval(method, point):
    process = sm.process("z z > z z", method=method)
    true = evaluate_process(process, point, 30, by_helicity=True, amplitudes=True)
    balls = evaluate_process(process, point, 30, backend="flint", by_helicity=True, amplitudes=True)
    pairs = [(balls.amplitudes[h][""], x[""]) for h, x in true.amplitudes.items()]
    assert not all(result.proven for result, _ in pairs)
    for result, wanted in (*pairs, *zip(balls.squares.values(), true.squares.values())):
        assert str(result) == str(wanted) and holds(result, wanted)


WIDTHS = {"wz": "2.5", "ww": "2.1", "wh": "0.4", "wt": "1.5"}
# Forward, the massless legs 2 and 4 are collinear, and the line between them is lightlike.
FORWARD = ("z ve > h ve", "h vm > z vm", "z vt~ > h vt~", "w+ ve > w+ ve", "t ve > t ve", "ve vm > ve vm")
MASSIVE = ("z z > z z", "w+ z > w+ z", "z h > z h", "t h > t h", "t z > t z", "e- e+ > z h", "b w+ > t z")
THRESHOLDS = {"z z > h h": 250, "b b~ > t t~": 345, "ve ve~ > w+ w-": "160.77", "w+ w- > t t~": 345}
DECAYS = ("h > ve ve~ vm vm~", "h > ve ve~ z", "t > e+ ve b")


def seeded_case(seed):
    """A process with widths, and a point: on a boundary for an even seed."""
    rng, on_boundary = Random(seed), seed % 2 == 0
    kind, p_in = seed // 2 % 6, uniform(rng, 130, 2000)
    widths = {name: exact(width) * uniform(rng, "0.5", 2) for name, width in WIDTHS.items()}
    cos = rng.choice((1, -1)) if on_boundary else uniform(rng, -1, 1)
    if kind < 2:
        name, point = rng.choice(FORWARD), Point.centre_of_momentum(p_in, 1 if on_boundary else cos)
    elif kind < 4:
        name, point = rng.choice(MASSIVE), Point.centre_of_momentum(p_in, cos)
    elif kind == 4:
        name, threshold = rng.choice(sorted(THRESHOLDS.items()))
        point = Point.at_sqrt_s(exact(threshold) + (0 if on_boundary else 1 / p_in), uniform(rng, -1, 1))
    else:
        # On the edge of the Dalitz plot the first two outgoing legs are collinear.
        name, cos = rng.choice(DECAYS), 1 if on_boundary else cos
        splits = [(cos, phi, Fraction(rng.randrange(1, 10), 10)) for phi in range(len(name.split()) - 4)]
        point = Point.cascade(None, [*splits, (cos, 2)])
    if kind == 2 and on_boundary:
        point = point.rotated((1, 2, 3), 1).in_rest_frame(3)  # if elastic and forward, leg 1 stops too
    elif kind == 3 and on_boundary:
        point = point.rotated((1, 1, 0), 1).rotated((1, 1, 0), -1)  # back on the z axis, up to noise
    elif rng.random() < 0.7:
        point = random_frame(point, rng)
    return name, {**widths, "me": 0}, point


def same_digits_everywhere(seed):
    name, parameters, point = seeded_case(seed)
    texts = set()
    for method in ("feynman",) if len(name.split()) > 5 else METHODS:
        process = sm.process(name, method=method, **parameters)
        results = [
            evaluate_process(process, point, 25, backend=x, by_helicity=True, notes=False)
            for x in ALL_BACKENDS
        ]
        texts |= {(str(x.amp2), *map(str, x.squares.values())) for x in results}
        assert holds(results[-1].amp2, results[0].amp2) and (results[-1].amp2.proven or seed % 2 == 0)
    assert len(texts) == 1, (seed, name, point)


@pytest.mark.parametrize("seed", range(24))
def test_widths_give_the_same_digits_on_and_off_the_boundaries(seed):
    same_digits_everywhere(seed)


@pytest.mark.sweep
@pytest.mark.parametrize("start", range(0, 2000, 100))
def test_widths_give_the_same_digits_in_2000_cases(start):
    for seed in range(start, start + 100):
        same_digits_everywhere(seed)
