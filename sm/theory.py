"""The Standard Model as residues and the recursion see it: its three- and four-point formulas."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from spinas_mp.errors import InputError
from spinas_mp.notation.expression import ZERO, Expression, add
from spinas_mp.onshell.theory import Field, Theory

from .constructive import USE_FEYNMAN, diagrams, keeps, powers
from .couplings import couplings_for
from .crossing import Crossing, Pole
from .particles import PARTICLES
from .reaction import Reaction, broken_law


class StandardTheory(Theory):
    """The order of a tree is its power of e. With `everything`, the reaction forbids no particle."""

    def __init__(self, reaction: Reaction, everything: bool = False) -> None:
        self._reaction, parameters, vertices = reaction, reaction.parameters, len(reaction.particles) - 2
        self.fields = {
            p.name: Field(p.name, p.anti_name, parameters.coupling_mass(p), p.spin, p.particle.name)
            for p in PARTICLES.values()
        }
        self.legs = tuple(self.fields[p.name] for p in reaction.crossed)
        self._allowed = {p for p in PARTICLES.values() if everything or reaction.allows(p)}
        self.internal = [self.fields[p.name] for p in PARTICLES.values() if p in self._allowed]
        self.orders = frozenset(
            qed for qed in range(vertices + 1) if reaction.selection.allows_orders(powers(qed, vertices))
        )
        ckm = couplings_for(parameters).ckm
        self.values = {**dict(parameters.inputs + parameters.derived), **ckm}
        self._known = cache(self._formulas)

    def formulas(self, legs: tuple[Field, ...]) -> Mapping[int, Expression]:
        """Without the diagrams of forbidden particles."""
        return self._known(legs)

    def _formulas(self, legs: tuple[Field, ...]) -> dict[int, Expression]:
        formulas: dict[int, Expression] = {}
        for diagram in diagrams(Crossing([PARTICLES[x.name] for x in legs], self._reaction.parameters)):
            if all(pole is None or pole.species in self._allowed for pole in diagram.poles):
                formulas[diagram.qed] = add(formulas.get(diagram.qed, ZERO), diagram.expression)
        return formulas

    def may_meet(self, legs: tuple[Field, ...]) -> bool:
        """By charge, baryon and lepton numbers, and colour."""
        return broken_law(tuple(PARTICLES[x.name] for x in legs)) is None

    def keeps(self, channel: tuple[int, ...], field: Field) -> bool:
        """By the process's choice of s-channels."""
        return keeps(self._reaction, Pole((channel[0] + 1, channel[1] + 1), PARTICLES[field.name]))

    def check_widths(self, internal: set[Field]) -> None:
        """Only the complex-mass scheme keeps gauge invariance, and with it factorisation."""
        parameters = self._reaction.parameters
        widths = sorted({str(p.width) for x in internal if parameters.width(p := PARTICLES[x.name])})
        if widths and not parameters.complex_masses:
            raise InputError(
                f"with a width in the scheme {self._reaction.spec.width_scheme!r}, a residue is not "
                "the product of on-shell amplitudes; use --width-scheme complex, or "
                f"{' '.join(f'--set {name}=0' for name in widths)}, or {USE_FEYNMAN}"
            )
