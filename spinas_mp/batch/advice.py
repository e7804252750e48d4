"""The one set of flags under which all events of a file can be evaluated."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Mapping
from contextlib import suppress

from ..amplitudes.model import load_model
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError
from ..kinematics.projection import MassWindow, Rounded
from ..numeric.decimals import short_text
from ..readers.momenta import Record

RESCALE = "--rescale-masses"


def set_flags(settings: Mapping[str, str]) -> str:
    """As they are typed in a shell."""
    return " ".join(f"--set {shlex.quote(f'{name}={value}')}" for name, value in settings.items())


class FileMasses:
    """The masses that each flavour has in the events seen so far, by its positive PDG number."""

    def __init__(self, spec: ProcessSpec) -> None:
        self._spec, self._model = spec, load_model(spec.model, spec.restrict)
        self._common: dict[int, MassWindow] = {}
        self._clashes: dict[int, tuple[MassWindow, MassWindow]] = {}

    def see(self, event: Record) -> None:
        """Take an event into account, whether it can be evaluated or not."""
        with suppress(InputError):
            rounded = Rounded.read(event.momenta)
            for leg, flavour in enumerate(map(abs, event.pdgs), 1):
                window = rounded.mass_window(leg)
                before = self._common.setdefault(flavour, window)
                if (common := before.shared_with(window)) is not None:
                    self._common[flavour] = common
                else:
                    self._clashes.setdefault(flavour, (before, window))

    def advice(self, misfits: Iterable[int], settings: Mapping[str, str], what: str) -> str:
        """For events in which these flavours miss the model's masses, and whose processes need `settings`."""
        masses, obstacles = {}, []
        for flavour in sorted(misfits):
            name, mass = str(self._model.particle_name(flavour)), self._common[flavour].simplest()
            if flavour in self._clashes:
                found = " and ".join(_shown(window) for window in self._clashes[flavour])
                obstacles.append(f"one flavour has two masses ({name}: {found}), which no parameter can fit")
            elif mass is None or not self._model.parameters_for_masses(self._spec, {name: mass}):
                found = _shown(self._common[flavour])
                obstacles.append(f"no parameter gives {name} the mass that it has here ({found})")
            else:
                masses[name] = mass
        # A shower's masses should not replace those of the card that the events were generated with.
        if masses and not (obstacles and self._spec.card):
            settings = {**self._model.parameters_for_masses(self._spec, masses), **settings}
        flags = " ".join(filter(None, (set_flags(settings), RESCALE * bool(obstacles))))
        return "; ".join([*obstacles[:1], f"{what} would fit with {flags}"]) if flags else ""


def _shown(window: MassWindow) -> str:
    mass = window.simplest()
    return "spacelike" if mass is None else f"{short_text(mass)} GeV"
