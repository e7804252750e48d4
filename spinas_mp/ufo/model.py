"""A UFO model, as every command sees it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ..amplitudes.card import CardEntries, CardInputs
from ..amplitudes.model import Model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec, Values
from ..errors import InputError, excerpt
from ..numeric.backend import Rational
from ..numeric.decimals import exact_text
from ..numeric.numbers import exact
from .cards import card_inputs, check_numbering
from .description import describe
from .files import ModelFiles, stamp
from .literals import half_unit
from .parameters import parameter_name
from .restricted import RestrictedModel
from .source import Source

_KEPT_MODELS = 4


class UfoModel(RestrictedModel, Model):
    """The Model of a UFO folder or archive. Get one from `load`."""

    methods = ("feynman",)

    @property
    def name(self) -> str:
        """The name of the model's folder."""
        return self.source.files.name

    def process(self, spec: ProcessSpec) -> ModelProcess:
        from .process import UfoProcess

        self._check_method(spec)
        return UfoProcess(spec)

    def check(self, spec: ProcessSpec) -> None:
        self._check_method(spec)
        self.theory(spec)

    def _check_method(self, spec: ProcessSpec) -> None:
        if spec.method not in (None, *self.methods):
            raise InputError(f"a UFO model has Feynman rules only, and no method {excerpt(spec.method)}")

    def particle_name(self, pdg: int) -> str | None:
        return self.source.particles.name(pdg)

    def read_card(self, entries: CardEntries) -> tuple[CardInputs, list[str]]:
        check_numbering(self.source, entries)
        return card_inputs(self.source, entries, "the card")

    def parameters_for_masses(self, spec: ProcessSpec, masses: Mapping[str, Rational]) -> Mapping[str, str]:
        theory, texts = self.theory(spec)[0], {}
        for particle, mass in masses.items():
            name = parameter_name(self.source.particles.records[particle], "mass")
            if name in self.source.external:
                texts[name] = exact_text(-mass if theory.fields[particle].mass < 0 else mass)
        return texts

    def fingerprint(self) -> str:
        restriction = [self._file] if self._file else []
        return self.source.files.fingerprint([*self.source.declarations.modules, *restriction])

    def description(self) -> Mapping[str, Sequence[Mapping[str, str]]]:
        return describe(self.parameters(), self.restriction)

    def rounding(self, spec: ProcessSpec) -> Values:
        """Half a unit in the last place of each input that looks rounded, and was not set.

        A rounded literal inside an expression is listed under its own text, and can be set by it.
        """
        given = {self.source.input_named(name) for name, _ in spec.parameters}
        inputs = self.theory(spec)[0].parameters.listed(external=True)
        halves = {name: half_unit(x.rational) for name, x in inputs if name not in given and x.rational}
        return tuple((name, exact(half)) for name, half in (halves | self.source.literals[1]).items() if half)


def load(path: str | os.PathLike[str], restrict: str | None = None) -> UfoModel:
    """The model in a folder, .tgz, .tar.gz or .zip. It is read again only when its files change."""
    absolute = os.path.abspath(os.path.expanduser(path))
    try:
        return _model(absolute, stamp(absolute), restrict)
    except InputError as error:
        raise InputError(f"the model {path}: {error}") from None


@lru_cache(maxsize=_KEPT_MODELS)
def _model(path: str, state: object, restrict: str | None) -> UfoModel:
    return UfoModel(_source(path, state), restrict)


@lru_cache(maxsize=_KEPT_MODELS)
def _source(path: str, state: object) -> Source:
    return Source(ModelFiles(path))
