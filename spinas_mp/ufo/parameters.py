"""The exact value of every parameter, for one choice of inputs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress

from ..amplitudes.spec import Values
from ..errors import InputError, excerpt
from ..numeric.numbers import Exact, exact
from .declarations import Record
from .expressions import Evaluator
from .literals import literal_value
from .source import Source, imaginary_part, unset_flag
from .syntax import ModelError, reading

_I = exact(1j)


def stated_inputs(source: Source, layers: Iterable[Values]) -> dict[str, Exact | None]:
    """Inputs under the model's names; each layer overrides those before it. None: a card gave no number."""
    flags = {unset_flag(name): name for x in source.external for name in (x, imaginary_part(x))}
    stated: dict[str, Exact | None] = {}
    for layer in layers:
        values: dict[str, Exact | None] = {}
        for word, value in layer:
            name = flags.get(word) or source.input_named(word)
            if values.setdefault(name, None if word in flags else value) not in (None, value):
                raise InputError(f"{name} is set twice, in different letter case")
            is_complex = name in source.external and source.external[name].fields.get("type") == "complex"
            if not is_complex and not value.imag.is_zero:
                raise InputError(f"{name} is a real parameter, and {excerpt(value)} is not real")
        for name in values:  # a new value replaces both parts of the old one
            stated.pop(imaginary_part(name), None)
        stated |= values
    return stated


class Parameters:
    """Values by name. One that cannot be computed raises ModelError when it is asked for."""

    def __init__(self, source: Source, stated: Mapping[str, Exact | None]) -> None:
        self.source, self.stated = source, stated
        self.functions: Mapping[str, Record] = source.functions
        self.made_real: list[str] = []  # declared real, and yet complex by their expressions
        self._values: dict[str, Exact | ModelError] = {}

    def compute_all(self) -> Parameters:
        """Itself, with every value computed in the file's order, which keeps the recursion shallow."""
        for name in self.source.parameters:
            with suppress(ModelError):
                self[name]
        return self

    def __getitem__(self, name: str) -> Exact:
        if name not in self._values:
            record = self._record(name)
            self._values[name] = record.error("it is defined in terms of itself")
            try:
                with reading(record.place):
                    self._values[name] = self._compute(record)
            except ModelError as error:
                self._values[name] = error
        if isinstance(value := self._values[name], ModelError):
            raise value.with_traceback(None)
        return value

    def _record(self, name: str) -> Record:
        if name in self.source.form_factors:
            raise InputError(f"it has the form factor {name}, which is not supported")
        if name not in self.source.parameters:
            raise InputError(f"{name} is not a parameter of the model")
        return self.source.parameters[name]

    def literal(self, text: str) -> Exact:
        """A decimal in an expression. One that looks rounded can be set like an input, by its text."""
        return self._input(text) if text in self.stated else literal_value(text)

    def evaluate(self, text: str) -> Exact:
        """An expression in the model's parameters."""
        value: Exact = Evaluator(self)(text)
        return value

    def _compute(self, record: Record) -> Exact:
        name = record.name
        value = self._input(name) if name in self.stated else self.evaluate(record.text("value"))
        if imaginary_part(name) in self.stated:
            value = value.real + _I * self._input(imaginary_part(name))
        return self.typed(record, value)

    def typed(self, record: Record, value: Exact) -> Exact:
        """The value as the parameter holds it: one that is declared real keeps its real part."""
        if value.is_real or record.fields.get("type") == "complex":
            return value
        if not value.imag.is_zero:
            self.made_real.append(record.name)
        return value.real

    def _input(self, name: str) -> Exact:
        if (value := self.stated[name]) is None:
            raise InputError(
                f"the card or restriction gives no number for it; give it with --set {name}=VALUE"
            )
        return value

    def of_particle(self, particle: Record, quantity: str) -> Exact:
        """Its "mass" or "width", in GeV: real, and of either sign."""
        name = parameter_name(particle, quantity)
        with reading(particle.place):
            value = exact(0) if name.upper() == "ZERO" else self.evaluate(name)
            if name in self.made_real or not value.imag.is_zero:
                raise InputError(f"its {quantity} {name} is not real with these inputs")
        return exact(0) if value.is_zero else value.real

    def listed(self, external: bool) -> Values:
        """The external or the internal parameters that have a value."""
        known = ((name, self._values[name]) for name in self.source.parameters)
        return tuple(
            (name, value)
            for name, value in known
            if isinstance(value, Exact) and (name in self.source.external) == external and name != "ZERO"
        )


def parameter_name(particle: Record, quantity: str) -> str:
    """What gives a particle's "mass" or "width". Old models write the parameter's name as a string."""
    given = particle.fields.get(quantity)
    return given.name if isinstance(given, Record) else particle.text(quantity).removeprefix("Param.")
