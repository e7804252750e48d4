"""Recomputing a table, and finding every stored number that differs."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

from ..batch.ordered import ordered_map
from ..errors import InputError
from .amplitudes import Request
from .format import Json, is_intact, wrong_contents
from .spinors import spinor_values
from .ufo import changed_files, with_model_at


def _differences(where: str, stored: object, fresh: object) -> Iterator[str]:
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key, value in fresh.items():
            yield from _differences(f"{where} {key}".rstrip(), stored.get(key), value)
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for index, (a, b) in enumerate(zip(stored, fresh)):
            yield from _differences(f"{where}[{index}]", a, b)
    elif stored != fresh:
        yield (
            f"{where} is {stored}, and should be {fresh}"
            if isinstance(fresh, str)
            else f"{where} has the wrong shape"
        )


def _altered(name: str, record: Json) -> list[str]:
    return (
        []
        if is_intact(record)
        else [f"{name}: its values are right, but it was changed after it was written"]
    )


def _check(request: Request | None, digits: int, point: Json) -> list[str]:
    try:
        fresh = spinor_values(point, digits) if request is None else request.recomputed(point)
    except InputError as error:
        return [f"{point['id']}: {error}"]
    return list(_differences(f"{point['id']}:", point, fresh)) or _altered(point["id"], point)


def _shared(stored: object, fresh: object) -> object:
    """`fresh` without the names that `stored` lacks: a later release may record more parameters."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        return {key: _shared(stored[key], value) for key, value in fresh.items() if key in stored}
    return fresh


def _header_differences(request: Request, table: Json) -> list[str]:
    try:
        header = request.header(table["points"][0])
    except InputError as error:
        if "ufo" not in table:
            raise
        return [f"the header: {error}"]  # changed files need not have the process any more
    numbers = {key: header["parameters"][key] for key in ("inputs", "derived")}
    fresh = _shared(table, {"parameters": numbers, "masses": header["masses"]})
    return list(_differences("the header's", table, fresh))


def verify(
    stored: Json, executor: Executor | None = None, width: int | None = None, model: str | None = None
) -> Iterator[list[str]]:
    """The differences of each point in turn; those of the whole table come with the first.

    `model` is where the table's UFO model is, if it has moved.
    """
    table = with_model_at(stored, model)
    first = list(filter(None, [changed_files(table), wrong_contents(table)]))
    request = Request.of(table) if table["kind"] == "amplitudes" else None
    first += (_header_differences(request, table) if request else []) or _altered("the header", stored)
    check = partial(_check, request, table["digits"])
    for differences in ordered_map(check, table["points"], executor, width):
        yield first + differences
        first = []
