"""A process of the Standard Model, from Feynman rules."""

from __future__ import annotations

from dataclasses import replace

from spinas_mp.amplitudes.setup import Setup
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.errors import InputError
from spinas_mp.feynman.process import Definition, TheoryProcess
from spinas_mp.feynman.theory import Field

from ..parameters import ckm_by_name
from ..particles import PARTICLES
from ..reaction import Reaction
from .vertices import lagrangian_for


class FeynmanProcess(TheoryProcess):
    """Any process of the built-in model."""

    vanishing_is_zero = True

    def define(self, spec: ProcessSpec) -> Definition:
        """The table of vertices at the spec's parameters, and the legs."""
        reaction = Reaction(spec)
        theory = lagrangian_for(reaction.parameters).theory
        fields = tuple(theory.fields[p.name] for p in reaction.particles)
        return Definition(theory, fields, reaction.setup("feynman", ()), reaction.selection)

    def with_lines(self, spec: ProcessSpec, setup: Setup, internal: list[Field]) -> Setup:
        """With the notes that the internal particles call for, and the mixing matrix."""
        reaction = Reaction(spec)
        setup = reaction.setup("feynman", [PARTICLES[x.name] for x in internal])
        return replace(setup, derived=setup.derived + ckm_by_name(lagrangian_for(reaction.parameters).ckm))

    def no_diagram(self, spec: ProcessSpec) -> InputError:
        """In terms of the Standard Model's laws."""
        return Reaction(spec).no_diagram()
