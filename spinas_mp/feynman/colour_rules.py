"""The colour structure of a vertex, as flows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from gmpy2 import mpq

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact
from .flows import EPSILON, INNER, SECOND, Tensor, contracted, receiving, symmetrised
from .structure import Factor, Structure

# The representation of each index.
_INDICES = {
    **{"T": (8, 3, -3), "f": (8, 8, 8), "d": (8, 8, 8), "Epsilon": (3, 3, 3), "EpsilonBar": (-3, -3, -3)},
    **{"T6": (8, 6, -6), "K6": (6, -3, -3), "K6Bar": (-6, 3, 3)},
}


def _one(weight: Rational, *links: tuple[int, int]) -> Tensor:
    return {tuple(sorted(links)): mpq(weight)}


def _opposite(representation: int) -> int:
    return representation if representation in (1, 8) else -representation


def identity(first: int, second: int, representation: int) -> Tensor:
    """δ between two labels, of which the first has this representation."""
    a, b = (first, second) if representation > 0 else (second, first)
    if abs(representation) == 6:
        return symmetrised(_one(1, (a, b), (a + SECOND, b + SECOND)), [a])
    return {1: _one(1), 3: _one(1, (a, b)), 8: _one(2, (a, b), (b, a))}[abs(representation)]


@lru_cache
def pairing(representation: int) -> Tensor:
    """What contracts a current of this representation with a conjugate one."""
    return receiving(identity(INNER + 1, INNER, representation), (INNER, INNER + 1))


def _three_indices(name: str, a: int, b: int, c: int) -> Tensor:
    """For f, it is f/i."""
    if name in ("f", "d"):
        return _one(-2 if name == "f" else 2, (a, b), (b, c), (c, a)) | _one(2, (b, a), (a, c), (c, b))
    if name == "T":
        return _one(1, (b, a), (a, c))
    if name == "T6":
        return symmetrised(_one(2, (b, a), (a, c), (b + SECOND, c + SECOND)), [b, c])
    links = (
        [(x, EPSILON + n) for n, x in enumerate((a, b, c))] if "Eps" in name else [(a, b), (a + SECOND, c)]
    )
    tensor = _one(1, *(link[::-1] if name.endswith("Bar") else link for link in links))
    return tensor if "Eps" in name else symmetrised(tensor, [a])


def _without_inner_identities(factors: list[Factor]) -> list[Factor]:
    for factor in factors:
        inner, other = sorted(factor.arguments)[:2]
        if factor.name == "Identity" and inner < 0 and inner != other:
            factors.remove(factor)
            return _without_inner_identities([x.renamed({inner: other}) for x in factors])
    return factors


def _product(factors: Sequence[Factor], legs: Sequence[int]) -> Tensor:
    text = "*".join(f"{x.name}({','.join(map(str, x.arguments))})" for x in factors) or "1"
    misfit = InputError(f"the colour structure {text} does not fit the colours {', '.join(map(str, legs))}")
    # What each index that has not been met twice must be, when it is met next.
    wanted, labels = dict(enumerate(legs, 1)), {leg: leg for leg in range(1, len(legs) + 1)}
    tensor = _one(1)
    for name, indices in _without_inner_identities(list(factors)):
        first = wanted.get(indices[0], 0)
        summed = [labels[index] for index in indices if index < 0 and index in wanted]
        for index, representation in zip(indices, _INDICES.get(name, (first, _opposite(first)))):
            if index < 0 and index not in labels and representation:
                wanted[index], labels[index] = _opposite(representation), INNER + len(labels)
            elif wanted.pop(index, None) != representation or indices.count(index) > 1:
                raise misfit
        own = [labels[index] for index in indices]
        factor = identity(own[0], own[1], first) if name == "Identity" else _three_indices(name, *own)
        tensor = contracted(tensor, factor, summed)
    if any(representation != 1 for representation in wanted.values()):
        raise misfit
    return tensor


@lru_cache(maxsize=1024)
def as_flows(structure: Structure, legs: tuple[int, ...]) -> list[tuple[Exact, Tensor]]:
    """Coefficients and tensors, for outgoing legs of these representations. The labels are the legs."""
    return [
        (x.coefficient * exact(1j) ** sum(f.name == "f" for f in x.factors), _product(x.factors, legs))
        for x in structure.products
    ]
