"""spinas-mp eval"""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import click

from ..accuracy.functions import rounded_momenta
from ..accuracy.processes import PointResult, evaluate_process
from ..accuracy.result import Result
from ..accuracy.sensitivity import input_report
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup, helicity_text
from ..amplitudes.spec import ProcessSpec
from ..batch.ordered import ordered_map
from ..batch.points import built
from ..batch.pool import workers
from ..batch.records import Skipped, caveats, locate, skipped
from ..errors import InputError, PrecisionError
from ..kinematics.point import Point
from ..kinematics.sampling import point_at
from ..numeric.context import backend_named
from ..numeric.numbers import Exact, exact
from ..readers.momenta import Record
from . import options
from .progress import SkippedEvents, progress


def _number(result: Result) -> dict[str, Any]:
    (part,) = result.parts
    extras = {"bound": part.bound, "lower": part.lower, "upper": part.upper}
    return {"amp2": part.text, **{key: value for key, value in extras.items() if value is not None}}


@dataclass(frozen=True)
class _Job:
    """Turns one point into the text that is printed for it."""

    spec: ProcessSpec
    digits: int
    backend: str
    fixed: dict[int, int]
    by_helicity: bool
    seed: int
    as_json: bool

    def __call__(self, item: Any) -> str | Skipped:
        asked: dict[str, Any] = {
            "backend": self.backend,
            "helicities": self.fixed,
            "by_helicity": self.by_helicity,
        }
        if isinstance(item, Record):  # or else (p_in, cos)
            try:
                process, rounded, point = locate(self.spec, item)
                result = evaluate_process(process, point, self.digits, **asked)
                about = input_report(process, rounded, point, self.fixed, result.amp2)
            except (InputError, PrecisionError) as error:
                return skipped(item, error)
            return self._text(
                process, point, {"event" if item.process else "point": item.number}, result, about
            )
        process, (p_in, cos) = built(self.spec), item
        outgoing = process.setup.outgoing
        point, where = point_at(p_in, cos, outgoing, self.seed), {"p_in": p_in, "cos": cos}
        about = {"momenta": rounded_momenta(point, process.setup.masses, self.digits)} if outgoing > 2 else {}
        result = evaluate_process(process, point, self.digits, **asked)
        return self._text(
            process, point, {key: str(x) for key, x in where.items() if x is not None}, result, about
        )

    def _text(
        self,
        process: ModelProcess,
        point: Point,
        where: dict[str, Any],
        result: PointResult,
        about: dict[str, Any],
    ) -> str:
        setup, amp2, notes = process.setup, result.amp2, caveats(process, point)
        if self.as_json:
            each = [{"helicities": label, **_number(square)} for label, square in result.squares.items()]
            optional = {"fixed_helicities": self.fixed, "notes": notes, "helicities": each}
            data = {
                "process": process.name,
                **where,
                "method": setup.method,
                "digits": self.digits,
                **_number(amp2),
            }
            data |= {
                "proven": amp2.proven,
                "working_digits": amp2.working_digits,
                "digits_lost": amp2.digits_lost,
            }
            return json.dumps({**data, **about, **{key: value for key, value in optional.items() if value}})
        place = ", ".join(f"{key} {x}" if isinstance(x, int) else f"{key} = {x}" for key, x in where.items())
        place += "".join(f", helicity {h} on leg {leg}" for leg, h in self.fixed.items())
        lines = [f"{process.name} at {place} (method: {setup.method})"]
        lines += [f"  p{leg} = {' '.join(p)}" for leg, p in enumerate(about.get("momenta", ()), 1)]
        lines += [
            f"  {helicity_text(h)}  {x}" + f"  ({x.provenance})" * (x.bound is not None)
            for h, x in result.squares.items()
        ]
        lines += [f"{key} = {value}" for key, value in _number(amp2).items() if key != "bound"] + [
            f"  ({amp2.provenance})"
        ]
        if "shift" in about:
            lines.append(
                f"  for the nearest exact point, a shift of at most {about['shift']} GeV; "
                f"the input supports about {about['supported_digits']} digits"
            )
        return "\n".join([*lines, *(f"  note: {note}" for note in notes)])


def _grid(setup: Setup, given: options.Options) -> tuple[list[tuple[Exact | None, Exact]], int]:
    options.check_energy(setup, bool(given["p_in"]))
    if not given["cos"] and (setup.incoming, len(setup.legs)) == (2, 4):
        raise InputError("give the scattering angle with --cos")
    grid = list(itertools.product(given["p_in"] or [None], given["cos"] or [exact("0.35")]))
    return grid, len(grid)


@click.command("eval")
@click.argument("process", required=False)
@click.option("--p-in", type=options.NUMBER, multiple=True, help="The incoming momentum in GeV; repeatable.")
@click.option(
    "--cos", type=options.NUMBER, multiple=True, help="cos θ of the first outgoing leg; repeatable."
)
@options.file_options
@options.digits(30)
@options.process_options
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

    \b
    Examples:
      spinas-mp eval "w+ w- > w+ w-" --p-in 1e19 --cos 0.35 --digits 50
      spinas-mp eval "e- e+ > z h" --p-in 250 --cos -0.5 --set mh=130 --by-helicity --certify
    """
    clash = "give the point either as --p-in and --cos, or in a file"
    spec, items, total = options.points_from(process, given, ("p_in", "cos"), clash, _grid)
    backend = backend_named("flint" if given["certify"] else given["backend"]).name
    fixed = options.fixed_helicities(given["helicities"], built(spec).setup) if process else {}
    job = _Job(spec, given["digits"], backend, fixed, given["by_helicity"], given["seed"], given["as_json"])
    with workers(given["jobs"], given["scheduler"]) as (executor, width):
        _print(ordered_map(job, items, executor, width), total, job.as_json)


def _print(outcomes: Iterator[str | Skipped], total: int | None, as_json: bool) -> None:
    passed_over = SkippedEvents()
    with progress("points", total) as advance:
        for outcome in outcomes:
            if isinstance(outcome, Skipped):
                text = passed_over.add(outcome)
                outcome = (
                    json.dumps({"event": outcome.number, "skipped": outcome.reason}) if as_json else text
                )
            print(outcome + "\n", end="", flush=True)  # one write, so that Ctrl-C leaves whole lines
            advance()
    passed_over.summarise()
