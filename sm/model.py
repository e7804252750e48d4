"""The Standard Model, as every command sees it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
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
from .reaction import Reaction
from .theory import StandardTheory


def _by_method(method: str, spec: ProcessSpec) -> ModelProcess:
    if method == "feynman":
        from .feynman.process import FeynmanProcess  # loaded only when it is used

        return FeynmanProcess(spec)
    if method == "recursion":
        from .recursion import StandardRecursion

        return StandardRecursion(spec)
    return ConstructiveProcess(spec)


def _with_particles(spec: ProcessSpec) -> ProcessSpec:
    """The spec itself, unless it has the paper's name for a process."""
    if not isinstance(spec.process, str) or not re.fullmatch(r"\s*[^\s>→]+\s*", spec.process):
        return spec
    name, known = spec.process.strip(), catalogue.paper_names()
    if name not in known:
        hint = suggestion(name, known)
        hint = hint if hint.endswith("?") else "write its particles, as in 'e- e+ > mu- mu+'"
        raise InputError(f"unknown process {excerpt(name)}; {hint}")
    process, exchange = catalogue.paper_process(name)
    return replace(spec, process=process, exchange=exchange if spec.exchange is None else spec.exchange)


class StandardModel(Model):
    """See Model for the meaning of each member."""

    methods = ("constructive", "recursion", "feynman")  # the last is what the others are checked against

    def process(self, spec: ProcessSpec) -> ModelProcess:
        """By its particles, or by the paper's name for it."""
        spec = _with_particles(spec)
        self.check(spec)
        if spec.method is not None:
            return _by_method(spec.method, spec)
        text = parse_process(spec.process)
        if len(text.legs) > 4:
            return _by_method("feynman", spec)
        if (
            len(text.legs) == text.incoming + 1
            or text.orders
            or text.forbidden
            or text.not_s_channel
            or text.required
        ):
            with suppress(InputError):  # a formula that merges diagrams cannot leave some out
                return ConstructiveProcess(spec)
            return _by_method("feynman", spec)
        return ConstructiveProcess(spec)

    def on_shell_theory(self, spec: ProcessSpec) -> StandardTheory:
        """The three-point amplitudes that the process is made of."""
        return StandardTheory(Reaction(_with_particles(spec)))

    def check(self, spec: ProcessSpec) -> None:
        """Refuse an unknown method, parameter or exchanged particle."""
        if spec.method not in (None, *self.methods):
            raise InputError(
                f"unknown method {excerpt(spec.method)}; {suggestion(str(spec.method), self.methods)}"
            )
        parameters_for(spec.parameters, spec.card)
        for name in spec.exchange or ():
            VOCABULARY.numbers(name)

    def processes(self) -> Iterable[Listing]:
        """With a unit CKM matrix."""
        return catalogue.processes()

    def benchmarks(self) -> Iterable[Benchmark]:
        """The paper's."""
        return catalogue.benchmarks()

    def particle_name(self, pdg: int) -> str | None:
        """MadGraph's name."""
        return name_of(pdg)

    def read_card(self, entries: CardEntries) -> tuple[CardInputs, list[str]]:
        """In MadGraph's numbering, or SLHA's."""
        return card.read_card(entries)

    def parameters_for_masses(self, spec: ProcessSpec, masses: Mapping[str, Rational]) -> Mapping[str, str]:
        """Masses are in GeV, by particle name."""
        wanted = {name: mass for particle, mass in masses.items() if (name := PARTICLES[particle].mass)}
        if "mz" in wanted and "sw" in dict(spec.parameters) and not spec.card:
            mw = exact(wanted["mw"]) if "mw" in wanted else parameters_for(spec.parameters)["mw"]
            if 0 < mw < wanted["mz"]:  # the angle is already set, and mz cannot be set beside it
                with locked_precision(30, backend="gmpy2"):
                    wanted["sw"] = to_rational(
                        short_text(to_rational(sqrt(1 - (mw / wanted.pop("mz")) ** 2)()), 20)
                    )
        return {name: exact_text(mass) for name, mass in wanted.items()}


STANDARD_MODEL = StandardModel()
