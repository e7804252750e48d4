"""From a file's record to an exact point of a process, or to the reason why there is none."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.projection import Rounded, WrongMassError, check_rounding_explains, project
from ..readers.momenta import Record
from .points import built


class Skipped(NamedTuple):
    """An event that cannot be evaluated, and the parameters that would mend it."""

    number: int
    reason: str
    settings: Mapping[str, str]


class MassMismatchError(InputError):
    settings: Mapping[str, str]


def set_flags(settings: Mapping[str, str]) -> str:
    return " ".join(f"--set {shlex.quote(f'{name}={value}')}" for name, value in settings.items())


def _mismatch(process: ModelProcess, error: WrongMassError, more: str) -> MassMismatchError:
    found = {process.setup.legs[leg - 1].name: mass for leg, mass in error.found.items() if mass is not None}
    settings = load_model(process.spec.model).parameters_for_masses(process.spec, found)
    advice = (
        f"the momenta would fit with {set_flags(settings)}" if settings else "check the order of the legs"
    )
    mismatch = MassMismatchError(f"{process.name}: {error}; {advice}{more}")
    mismatch.settings = settings
    return mismatch


def caveats(process: ModelProcess, point: Point) -> list[str]:
    """What must be said beside a number of this process at this point."""
    legs = " and ".join(map(str, point.lightlike))
    off_shell = (
        f"the dump gives legs {legs} massless momenta and the card gives them mass: "
        "they are taken off shell, "
        "as MadGraph takes them, so this is not a physical amplitude"
    )
    return [*process.setup.notes, *[off_shell] * bool(legs)]


def locate(spec: ProcessSpec, record: Record) -> tuple[ModelProcess, Rounded, Point]:
    """The record's process, its momenta as they are printed, and the nearest exact point."""
    if record.problem is not None:
        raise InputError(record.problem)
    process = built(spec if record.process is None else replace(spec, process=record.process))
    setup, rounded = process.setup, Rounded.read(record.momenta)
    try:
        check_rounding_explains(rounded, setup.masses, setup.incoming)
    except WrongMassError as error:
        # MadGraph's test dumps evaluate a massive leg at a massless momentum. Only Feynman rules can follow.
        dumped = (
            record.process is None
            and record.claimed is not None
            and spec.card
            and not any(x != 0 for x in error.found.values())
        )
        if not (dumped and process.takes_off_shell_legs):
            raise _mismatch(
                process, error, "; or follow MadGraph off shell with --method feynman" * bool(dumped)
            ) from None
        rounded = replace(rounded, lightlike=tuple(error.found))
        check_rounding_explains(rounded, setup.masses, setup.incoming)
    return process, rounded, Point(project(rounded, setup.masses, setup.incoming))


def skipped(record: Record, error: Exception) -> Skipped:
    """An event is passed over; a bad point in a list of momenta stops the run."""
    if record.process is None and record.problem is None:
        raise InputError(f"point {record.number}: {error}") from None
    return Skipped(record.number, str(error), error.settings if isinstance(error, MassMismatchError) else {})
