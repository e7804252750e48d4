"""The algebra of flows, against SU(3) matrices written out."""

import itertools
import math

import numpy as np
import pytest
from gmpy2 import mpq

import sm
from spinas_mp import InputError, cdouble, ldouble
from spinas_mp.amplitudes.colour import ColourSum
from spinas_mp.feynman import flows
from spinas_mp.feynman.colour_basis import ColourBasis
from spinas_mp.feynman.colour_rules import as_flows
from spinas_mp.feynman.structure import colour
from spinas_mp.feynman.tensors import parity


def explicit_tensors():
    unit = np.eye(3)
    pairs = list(itertools.combinations(range(3), 2))
    units = [np.outer(unit[i], unit[j]) for i, j in pairs]
    t = [x + x.T for x in units] + [1j * (x.T - x) for x in units]
    t = np.array([*t, np.diag([1, -1, 0]), np.diag([1, 1, -2]) / 3**0.5]) / 2
    k = np.array([(x + x.T) / 2**0.5 for x in units] + [np.diag(x) for x in unit])
    trace = np.einsum("aij,bjk,cki->abc", t, t, t)
    epsilon = np.zeros((3, 3, 3))
    for order in itertools.permutations(range(3)):
        epsilon[order] = parity(order)
    return {
        **{"T": t, "f": 4 * trace.imag, "d": 4 * trace.real, "Epsilon": epsilon, "EpsilonBar": epsilon},
        **{"K6": k, "K6Bar": k, "T6": 2 * np.einsum("mij,ajk,nki->amn", k, t, k)},
    }


TENSORS = explicit_tensors()
# Representations, and products that have them.
FAMILIES = [
    (
        (8, 8, 8),
        ["f 1 2 3", "d 1 2 3", "T 1 -1 -2, T 2 -2 -3, T 3 -3 -1", "T6 1 -1 -2, T6 2 -2 -3, T6 3 -3 -1"],
    ),
    (
        (8, 8, 8, 8),
        ["f 1 2 -1, f -1 3 4", "d 1 3 -1, d 2 4 -1", "f 1 4 -1, d -1 2 3", "Identity 1 2, Identity 3 4"],
    ),
    ((3, -3, 3, -3), ["T -1 1 2, T -1 3 4", "K6Bar -1 1 3, K6 -1 2 4", "Epsilon 1 3 -1, EpsilonBar -1 2 4"]),
    ((3, 3, 3, 8), ["Epsilon 1 2 -1, T 4 3 -1", "Epsilon -1 2 3, T 4 1 -1", "Epsilon 3 -1 1, T 4 2 -1"]),
    ((3,) * 6, ["Epsilon 1 2 3, Epsilon 4 5 6", "Epsilon 4 2 3, Epsilon 1 6 5"]),
    ((6, -6, 8, 8), ["T6 3 1 -1, T6 4 -1 2", "f 3 4 -1, T6 -1 1 2", "Identity 2 1, Identity 3 4"]),
    ((6, -3, -3, 8), ["K6 1 2 -1, T 4 -1 3", "T6 4 1 -1, K6 -1 2 3", "K6 1 3 -1, Identity -1 -2, T 4 -2 2"]),
    ((6, 3, 8), ["K6 1 -1 -2, T 3 -1 -3, Epsilon -2 -3 2"]),
]


def factors_of(text):
    return [(name, *map(int, indices)) for name, *indices in map(str.split, text.split(","))]


def explicit(text, legs):
    operands = []
    for name, *indices in factors_of(text):
        size = abs(legs[indices[0] - 1]) if indices[0] > 0 else 3
        operands += [TENSORS.get(name, np.eye(size)), [index + 9 for index in indices]]
    return np.einsum(*operands, range(10, 10 + len(legs)), optimize=True)


@pytest.mark.parametrize(("legs", "texts"), FAMILIES)
def test_sums_over_colour_equal_those_of_explicit_matrices(legs, texts):
    ours = {text: as_flows(math.prod(colour(*x) for x in factors_of(text)), legs)[0] for text in texts}
    span = flows.span(tensor for _, tensor in ours.values())
    basis = ColourBasis(legs, span)
    matrix = np.array(basis.matrix(), dtype=float)

    def coefficients(text):
        factor, tensor = ours[text]
        shares = [tensor.get(pivot, 0) for pivot in span]
        return complex(factor) * np.array([float(sum(shares[n] * x for n, x in row)) for row in basis.rows()])

    assert len(set(basis.names)) == len(basis.names)
    for a, b in itertools.product(texts, repeat=2):
        wanted = np.vdot(explicit(a, legs), explicit(b, legs))
        assert abs(coefficients(a).conj() @ matrix @ coefficients(b) - wanted) < 1e-11
        assert a != b or wanted.real > 0.1


def test_a_structure_that_does_not_fit_its_legs_is_refused():
    with pytest.raises(InputError, match=r"T\(3,1,2\) does not fit the colours -3, 3, 8"):
        as_flows(colour("T", 3, 1, 2), (-3, 3, 8))


@pytest.mark.parametrize("name", ["g g > t t~ g g", "g g > g g g g", "u u > u u g g", "g g > g g g"])
def test_symmetries_leave_the_colour_sum_as_it_is(name, sixty_digits):
    setup = sm.process(name).setup
    column = [cdouble(n % 7 - 2, n * n % 11) for n in range(len(setup.colour_matrix))]
    plain = sum(
        ldouble(x) * (a.conjugate() * b).real
        for a, row in zip(column, setup.colour_matrix)
        for b, x in zip(column, row)
        if x
    )
    assert setup.colour_symmetries
    assert abs(setup.colour_sum([[x] for x in column])[0] / plain - 1) < 1e-50


def test_an_indefinite_matrix_gives_a_signed_interference(sixty_digits):
    interference, table = ColourSum(((0, mpq(3)), (mpq(3), 0))), [[cdouble(1, 2)], [cdouble(-4, 1)]]
    assert interference(table) == [-12] and interference.magnitudes(table)[0] > 12
