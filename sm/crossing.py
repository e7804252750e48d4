"""The one mechanism that fits an all-incoming formula to a process: legs, masses, fermion signs, widths."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spinas_mp.notation.expression import MINUS, ONE, Colour, Expression, add, multiply
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import cross, relabel, substitute, tidy
from spinas_mp.onshell.plan import fermion_sign

from .couplings import couplings_for
from .parameters import Parameters
from .particles import Species
from .reaction import Reaction


class Pole(NamedTuple):
    """The particle into which two incoming legs merge."""

    legs: tuple[int, int]
    species: Species


class Diagram(NamedTuple):
    """One term of a constructive amplitude."""

    label: str
    expression: Expression
    poles: tuple[Pole | None, ...]  # of each Feynman diagram that it merges; None is a contact term
    qed: int  # the power of the electroweak coupling


class Crossing:
    """Three or four particles, which all come in. A width enters only through a complex mass."""

    def __init__(self, species: Sequence[Species], parameters: Parameters) -> None:
        self.species, self.couplings = dict(enumerate(species, 1)), couplings_for(parameters)

    def channel(self, i: int, j: int) -> str:
        """The name of a line between these two legs and the others."""
        return f"{min(i, j)}{max(i, j)}"

    def ordered(self, legs: Iterable[int]) -> list[int]:
        """As the formulas want them: antifermion, fermion, massive vectors, scalars, photon, gluon."""

        def rank(leg: int) -> tuple[int, ...]:
            p = self.species[leg]
            return not p.is_fermion, p.is_massless_vector, -p.spin, p.pdg if p.is_fermion else -p.pdg

        return sorted(legs, key=rank)

    def kinds(self, legs: Iterable[int]) -> str:
        """A letter for each leg: S, F or V."""
        return "".join("SFV"[self.species[leg].spin] for leg in legs)

    def fit(self, formula: str | Expression, legs: Sequence[int], **names: Expression) -> Expression:
        """The formula's legs 1, 2, … become these. Its fermions stand in pairs, antifermion first."""
        masses = {f"m{n}": self.couplings.mass(self.species[leg]) for n, leg in enumerate(legs, 1)}
        fermions = [leg for leg in legs if self.species[leg].is_fermion]
        relabelled = relabel(parse(formula) if isinstance(formula, str) else formula, (*legs, len(legs) + 1))
        return multiply(ONE if fermion_sign(fermions) > 0 else MINUS, substitute(relabelled, masses | names))

    def colour_line(self, bar: int, psi: int, *gluons: int) -> Expression:
        """The colour of a fermion line that absorbs these gluons."""
        return Colour(gluons, (bar, psi)) if self.species[bar].colours == 3 else ONE

    def denominator(self, i: int, j: int, internal: Species) -> Expression:
        """Of a line that carries p_i + p_j."""
        channel = self.channel(i, j)
        invariant = channel if channel.isalpha() else f"(p{i}+p{j})^2"
        emits = self.species[j].is_massless_vector and internal == self.species[i]
        text = f"2 p{i}.p{j}" if emits else f"{invariant} - M^2"
        return substitute(parse(text), {"M": self.couplings.mass(internal)})


class PhysicalCrossing(Crossing):
    """The legs of a reaction, with Mandelstam's names for the channels, and with its scheme for widths."""

    def __init__(self, reaction: Reaction) -> None:
        super().__init__(reaction.crossed, reaction.parameters)
        self._reaction = reaction

    def channel(self, i: int, j: int) -> str:
        """s, t or u; for a decay, two outgoing legs."""
        return self._reaction.channel(i, j)

    def denominator(self, i: int, j: int, internal: Species) -> Expression:
        """With i M Γ, where the scheme puts it."""
        stable, parameters = super().denominator(i, j, internal), self._reaction.parameters
        if parameters.complex_masses or not parameters.width(internal):
            return stable
        timelike = self._timelike(i, j) if self._reaction.spec.width_scheme == "timelike" else "1"
        width = parse(f"i M {internal.width} * {timelike}")
        return add(stable, substitute(width, {"M": self.couplings.mass(internal)}))

    def _timelike(self, i: int, j: int) -> str:
        """1 or 0 if the masses decide whether the line between these legs is timelike, and else a step."""
        channel, masses = (
            self.channel(i, j),
            list(map(self._reaction.parameters.mass, self._reaction.particles)),
        )
        if channel in ("t", "u"):
            m1, m2, m3, m4 = masses
            one_leg_can_decay = ((m1 - m3) * (m2 - m4) if channel == "t" else (m1 - m4) * (m2 - m3)) < 0
            return f"step({channel})" if one_leg_can_decay else "0"
        if channel == "s" or any(masses[int(leg) - 1] for leg in channel):
            return "1"
        return "step(p{}.p{})".format(*channel)  # two massless legs of a decay may be collinear

    def physical(self, expression: Expression) -> Expression:
        """With the outgoing legs' momenta going out."""
        return tidy(cross(expression, range(self._reaction.incoming + 1, len(self.species) + 1)))
