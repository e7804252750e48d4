"""Propagators in unitary gauge, and whatever else divides an amplitude. Massless bosons: Feynman gauge."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import Any

from gmpy2 import mpq

from ..numeric.backend import Complex, Real
from ..numeric.context import active_backend
from ..numeric.numbers import Exact, exact, sqrt
from .expansion import Role, expanded
from .structure import ONE, Structure, lorentz
from .theory import Field


@cache
def _numerators(spin: int) -> tuple[tuple[Structure, int], ...]:
    """Each structure with its power of the mass. The first is the whole of the massless propagator."""
    if spin < 2:
        return ((lorentz("PSlash", 1, 2, 1), 0), (lorentz("Identity", 1, 2), 1)) if spin else ((ONE, 0),)

    def flat(a: int, b: int) -> Structure:
        return -lorentz("Metric", a, b)

    def along(a: int, b: int) -> Structure:
        return lorentz("P", a, 1) * lorentz("P", b, 1)

    if spin == 2:
        return (flat(1, 2), 0), (along(1, 2), -2)

    def paired(first: Any, second: Any, trace: Exact) -> Structure:
        """With the projector flat + along/M² in both places and a trace of 1/3, this is Fierz and Pauli's."""
        crossed = first(1001, 1002) * second(2001, 2002) + first(1001, 2002) * second(2001, 1002)
        result: Structure = crossed / 2 - first(1001, 2001) * second(1002, 2002) * trace
        return result

    half, third = exact(mpq(1, 2)), exact(mpq(1, 3))
    return (
        (paired(flat, flat, half), 0),
        (flat(1001, 2001) * flat(1002, 2002) * (half - third), 0),
        (paired(flat, along, third) + paired(along, flat, third), -2),
        (paired(along, along, third), -4),
    )


def numerator(field: Field, complex_masses: bool) -> list[tuple[Structure, Exact]]:
    """The usual one, as structures and their coefficients. A complex mass has μ² = M² - i|MΓ|."""
    mass = field.mass
    if not mass:
        return [(_numerators(field.spin)[0][0], exact(1))]
    if complex_masses and field.width:
        mass = mass * sqrt(1 - exact(1j) * abs(field.width / mass))
    return [(structure, mass**power) for structure, power in _numerators(field.spin)]


def scalar(structure: Structure, momenta: Sequence[Any], energies: Sequence[Real]) -> tuple[Complex, Real]:
    """The value and the size of a structure with no free index, from each leg's outgoing momentum."""
    backend, roles = active_backend(), tuple(Role(0, n) for n in range(len(momenta)))
    value, size = backend.zero, backend.zero
    for coefficient, factors, divisors in structure.products:
        if expansion := expanded(factors, roles):
            product = coefficient() * backend.i**expansion.turns * (-1) ** len(expansion.momenta)
            product /= math.prod(scalar(divisor, momenta, energies)[0] for divisor in divisors)
            size += abs(product) * math.prod(energies[n] for n in expansion.momenta)
            for polynomial in expansion.scalars:
                product *= sum(
                    backend.from_rational(mpq(x))
                    * math.prod(momenta[n][k] for is_wave, n, k in monomial if not is_wave)
                    for monomial, x in polynomial.items()
                )
            value += product
    return value, size
