"""The complex-mass scheme: a model's parameters, continued from M to μ = √(M² - iMΓ)."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from ..errors import InputError, excerpt
from ..numeric.numbers import Exact, exact, sqrt
from .cards import card_keys, some
from .declarations import Record
from .expressions import Evaluator, Scope
from .parameters import Parameters, parameter_name
from .syntax import ModelError

_FERMI_CONSTANT, _ALPHA = "gf", "aew"  # FeynRules' names, in lower case


class _Continued(Parameters):
    """A conjugate in a Lagrangian acts on phases, and must leave the widths alone.

    So conj(f(μ)) is taken as conj(f(μ*)), and `mirror` holds the values at μ*.
    """

    mirror: _Continued

    def typed(self, record: Record, value: Exact) -> Exact:
        return value

    def evaluate(self, text: str) -> Exact:
        value: Exact = _ContinuedEvaluator(self)(text)
        return value


class _ContinuedEvaluator(Evaluator):
    def __init__(self, parameters: _Continued) -> None:
        super().__init__(parameters)
        self._mirror = parameters.mirror

    def value(self, node: ast.expr, scope: Scope) -> Any:
        match node:
            case ast.Call(ast.Name("complexconjugate"), [argument]) if not scope.depth:
                return _ContinuedEvaluator(self._mirror).value(argument, scope).conjugate()
        return super().value(node, scope)


def _continued(real: Parameters, inputs: Mapping[str, Exact]) -> Parameters:
    values = _Continued(real.source, {**real.stated, **inputs})
    mirror = _Continued(real.source, {**real.stated, **{name: x.conjugate() for name, x in inputs.items()}})
    values.mirror, mirror.mirror = mirror, values
    return values.compute_all()


def _complex_masses(real: Parameters) -> dict[Record, Exact]:
    masses = {}
    for particle in real.source.particles.records.values():
        try:
            mass = real.of_particle(particle, "mass")
        except ModelError:
            continue  # it is refused when a diagram needs it
        if mass:
            width = real.of_particle(particle, "width")
            masses[particle] = mass * sqrt(1 - exact(1j) * abs(width / mass))
    return masses


def complex_parameters(real: Parameters) -> tuple[Parameters, list[str]]:
    """The parameters with complex masses, and notes. It refuses a model that derives such a mass."""
    source, masses = real.source, _complex_masses(real)
    unstable = {particle: mass for particle, mass in masses.items() if not mass.is_real}
    inputs = {name: x for p, x in unstable.items() if (name := parameter_name(p, "mass")) in source.external}
    notes = [f"complex masses replace {some(inputs)} in every parameter and coupling"] if inputs else []
    by_key = {("yukawa", (particle.get("pdg_code", int),)): x for particle, x in unstable.items()}
    if yukawas := {name: by_key[key] for name, key in card_keys(source).items() if key in by_key}:
        notes.append(
            f"the given {some(yukawas)} is ignored: the Yukawa mass of an unstable fermion is its mass"
        )
    continued = _continued(real, inputs | yukawas)
    names = {name.lower(): name for name in source.parameters}
    fermi, alpha = names.get(_FERMI_CONSTANT, ""), names.get(_ALPHA, "")
    with suppress(InputError):
        if fermi in source.external and not (continued[alpha] - real[alpha]).is_zero:
            # α is proportional to GF. Moving GF, and not α alone, keeps every relation that the model has.
            moved = _continued(real, inputs | yukawas | {fermi: real[fermi] * real[alpha] / continued[alpha]})
            if (moved[alpha] - real[alpha]).is_zero:
                continued = moved
                notes.append(f"{alpha} keeps its value at real masses, and {fermi} follows from it")
    for particle, mass in masses.items():
        _check_mass(particle, mass, continued)
    return continued, notes


def _check_mass(particle: Record, mass: Exact, continued: Parameters) -> None:
    name, source = parameter_name(particle, "mass"), continued.source
    if (continued.evaluate(name) - mass).is_zero:
        return
    if name in source.external:
        cause = f"{particle.name} shares the mass {name} with a particle of another width"
    else:
        record = source.parameters.get(name, particle)
        formula = excerpt(record.fields.get("value", name), 100)
        cause = f"the mass of {particle.name} is not an input: {record.place} derives it as {formula}"
    raise InputError(
        f"this model cannot take the complex-mass scheme, since {cause}; use --width-scheme fixed, "
        "or a version of the model in which each unstable particle's mass is an external parameter"
    )
