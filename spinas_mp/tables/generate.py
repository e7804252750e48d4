"""Writing a table. Finished points go to a journal beside it, so that a stopped run resumes."""

from __future__ import annotations

import hashlib
import itertools
import json
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import IO

from ..batch.ordered import ordered_map
from ..batch.records import Skipped
from ..errors import InputError
from ..readers.momenta import Record
from ..version import __version__
from .amplitudes import Request
from .format import Json, point_line, write_table
from .points import Named

Item = Named | Record


def journal_path(path: str | os.PathLike[str]) -> Path:
    return Path(f"{os.fspath(path)}.partial")


def _seal(request: Request, item: Item, line: str) -> str:
    """Ties a journal line to its request and point, and shows if the line is damaged."""
    asked = [item.id, item.point.definition()] if isinstance(item, Named) else item
    text = json.dumps([__version__, repr(replace(request, backend="")), asked, line])
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def _resume(
    journal: IO[bytes], request: Request, items: Iterator[Item], done: Callable[[Json | Skipped], None]
) -> Iterator[Item]:
    """Keep the lines that answer the first items, and return the items that are left."""
    journal.seek(0)
    for item in items:
        start, (seal, _, line) = journal.tell(), journal.readline().decode(errors="replace").partition(" ")
        if not line.endswith("\n") or seal != _seal(request, item, line[:-1]):
            journal.truncate(start)
            return itertools.chain([item], items)
        entry = json.loads(line)
        done(Skipped(*entry) if isinstance(entry, list) else entry)
    journal.truncate(journal.tell())
    return items


def generate(
    path: str | os.PathLike[str],
    request: Request,
    items: Iterable[Item],
    executor: Executor | None = None,
    width: int | None = None,
    done: Callable[[Json | Skipped], None] = lambda entry: None,
) -> int:
    """Write the table, calling `done` after each item, and return its number of points."""
    if Path(path).is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    try:
        journal = open(journal_path(path), "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    waiting: deque[Item] = deque()

    def remembered(item: Item) -> Item:
        waiting.append(item)
        return item

    def point_lines() -> Iterator[str]:
        journal.seek(0)
        lines = (line.decode().partition(" ")[2][:-1] for line in journal)
        return (line for line in lines if line.startswith("{"))

    try:
        with journal:
            left = map(remembered, _resume(journal, request, iter(items), done))
            for entry in ordered_map(request.entry, left, executor, width):
                line = json.dumps(entry) if isinstance(entry, Skipped) else point_line(entry)
                journal.write(f"{_seal(request, waiting.popleft(), line)} {line}\n".encode())
                journal.flush()
                done(entry)
            count = sum(1 for _ in point_lines())
            if not count:
                journal.truncate(0)
                raise InputError("no point could be evaluated, so no table was written")
            write_table(path, request.header(json.loads(next(point_lines()))), point_lines())
            journal.truncate(0)
    finally:
        if not journal_path(path).stat().st_size:
            journal_path(path).unlink()
    return count
