"""The lines of a text file, however it was saved: gzip, UTF-8 or UTF-16, a byte-order mark, any line ends."""

from __future__ import annotations

import codecs
import gzip
import io
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from os import PathLike
from typing import Any, TypeAlias

from ..errors import InputError

Path: TypeAlias = str | PathLike[str]

MAX_LINE = 2**26
_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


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


def decoded(data: bytes) -> str:
    """The text of a file that is held in memory, read as `lines` reads one. Each line ends in a line feed."""
    text = io.TextIOWrapper(io.BytesIO(data), _encoding(data[:4]), errors="replace")
    return "".join(_trimmed(line) + "\n" for line in text)


def _trimmed(line: str) -> str:
    return line.rstrip("\n\x1a").lstrip("\ufeff")


def lines(path: Path) -> Iterator[str]:
    """Streamed, without their ends. "-" is standard input."""
    try:
        with ExitStack() as stack:
            stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            text = io.TextIOWrapper(stream, _encoding(stream.peek(4)[:4]), errors="replace")
            stack.callback(text.detach)
            while line := text.readline(MAX_LINE):
                if len(line) == MAX_LINE or "\0" in line:
                    raise InputError(
                        f"{shown(path)} is not text, or has a line of over {MAX_LINE} characters"
                    )
                yield _trimmed(line)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise CutOffError(f"{shown(path)} is cut off or damaged: it does not decompress to its end") from None
    except OSError as error:
        raise InputError(f"cannot read {shown(path)}: {error.strerror}") from None


def whole(path: Path, limit: int | None = None) -> str:
    """All the lines, joined. A text of more than `limit` characters is refused."""
    parts, length = [], 0
    for line in lines(path):
        parts.append(line)
        length += len(line) + 1
        if limit is not None and length > limit:
            raise InputError(f"{shown(path)} is longer than the limit of {limit} characters")
    return "\n".join(parts)
