"""Writing a table. Finished points go to a journal beside it, so that a stopped run resumes."""

from __future__ import annotations

import hashlib
import json
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

from ..batch.ordered import ordered_map
from ..batch.records import Skipped
from ..errors import InputError
from ..output import lock
from ..readers.momenta import Record
from ..version import __version__
from .amplitudes import Request
from .format import Json, point_line, write_table
from .points import Named
from .ufo import ufo_fields

Item = Named | Record

_OPEN_FILES_STAY = os.name == "nt"  # Windows cannot remove a file that is open


def journal_path(path: str | os.PathLike[str]) -> Path:
    """Where the finished points of an unfinished table are kept."""
    return Path(f"{os.fspath(path)}.partial")


def _seal(request: str, item: Item, line: str) -> str:
    """Ties a journal line to its request and point, and shows if the line is damaged."""
    asked = [item.id, item.point.definition()] if isinstance(item, Named) else item
    return hashlib.sha256(json.dumps([request, asked, line]).encode()).hexdigest()[:24]


class _Journal:
    """A line for each finished item. Lines of another request stay until this one has something to add."""

    def __init__(self, file: IO[bytes], request: Request) -> None:
        self._file = file
        self._request = repr((__version__, replace(request, backend=""), ufo_fields(request.spec)))
        self._good = 0  # the length of the lines that belong to this request

    def recall(self, item: Item) -> Json | Skipped | None:
        self._file.seek(self._good)
        seal, _, line = self._file.readline().decode(errors="replace").partition(" ")
        if not line.endswith("\n") or seal != _seal(self._request, item, line[:-1]):
            return None
        self._good, entry = self._file.tell(), json.loads(line)
        return Skipped(*entry) if isinstance(entry, list) else dict(entry)

    def add(self, item: Item, entry: Json | Skipped) -> None:
        line = json.dumps(entry) if isinstance(entry, Skipped) else point_line(entry)
        self._file.truncate(self._good)
        self._good += self._file.write(f"{_seal(self._request, item, line)} {line}\n".encode())
        self._file.flush()

    def point_lines(self) -> Iterator[str]:
        self._file.truncate(self._good)
        self._file.seek(0)
        lines = (line.decode().partition(" ")[2][:-1] for line in self._file)
        return (line for line in lines if line.startswith("{"))


@contextmanager
def _journal_file(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Locked against a second run, and removed when it is left empty."""
    if path == "-" or (Path(path).exists() and not Path(path).is_file()):
        raise InputError(f"cannot write a table to {path}: name an ordinary file")
    try:
        file = open(journal_path(path), "a+b")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    empty = False
    try:
        with file:
            if not lock(file):
                raise InputError(f"another run is writing {path}; wait for it, or choose another name")
            try:
                yield file
            finally:
                empty = not file.seek(0, os.SEEK_END)
                if empty and not _OPEN_FILES_STAY:  # under the lock, so that no other run's journal goes
                    journal_path(path).unlink(missing_ok=True)
    finally:
        if empty and _OPEN_FILES_STAY:
            with suppress(OSError):  # another run has opened it meanwhile
                journal_path(path).unlink()


def generate(
    path: str | os.PathLike[str],
    request: Request,
    items: Iterable[Item],
    executor: Executor | None = None,
    width: int | None = None,
    done: Callable[[Json | Skipped], None] = lambda entry: None,
) -> int:
    """Write the table, calling `done` after each item, and return its number of points."""
    waiting: deque[Item] = deque()
    evaluated = skipped = 0

    def finished(entry: Json | Skipped) -> None:
        nonlocal evaluated, skipped
        if isinstance(entry, Skipped):
            skipped += 1
        else:
            evaluated += 1
        done(entry)

    def left(journal: _Journal) -> Iterator[Item]:
        resuming = True
        for item in items:
            if resuming and (entry := journal.recall(item)) is not None:
                finished(entry)
            else:
                resuming = False
                waiting.append(item)
                yield item

    with _journal_file(path) as file:
        journal = _Journal(file, request)
        for entry in ordered_map(request.entry, left(journal), executor, width):
            journal.add(waiting.popleft(), entry)
            finished(entry)
        if evaluated:
            header = request.header(json.loads(next(journal.point_lines())))
            if skipped:
                header["notes"].append(f"{skipped} event(s) of the file were skipped")
            write_table(path, header, journal.point_lines)
        file.truncate(0)
    if not evaluated:
        raise InputError("no point could be evaluated, so no table was written")
    return evaluated
