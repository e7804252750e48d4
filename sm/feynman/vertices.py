"""The vertices, from the gauge group and the Higgs potential.

With D = ∂ - i Σ tₐAᵃ, fermions couple through the generators t, and vectors through their commutators. Each
mass term is multiplied by a power of 1 + h/v. Fields are named as they come into a vertex.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache, partial

from spinas_mp.feynman.structure import ONE, Structure, colour, lorentz
from spinas_mp.feynman.theory import Field, Term, Theory, Vertex
from spinas_mp.numeric.numbers import Exact, apply, conj, exact, sqrt

from ..parameters import Parameters
from ..particles import PARTICLES, Species

_I = exact(1j)
_HIGGS, _GLUON, _PHOTON = (PARTICLES[name] for name in "hga")
_WEAK = [PARTICLES[name] for name in ("a", "z", "w+", "w-")]
_FERMIONS = [p for p in PARTICLES.values() if p.is_fermion and p.pdg > 0]

_CYCLES = ((1, 2, 3), (2, 3, 1), (3, 1, 2))
_CHIRAL = [lorentz("Gamma", 3, 2, -1) * lorentz(half, -1, 1) for half in ("ProjM", "ProjP")]
_THREE_VECTORS = sum(
    (lorentz("Metric", a, b) * (lorentz("P", c, b) - lorentz("P", c, a)) for a, b, c in _CYCLES), Structure()
)
# For each way to pair the legs of four vectors as (a, b) and (c, 4).
_FOUR_VECTORS = {
    (a, b, c): lorentz("Metric", a, 4) * lorentz("Metric", *sorted((b, c)))
    - lorentz("Metric", b, 4) * lorentz("Metric", *sorted((a, c)))
    for a, b, c in _CYCLES
}
_MASS_TERMS = {0: ONE, 1: lorentz("Identity", 2, 1), 2: lorentz("Metric", 1, 2)}


def _mixing_matrix(parameters: Parameters) -> list[list[Exact]]:
    """The product of three rotations, with the phase on the middle one."""
    matrix = [[exact(int(i == j)) for j in range(3)] for i in range(3)]
    phase = apply("cos", parameters["delta"]) + _I * apply("sin", parameters["delta"])
    for i, j, turn in ((0, 1, exact(1)), (0, 2, phase), (1, 2, exact(1))):
        cos, sin = (apply(function, parameters[f"theta{i + 1}{j + 1}"]) for function in ("cos", "sin"))
        matrix[i], matrix[j] = (
            [cos * x + sin * conj(turn) * y for x, y in zip(matrix[i], matrix[j])],
            [cos * y - sin * turn * x for x, y in zip(matrix[i], matrix[j])],
        )
    return matrix


def _isospin_product(a: Species, b: Species) -> int:
    """In isospin space a neutral boson lies along (0, 0, 1), and W± along (1, ±i, 0)."""
    return 0 if a.charge + b.charge else 2 if a.charge else 1


def _isospin_volume(a: Species, b: Species, c: Species) -> int:
    """The triple product of those directions, over i, for bosons whose charges add up to 0."""
    return int((a.charge - b.charge) * (b.charge - c.charge) * (a.charge - c.charge))


def _isospin_areas(a: Species, b: Species, c: Species, d: Species) -> int:
    """(a × b)·(c × d)."""
    return _isospin_product(a, c) * _isospin_product(b, d) - _isospin_product(a, d) * _isospin_product(b, c)


def _vertex(fields: Sequence[Species], terms: Callable[[], Sequence[Term]]) -> Vertex:
    """Of these incoming fields, from the terms of the Lagrangian."""
    return Vertex(
        tuple(p.anti_name for p in fields),
        {"QCD" if _GLUON in fields else "QED": len(fields) - 2},
        cache(lambda: [x._replace(coupling=_I * x.coupling) for x in terms() if x.coupling]),
    )


class Lagrangian:
    """`theory` is the table of vertices for one set of parameters, and `ckm` its mixing matrix."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters, self.ckm = parameters, _mixing_matrix(parameters)
        e, sin, cos = parameters["e"], parameters["sw"], parameters["cw"]
        self._g, self._vev = e / sin, 2 * parameters["mw"] * sin / e
        # How much of each boson lies along its generator of isospin, and along hypercharge.
        charged = self._g / sqrt(exact(2))
        self._isospin = dict(zip(_WEAK, (e, self._g * cos, charged, charged)))
        self._hypercharge = dict(zip(_WEAK, (e, -e * sin / cos)))
        fields = (
            Field(
                *(p.name, p.anti_name, p.pdg, p.spin, -3 if p.colours == 3 and p.pdg < 0 else p.colours),
                *(parameters.mass(p), parameters.width(p)),
            )
            for p in PARTICLES.values()
        )
        vertices = (*self._gauge_interactions(), *self._yang_mills(), *self._higgs())
        self.theory = Theory(fields, vertices, {"QCD": 1, "QED": 2})

    def _gauge_interactions(self) -> Iterator[Vertex]:
        for made, absorbed in itertools.product(_FERMIONS, repeat=2):
            if made == absorbed:
                bosons = [PARTICLES["z"], *[_PHOTON] * bool(made.charge), *[_GLUON] * (made.colours == 3)]
            else:
                bosons = [PARTICLES["w+" if made.is_up_type else "w-"]] * bool(self._mixing(made, absorbed))
            for boson in bosons:
                yield _vertex((absorbed, made.anti, boson), partial(self._current, made, absorbed, boson))

    def _mixing(self, made: Species, absorbed: Species) -> Exact:
        if made.colours != absorbed.colours or made.is_up_type == absorbed.is_up_type:
            return exact(0)
        if made.colours == 1:
            return exact(int(made.generation == absorbed.generation))
        up, down = (made, absorbed) if made.is_up_type else (absorbed, made)
        entry = self.ckm[up.generation][down.generation]
        return entry if made is up else conj(entry)

    def _current(self, made: Species, absorbed: Species, boson: Species) -> list[Term]:
        """Left and right, in ψ̄ γ·A ψ."""
        if boson == _GLUON:
            return [Term(colour("T", 3, 2, 1), half, self._parameters["gs"]) for half in _CHIRAL]
        if boson.charge:
            couplings = [self._isospin[boson] * self._mixing(made, absorbed)]
        else:
            isospin, hypercharge = Fraction(1 if made.is_up_type else -1, 2), self._hypercharge[boson]
            left = self._isospin[boson] * isospin + hypercharge * (made.charge - isospin)
            couplings = [left, hypercharge * made.charge]
        return [Term(_colour_line(made), half, x) for half, x in zip(_CHIRAL, couplings)]

    def _yang_mills(self) -> Iterator[Vertex]:
        """-i f times three vectors, and f f times four, with f = ε for isospin."""
        for legs in (3, 4):
            yield _vertex([_GLUON] * legs, partial(self._gluons, legs))
            for bosons in itertools.combinations_with_replacement(_WEAK, legs):
                if any(p.charge for p in bosons) and not sum(p.charge for p in bosons):
                    yield _vertex(bosons, partial(self._weak_bosons, bosons))

    def _gluons(self, legs: int) -> list[Term]:
        gs = self._parameters["gs"]
        if legs == 3:
            return [Term(colour("f", 1, 2, 3), _THREE_VECTORS, -_I * gs)]
        return [
            Term(colour("f", a, b, -1) * colour("f", c, 4, -1), structure, gs * gs)
            for (a, b, c), structure in _FOUR_VECTORS.items()
        ]

    def _weak_bosons(self, bosons: Sequence[Species]) -> list[Term]:
        strength = math.prod(map(self._isospin.__getitem__, bosons), start=1 / self._g**2)
        if len(bosons) == 3:
            return [Term(ONE, _THREE_VECTORS, strength * _isospin_volume(*bosons))]
        areas = {pairs: _isospin_areas(*(bosons[leg - 1] for leg in (*pairs, 4))) for pairs in _FOUR_VECTORS}
        structure = sum((_FOUR_VECTORS[pairs] * exact(x) for pairs, x in areas.items() if x), Structure())
        return [Term(ONE, structure, strength)]

    def _higgs(self) -> Iterator[Vertex]:
        for p in PARTICLES.values():
            for count in ((1,) if p.is_fermion else (1, 2)) if p.mass and p.pdg > 0 else ():
                yield _vertex((p, p.anti, *[_HIGGS] * count), partial(self._mass_term, p, count))

    def _mass_term(self, p: Species, higgs_legs: int) -> list[Term]:
        mass = self._parameters.coupling_mass(p)
        strength = {0: -3 * mass * mass, 1: -mass, 2: 2 * mass * mass}[p.spin] / self._vev**higgs_legs
        return [Term(_colour_line(p), _MASS_TERMS[p.spin], strength)]


def _colour_line(p: Species) -> Structure:
    return colour("Identity", 1, 2) if p.colours == 3 else ONE


lagrangian_for = lru_cache(maxsize=16)(Lagrangian)
