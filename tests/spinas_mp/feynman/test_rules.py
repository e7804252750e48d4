"""Small theories, each against a closed form or against the same physics written another way."""

import pytest
from support import close, general_point

from spinas_mp import InputError, ProcessSpec, exact, ldouble
from spinas_mp.amplitudes.setup import Leg, Setup
from spinas_mp.feynman.process import Definition, TheoryProcess
from spinas_mp.feynman.structure import ONE, lorentz
from spinas_mp.feynman.theory import Field, Propagator, Term, Theory, Vertex
from spinas_mp.kinematics.momentum import dot

I = exact(1j)  # noqa: E741
# Name: antiparticle, doubled spin, mass.
FIELDS = {
    **{"f": ("f~", 1, "0.7"), "f~": ("f", 1, "0.7"), "e": ("e~", 1, "0.4"), "e~": ("e", 1, "0.4")},
    **{"n": ("n", 1, "1.1"), "s": ("s", 0, "0.5"), "x": ("x", 0, "0.9"), "v": ("v", 2, "1.3")},
    **{"w": ("w", 2, "0.8"), "G": ("G", 4, "0"), "Y": ("Y", 4, "1.2"), "q": ("q", 3, "1")},
}


def P(index, leg):
    return lorentz("P", index, leg)


def metric(a, b):
    return lorentz("Metric", a, b)


def chain(row, column, *matrices):
    """Each matrix is a name and its first arguments; a number is a gamma matrix."""
    ends, product = [row, *range(-20 * row, -20 * row + len(matrices) - 1), column], ONE
    for matrix, a, b in zip(matrices, ends, ends[1:]):
        name, *first = ("Gamma", matrix) if isinstance(matrix, int) else matrix.split()
        product = product * lorentz(name, *map(int, first), a, b)
    return product


def at_a_point(text, vertices, **changes):
    """`vertices` has the Lagrangian's structure by outgoing fields. `changes` replace parts of a field."""
    fields = [
        Field(name, anti, n * (-1) ** ("~" in name), spin, **{"mass": exact(mass), **changes.get(name, {})})
        for n, (name, (anti, spin, mass)) in enumerate(FIELDS.items(), 1)
    ]
    table = [
        Vertex(tuple(names.split()), {}, x if callable(x) else lambda x=x: [Term(ONE, x, I)])
        for names, x in vertices.items()
    ]
    theory, (before, after) = Theory(fields, table, {}), map(str.split, text.split(">"))

    class Toy(TheoryProcess):
        def define(self, spec):
            own = tuple(theory.fields[name] for name in before + after)
            legs = tuple(Leg(x.name, abs(x.mass), x.spin) for x in own)
            return Definition(theory, own, Setup(legs, len(before), "feynman"))

    process = Toy(ProcessSpec(text, width_scheme="fixed"))
    process.set_momenta(general_point(5, len(after)))
    return process


def same(first, second, factor=1):
    (a,), (b,) = first.amplitudes(), second.amplitudes()
    largest = max(map(abs, b))
    return largest > 1e-6 and all(abs(x - factor * y) < largest * ldouble("1e-50") for x, y in zip(a, b))


SIGMA = chain(2, 1, "Sigma 3 4")
IDENTITIES = {
    "Sigma": (SIGMA, (chain(2, 1, 3, 4) - chain(2, 1, 4, 3)) * (I / 4)),
    "Epsilon": (
        chain(2, 1, "Sigma 3 4", "Gamma5"),
        lorentz("Epsilon", 3, 4, -1, -2) * chain(2, 1, "Sigma -1 -2") * (-I / 2),
    ),
    "Clifford": (
        chain(2, 1, 3, 4) + chain(2, 1, 4, 3),
        lorentz("IdentityL", 3, 4) * chain(2, 1, "Identity") * 2,
    ),
    "projectors": (chain(2, 1, 3, 4, "Gamma5"), chain(2, 1, 3, 4, "ProjP") - chain(2, 1, 3, "ProjP", 4)),
    "Dirac equation": (chain(2, -5, 3, 4) * lorentz("PSlash", -5, 1, 1), chain(2, 1, 3, 4) * exact("-0.7")),
    "C": (
        lorentz("C", 2, -1) * lorentz("Gamma", 3, -2, -1) * lorentz("C", -2, 1) * P(4, 1),
        chain(2, 1, 3) * P(4, 1),
    ),
    "powers": (SIGMA * P(-1, 3) ** 4 / (P(-1, 4) ** 2 + 1), SIGMA * (exact("1.3") ** 4 / exact("1.64"))),
}


@pytest.mark.parametrize("name", IDENTITIES)
@pytest.mark.parametrize("text", ["f f~ > v w", "f v > f w"])
def test_identities_of_the_dirac_algebra(name, text, sixty_digits):
    assert same(*(at_a_point(text, {"f~ f v w": structure}) for structure in IDENTITIES[name]))


@pytest.mark.parametrize("text", ["f f~ > f f~ v", "f f > f f", "f~ v > f~ v"])
def test_a_fermion_line_can_be_written_against_its_flow(text, sixty_digits):
    along = at_a_point(text, {"f~ f v": chain(2, 1, 3, "ProjM")})
    assert same(along, at_a_point(text, {"f f~ v": -chain(2, 1, 3, "ProjP")}))


