"""Where a model is found. Models are plug-ins, so this module imports none of them."""

from __future__ import annotations

import os
import re
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from ..errors import InputError, excerpt, suggestion

_GROUP = "spinas_mp.models"
_FILE_READER = EntryPoint("ufo", "spinas_mp.ufo.model:load", _GROUP)
_OBJECT = re.compile(r"[\w.]+:[\w.]+")


@cache
def _registered() -> dict[str, EntryPoint]:
    return {entry.name: entry for entry in entry_points(group=_GROUP)}


def names_code(name: str) -> bool:
    """Whether a model's name has the form module:object, so that loading it runs the user's code."""
    return bool(_OBJECT.fullmatch(name))


def names_files(name: str) -> bool:
    """Whether a model's name is a path. A registered name, or module:object, wins over a folder."""
    return not names_code(name) and name not in _registered()


def find_model(name: str, restrict: str | None = None) -> Any:
    """A Model: by its entry point in the group spinas_mp.models, as module:object, or by its UFO files."""
    if not names_files(name):
        if restrict is not None:
            raise InputError(f"{excerpt(name)} is not a UFO model, and has no restrictions")
        return _imported(name)
    path = os.path.expanduser(name)
    if not os.path.exists(path):
        hint = "" if os.path.dirname(name) else f"; {suggestion(name, _registered())}"
        raise InputError(f"unknown model {excerpt(name, 200)}: there is no such UFO folder or archive{hint}")
    return _FILE_READER.load()(path, restrict)


@cache
def _imported(name: str) -> Any:
    try:
        model = _registered().get(name, EntryPoint(name, name, _GROUP)).load()
    except (ImportError, AttributeError, AssertionError, ValueError) as error:
        raise InputError(f"cannot load the model {excerpt(name)}: {error}") from None
    if not hasattr(model, "process"):
        raise InputError(f"{excerpt(name)} is not a model: it has no method 'process'")
    return model() if isinstance(model, type) else model
