"""A user's formula as a process. The model gives the legs, the parameters and the colour sum."""

from __future__ import annotations

from dataclasses import replace

from ..compiler.formula import Formula
from ..errors import InputError
from ..notation.rewrite import cross
from .formula_process import FormulaProcess
from .model import Model
from .model_process import ModelProcess
from .setup import Setup
from .spec import ProcessSpec


class UserFormula(FormulaProcess):
    """A formula on the legs of a model's process. A helicity that the formula lacks counts as zero.

    It is the spec's own `formula`, unless `known` gives the model's setup and a formula at physical momenta.
    """

    def __init__(self, spec: ProcessSpec, known: tuple[Setup, Formula] | None = None) -> None:
        self._known = known
        super().__init__(spec)

    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        """The model's own setup, and the formula at physical momenta."""
        if self._known is not None:
            return self._known
        if spec.formula is None:
            raise InputError("the process has no formula")
        setup = replace(spec, formula=None, all_incoming=False).build().setup
        formula = Formula(spec.formula)
        if spec.all_incoming:
            outgoing = range(setup.incoming + 1, len(setup.legs) + 1)
            formula = formula.map(lambda diagram: cross(diagram, outgoing))
        return replace(setup, method="formula"), formula


class FormulaModel(Model):
    """What builds a spec that has a `formula`, whatever its model."""

    def process(self, spec: ProcessSpec) -> ModelProcess:
        """The user's formula on the legs of the spec's process."""
        return UserFormula(spec)
