"""Where a model is found. Models are plug-ins, so this module imports none of them."""

from __future__ import annotations

from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from ..errors import InputError, excerpt, suggestion


@cache
def find_model(name: str) -> Any:
    """A model by its entry point in the group spinas_mp.models, or as module:object."""
    group = "spinas_mp.models"
    if ":" in name:
        entry = EntryPoint(name, name, group)
    else:
        known = {entry.name: entry for entry in entry_points(group=group)}
        if name not in known:
            raise InputError(f"unknown model {excerpt(name)}; {suggestion(name, known)}")
        entry = known[name]
    try:
        model = entry.load()
    except (ImportError, AttributeError, AssertionError, ValueError) as error:
        raise InputError(f"cannot load the model {excerpt(name)}: {error}") from None
    if not hasattr(model, "process"):
        raise InputError(f"{excerpt(name)} is not a model: it has no method 'process'")
    return model() if isinstance(model, type) else model
