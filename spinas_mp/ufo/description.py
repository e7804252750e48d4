"""What `list` shows of a model: its particles, parameters, orders and restrictions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from ..errors import InputError
from ..numeric.context import locked_precision
from ..numeric.conversion import to_rational
from ..numeric.decimals import short_text
from ..numeric.numbers import Exact
from .cards import FULL, card_keys, entry_text
from .parameters import Parameters, parameter_name
from .source import Source

_DIGITS = 10  # of a value that is not rational
Row = dict[str, str]


def _number(value: Exact) -> str:
    if not value.imag.is_zero:
        imaginary = _number(value.imag)
        return f"{_number(value.real)}{'' if imaginary.startswith('-') else '+'}{imaginary}j"
    if value.rational is not None and len(str(value)) <= 2 * _DIGITS:
        return str(value)
    with locked_precision(3 * _DIGITS, backend="gmpy2"):
        return "0" if value.is_zero else short_text(to_rational(value.real()), _DIGITS)


def _shown(compute: Callable[[], Exact]) -> str:
    try:
        return _number(compute())
    except InputError:
        return "?"


def _particles(parameters: Parameters) -> Iterator[Row]:
    for record in parameters.source.particles.records.values():
        anti, pdg, spin = (
            record.get("antiname", str),
            record.get("pdg_code", int),
            record.get("spin", int) - 1,
        )
        if pdg < 0 and anti != record.name:
            continue
        row = {"name": record.name, "anti": anti, "pdg": str(pdg)}
        row |= {"spin": f"{spin}/2" if spin % 2 else str(spin // 2), "colour": str(record.get("color", int))}
        row["charge"] = _shown(partial(parameters.evaluate, str(record.fields.get("charge"))))
        for quantity in ("mass", "width"):
            row[quantity] = value = _shown(partial(parameters.of_particle, record, quantity))
            if value != "?" and (name := parameter_name(record, quantity)) in parameters.source.parameters:
                row[quantity] = value if name == "ZERO" else f"{name} = {value}"
        yield row


def _parameters(parameters: Parameters, external: bool) -> Iterator[Row]:
    source, keys = parameters.source, card_keys(parameters.source)
    for name in source.parameters:
        if (name in source.external) == external and name != "ZERO":
            row = {"name": name, "value": _shown(partial(parameters.__getitem__, name))}
            yield row | {"card": entry_text(keys.get(name, ("", ())))} if external else row


def _orders(source: Source) -> Iterator[Row]:
    for name, weight in source.hierarchy.items():
        yield {"name": name, "hierarchy": str(weight), "limit": str(source.order_limits.get(name, "none"))}


def describe(parameters: Parameters, restriction: str) -> dict[str, list[Row]]:
    """Tables by their titles. `restriction` is the one that is applied; "?" is a refused value."""
    names = (*parameters.source.files.restrictions, FULL)
    return {
        "particles": list(_particles(parameters)),
        "parameters": list(_parameters(parameters, external=True)),
        "derived parameters": list(_parameters(parameters, external=False)),
        "orders": list(_orders(parameters.source)),
        "restrictions": [{"name": x, "applied": "yes" if x == restriction else "no"} for x in names],
    }
