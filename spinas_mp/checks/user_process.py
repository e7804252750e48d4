"""A Process as the paper writes one, read as a table of amplitudes."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from ..amplitudes.formula_process import mirror, paper_labels
from ..amplitudes.model_process import ModelProcess, Table
from ..amplitudes.setup import Setup
from ..errors import InputError, OffShellError, excerpt
from ..kinematics.momentum import Momentum
from ..numeric.backend import Complex
from ..numeric.numbers import Exact, cdouble, exact

Amplitudes = Callable[[tuple[Momentum, ...]], Table]


def _required(parameter: inspect.Parameter) -> bool:
    return parameter.default is parameter.empty and parameter.kind not in (
        parameter.VAR_POSITIONAL,
        parameter.VAR_KEYWORD,
    )


def received_by(process_class: type, reference: ModelProcess) -> dict[str, Exact]:
    """The arguments of a class that get the reference's parameters of the same name.

    They have no default, were set, or default to the reference's own value, unless that is 0.
    """
    known = dict(reference.setup.parameters + reference.setup.derived)
    changed = dict(reference.spec.card + reference.spec.parameters)
    arguments = inspect.signature(process_class).parameters
    if missing := [name for name, x in arguments.items() if _required(x) and name not in known]:
        raise InputError(
            f"{process_class.__name__} needs {', '.join(missing)}, which are not parameters of the model; "
            "make an instance, and give that (on the command line, as FILE.py:NAME)"
        )
    return {
        name: known[name]
        for name, x in arguments.items()
        if name in known and (_required(x) or name in changed or _defaults_to(x, known[name]))
    }


def _defaults_to(parameter: inspect.Parameter, value: Exact) -> bool:
    try:
        return bool(value) and exact(parameter.default) == value
    except InputError:
        return False


def amplitudes_of(process: Any, setup: Setup, all_incoming: bool) -> Amplitudes:
    """Its amp takes the paper's labels, and may have no argument for a leg with a single state."""
    if not callable(getattr(process, "amp", None)):
        raise InputError("give a formula, or a Process with the methods set_momenta and amp")
    legs, arguments = list(enumerate(setup.legs)), inspect.signature(process.amp).parameters.values()
    choices = (
        [n for n, _ in legs],
        [n for n, x in legs if x.spin],
        [n for n, x in legs if len(x.helicities) > 1],
    )
    variadic = any(x.kind is x.VAR_POSITIONAL for x in arguments)
    counts = (sum(map(_required, arguments)), len(arguments))
    taken = next((choice for count in counts for choice in choices if variadic or len(choice) == count), None)
    if taken is None:
        raise InputError(
            f"amp must take a doubled spin for each of the {len(legs)} legs, or for each that has spin"
        )
    signs = [1 if n < setup.incoming else -1 for n, _ in legs]
    labels = paper_labels(setup)

    def table(momenta: tuple[Momentum, ...]) -> Table:
        try:
            process.set_momenta(
                *([s * x for x in mirror(p)] if all_incoming else mirror(p) for s, p in zip(signs, momenta))
            )
        except OffShellError:
            masses = ", ".join(map(str, setup.masses))
            raise InputError(
                f"your masses are not exactly the reference's, {masses}; change yours, or set its parameters"
            ) from None
        values = [process.amp(*(label[n] for n in taken)) for label in labels]
        if len(setup.colour_structures) > 1 and not all(isinstance(x, Mapping) for x in values):
            raise InputError(
                f"amp must return a coefficient for each of: {'; '.join(setup.colour_structures)}"
            )
        return [
            [_complex(x.get(name, 0) if isinstance(x, Mapping) else x) for x in values]
            for name in setup.colour_structures
        ]

    return table


def _complex(value: Any) -> Complex:
    try:
        return cdouble(value)
    except InputError:
        raise InputError(f"amp returned {excerpt(value)}, which is not a finite number") from None
