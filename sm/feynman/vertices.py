"""The vertices, from the gauge group and the Higgs potential.

With D = ∂ - i Σ tₐAᵃ, the Yang-Mills equation gives the sources -[tₐ, t_b] and -[tₐ, [t_b, t_c]] times
their Lorentz structures. Each mass term is multiplied by a power of 1 + h/v.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, reduce
from typing import NamedTuple

from gmpy2 import mpq

from spinas_mp.numeric.numbers import Exact, apply, conj, exact, sqrt

from ..parameters import Parameters
from ..particles import PARTICLES, Species
from . import lorentz
from .colour import Flow, Mixture, commutator, gluon_from_quarks

_HIGGS, _GLUON = PARTICLES["h"], PARTICLES["g"]
_WEAK = [PARTICLES[name] for name in ("a", "z", "w+", "w-")]
_FERMIONS = [p for p in PARTICLES.values() if p.is_fermion and p.pdg > 0]


def _plain(*flows: Flow) -> Mixture:
    return [(reduce(Flow.times, flows), mpq(1))]


class Vertex(NamedTuple):
    order: tuple[int, ...]  # in which the rule takes the given fields
    result: Species
    rule: lorentz.Rule
    couplings: tuple[Exact, Exact]  # left- and right-handed; equal where there is one
    qed: int
    colour: Callable[..., Mixture] = _plain


def _isospin_commutator(a: int, b: int) -> int:
    """Of the generators τ⁻, T₃ and τ⁺, named by their charge: the coefficient of generator a + b."""
    return a - b if a and b else b - a


def _mixing_matrix(parameters: Parameters) -> list[list[Exact]]:
    """The product of three rotations, with the phase on the middle one."""
    matrix = [[exact(int(i == j)) for j in range(3)] for i in range(3)]
    phase = apply("cos", parameters["delta"]) + exact(1j) * apply("sin", parameters["delta"])
    for i, j, turn in ((0, 1, exact(1)), (0, 2, phase), (1, 2, exact(1))):
        cos, sin = (apply(function, parameters[f"theta{i + 1}{j + 1}"]) for function in ("cos", "sin"))
        matrix[i], matrix[j] = (
            [cos * x + sin * conj(turn) * y for x, y in zip(matrix[i], matrix[j])],
            [cos * y - sin * turn * x for x, y in zip(matrix[i], matrix[j])],
        )
    return matrix


class Lagrangian:
    def __init__(self, parameters: Parameters) -> None:
        self._parameters, self.ckm = parameters, _mixing_matrix(parameters)
        e, sin = parameters["e"], parameters["sw"]
        cos = sqrt(1 - sin * sin)
        self._g, self._vev = e / sin, 2 * parameters["mw"] * sin / e
        # How much of each boson lies along its generator of isospin, and along hypercharge.
        charged = self._g / sqrt(exact(2))
        self._isospin = dict(zip(_WEAK, (e, self._g * cos, charged, charged)))
        self._hypercharge = dict(zip(_WEAK, (e, -e * sin / cos)))
        self.vertices = cache(lambda *fields: list(self._vertices(fields)))

    def _vertices(self, fields: tuple[Species, ...]) -> Iterator[Vertex]:
        """What two or three fields can make."""
        order = tuple(
            sorted(
                range(len(fields)),
                key=lambda n: (fields[n].spin == 0, not fields[n].is_fermion, fields[n].pdg),
            )
        )
        ordered, spins = [fields[n] for n in order], [fields[n].spin for n in order]
        if spins == [1, 1]:
            yield from self._fermion_pair(order, *ordered)
        elif spins == [1, 2]:
            yield from self._fermion_and_vector(order, *ordered)
        elif spins in ([2, 2], [2, 2, 2]):
            yield from self._yang_mills(fields)
        yield from self._higgs(order, ordered)

    def _gauge_coupling(self, made: Species, absorbed: Species, boson: Species) -> tuple[Exact, Exact] | None:
        """Left and right, in ψ̄ γ·A ψ."""
        if made.colours != absorbed.colours or made.charge != absorbed.charge + boson.charge:
            return None
        if boson.charge:
            up, down = (made, absorbed) if made.is_up_type else (absorbed, made)
            mixing = (
                self.ckm[up.generation][down.generation]
                if up.colours == 3
                else exact(up.generation == down.generation)
            )
            return (
                (self._isospin[boson] * (mixing if made is up else conj(mixing)), exact(0))
                if mixing
                else None
            )
        if made != absorbed or (boson.name == "a" and not made.charge):
            return None
        if boson == _GLUON:
            return (self._parameters["gs"],) * 2 if made.colours == 3 else None
        isospin, hypercharge = Fraction(1 if made.is_up_type else -1, 2), self._hypercharge[boson]
        return self._isospin[boson] * isospin + hypercharge * (
            made.charge - isospin
        ), hypercharge * made.charge

    def _fermion_pair(self, order: tuple[int, ...], bar: Species, psi: Species) -> Iterator[Vertex]:
        for boson in (*_WEAK, _GLUON) if bar.pdg < 0 < psi.pdg else ():
            if couplings := self._gauge_coupling(bar.anti, psi, boson.anti):
                colour = gluon_from_quarks if boson == _GLUON else _plain
                yield Vertex(order, boson, lorentz.FERMION_CURRENT, couplings, boson != _GLUON, colour)

    def _fermion_and_vector(
        self, order: tuple[int, ...], fermion: Species, boson: Species
    ) -> Iterator[Vertex]:
        for other in _FERMIONS:
            if fermion.pdg > 0 and (couplings := self._gauge_coupling(other, fermion, boson)):
                yield Vertex(order[::-1], other, lorentz.VECTOR_ON_FERMION, couplings, boson != _GLUON)
            if fermion.pdg < 0 and (couplings := self._gauge_coupling(fermion.anti, other, boson)):
                rule = lorentz.VECTOR_ON_ANTIFERMION
                yield Vertex(
                    order[::-1], other.anti, rule, couplings, boson != _GLUON, lambda a, bar: _plain(bar, a)
                )

    def _yang_mills(self, fields: tuple[Species, ...]) -> Iterator[Vertex]:
        three = len(fields) == 2
        rule = lorentz.THREE_VECTORS if three else lorentz.FOUR_VECTORS
        for order in [(0, 1)] if three else [(0, 1, 2), (1, 2, 0), (2, 0, 1)]:
            if set(fields) == {_GLUON}:
                strength = -(self._parameters["gs"] ** (len(fields) - 1))
                yield Vertex(order, _GLUON, rule, (strength, strength), 0, _nested_commutator)
            elif _GLUON not in fields:
                charge, strength = int(fields[order[-1]].charge), -self._isospin[fields[order[-1]]]
                for outer in (fields[n] for n in order[-2::-1]):
                    strength *= _isospin_commutator(int(outer.charge), charge) * self._isospin[outer]
                    charge += int(outer.charge)
                for result in (boson for boson in _WEAK if strength and boson.charge == charge):
                    share = strength * self._isospin[result] * (2 if charge else 1) / self._g**2
                    yield Vertex(order, result, rule, (share, share), len(fields) - 1)

    def _higgs(self, order: tuple[int, ...], fields: list[Species]) -> Iterator[Vertex]:
        first, others, qed = fields[0], [p for p in fields if p != _HIGGS], len(fields) - 1
        if first.mass is None or (first.is_fermion and qed > 1):
            return
        mass = self._parameters.mass(first)
        strength = {0: -3 * mass * mass, 1: -mass, 2: 2 * mass * mass}[first.spin] / self._vev**qed
        if len(others) < 2:
            yield Vertex(order, first, lorentz.SCALARS_ON_FIELD, (strength, strength), qed)
        elif others[1:] == [first.anti]:
            rule = lorentz.FERMIONS_TO_SCALAR if first.is_fermion else lorentz.VECTORS_TO_SCALAR
            yield Vertex(order, _HIGGS, rule, (strength, strength), qed)


def _nested_commutator(*flows: Flow) -> Mixture:
    return reduce(lambda inner, outer: commutator(outer, inner), flows[-2::-1], _plain(flows[-1]))