def test_a_majorana_exchange_breaks_fermion_number_by_its_mass(sixty_digits):
    vertices = {"f~ n s": chain(2, 1, "ProjM"), "n f s": chain(2, 1, "ProjP")}
    process = at_a_point("f f > s s", vertices)
    p1, p2, p3, p4 = process.momenta()
    poles = sum(1 / (dot(q, q) - ldouble("1.21")) for q in ([a - b for a, b in zip(p1, p)] for p in (p3, p4)))
    assert close(process.amp2(), 2 * dot(p1, p2) * ldouble("1.21") * poles**2 / 8, 50)


@pytest.mark.parametrize("text", ["f f > s s", "f f~ > n n", "f s > n v"])
def test_a_negative_mass_is_a_chiral_phase(text, sixty_digits):
    def square(sign, phase):
        scalar = chain(2, 1, "ProjM") * phase + chain(2, 1, "ProjP") * (phase.conjugate() / 3)
        conjugate = chain(2, 1, "ProjP") * phase.conjugate() + chain(2, 1, "ProjM") * (phase / 3)
        vertices = {"f~ n s": scalar, "n f s": conjugate, "n n v": chain(2, 1, 3, "Gamma5")}
        return at_a_point(text, vertices, n={"mass": sign * exact("1.1"), "width": exact("0.2")}).amp2()

    assert close(square(-1, exact(1)), square(1, I), 50)
    assert not close(square(-1, exact(1)), square(1, exact(1)), 4)


def test_four_fermions_obey_the_fierz_identity(sixty_digits):
    direct = chain(2, 1, -1, "ProjM") * chain(4, 3, -1, "ProjM")
    crossed = chain(4, 1, -1, "ProjM") * chain(2, 3, -1, "ProjM")
    assert same(*(at_a_point("f f~ > e e~", {"f~ f e~ e": x}) for x in (direct, crossed)))


def stress_tensor(mass):
    """Of a scalar on legs 1 and 2, contracted with leg 3."""
    trace = P(-1, 1) * P(-1, 2) + exact(mass) ** 2
    return P(1003, 1) * P(2003, 2) + P(2003, 1) * P(1003, 2) - metric(1003, 2003) * trace


@pytest.mark.parametrize(("name", "mass2", "trace"), [("G", "0", "1/2"), ("Y", "1.44", "1/3")])
def test_spin_two_exchange_has_the_trace_of_einstein_or_of_fierz_and_pauli(name, mass2, trace, sixty_digits):
    process = at_a_point(
        "s s > x x", {f"s s {name}": stress_tensor("0.5"), f"x x {name}": stress_tensor("0.9")}
    )
    p1, p2, p3, p4 = process.momenta()
    s = 2 * dot(p1, p2) + ldouble("0.5")
    a, b = 2 * dot(p1, p2), 2 * dot(p3, p4)
    product = 2 * dot(p1, p3) * dot(p2, p4) + 2 * dot(p1, p4) * dot(p2, p3) - s * (a + b) / 2 + s * s
    wanted = -(product - ldouble(trace) * (a - 2 * s) * (b - 2 * s)) / (s - ldouble(mass2))
    assert close(process.amp(0, 0, 0, 0), wanted, 50)


def test_graviton_emission_obeys_its_ward_identity(sixty_digits):
    vertices = {"s s G": stress_tensor("0.5"), "x x G": stress_tensor("0.9"), "s s x": ONE}

    def ward():
        process = at_a_point("s s > x G", vertices)
        return max(map(abs, process.compute_ward(process.momenta(), 4)[0]))

    assert ward() < 1e-50
    vertices["x x G"] = vertices["x x G"] * 2  # against the equivalence principle
    assert ward() > 1e-3


def test_the_states_of_spin_two_add_up_to_its_projector(sixty_digits):
    process = at_a_point("s s > Y x", {"s s Y x": P(1003, 1) * P(2003, 1)})
    p, _, k, _ = process.momenta()
    assert close(process.amp2(), (dot(p, k) ** 2 / dot(k, k) - dot(p, p)) ** 2 / 6 * 4, 50)


@pytest.mark.parametrize("text", ["f v > f v", "f~ v > f~ v"])
def test_an_own_propagator_runs_both_ways(text, sixty_digits):
    numerator = lorentz("PSlash", 1, 2, 1) + lorentz("Identity", 1, 2) * exact("0.4")
    own = {"propagator": lambda: Propagator(numerator * 3, P(-1, 1) ** 2 - exact("0.16"))}
    vertex = chain(2, 1, 3, "ProjM") + chain(2, 1, 3) * 2
    vertices = {"f~ e v": vertex, "e~ f v": vertex}
    assert same(at_a_point(text, vertices, **{"e": own, "e~": own}), at_a_point(text, vertices), 3)


def test_six_legs_meet_in_one_vertex(sixty_digits):
    process = at_a_point("s s > x x x x", {"s s x x x x": P(-1, 1) * P(-1, 2)})
    assert close(process.amp(*[0] * 6), dot(*process.momenta()[:2]), 50)


def test_what_cannot_be_computed_is_refused_only_where_it_is_needed(sixty_digits):
    def unreadable():
        raise InputError("a form factor")

    vertices = {"s s x": ONE, "x v v": unreadable, "x e q": ONE, "s v w": lambda: [], "s w w": metric(1, 2)}
    assert at_a_point("s s > s s", vertices).amp2() > 0
    for text, reason in (
        ("s s > v v", "form factor"),
        ("s s > e q", "spin 3/2"),
        ("s w > v s", "no tree diagram"),
        ("s w > w s", "does not fit"),
    ):
        with pytest.raises(InputError, match=reason):
            at_a_point(text, vertices)
