"""The second calculation that confirms a value before it is written."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.registry import names_files
from ..amplitudes.spec import ProcessSpec
from ..batch.points import built
from ..checks.symmetries import width_breaks_gauge
from ..errors import InputError, PrecisionError, SpinasError, excerpt, suggestion
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.point import Point
from .format import Json

FRAME, PRECISION = "frame", "precision"  # what may be asked for besides a method
RECURSION_LEGS = 5  # on-shell recursion begins here; with more it takes minutes a point, so only on request

_SECOND_FRAME = (
    Rotation(exact_vector((3, 1, -4, 2), 4, "")),
    Boost(exact_vector(("0.3", "-0.7", "0.5"), 3, "")),
)
_EXTRA_DIGITS = 100


class ConfirmationError(SpinasError):
    """Two calculations of one value differ."""


class _Route(NamedTuple):
    how: str
    process: ModelProcess
    point: Point


def check_choice(spec: ProcessSpec, asked: str | None) -> None:
    """Refuse a way to confirm that the model does not have."""
    if asked not in (None, FRAME, PRECISION):
        known = (*load_model(spec.model, spec.restrict).methods, FRAME, PRECISION)
        if asked not in known:
            raise InputError(f"cannot confirm by {excerpt(asked)}; {suggestion(str(asked), known)}")


def _widths_break_gauge(process: ModelProcess) -> bool:
    return width_breaks_gauge(process.setup, process.spec.width_scheme)


def _may_break_gauge(process: ModelProcess) -> bool:
    """Some of the diagrams, or a model's rounded inputs, may depend on the gauge and so on the frame."""
    spec, setup = process.spec, process.setup
    warned = any("gauge invariance" in note for note in setup.notes)
    gauge_leg = any(leg.spin > 1 and not leg.mass for leg in setup.legs)
    return gauge_leg and bool(warned or spec.exchange or names_files(spec.model))


@lru_cache(maxsize=200)
def _second_methods(spec: ProcessSpec, asked: str | None) -> tuple[list[ModelProcess], str]:
    """The same process by each other method that may confirm it; if there is none, the reason."""
    process, found, reason = built(spec), [], "the model has no other method"
    if spec.formula is not None:
        return [], "its values are the formula's, which 'validate --formula' compares with the model"
    if _widths_break_gauge(process):
        return [], "the widths break gauge invariance"
    if asked in (FRAME, PRECISION):
        return [], f"--confirm-by {asked} was asked for"
    methods, legs = load_model(spec.model, spec.restrict).methods, len(process.setup.legs)
    for method in [asked] if asked else (x for x in methods if x != "recursion" or legs >= RECURSION_LEGS):
        if method == process.setup.method:
            reason = f"{method} is the method that computes it" if asked else reason
        elif method == "recursion" and not asked and legs > RECURSION_LEGS:
            reason = f"past {RECURSION_LEGS} legs the recursion does so only with --confirm-by recursion"
        else:
            try:
                found.append(built(replace(spec, method=method)))
            except InputError as error:
                reason = f"the method {method} does not apply ({error})"
    return found, "" if found else reason


def confirmation_notes(spec: ProcessSpec, asked: str | None) -> list[str]:
    """Why no second method confirms this process, if none does."""
    reason = _second_methods(spec, asked)[1]
    return [f"no second method confirms these values: {reason}"] if reason else []


def _routes(spec: ProcessSpec, point: Point, any_frame: bool, asked: str | None) -> Iterator[_Route]:
    """The independent calculations, the strongest first. Off shell, none need agree."""
    process = built(spec)
    if not point.lightlike and not _widths_break_gauge(process):
        for other in _second_methods(spec, asked)[0]:
            yield _Route(f"by method {other.setup.method}", other, point)
        if any_frame and asked != PRECISION and not any(leg.polarisation for leg in process.setup.legs):
            yield _Route("in a second frame", process, point.transformed(*_SECOND_FRAME))


def confirm(
    spec: ProcessSpec,
    point: Point,
    values: Json,
    compute: Callable[[ModelProcess, Point, int], Json],
    any_frame: bool,
    asked: str | None = None,
) -> str:
    """How `values` were confirmed, digit for digit; ConfirmationError if they were not.

    `compute` gives them for a process and a point, with some extra working digits. `any_frame` says that they
    are the same in every frame. `asked` is a method, FRAME or PRECISION, to be tried in place of the best.
    """
    process = built(spec)
    for how, other, there in _routes(spec, point, any_frame, asked):
        try:
            if compute(other, there, 0) == values:
                return how
        except (InputError, PrecisionError):  # this way cannot take this point
            continue
        if not _may_break_gauge(process):
            raise ConfirmationError(f"{process.name} is not confirmed {how}")
    if compute(process, point, _EXTRA_DIGITS) != values:
        raise ConfirmationError(f"{process.name} is not confirmed at a second precision")
    return "at a second precision"
