"""A model's Lorentz, colour and propagator strings, as the structures of the Feynman engine."""

from __future__ import annotations

import ast
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ..errors import InputError, excerpt
from ..feynman.structure import COLOUR_TENSORS, LORENTZ_TENSORS, Structure, colour, constant, lorentz
from ..feynman.theory import Field, Propagator
from ..numeric.numbers import Exact, exact
from .declarations import Record
from .expressions import Evaluator, Scope
from .parameters import Parameters
from .syntax import reading

LEG_PROPERTIES: dict[str, Callable[[Field], Exact]] = {
    "Mass": lambda field: field.mass,
    "Width": lambda field: field.width,
    "OverMass2": lambda field: 1 / field.mass**2 if field.mass else exact(0),
}

_FIRST_NAMED_INDEX = -10_000  # for indices such as 'mu', below any that a model numbers itself
_PROPAGATOR_WORDS = {"id": 1, "l1": 1, "l2": 2, "s1": 1, "s2": 2}
_SPIN_2_ENDS = {1: 1001, 2: 1002, 51: 2001, 52: 2002}


class _TensorEvaluator(Evaluator):
    """Knows the tensors too. `words` are indices written as bare names; `ends` renames indices."""

    def __init__(
        self,
        parameters: Parameters,
        fields: Sequence[Field] | None,
        words: Mapping[str, int] | None = None,
        ends: Mapping[int, int] | None = None,
    ) -> None:
        super().__init__(parameters)
        self._fields, self._words, self._ends = fields, dict(words or {}), ends or {}

    def call(self, name: str, arguments: list[ast.expr], scope: Scope) -> Any:
        if self._fields is None and name in COLOUR_TENSORS:
            return colour(name, *(self._index(x, scope) for x in arguments))
        if self._fields is not None and name in LORENTZ_TENSORS:
            indices = [self._index(x, scope) for x in arguments]
            for n, kind in zip(range(len(indices)), LORENTZ_TENSORS[name]):
                indices[n] = self._leg(indices[n]) if kind == "n" else self._ends.get(indices[n], indices[n])
            return lorentz(name, *indices)
        if self._fields is not None and name in LEG_PROPERTIES and len(arguments) == 1:
            return LEG_PROPERTIES[name](self._fields[self._leg(self._index(arguments[0], scope)) - 1])
        return super().call(name, arguments, scope)

    def _leg(self, number: int) -> int:
        if not 0 < number <= len(self._fields or ()):
            raise InputError(f"it names leg {number}, which is not there")
        return number

    def _index(self, node: ast.expr, scope: Scope) -> int:
        match node:
            case ast.Constant(str(word)):
                return self._words.setdefault(word, _FIRST_NAMED_INDEX - len(self._words))
            case ast.Name(word) if word in self._words:
                return self._words[word]
        value = getattr(self.value(node, scope), "rational", None)
        if value is None or value.denominator != 1:
            raise InputError(f"the index {excerpt(ast.unparse(node))} is not a whole number")
        return int(value)


def colour_structure(text: str, parameters: Parameters) -> Structure:
    """One entry of a vertex's `color`."""
    return constant(_TensorEvaluator(parameters, None)(text))


def lorentz_structure(record: Record, fields: Sequence[Field], parameters: Parameters) -> Structure:
    """A Lorentz record, at a vertex of these fields."""
    with reading(record.place):
        if factors := record.fields.get("formfactors"):
            names = [x.name for x in factors if isinstance(x, Record)] if isinstance(factors, list) else []
            raise InputError(
                f"it has the form factor {', '.join(names)}".strip() + ", which is not supported"
            )
        return constant(_TensorEvaluator(parameters, fields)(record.text("structure")))


def propagator(record: Record, field: Field, parameters: Parameters) -> Propagator:
    """A Propagator record, for this field."""
    ends = _SPIN_2_ENDS if field.spin == 4 else None
    evaluate = _TensorEvaluator(parameters, [field], _PROPAGATOR_WORDS, ends)
    with reading(record.place):
        return Propagator(*(constant(evaluate(record.text(part))) for part in Propagator._fields))
