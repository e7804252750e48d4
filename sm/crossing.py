"""The one mechanism that fits an all-incoming formula to a process: legs, masses, fermion signs, widths."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spinas_mp.notation.expression import MINUS, ONE, Colour, Expression, add, multiply
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import cross, relabel, substitute, tidy

from .couplings import couplings_for
from .particles import Species
from .reaction import Reaction


class Diagram(NamedTuple):
    label: str
    expression: Expression
    internal: tuple[Species, ...]  # more than one line where a formula merges diagrams
    qed: int  # the power of the electroweak coupling


class Crossing:
    def __init__(self, reaction: Reaction) -> None:
        self._reaction, self.couplings = reaction, couplings_for(reaction.parameters)
        self.channel = reaction.channel
        self.species = dict(enumerate(reaction.crossed, 1))

    def ordered(self, legs: Iterable[int]) -> list[int]:
        """As the formulas want them: antifermion, fermion, massive vectors, scalars, photon, gluon."""

        def rank(leg: int) -> tuple[int, ...]:
            p = self.species[leg]
            return not p.is_fermion, p.is_massless_vector, -p.spin, p.pdg if p.is_fermion else -p.pdg

        return sorted(legs, key=rank)

    def kinds(self, legs: Iterable[int]) -> str:
        return "".join("SFV"[self.species[leg].spin] for leg in legs)

    def fit(self, formula: str | Expression, legs: Sequence[int], **names: Expression) -> Expression:
        """The formula's legs 1, 2, … become these. Its fermions stand in pairs, antifermion first."""
        masses = {f"m{n}": self.couplings.mass(self.species[leg]) for n, leg in enumerate(legs, 1)}
        fermions = [leg for leg in legs if self.species[leg].is_fermion]
        swaps = sum(a > b for a, b in itertools.combinations(fermions, 2))
        fitted = substitute(
            relabel(parse(formula) if isinstance(formula, str) else formula, legs), masses | names
        )
        return multiply(MINUS if swaps % 2 else ONE, fitted)

    def colour_line(self, bar: int, psi: int, *gluons: int) -> Expression:
        return Colour(gluons, (bar, psi)) if self.species[bar].colours == 3 else ONE

    def denominator(self, i: int, j: int, internal: Species) -> Expression:
        """Of a line that carries p_i + p_j."""
        mass, channel = self.couplings.mass(internal), self.channel(i, j)
        invariant = channel if channel.isalpha() else f"(p{i}+p{j})^2"
        emits = self.species[j].is_massless_vector and internal == self.species[i]
        real = substitute(parse(f"2 p{i}.p{j}" if emits else f"{invariant} - M^2"), {"M": mass})
        if not self._reaction.parameters.width(internal):
            return real
        width = f"i M {internal.width}"
        if channel in ("t", "u") and self._reaction.spec.width_scheme == "timelike":
            m1, m2, m3, m4 = map(self._reaction.parameters.mass, self._reaction.particles)
            one_leg_can_decay = ((m1 - m3) * (m2 - m4) if channel == "t" else (m1 - m4) * (m2 - m3)) < 0
            width += f" step({channel})" if one_leg_can_decay else "*0"
        return add(real, substitute(parse(width), {"M": mass}))

    def physical(self, expression: Expression) -> Expression:
        return tidy(cross(expression, range(self._reaction.incoming + 1, len(self.species) + 1)))
