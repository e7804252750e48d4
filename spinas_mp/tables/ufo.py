"""The UFO model of a table: what is recorded of it, and how it is found again."""

from __future__ import annotations

import os

from ..amplitudes.model import load_model
from ..amplitudes.registry import names_files
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, excerpt
from ..readers.text import Path
from .format import Json


def ufo_fields(spec: ProcessSpec) -> Json:
    """For a header: the model's name, the restriction in force and a hash of its files, if it has files."""
    if not names_files(spec.model):
        return {}
    model = load_model(spec.model, spec.restrict)
    name = os.path.basename(os.path.abspath(os.path.expanduser(spec.model)))
    restriction = getattr(model, "restriction", spec.restrict)
    return {"ufo": {"name": name, "restriction": restriction, "hash": model.fingerprint()}}


def model_place(table: Json, path: Path, given: str) -> str | None:
    """Where the UFO model of the table in this file is now, if it has one.

    That is `given` if it is a path; else where the table says, seen from here or from the table's folder.
    """
    if "ufo" not in table:
        return None
    if names_files(given):
        return given
    recorded, folder = str(table["options"]["model"]), os.path.dirname(os.path.abspath(path))
    places = [recorded, os.path.join(folder, recorded), os.path.join(folder, table["ufo"]["name"])]
    return next((x for x in places if os.path.exists(os.path.expanduser(x))), recorded)


def with_model_at(table: Json, place: str | None) -> Json:
    """The table, to be recomputed with the model at this place. Its header's checksum no longer holds."""
    return table if place is None else {**table, "options": {**table["options"], "model": place}}


def changed_files(table: Json) -> str | None:
    """How the model's files differ from those that made the table, if they do."""
    if "ufo" not in table:
        return None
    place, recorded = table["options"]["model"], table["ufo"]
    if not names_files(place) or not os.path.exists(os.path.expanduser(place)):
        raise InputError(
            f"the table needs the UFO model {excerpt(recorded['name'])}, which is not at "
            f"{excerpt(place, 200)}; give its folder or archive with --model PATH"
        )
    found = load_model(place, table["options"].get("restrict")).fingerprint() or ""
    if found == recorded["hash"]:
        return None
    return (
        f"the model's files at {excerpt(place, 200)} differ from those of {excerpt(recorded['name'])} that "
        f"made the table: their hash begins {found[:12]}, not {recorded['hash'][:12]}"
    )


def require_same_files(table: Json) -> None:
    """For work that mixes stored values with new ones."""
    if difference := changed_files(table):
        raise InputError(f"{difference}; give the original with --model PATH, or generate the table again")
