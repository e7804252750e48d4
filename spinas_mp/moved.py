"""A pickle names the modules of its classes. These names of modules that have moved keep old ones opening."""

from __future__ import annotations

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "spinas_mp.accuracy.check": "spinas_mp.checks.check",
    "spinas_mp.notation.formula": "spinas_mp.compiler.formula",
    "spinas_mp.tables.compare": "spinas_mp.grading.compare",
    "spinas_mp.tables.grade": "spinas_mp.grading.grade",
}


class MovedModules:
    """An import hook that answers only for the names in MOVED, and loads nothing until one is asked for."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        """Claim an old name."""
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary empty module will do."""

    def exec_module(self, module: ModuleType) -> None:
        """Hand every look-up on to the new module."""
        vars(module)["__getattr__"] = importlib.import_module(MOVED[module.__name__]).__getattribute__
