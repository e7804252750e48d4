"""A model as its files define it, before any parameter has a value."""

from __future__ import annotations

from functools import cached_property

from ..errors import InputError, excerpt, suggestion
from ..numeric.backend import Rational
from .declarations import Declarations, Record
from .files import ModelFiles
from .literals import survey
from .particles import Particles

# An expansion_order outside this range sets no limit.
_LIMITING = range(1, 99)
_IMAGINARY_PART, _UNSET = "im({})", "unset({})"


def imaginary_part(name: str) -> str:
    """The name of the input that is the imaginary part of a complex external parameter."""
    return _IMAGINARY_PART.format(name)


def unset_flag(name: str) -> str:
    """The name under which a card records that it gives no number for a parameter, as for an Auto width."""
    return _UNSET.format(name)


class Source:
    """The records of a model by name, and what follows from them alone."""

    def __init__(self, files: ModelFiles) -> None:
        self.files, self.declarations = files, Declarations(files)
        records = self.declarations.records
        for kind in ("Particle", "Parameter", "Coupling", "Lorentz", "Vertex"):
            if not records[kind]:
                raise InputError(f"it declares no {kind}; is one of its files empty?")
        self.parameters, self.functions, self.form_factors, self.orders = (
            {record.name: record for record in records[kind]}
            for kind in ("Parameter", "Function", "FormFactor", "CouplingOrder")
        )
        self.external = {
            name: record
            for name, record in self.parameters.items()
            if record.fields.get("nature") == "external"
        }
        self.particles = Particles(records["Particle"])
        self.vertices = records["Vertex"]

    @cached_property
    def hierarchy(self) -> dict[str, int]:
        """Each coupling order with its weight. The oldest models list none, and get MadGraph's weights."""
        used = (record.fields.get("order") for record in self.declarations.records["Coupling"])
        weights = {
            name: 1 + (name == "QED") for orders in used if isinstance(orders, dict) for name in orders
        }
        declared = {name: record.get("hierarchy", int, 1) for name, record in self.orders.items()}
        return declared | {name: weight for name, weight in weights.items() if name not in declared}

    @cached_property
    def order_limits(self) -> dict[str, int]:
        """The highest power of each order that the model limits."""
        limits = {name: record.get("expansion_order", int, 99) for name, record in self.orders.items()}
        return {name: limit for name, limit in limits.items() if limit in _LIMITING}

    @cached_property
    def literals(self) -> tuple[dict[str, Rational], dict[str, Rational]]:
        """The literals that are read as fractions; and those that look rounded, with half their last unit."""
        texts: list[object] = []
        for records in self.declarations.records.values():
            for record in records:
                texts += map(
                    record.fields.get, ("value", "structure", "expression", "numerator", "denominator")
                )
                texts += colours if isinstance(colours := record.fields.get("color"), list) else []
        defaults = {record.fields.get("value") for record in self.external.values() if _has_text(record)}
        expressions = [text for text in texts if isinstance(text, str)]
        return survey(expressions)[0], survey(text for text in expressions if text not in defaults)[1]

    def input_named(self, word: str) -> str:
        """The model's spelling of an input in any letter case: NAME, or im(NAME) of a complex one."""
        if word in self._inputs or word in self.literals[1]:
            return word
        matches = [name for name in self._inputs if name.lower() == word.lower()]
        derived = [name for name in self.parameters if name.lower() == word.lower()]
        if word in self.parameters or (derived and not matches):
            record = self.parameters[word if word in self.parameters else derived[0]]
            formula = excerpt(record.fields.get("value"), 120)
            raise InputError(
                f"{record.name} cannot be set: the model derives it as {formula} "
                f"({record.place.file}, line {record.place.line}); set the inputs that it follows from"
            )
        if len(matches) > 1:
            raise InputError(f"the parameter {excerpt(word)} could be {' or '.join(matches)}; mind the case")
        if not matches:
            hint = suggestion(word, self._inputs)
            hint = hint if hint.endswith("?") else "spinas-mp list --model PATH shows them"
            raise InputError(f"unknown parameter {excerpt(word)}; {hint}")
        return matches[0]

    @cached_property
    def _inputs(self) -> list[str]:
        complex_ones = (name for name, x in self.external.items() if x.fields.get("type") == "complex")
        return [*self.external, *map(imaginary_part, complex_ones)]


def _has_text(record: Record) -> bool:
    return isinstance(record.fields.get("value"), str)
