"""One process at many exact points."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from functools import lru_cache, partial
from typing import Any

from ..accuracy.processes import PointResult, evaluate_process
from ..amplitudes.model import Model, load_model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.request import MULTIPARTICLES
from ..amplitudes.spec import ProcessSpec
from ..kinematics.point import Point
from .ordered import ordered_map


def built(spec: ProcessSpec) -> ModelProcess:
    """Each worker builds a process once, and again only if the files of its model have changed."""
    return _built(spec, id(load_model(spec.model, spec.restrict)))[0]


@lru_cache(maxsize=200)
def _built(spec: ProcessSpec, model_id: int) -> tuple[ModelProcess, Model]:
    return spec.build(), load_model(spec.model, spec.restrict)  # held, so that no other model gets its id


forget_built = _built.cache_clear


def subprocesses(spec: ProcessSpec) -> list[ProcessSpec]:
    """As spec.subprocesses, but a process without labels is built only once."""
    labelled = any(word in MULTIPARTICLES for word in re.split(r"[\s,>→{]+", spec.process.lower()))
    return spec.subprocesses() if labelled else [spec]


def _evaluate(spec: ProcessSpec, digits: int, options: dict[str, Any], point: Point) -> PointResult:
    return evaluate_process(built(spec), point, digits, **options)


def evaluate_points(
    process: ModelProcess,
    points: Iterable[Point],
    digits: int = 30,
    *,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[PointResult]:
    """evaluate_process at each point, in order, on any concurrent.futures.Executor."""
    return ordered_map(partial(_evaluate, process.spec, digits, options), points, executor)
