import itertools
import math
import re

import mpmath
import pytest
from support import close, general_point, particles_at

from spinas_mp import ANGLE, SQUARE, Formula, InputError, Particle, Process, SProduct, ldouble, sqrt
from spinas_mp.notation.expression import FormulaError

QED = "(<13>[24] + <14>[23] + [13]<24> + [14]<23>)/s"


@pytest.mark.parametrize("masses", [(1, 2, 3, 1), (0, 2, 0, 1), (0, 0, 0, 0)])
@pytest.mark.parametrize("inner", [(), (3,), (3, 4), (4, 1, 3)])
@pytest.mark.parametrize("angle", [True, False])
def test_a_compiled_chain_equals_the_matrix_product(masses, inner, angle, each_backend):
    legs = particles_at(general_point(), masses)
    right_angle = angle != len(inner) % 2
    middle = f"|{' '.join(f'p{n}' for n in inner)}|" if inner else ""
    formula = Formula(f"{'[<'[angle]}2{middle}1{']>'[right_angle]}")
    product = SProduct(ANGLE if angle else SQUARE, legs[1], *(legs[n - 1] for n in inner), legs[0])
    options = [
        (-1, 1) if mass else (-1 if is_angle else 1,) for mass, is_angle in zip(masses, (right_angle, angle))
    ]
    for first, second in itertools.product(*options):
        spins = [x for x, mass in ((second, masses[1]), (first, masses[0])) if mass]
        assert close(formula.evaluate(legs, (first, second, 0, 0)), product.v(*spins), 52)


def test_a_vector_is_symmetrised_as_the_papers_spin_loop_does(sixty_digits):
    legs = particles_at(general_point(), (1, 2, 3, 0))
    square, angle = SProduct(SQUARE, legs[0], legs[2]), SProduct(ANGLE, legs[2], legs[1])
    for spin in (-2, 0, 2):
        pairs = [Process.get_spinor_spins(spin, n) for n in range(Process.get_num_spin_loops(spin))]
        wanted = Process.get_spin_normalization(spin) * sum(square.v(1, a) * angle.v(b, -1) for a, b in pairs)
        assert close(Formula("g [13]<32>/m3").evaluate(legs, (1, -1, spin, 0), g=3), wanted, 55)


@pytest.mark.parametrize("total", [3, 4])
def test_higher_spins_are_complete(total, sixty_digits):
    legs = particles_at(general_point(), (2, 0, 0, 0))
    spins = range(-total, total + 1, 2)
    found = sum(abs(Formula(f"<12>^{total}").evaluate(legs, (x, -total, 0, 0))) ** 2 for x in spins)
    assert close(found, (2 * legs[0].dot(legs[1])) ** total, 55)


