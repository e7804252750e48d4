"""From a file's record to an exact point of a process, or to the reason why there is none."""

from __future__ import annotations

import shlex
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..amplitudes.model import ProcessSpec, load_model
from ..amplitudes.model_process import ModelProcess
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


def locate(spec: ProcessSpec, record: Record) -> tuple[ModelProcess, Rounded, Point]:
    """The record's process, its momenta as they are printed, and the nearest exact point."""
    if record.problem is not None:
        raise InputError(record.problem)
    process = built(spec if record.process is None else replace(spec, process=record.process))
    setup, rounded = process.setup, Rounded.read(record.momenta)
    try:
        check_rounding_explains(rounded, setup.masses, setup.incoming)
    except WrongMassError as error:
        found = {setup.legs[leg - 1].name: mass for leg, mass in error.found.items() if mass is not None}
        settings = load_model(spec.model).parameters_for_masses(process.spec, found)
        advice = (
            f"the momenta would fit with {set_flags(settings)}" if settings else "check the order of the legs"
        )
        mismatch = MassMismatchError(f"{process.name}: {error}; {advice}")
        mismatch.settings = settings
        raise mismatch from None
    return process, rounded, Point(project(rounded, setup.masses, setup.incoming))


def skipped(record: Record, error: Exception) -> Skipped:
    """An event is passed over; a bad point in a list of momenta stops the run."""
    if record.process is None and record.problem is None:
        raise InputError(f"point {record.number}: {error}") from None
    return Skipped(record.number, str(error), error.settings if isinstance(error, MassMismatchError) else {})
