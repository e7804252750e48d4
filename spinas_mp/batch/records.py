"""From a file's record to an exact point of a process, or to the reason why there is none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, NoProcessError
from ..kinematics.point import Point
from ..kinematics.projection import Rounded, WrongMassError, check_rounding_explains, project
from ..kinematics.rescaling import rescaled
from ..readers.momenta import Record
from .advice import RESCALE, FileMasses, set_flags
from .points import built


class Skipped(NamedTuple):
    """An event that cannot be evaluated, and what would mend it."""

    number: int
    reason: str
    settings: Mapping[str, str] = {}  # the parameters without which its process has no diagram
    misfits: Sequence[int] = ()  # the positive PDG numbers of its legs that have other masses


class _MendableError(InputError):
    def __init__(self, message: str, settings: Mapping[str, str], misfits: Sequence[int]) -> None:
        super().__init__(message)
        self.settings, self.misfits = settings, misfits


def _mismatch(process: ModelProcess, record: Record, error: WrongMassError, more: str) -> _MendableError:
    spec, misfits = process.spec, sorted({abs(record.pdgs[leg - 1]) for leg in error.found if record.pdgs})
    if misfits:
        masses = FileMasses(spec)
        masses.see(record)
        advice = masses.advice(misfits, {}, "this event")
    else:
        found = {process.setup.legs[leg - 1].name: x for leg, x in error.found.items() if x is not None}
        flags = set_flags(load_model(spec.model, spec.restrict).parameters_for_masses(spec, found))
        check = f"check the order of the legs, or give {RESCALE}"
        advice = f"the momenta would fit with {flags}" if flags else check
    return _MendableError(f"{process.name}: {error}; {advice}{more}", {}, misfits)


def _process_of(spec: ProcessSpec, record: Record) -> ModelProcess:
    """An event's own. If it exists only with other parameters, the error also knows the masses that miss."""
    if record.process is None:
        return built(spec)
    try:
        return built(replace(spec, process=record.process))
    except NoProcessError as error:
        settings, misfits = error.settings, list[int]()
        try:
            if settings:
                locate(spec.with_parameters(settings), record)
        except _MendableError as other:
            misfits += other.misfits
        raise _MendableError(str(error), settings, misfits) from None


def locate(spec: ProcessSpec, record: Record) -> tuple[ModelProcess, Rounded, Point]:
    """The record's process, its momenta with their rounding, and the nearest exact point."""
    if record.problem is not None:
        raise InputError(record.problem)
    process = _process_of(spec, record)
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
        if record.rescale:
            rounded = rescaled(rounded, setup.masses, setup.incoming)
        elif dumped and process.takes_off_shell_legs:
            rounded = replace(rounded, lightlike=tuple(error.found))
            check_rounding_explains(rounded, setup.masses, setup.incoming)
        else:
            more = "; or follow MadGraph off shell with --method feynman" * bool(dumped)
            raise _mismatch(process, record, error, more) from None
    return process, rounded, Point(project(rounded, setup.masses, setup.incoming))


def skipped(record: Record, error: Exception) -> Skipped:
    """An event is passed over; a bad point in a list of momenta stops the run."""
    if record.process is None and record.problem is None:
        raise InputError(f"point {record.number}: {error}") from None
    if isinstance(error, _MendableError):
        return Skipped(record.number, str(error), error.settings, error.misfits)
    return Skipped(record.number, str(error))
