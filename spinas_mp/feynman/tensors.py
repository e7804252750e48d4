"""The components of the Lorentz tensors, and which end of a fermion chain is the barred one.

Dirac indices are chiral, the left-handed half first. Vector indices are upper ones on the light cone,
(v⁰ + v³, v⁰ − v³, v¹ + iv², v¹ − iv²). There a slashed vector costs no arithmetic, and every tensor is
rational, apart from one factor i in Sigma and in Epsilon.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any, TypeAlias

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.context import active_backend
from .structure import LORENTZ_TENSORS, Factor

Entries: TypeAlias = dict[tuple[int, ...], Rational]

# A contraction pairs the component a with a ^ 1, with these weights.
LOWERING = (mpq(1, 2), mpq(1, 2), mpq(-1, 2), mpq(-1, 2))
IMAGINARY = ("Sigma", "Epsilon")

_GAMMA: Entries = {
    **{(0, 0, 2): 2, (0, 3, 1): 2, (1, 1, 3): 2, (1, 2, 0): 2},
    **{(2, 0, 3): 2, (2, 2, 1): -2, (3, 1, 2): 2, (3, 3, 0): -2},
}
_METRIC: Entries = {(a, a ^ 1): 1 / LOWERING[a] for a in range(4)}


def parity(items: Sequence[Any]) -> int:
    """The sign of the permutation that sorts them."""
    return -1 if sum(a > b for a, b in itertools.combinations(items, 2)) % 2 else 1


def light_cone(vector: Sequence[Any]) -> tuple[Any, ...]:
    """From the components (t, x, y, z)."""
    t, x, y, z = vector
    turned = active_backend().i * y
    return t + z, t - z, x + turned, x - turned


def _commutators() -> Entries:
    entries: Entries = {}
    for ((a, row, j), x), ((b, k, column), y) in itertools.product(_GAMMA.items(), repeat=2):
        for key, sign in (((a, b, row, column), 1), ((b, a, row, column), -1)) if j == k else ():
            entries[key] = entries.get(key, 0) + mpq(sign * x * y, 4)
    return {key: x for key, x in entries.items() if x}


def _diagonal(*values: int) -> Entries:
    return {(n, n): x for n, x in enumerate(values) if x}


ENTRIES: dict[str, Entries] = {
    "Metric": _METRIC,
    "IdentityL": _METRIC,
    "Epsilon": {order: -4 * parity(order) for order in itertools.permutations(range(4))},
    "Gamma": _GAMMA,
    "Sigma": _commutators(),
    "Gamma5": _diagonal(-1, -1, 1, 1),
    "ProjM": _diagonal(1, 1, 0, 0),
    "ProjP": _diagonal(0, 0, 1, 1),
    "Identity": _diagonal(1, 1, 1, 1),
    "C": {(0, 1): -1, (1, 0): 1, (2, 3): 1, (3, 2): -1},
}


def chains(factors: Sequence[Factor], fermions: Sequence[int]) -> tuple[list[int], set[int]]:
    """The fermion legs in the order in which their fields stand, and those of them that are barred.

    A chain runs from its barred end. With an odd number of C's, both of its ends are of one kind.
    """
    matrices = [(x.name, x.indices[-2], x.indices[-1]) for x in factors if "s" in LORENTZ_TENSORS[x.name]]
    order: list[int] = []
    barred: set[int] = set()
    for start in fermions:
        if start in order:
            continue
        end, flipped, rows, evidence = start, False, list[bool](), list[bool]()
        while end < 0 or not rows:
            matrix = next((x for x in matrices if end in x[1:]), None)
            if matrix is None:
                raise InputError(f"the fermion chain from leg {start} does not end at another fermion")
            matrices.remove(matrix)
            name, row, column = matrix
            rows.append(end == row)
            if name in ("Gamma", "PSlash", "Sigma"):  # the others look the same from both sides
                evidence.append(rows[-1] != flipped)
            end, flipped = column if end == row else row, flipped != (name == "C")
        starts_barred = (evidence or rows)[0]
        barred |= {leg for leg, bar in ((start, starts_barred), (end, starts_barred == flipped)) if bar}
        order += [start, end] if (rows[0] if flipped else starts_barred) else [end, start]
    return order, barred
