"""A user's formula as a process. The model gives the legs, the parameters and the colour sum."""

from __future__ import annotations

from dataclasses import replace

from ..compiler.formula import Formula
from ..errors import InputError, NoProcessError
from ..notation.expression import Symbol, leaves
from ..notation.rewrite import cross
from .formula_process import FormulaProcess
from .model import Model
from .model_process import ModelProcess
from .setup import Setup
from .spec import ProcessSpec, Values


class UserFormula(FormulaProcess):
    """A formula on the legs of a model's process. A helicity that the formula lacks counts as zero.

    It is the spec's `formula`, unless `definition` gives the setup, and a formula at physical momenta.
    """

    def __init__(self, spec: ProcessSpec, definition: tuple[Setup, Formula] | None = None) -> None:
        self._definition = definition
        super().__init__(spec)

    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        """The model's own setup, and the formula at physical momenta."""
        if self._definition is not None:
            return self._definition
        if spec.formula is None:
            raise InputError("the process has no formula")
        formula = Formula(spec.formula)
        setup = _setup_for(formula, replace(spec, formula=None, all_incoming=False))
        if spec.all_incoming:
            outgoing = range(setup.incoming + 1, len(setup.legs) + 1)
            formula = formula.map(lambda diagram: cross(diagram, outgoing))
        return replace(setup, method="formula"), formula


def _setup_for(formula: Formula, spec: ProcessSpec) -> Setup:
    """A parameter that is set, that the formula names and that the model lacks is the formula's own."""

    def built(parameters: Values) -> Setup:
        process: ModelProcess = replace(spec, parameters=parameters).build()
        return process.setup

    try:
        return built(spec.parameters)
    except NoProcessError as error:
        raise NoProcessError(
            f"{error}; a formula takes its legs and colours from a process of the model"
        ) from None
    except InputError:
        names = {leaf.name for leaf in leaves(formula.total) if isinstance(leaf, Symbol)}
        if names.isdisjoint(dict(spec.parameters)):
            raise
    plain = built(tuple(x for x in spec.parameters if x[0] not in names))
    known = {name.lower() for name, _ in plain.parameters + plain.derived}
    own = tuple(x for x in spec.parameters if x[0] in names and x[0].lower() not in known)
    setup = built(tuple(x for x in spec.parameters if x not in own))
    return replace(setup, parameters=setup.parameters + own)


class FormulaModel(Model):
    """What builds a spec that has a `formula`, whatever its model."""

    def process(self, spec: ProcessSpec) -> ModelProcess:
        """The user's formula on the legs of the spec's process."""
        return UserFormula(spec)
