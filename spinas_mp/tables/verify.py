"""Recomputing a table, and finding every stored number that differs."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial

from ..batch.ordered import ordered_map
from ..errors import InputError
from .amplitudes import Request
from .format import Json, checksum
from .spinors import spinor_values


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
    intact = record.get("checksum", checksum(record)) == checksum(record)
    return [] if intact else [f"{name}: its values are right, but it was changed after it was written"]


def _check(request: Request | None, digits: int, point: Json) -> list[str]:
    try:
        fresh = spinor_values(point, digits) if request is None else request.recomputed(point)
    except InputError as error:
        return [f"{point['id']}: {error}"]
    return list(_differences(f"{point['id']}:", point, fresh)) or _altered(point["id"], point)


def verify(table: Json, executor: Executor | None = None, width: int | None = None) -> Iterator[list[str]]:
    """The differences of each point in turn; those of the header come with the first."""
    request, first = Request.of(table) if table["kind"] == "amplitudes" else None, []
    if request is not None:
        header = request.header(table["points"][0])
        first = list(
            _differences("the header's", table, {key: header[key] for key in ("parameters", "masses")})
        )
    first = first or _altered("the header", table)
    for differences in ordered_map(
        partial(_check, request, table["digits"]), table["points"], executor, width
    ):
        yield first + differences
        first = []
