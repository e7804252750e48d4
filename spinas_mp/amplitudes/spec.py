"""All that defines a process, as plain exact data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, TypeAlias

from ..errors import InputError, NoProcessError, SeveralProcessesError, excerpt, suggestion
from ..numeric.numbers import Exact, exact
from .registry import find_model

Values: TypeAlias = tuple[tuple[str, Exact], ...]

WIDTH_SCHEMES = ("timelike", "fixed", "complex")
_LATER_FIELDS = ("restrict", "formula", "all_incoming")  # stored only when they are set
_FORMULA_MODEL = "spinas_mp.amplitudes.user_formula:FormulaModel"
_SHOWN_SUBPROCESSES = 40


def exact_values(given: Mapping[str, object] | Iterable[tuple[str, object]]) -> Values:
    """Named numbers of any kind as exact ones, sorted by name."""
    values = {}
    for name, value in dict(given).items():
        try:
            values[name] = exact(value)
        except InputError as error:
            raise InputError(f"parameter {name}: {error}") from None
    return tuple(sorted(values.items()))


@dataclass(frozen=True)
class ProcessSpec:
    """All that defines a process, exactly. It hashes, pickles and converts to JSON; `build` makes it."""

    process: str
    model: str = "sm"
    parameters: Values = ()  # they override the card, or else the model's defaults
    card: Values = ()  # the inputs that the model read from a parameter card
    exchange: tuple[str, ...] | None = None
    max_qed: int | None = None  # the highest power of the electroweak coupling
    width_scheme: str = "timelike"
    method: str | None = None  # None: the model's choice
    restrict: str | None = None  # of a UFO model. None: its default restriction
    formula: str | None = None  # the text of a formula that replaces the model's amplitude
    all_incoming: bool = False  # whether that formula takes all momenta as incoming

    def __post_init__(self) -> None:
        object.__setattr__(self, "parameters", exact_values(self.parameters))
        object.__setattr__(self, "card", exact_values(self.card))
        if self.exchange is not None:
            object.__setattr__(self, "exchange", tuple(self.exchange))
        if self.width_scheme not in WIDTH_SCHEMES:
            hint = suggestion(str(self.width_scheme), WIDTH_SCHEMES)
            raise InputError(f"unknown width scheme {excerpt(self.width_scheme)}; {hint}")
        if self.max_qed is not None and (not isinstance(self.max_qed, int) or self.max_qed < 0):
            raise InputError(f"the highest QED order must be a whole number, 0 or more, not {self.max_qed}")

    def with_parameters(self, changes: Mapping[str, object]) -> ProcessSpec:
        """A copy with these parameters set."""
        return replace(self, parameters=exact_values({**dict(self.parameters), **changes}))

    def build(self) -> Any:
        """The ModelProcess, or an InputError with the reason why there is none."""
        if self.formula is not None:
            return find_model(_FORMULA_MODEL).process(self)
        try:
            return find_model(self.model, self.restrict).process(self)
        except SeveralProcessesError:
            names = [spec.process for spec in self.subprocesses()]
        shown = "; ".join(names[:_SHOWN_SUBPROCESSES]) + "; …" * (len(names) > _SHOWN_SUBPROCESSES)
        raise InputError(
            f"{excerpt(self.process, 80)} stands for {len(names)} process(es); name one: {shown}"
        )

    def subprocesses(self) -> list[ProcessSpec]:
        """Itself, or where a leg is a label such as p or j, each of the processes meant that exists."""
        model = find_model(self.model, self.restrict)
        try:
            model.process(replace(self, formula=None))
            return [self]
        except SeveralProcessesError as several:
            candidates = [replace(self, process=text) for text in several.candidates]
        found = []
        for candidate in candidates:
            with suppress(NoProcessError):
                model.process(replace(candidate, formula=None))
                found.append(candidate)
        if not found:
            raise NoProcessError(f"none of the processes in {excerpt(self.process, 80)} has a tree diagram")
        return found

    def definition(self) -> dict[str, Any]:
        """As JSON data; `ProcessSpec(**data)` reads it back."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        data = {key: value for key, value in data.items() if value or key not in _LATER_FIELDS}
        for key in ("parameters", "card"):
            if any(value.rational is None for _, value in data[key]):
                raise InputError("only rational parameters can be stored")
            data[key] = {name: str(value) for name, value in data[key]}
        return {**data, "exchange": None if self.exchange is None else list(self.exchange)}
