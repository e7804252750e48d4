"""How a model plugs into every command: one protocol."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, Protocol

from ..errors import InputError
from ..numeric.backend import Rational
from ..numeric.numbers import Exact
from .card import CardEntries, CardInputs
from .model_process import ModelProcess
from .registry import find_model
from .spec import ProcessSpec


class Listing(NamedTuple):
    """A 2→2 process that a model offers."""

    process: str
    family: str = ""
    alias: str = ""  # its name in the literature, if it has one

    @property
    def particles(self) -> tuple[tuple[str, ...], ...]:
        """The names on each side, in an order that does not depend on that of the legs."""
        return tuple(tuple(sorted(side.split())) for side in self.process.split(">"))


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
        """The 2→2 processes that `list` shows."""
        return ()

    def benchmarks(self) -> Iterable[Benchmark]:
        """The points that `validate --all` runs."""
        return ()

    def particle_name(self, pdg: int) -> str | None:
        """The particle with this Monte Carlo number, or None if it is outside the model."""
        return None

    def read_card(self, entries: CardEntries) -> tuple[CardInputs, list[str]]:
        """The inputs that a parameter card gives, and a remark for each thing in it that is ignored."""
        raise InputError("this model takes no parameter card; use --set")

    def parameters_for_masses(self, spec: ProcessSpec, masses: Mapping[str, Rational]) -> Mapping[str, str]:
        """The parameters, as text, that would give particles these masses."""
        return {}

    def fingerprint(self) -> str | None:
        """A hash of the files that the model was read from, if it was."""
        return None

    def description(self) -> Mapping[str, Sequence[Mapping[str, str]]]:
        """Tables for `list`, by their titles. The rows of one table have the same keys."""
        return {}


def load_model(name: str, restrict: str | None = None) -> Model:
    """A model by its registered name, as module:object, or by the path of its UFO files."""
    model: Model = find_model(name, restrict)
    return model


def other_methods(process: ModelProcess) -> list[ModelProcess]:
    """The same process by each other method of its model that applies to it."""
    found = []
    for method in load_model(process.spec.model, process.spec.restrict).methods:
        if method != process.setup.method:
            with suppress(InputError):
                found.append(replace(process.spec, method=method).build())
    return found
