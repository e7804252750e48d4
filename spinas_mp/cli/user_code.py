"""Loading Python that a user names on the command line, and reporting its faults in one line."""

from __future__ import annotations

import importlib
import os
import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, SpinasError


def allow_local_imports() -> None:
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())


@contextmanager
def running(what: str) -> Iterator[None]:
    try:
        yield
    except SpinasError:
        raise
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        place = (
            ""
            if frame.filename.startswith("<")
            else f" ({os.path.basename(frame.filename)}, line {frame.lineno})"
        )
        raise InputError(f"{what} raised {type(error).__name__}: {error}{place}") from None


def names_in(source: str) -> Mapping[str, Any]:
    """Of a module, or of a file that ends in .py."""
    allow_local_imports()
    if source.endswith(".py") and not os.path.isfile(source):
        raise InputError(f"cannot read {source}: there is no such file")
    with running(f"loading {source}"):
        return runpy.run_path(source) if source.endswith(".py") else vars(importlib.import_module(source))


def load_object(reference: str) -> Any:
    source, _, name = reference.rpartition(":")
    if not source:
        raise InputError(f"write module:object or file.py:object, not {reference!r}")
    names = names_in(source)
    if name not in names:
        raise InputError(f"{source} has nothing named {name!r}")
    return names[name]
