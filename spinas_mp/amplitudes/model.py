"""How a model plugs into every command: one protocol."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeAlias

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.numbers import Exact
from .model_process import ModelProcess
from .registry import find_model
from .spec import WIDTH_SCHEMES, ProcessSpec, Values, exact_values  # noqa: F401

# The numbers of a parameter card, by lower-case block and indices; widths are in the block "decay".
CardEntries: TypeAlias = Mapping[tuple[str, tuple[int, ...]], Rational]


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


def load_model(name: str) -> Model:
    """A model by its entry point in the group spinas_mp.models, or as module:object."""
    model: Model = find_model(name)
    return model


def other_methods(process: ModelProcess) -> list[ModelProcess]:
    """The same process by each other method of its model that applies to it."""
    found = []
    for method in load_model(process.spec.model).methods:
        if method != process.setup.method:
            with suppress(InputError):
                found.append(replace(process.spec, method=method).build())
    return found
