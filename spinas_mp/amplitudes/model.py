"""How a model plugs into every command: one protocol, found through an entry point."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeAlias

from ..errors import InputError, excerpt, suggestion
from ..numeric.backend import Rational
from ..numeric.numbers import Exact, exact

if TYPE_CHECKING:
    from .model_process import ModelProcess

Values: TypeAlias = tuple[tuple[str, Exact], ...]
# The numbers of a parameter card, by lower-case block and indices; widths are in the block "decay".
CardEntries: TypeAlias = Mapping[tuple[str, tuple[int, ...]], Rational]

WIDTH_SCHEMES = ("timelike", "fixed")


def exact_values(given: Mapping[str, object] | Iterable[tuple[str, object]]) -> Values:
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
        return replace(self, parameters=exact_values({**dict(self.parameters), **changes}))

    def build(self) -> ModelProcess:
        return load_model(self.model).process(self)

    def definition(self) -> dict[str, Any]:
        """As JSON data; `ProcessSpec(**data)` reads it back."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        for key in ("parameters", "card"):
            if any(value.rational is None for _, value in data[key]):
                raise InputError("only rational parameters can be stored")
            data[key] = {name: str(value) for name, value in data[key]}
        return {**data, "exchange": None if self.exchange is None else list(self.exchange)}


class Listing(NamedTuple):
    """A 2→2 process that a model offers."""

    process: str
    family: str = ""
    alias: str = ""  # its name in the literature, if it has one


class Benchmark(NamedTuple):
    """A standard set of parameters and an energy for one process."""

    name: str
    spec: ProcessSpec
    p_in: Exact


class Model(Protocol):
    """A model. Subclass this and write `process`; the rest is optional."""

    methods: Sequence[str] = ("constructive",)  # the independent ways it has to compute a process

    def process(self, spec: ProcessSpec) -> ModelProcess:
        """Build the process, or raise InputError with the reason why there is none."""
        ...

    def check(self, spec: ProcessSpec) -> None:
        """Refuse bad parameters and options, before any process is known."""
        return None

    def processes(self) -> Iterable[Listing]:
        return ()

    def benchmarks(self) -> Iterable[Benchmark]:
        return ()

    def particle_name(self, pdg: int) -> str | None:
        """The particle with this Monte Carlo number, or None if it is outside the model."""
        return None

    def read_card(self, entries: CardEntries) -> tuple[Mapping[str, Rational], list[str]]:
        """The inputs that a parameter card gives, and a remark for each thing in it that is ignored."""
        raise InputError("this model takes no parameter card; use --set")

    def parameters_for_masses(self, spec: ProcessSpec, masses: Mapping[str, Rational]) -> Mapping[str, str]:
        """The parameters, as text, that would give particles these masses."""
        return {}


@cache
def load_model(name: str) -> Model:
    """A model by its entry point in the group spinas_mp.models, or as module:object."""
    group = "spinas_mp.models"
    if ":" in name:
        entry = EntryPoint(name, name, group)
    else:
        known = {entry.name: entry for entry in entry_points(group=group)}
        if name not in known:
            raise InputError(f"unknown model {excerpt(name)}; {suggestion(name, known)}")
        entry = known[name]
    try:
        model: Model = entry.load()
    except (ImportError, AttributeError, AssertionError, ValueError) as error:
        raise InputError(f"cannot load the model {excerpt(name)}: {error}") from None
    if not hasattr(model, "process"):
        raise InputError(f"{excerpt(name)} is not a model: it has no method 'process'")
    return model() if isinstance(model, type) else model


def other_methods(process: ModelProcess) -> list[ModelProcess]:
    """The same process by each other method of its model that applies to it."""
    found = []
    for method in load_model(process.spec.model).methods:
        if method != process.setup.method:
            with suppress(InputError):
                found.append(replace(process.spec, method=method).build())
    return found
