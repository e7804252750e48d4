"""spinas-mp eval"""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import click

from ..accuracy.functions import rounded_momenta
from ..accuracy.processes import evaluate_process
from ..accuracy.sensitivity import input_report
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup
from ..amplitudes.spec import ProcessSpec
from ..batch.notes import caveats, file_notes
from ..batch.ordered import ordered_map
from ..batch.points import built, subprocesses
from ..batch.pool import workers
from ..batch.records import Skipped, locate, skipped
from ..errors import InputError, PrecisionError
from ..kinematics.point import Point
from ..kinematics.recipes import SqrtS
from ..kinematics.sampling import point_at
from ..numeric.context import backend_named
from ..numeric.numbers import Exact, exact
from ..readers.momenta import Record, read_momenta
from . import options
from .point_report import PointReport
from .progress import SkippedEvents, progress, remark

_DEFAULT_COS = exact("0.35")  # where the angle is one of many variables, or only turns a decay


class _Subprocess(NamedTuple):
    """One of the processes that a label such as p stands for, at a point."""

    process: str
    point: dict[str, Exact] | Record


class _Unevaluated(NamedTuple):
    """A subprocess that cannot be had at a point, as below its threshold."""

    process: str
    reason: str


@dataclass(frozen=True)
class _Job:
    """Turns one point, a file's record or the values of the flags, into the text that is printed for it."""

    spec: ProcessSpec
    digits: int
    backend: str
    helicities: str | None
    by_helicity: bool
    seed: int
    as_json: bool

    def __call__(self, item: dict[str, Exact] | Record | _Subprocess) -> str | Skipped | _Unevaluated:
        if isinstance(item, _Subprocess):
            try:
                return replace(self, spec=replace(self.spec, process=item.process))(item.point)
            except (InputError, PrecisionError) as error:
                return _Unevaluated(item.process, str(error))
        if isinstance(item, Record):
            try:
                report = self._of_record(item)
            except (InputError, PrecisionError) as error:
                return skipped(item, error)
        else:
            report = self._of_flags(item)
        return report.json() if self.as_json else report.text()

    def _of_record(self, record: Record) -> PointReport:
        process, rounded, point = locate(self.spec, record)
        report = self._report(process, point, {"event" if record.process else "point": record.number})
        about = input_report(process, rounded, point, report.fixed, report.result.amp2)
        return report._replace(about=about, notes=report.notes + file_notes(process, rounded, point))

    def _of_flags(self, flags: dict[str, Exact]) -> PointReport:
        process = built(self.spec)
        setup, energy = process.setup, SqrtS(flags["sqrt_s"]) if "sqrt_s" in flags else flags.get("p_in")
        point = point_at(energy, flags.get("cos"), setup.outgoing, self.seed)
        about = {"momenta": rounded_momenta(point, setup.masses, self.digits)} if setup.outgoing > 2 else {}
        return self._report(process, point, {key: str(x) for key, x in flags.items()})._replace(about=about)

    def _report(self, process: ModelProcess, point: Point, where: dict[str, Any]) -> PointReport:
        fixed = options.fixed_helicities(self.helicities, process.setup)
        result = evaluate_process(
            process, point, self.digits, backend=self.backend, helicities=fixed, by_helicity=self.by_helicity
        )
        notes = list(dict.fromkeys((*caveats(process, point), *result.notes)))
        return PointReport(process.setup, where, self.digits, fixed, result, {}, notes)


def _grid(setup: Setup, given: options.Options) -> list[dict[str, Exact]]:
    """Each combination of the energies and angles that the flags give."""
    if given["p_in"] and given["sqrt_s"]:
        raise InputError("give the energy as --p-in or as --sqrt-s, not both")
    energies = [{flag: x} for flag in ("p_in", "sqrt_s") for x in given[flag]]
    options.check_energy(setup, bool(energies))
    if setup.outgoing == 1:
        if given["cos"]:
            raise InputError("a 2→1 process has no angle: it takes no --cos")
        return [{}]
    if not given["cos"] and (setup.incoming, setup.outgoing) == (2, 2):
        raise InputError("give the scattering angle with --cos")
    angles = given["cos"] or [_DEFAULT_COS]
    return [{**energy, "cos": cos} for energy, cos in itertools.product(energies or [{}], angles)]


