"""The Standard Model, as every command sees it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from spinas_mp.amplitudes.card import CardEntries, CardInputs
from spinas_mp.amplitudes.model import Benchmark, Listing, Model
from spinas_mp.amplitudes.model_process import ModelProcess
from spinas_mp.amplitudes.process_text import parse_process
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.errors import InputError, excerpt, suggestion
from spinas_mp.numeric.backend import Rational
from spinas_mp.numeric.context import locked_precision
from spinas_mp.numeric.conversion import to_rational
from spinas_mp.numeric.decimals import exact_text, short_text
from spinas_mp.numeric.numbers import exact, sqrt

from . import card, catalogue
from .constructive import ConstructiveProcess
from .parameters import parameters_for
from .particles import PARTICLES, VOCABULARY, name_of


class StandardModel(Model):
    methods = ("constructive", "feynman")

    def process(self, spec: ProcessSpec) -> ModelProcess:
        if isinstance(spec.process, str) and re.fullmatch(r"\s*[^\s>→]+\s*", spec.process):
            name, known = spec.process.strip(), catalogue.paper_names()
            if name not in known:
                hint = suggestion(name, known)
                hint = hint if hint.endswith("?") else "write its particles, as in 'e- e+ > mu- mu+'"
                raise InputError(f"unknown process {excerpt(name)}; {hint}")
            process, exchange = catalogue.paper_process(name)
            spec = replace(
                spec, process=process, exchange=exchange if spec.exchange is None else spec.exchange
            )
        self.check(spec)
        if spec.method == "feynman" or (spec.method is None and len(parse_process(spec.process).legs) > 4):
            from .feynman.process import FeynmanProcess

            return FeynmanProcess(spec)
        return ConstructiveProcess(spec)

    def check(self, spec: ProcessSpec) -> None:
        if spec.method not in (None, *self.methods):
            raise InputError(
                f"unknown method {excerpt(spec.method)}; {suggestion(str(spec.method), self.methods)}"
            )
        parameters_for(spec.parameters, spec.card)
        for name in spec.exchange or ():
            VOCABULARY.numbers(name)

    def processes(self) -> Iterable[Listing]:
        return catalogue.processes()

    def benchmarks(self) -> Iterable[Benchmark]:
        return catalogue.benchmarks()

    def particle_name(self, pdg: int) -> str | None:
        return name_of(pdg)

    def read_card(self, entries: CardEntries) -> tuple[CardInputs, list[str]]:
        return card.read_card(entries)

    def parameters_for_masses(self, spec: ProcessSpec, masses: Mapping[str, Rational]) -> Mapping[str, str]:
        wanted = {name: mass for particle, mass in masses.items() if (name := PARTICLES[particle].mass)}
        texts = {name: exact_text(mass) for name, mass in wanted.items()}
        if "mz" in wanted and not spec.card:
            del texts["mz"]
            mw = exact(wanted["mw"]) if "mw" in wanted else parameters_for(spec.parameters)["mw"]
            if 0 < mw < wanted["mz"]:
                with locked_precision(30, backend="gmpy2"):
                    texts["sw"] = short_text(to_rational(sqrt(1 - (mw / wanted["mz"]) ** 2)()), 20)
        return texts


STANDARD_MODEL = StandardModel()