@pytest.mark.parametrize("total", [3, 4])
def test_higher_spins_follow_from_clebsch_gordan_coefficients(total, sixty_digits):
    legs = particles_at(general_point(), (2, 0, 0, 0))
    lower, half = Formula(f"<12>^{total - 2} <13>"), SProduct(SQUARE, legs[0], legs[3])
    for spin in range(-total, total + 1, 2):
        wanted = sum(
            sqrt(ldouble(total + x * spin) / (2 * total))
            * lower.evaluate(legs, (spin - x, 2 - total, -1, 0))
            * half.v(x)
            for x in (-1, 1)
            if abs(spin - x) < total
        )
        assert close(
            Formula(f"<12>^{total - 2} <13>[14]").evaluate(legs, (spin, 2 - total, -1, 1)), wanted, 55
        )
        assert Process.get_num_spin_loops(spin, total=total) == math.comb(total, (total + spin) // 2)
        loops = [
            Process.get_spinor_spins(spin, n, total=total)
            for n in range(math.comb(total, (total + spin) // 2))
        ]
        ends = [SProduct(ANGLE, legs[0], legs[1])] * (total - 2) + [SProduct(ANGLE, legs[0], legs[2]), half]
        by_hand = sum(math.prod(end.v(x) for end, x in zip(ends, loop)) for loop in loops)
        assert close(Process.get_spin_normalization(spin, total=total) * by_hand, wanted, 55)


def test_negative_energies_cross_a_formula(sixty_digits):
    masses, legs = (1, 2, 3, 1), []
    for n, (mass, p) in enumerate(zip(masses, general_point().momenta(masses))):
        legs.append(Particle(mass))
        legs[-1].set_momentum([x if n < 2 else -x for x in p])
    wanted = SProduct(ANGLE, legs[2], legs[3], legs[0]).v(1, -1) * legs[1].dot(legs[3])
    assert close(Formula("<3|p4|1] p2.p4").evaluate(legs, (-1, 0, 1, 0)), wanted, 55)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("⟨1|p3|2] − 2·⟨1|p4|2]", "<1|p3 - 2*p4|2]"),
        ("<1|3+4|2]", "<1|p3|2] + <1|p4|2]"),
        ("<1|p3|p4|2>", "<1|p3p4|2>"),
        ("<1 2>/(p1+p2)²", "<12>/s"),
        ("q = p1 - p3  # a comment\nk = 2 q^2\nk <12>", "2*t*<12>"),
        ("one: <12>\n  + [12]\ntwo: <12>", "2 <12> + [12]"),
        ("M = (<12>\n+ [12])/√2", "(<12> + [12]) sqrt(2)/2"),
        ("M = <12>\n+ [12]\n- s [12]", "<12> + (1 - s) [12]"),
        ("k = 2 s\n-k <12>\n+ [12]", "[12] - 2 s <12>"),
        ("1/2 <12> m1**2", "0.5*<12>*p1.p1"),
    ],
)
def test_ways_to_write_the_same_thing(text, same, sixty_digits):
    legs = particles_at(general_point(), (1, 2, 3, 1))
    for written in (text, str(Formula(text))):
        assert close(
            Formula(written).evaluate(legs, (1, -1, 0, 0)), Formula(same).evaluate(legs, (1, -1, 0, 0)), 55
        )


def test_massless_brackets_may_divide(sixty_digits):
    legs = particles_at(general_point(), (0, 0, 0, 0))
    parke_taylor = Formula("<12>^4/(<12><23><34><41>)")
    s, u = 2 * legs[0].dot(legs[1]), 2 * legs[0].dot(legs[3])
    assert close(abs(parke_taylor.evaluate(legs, (-2, -2, 2, 2))), s / u, 55)
    assert parke_taylor.evaluate(legs, (2, -2, 2, 2)) == 0


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("<13>[24] + <1|p4|2>", 12, "must close with ]"),
        ("<13>[24] + <123>", 12, "one leg at each end"),
        ("<13>[24] + <14", 12, "is closed"),
        ("<13>[24] + <14>[23] + <12>[14]<23>", 23, "2 spinor(s) of leg 1"),
        ("(<13>[24]", 1, "not closed"),
        ("<13>[24]/s t", 12, "ambiguous"),
        ("<13>[24] gw", 10, "unknown name"),
        ("<13>[25]", 5, "no leg 5"),
        ("<13>/[24]", 6, "denominator"),
        ("<13>[24] p1", 1, "momentum"),
        ("<13>[24]^1.5", 10, "whole number"),
        ("<13>[24]/0", 9, "zero"),
        (r"\langle 13\rangle \sq{24}", 19, r"\sq has no meaning"),
        (r"\frac{\langle 13\rangle [24]}{s} + \langle 14", 36, "is closed"),
        ("(3<->4) + <13>[24]", 1, "there are none"),
        ("<13>[24] + 2 (3<->4)", 14, "a term of its own"),
        ("<13>[24] + (3<->t)", 12, "two legs, two names"),
        ("M = k <13>[24]\nk = 2", 5, "before its definition"),
        (r"M_s = \frac{[12]}{s}, \\ M_t = \frac{[12]}{t}", 1, "M_s is never used"),
        (r"|\mathcal{M}|^2 = s", 1, "only a name"),
    ],
)
def test_errors_point_at_the_place(text, column, cause, sixty_digits):
    with pytest.raises(FormulaError, match=re.escape(cause)) as caught:
        Formula(text).evaluate(particles_at(general_point(), (1, 1, 2, 2)), (1, 1, 1, 1))
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    "text",
    [
        "(" * 5000 + "s" + ")" * 5000,
        "((9^200)^200)^200",
        "s^100000",
        "s + " * 100_000 + "s",
        "a0 = s + t\n" + "".join(f"a{n + 1} = (a{n} + 1) (a{n} + 2)\n" for n in range(60)),
        "(<12> + [12] + <1|p3|2] + <1|p4|2] + [1|p3|2>)^60",
    ],
    ids=range(6),
)
def test_a_formula_past_the_limits_is_refused(text, sixty_digits):
    with pytest.raises(InputError):
        Formula(text).evaluate(particles_at(general_point(), (1, 1, 2, 2)), (0, 0, 0, 0))


def test_a_line_that_could_continue_a_definition_or_not_is_refused():
    with pytest.raises(FormulaError, match=r"line 3.*indent"):
        Formula("a = s\nb = t\n- a <12>")


def test_printing():
    assert str(Formula(QED)) == QED
    assert Formula("-e^2 <1|p4|2]/(2 mw)").latex([1]) == r"-\frac{{e}^{2} \langle \mathbf{1}|p_{4}|2]}{2 M_W}"
    assert r"\text{50\% \textbackslash{}input\{x\}}" in Formula("50% \\input{x}: s").latex()


def test_functions_and_constants(sixty_digits):
    found = Formula("exp(i pi/3) + conj(z) sin(x)").evaluate([], [], x=1, z=1 + 2j)
    assert close(found, mpmath.expjpi(mpmath.mpf(1) / 3) + mpmath.mpc(1, -2) * mpmath.sin(1), 58)
