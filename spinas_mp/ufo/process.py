"""A process of a UFO model."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

from ..amplitudes.model import load_model
from ..amplitudes.orders import OrderLimit
from ..amplitudes.request import Request, Vocabulary
from ..amplitudes.setup import Leg, Line, Setup, refuse_unstable_legs
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, NoProcessError
from ..feynman.process import Definition, TheoryProcess
from ..feynman.theory import Field
from .cards import FULL
from .parameters import parameter_name
from .restricted import RestrictedModel
from .source import Source

_NEUTRINOS = (12, 14, 16)
_NEUTRINO_NOTE = (
    "an incoming neutrino is averaged over two spin states, as in MadGraph: "
    "each one makes amp2 half of the built-in model's"
)


def _model(spec: ProcessSpec) -> RestrictedModel:
    return cast(RestrictedModel, load_model(spec.model, spec.restrict))


def _request(source: Source, spec: ProcessSpec) -> Request:
    return Vocabulary(source.particles.number, source.particles.name, source.hierarchy).read(spec)


def _own_limits(source: Source, request: Request) -> tuple[OrderLimit, ...]:
    """The model's limits on the orders that the process does not name."""
    named = {limit.name for limit in request.selection.orders}
    return tuple(OrderLimit(name, "<=", n) for name, n in source.order_limits.items() if name not in named)


def _limits_note(limits: tuple[OrderLimit, ...]) -> list[str]:
    return [f"the model sets {' '.join(map(str, limits))} unless the process names that order"] * bool(limits)


def _input_for(source: Source, field: Field, quantity: str) -> str | None:
    """The parameter by which a user sets a particle's "mass" or "width"."""
    name = parameter_name(source.particles.records[field.name], quantity)
    return name if name in source.external else None


class UfoProcess(TheoryProcess):
    """Its amplitudes come from the Feynman engine, with the model's table of vertices."""

    def define(self, spec: ProcessSpec) -> Definition:
        model = _model(spec)
        request, (theory, model_notes) = _request(model.source, spec), model.theory(spec)
        fields = tuple(theory.usable(leg.name) for leg in request.text.legs)
        if spec.width_scheme == "complex":
            records = model.source.particles.records
            refuse_unstable_legs(
                (x.name, parameter_name(records[x.name], "width")) for x in fields if x.width
            )
        limits = _own_limits(model.source, request)
        notes = [*model_notes, *_limits_note(limits)]
        if any(abs(field.pdg) in _NEUTRINOS for field in fields[: request.incoming]):
            notes.append(_NEUTRINO_NOTE)
        setup = request.setup([Leg(x.name, abs(x.mass), x.spin, abs(x.colour)) for x in fields])
        setup = replace(
            setup,
            method="feynman",
            parameters=theory.parameters.listed(external=True),
            derived=theory.parameters.listed(external=False),
            notes=(*notes, *setup.notes),
        )
        selection = replace(request.selection, orders=request.selection.orders + limits)
        return Definition(theory, fields, setup, selection)

    def with_lines(self, spec: ProcessSpec, setup: Setup, internal: list[Field]) -> Setup:
        source = _model(spec).source
        lines = (
            Line(
                x.name,
                abs(x.mass),
                abs(x.width),
                _input_for(source, x, "mass"),
                _input_for(source, x, "width"),
            )
            for x in internal
        )
        return replace(setup, internal=tuple(lines))

    def no_diagram(self, spec: ProcessSpec) -> InputError:
        model = _model(spec)
        request = _request(model.source, spec)
        zeros = "vertices whose couplings are 0 do not count, so see list --model for the parameters"
        if model.restriction != FULL:
            zeros += f" that the restriction {model.restriction!r} sets to 0"
        hints = "; ".join((*_limits_note(_own_limits(model.source, request)), zeros))
        return NoProcessError(f"{request.text} has no tree diagram in this model; {hints}")
