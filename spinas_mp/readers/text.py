"""The lines of a text file, however it was saved: compressed, in UTF-8 or UTF-16, with any line ends."""

from __future__ import annotations

import codecs
import importlib
import io
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from os import PathLike
from typing import Any, TypeAlias

from ..errors import InputError

Path: TypeAlias = str | PathLike[str]

MAX_LINE = 2**26
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh9": "bz2", b"\xfd7zXZ": "lzma"}
_AS_LES_HOUCHES = "convert its events to Les Houches text (.lhe)"
# Files that people take for ones that we read, by how they begin.
_OTHER_FORMATS = {
    b"\x89HDF": f"an HDF5 file; {_AS_LES_HOUCHES}",
    b"HepMC::": "a HepMC file; give the Les Houches file (.lhe) of the hard process, from before the shower",
    b"root\0": f"a ROOT file; {_AS_LES_HOUCHES}",
    b"\x93NUMPY": "a NumPy array, which can hold only momenta or results",
    b"PK\x03\x04": "a zip archive or a spreadsheet; unpack it, or save it as text",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it",
}
_PEEK = 64


class CutOffError(InputError):
    """A compressed file ends early. The lines before this were good."""


def shown(path: Path) -> str:
    """A file's name, for a message."""
    return "standard input" if path == "-" else str(path)


def _encoding(start: bytes) -> str:
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    if marked is None and len(start) > 1 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return marked or "utf-8-sig"


def _trimmed(line: str) -> str:
    return line.rstrip("\n\x1a").lstrip("\ufeff")


def decoded(data: bytes) -> str:
    """The text of a file that is held in memory, read as `lines` reads one. Each line ends in a line feed."""
    text = io.TextIOWrapper(io.BytesIO(data), _encoding(data[:4]), errors="replace")
    return "".join(_trimmed(line) + "\n" for line in text)


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """A stream of the uncompressed bytes, which has `peek`. "-" is standard input."""
    damage: tuple[type[Exception], ...] = ()
    try:
        with ExitStack() as stack:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            start = stream.peek(_PEEK)
            if name := next((x for magic, x in _COMPRESSIONS.items() if start.startswith(magic)), None):
                module = importlib.import_module(name)
                damage = (EOFError, OSError, getattr(module, "LZMAError", zlib.error))
                stream = stack.enter_context(module.open(stream))
            yield stream
    except damage:
        raise CutOffError(f"{shown(path)} is cut off or damaged: it does not decompress to its end") from None
    except OSError as error:
        raise InputError(f"cannot read {shown(path)}: {error.strerror}") from None


def lines_in(stream: Any, path: Path) -> Iterator[str]:
    """The lines of an `opened` file, without their ends."""
    start = stream.peek(_PEEK)[:_PEEK]
    for magic, what in _OTHER_FORMATS.items():
        if start.lstrip().startswith(magic):
            raise InputError(f"{shown(path)} is {what}")
    text = io.TextIOWrapper(stream, _encoding(start), errors="replace")
    try:
        while line := text.readline(MAX_LINE):
            if len(line) == MAX_LINE or "\0" in line:
                raise InputError(f"{shown(path)} is not text, or has a line of over {MAX_LINE} characters")
            yield _trimmed(line)
    finally:
        if not stream.closed:
            text.detach()  # or else it would close standard input


def lines(path: Path) -> Iterator[str]:
    """Streamed, without their ends. "-" is standard input."""
    with opened(path) as stream:
        yield from lines_in(stream, path)


def whole(path: Path, limit: int | None = None) -> str:
    """All the lines, joined. A text of more than `limit` characters is refused."""
    parts, length = [], 0
    for line in lines(path):
        parts.append(line)
        length += len(line) + 1
        if limit is not None and length > limit:
            raise InputError(f"{shown(path)} is longer than the limit of {limit} characters")
    return "\n".join(parts)
