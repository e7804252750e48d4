"""Sums over colour, against Gell-Mann's matrices."""

import itertools

import numpy as np
import pytest

from spinas_mp.notation.expression import leaves
from spinas_mp.notation.parser import parse
from spinas_mp.onshell.colour import ColourBasis

UNIT = np.eye(3)
GENERATORS = np.array(
    [
        *(
            (phase * np.outer(UNIT[i], UNIT[j]) + np.conj(phase) * np.outer(UNIT[j], UNIT[i])) / 2
            for i, j in itertools.combinations(range(3), 2)
            for phase in (1, 1j)
        ),
        np.diag([1, -1, 0]) / 2,
        np.diag([1, 1, -2]) / 12**0.5,
    ]
)


def tensor(name, legs):
    """With one index for each leg."""
    operands, spare = [], itertools.count(legs + 1)
    for factor in leaves(parse(name)):
        start, end = factor.quarks or [next(spare)] * 2
        for gluon in factor.gluons:
            operands += [GENERATORS, [gluon, start, start := next(spare)]]
        operands += [UNIT, [start, end]]
    return np.einsum(*operands, list(range(1, legs + 1)), optimize=True).ravel()


@pytest.mark.parametrize("legs", [([1], [2], [3, 4, 5]), ([1, 3], [2, 4], [5, 6]), ([], [], [1, 2, 3, 4, 5])])
def test_the_colour_matrix_is_the_sum_over_the_colours_of_su3(legs):
    basis = ColourBasis(*legs)
    tensors = np.array([tensor(name, sum(map(len, legs))) for name in basis.names])
    assert np.allclose(tensors.conj() @ tensors.T, np.array(basis.matrix(), dtype=float), atol=1e-12)
