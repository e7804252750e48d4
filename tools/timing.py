"""How the benchmark times things: in turns, and as ratios within one run."""

from __future__ import annotations

import subprocess
import sys
import timeit
from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any, NamedTuple

import click
import gmpy2

from spinas_mp import ModelProcess, Point, evaluate_process, precision
from spinas_mp.kinematics.sampling import random_frame, random_point

REPEATS = 15
# A child's peak memory starts at its parent's, so the parent must be small.
_LAUNCHER = """
import os, sys, time
from subprocess import DEVNULL, Popen
start = time.perf_counter()
child = Popen([sys.executable, "-m", "spinas_mp", *sys.argv[1:]], stdout=DEVNULL, stderr=DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(status, time.perf_counter() - start, usage.ru_maxrss)
"""


class Figure(NamedTuple):
    """One measurement, and its target."""

    what: str
    value: float
    limit: float
    at_least: bool = False
    detail: str = ""

    @property
    def met(self) -> bool:
        """Whether the target holds."""
        return self.value >= self.limit if self.at_least else self.value <= self.limit


Timer = Callable[[], float]  # gives the seconds of one item, each time it is called


def ratio(first: Timer, second: Timer, repeats: int = REPEATS) -> float:
    """Of the best times, taken in turns so that a busy machine slows both."""
    times = [(first(), second()) for _ in range(repeats)]
    return min(a for a, _ in times) / min(b for _, b in times)


def multiplication(digits: int = 50) -> float:
    """The seconds of one gmpy2 complex multiplication, with every bit of both factors in use."""
    with precision(digits, backend="gmpy2"):
        factors = {"a": gmpy2.sqrt(gmpy2.mpc(2, 3)), "b": gmpy2.sqrt(gmpy2.mpc(5, -7))}
        count = 2_000_000 // digits
        return timeit.timeit("a * b", globals=factors, number=count) / count


def seconds_each(function: Callable[[Any], object], items: Sequence[Any]) -> float:
    """The time of a function for each item, once it is warm."""
    function(items[-1])  # compile, and fold the constants
    return timeit.timeit(lambda: [function(item) for item in items], number=1) / len(items)


def general_points(process: ModelProcess, count: int) -> list[Point]:
    """Seeded points at p_in = 500 GeV, in general frames."""
    rng = Random(1)
    return [random_frame(random_point(500, process.setup.outgoing, rng), rng) for _ in range(count)]


def fixed_precision(
    process: ModelProcess, digits: int, backend: str, count: int, recipes: bool = False
) -> Timer:
    """Times set_momenta and amp2, from raw momenta or else from the points' recipes."""

    def one(given: Sequence[Any]) -> None:
        process.set_momenta(*given)
        process.amp2()

    def timer() -> float:
        with precision(digits, backend=backend):
            points = general_points(process, count)
            return seconds_each(one, [[x] if recipes else x.momenta(process.setup.masses) for x in points])

    return timer


def adaptive(process: ModelProcess, digits: int, count: int) -> Timer:
    """Times evaluate_process, to this many right digits."""
    return lambda: seconds_each(
        partial(evaluate_process, process, digits=digits), general_points(process, count)
    )


def command(*arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one run of the command."""
    run = subprocess.run([sys.executable, "-c", _LAUNCHER, *arguments], stdout=subprocess.PIPE, check=True)
    status, seconds, peak = map(float, run.stdout.split())
    if status:
        raise click.ClickException(f"spinas-mp {' '.join(arguments)} failed")
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)
