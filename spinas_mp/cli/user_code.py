"""Loading the Python or the formula that a user names, and reporting its faults in one line."""

from __future__ import annotations

import importlib
import os
import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ..amplitudes.process import Process
from ..compiler.formula import Formula
from ..errors import InputError, SpinasError
from ..notation.statements import MAX_CHARACTERS
from ..readers.text import whole


def allow_local_imports() -> None:
    """Let the user's modules be found in the current folder, after the installed ones."""
    if os.getcwd() not in sys.path:
        sys.path.append(os.getcwd())


@contextmanager
def running(what: str) -> Iterator[None]:
    """A block that runs the user's code, and turns whatever it raises into bad input."""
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
    """What module:object or file.py:object names."""
    source, _, name = reference.rpartition(":")
    if not source:
        raise InputError(f"write module:object or file.py:object, not {reference!r}")
    names = names_in(source)
    if name not in names:
        raise InputError(f"{source} has nothing named {name!r}")
    return names[name]


def load_amplitude(path: str) -> Any:
    """The text of a bracket formula, or from FILE.py[:NAME] a Process or a subclass of it."""
    if path.endswith(".py"):
        classes = [x for x in names_in(path).values() if isinstance(x, type) and issubclass(x, Process)]
        own = [x for x in classes if not x.__module__.startswith("spinas_mp")]
        if len(own) != 1:
            raise InputError(
                f"{path} has {len(own)} subclasses of Process; name one, or an instance, as {path}:NAME"
            )
        return own[0]
    if ".py:" in path:
        return load_object(path)
    text = whole(path, MAX_CHARACTERS)
    try:
        Formula(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return text