def _items(process: str | None, given: options.Options) -> tuple[ProcessSpec, Iterable[Any], int | None]:
    """What _Job takes, and how many there are if that is known."""
    in_file = given["momenta"] is not None or given["events"] is not None
    if in_file and any(given[flag] for flag in ("p_in", "sqrt_s", "cos")):
        raise InputError("give the point either as --p-in and --cos, or in a file")
    if given["events"] is not None or (in_file and process is None):
        return *options.records_from(process, given), None
    if process is None:
        raise InputError("name a PROCESS, such as 'w+ w- > w+ w-', or give --events")
    if given["rescale_masses"] and not in_file:
        raise InputError("--rescale-masses moves the momenta of --events or --momenta, and there are none")
    spec = options.spec_from(process, given)
    with progress("finding the diagrams", 1):
        meant = subprocesses(spec)
        setup = built(meant[0]).setup
    points: Iterable[Any]
    if in_file:
        records, total = read_momenta(given["momenta"], len(setup.legs)), None
        points = (record._replace(rescale=given["rescale_masses"]) for record in records)
    else:
        points = _grid(setup, given)
        total = len(points) * len(meant)
    if len(meant) == 1:
        options.fixed_helicities(given["helicities"], setup)  # refused here, and not at the first point
        return meant[0], points, total
    return spec, (_Subprocess(one.process, point) for point in points for one in meant), total


@click.command("eval")
@click.argument("process", required=False)
@click.option("--p-in", type=options.NUMBER, multiple=True, help="The incoming momentum in GeV; repeatable.")
@options.sqrt_s(multiple=True)
@click.option(
    "--cos", type=options.NUMBER, multiple=True, help="cos θ of the first outgoing leg; repeatable."
)
@options.file_options
@options.digits(30)
@options.process_options
@options.formula
@options.backend("gmpy2", "mpmath", "flint")
@options.helicities
@click.option("--by-helicity", is_flag=True, help="Also each helicity: summed over colour, not averaged.")
@click.option("--certify", is_flag=True, help="Prove the digits, with ball arithmetic.")
@click.option("--json", "as_json", is_flag=True, help="One object for each point, with numbers as strings.")
@options.seed
@options.batch_options
def command(process: str | None, **given: Any) -> None:
    """The squared amplitude, with every digit right.

    With more than two outgoing legs, --seed chooses the rest of a point that --p-in and --cos begin.
    A leg p, j, l+, l-, vl or vl~ gives each subprocess that exists.

    \b
    Examples:
      spinas-mp eval "w+ w- > w+ w-" --p-in 1e19 --cos 0.35 --digits 50
      spinas-mp eval "e- e+ > z h" --p-in 250 --cos -0.5 --set mh=130 --by-helicity --certify
      spinas-mp eval "p p > t t~" --sqrt-s 1000 --cos 0.2
    """
    spec, items, total = _items(process, given)
    backend = backend_named("flint" if given["certify"] else given["backend"]).name
    shape = (given[flag] for flag in ("helicities", "by_helicity", "seed", "as_json"))
    job, passed_over = _Job(spec, given["digits"], backend, *shape), SkippedEvents()
    with workers(given["jobs"], given["scheduler"]) as (executor, width):
        outcomes = ordered_map(job, passed_over.watch(spec, items), executor, width)
        _print(outcomes, total, job.as_json, passed_over)


def _print(outcomes: Iterator[Any], total: int | None, as_json: bool, passed_over: SkippedEvents) -> None:
    evaluated, left_out = 0, list[_Unevaluated]()
    with progress("points", total) as advance:
        for outcome in outcomes:
            evaluated += isinstance(outcome, str)
            if isinstance(outcome, Skipped):
                text, data = passed_over.add(outcome), {"event": outcome.number, "skipped": outcome.reason}
                outcome = json.dumps(data) if as_json else text
            elif isinstance(outcome, _Unevaluated):
                left_out = left_out or [outcome]
                data = {"process": outcome.process, "skipped": outcome.reason}
                outcome = json.dumps(data) if as_json else f"{outcome.process} is skipped: {outcome.reason}"
            print(outcome + "\n", end="", flush=True)  # one write, so that Ctrl-C leaves whole lines
            advance()
    summary = f"{left_out[0].process}: {left_out[0].reason}" if left_out else passed_over.summary
    if not evaluated:
        raise InputError(f"nothing was evaluated: {summary}")
    if left_out:
        remark(f"some subprocesses were skipped, as {summary}")
    passed_over.summarise()
