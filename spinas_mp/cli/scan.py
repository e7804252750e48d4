"""spinas-mp scan"""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import click

from ..amplitudes.setup import Setup
from ..amplitudes.spec import ProcessSpec
from ..batch.ordered import ordered_map
from ..batch.points import built
from ..batch.pool import workers
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.recipes import SqrtS
from ..kinematics.sampling import point_at
from ..numeric.numbers import Exact, exact
from ..output import check_figure_path
from ..scans.grids import angle_grid, energy_grid
from ..scans.growth import Growth, growth, growth_text
from ..scans.plot import plot_scan
from ..scans.scan import Row, is_interference, scan_point, verdict
from ..scans.terms import in_terms
from . import options
from .progress import progress, remark


class _Sweep(NamedTuple):
    variable: str  # p_in or cos
    grid: list[Exact]
    point: Callable[[Exact], Point]
    held: str  # what stays fixed, in words


def _sweep(setup: Setup, given: options.Options) -> _Sweep:
    cos, p_in, sqrt_s = given["cos"], given["p_in"], given["sqrt_s"]
    if sum(x is not None for x in (cos, p_in, sqrt_s)) > 1:
        raise InputError("give --cos to sweep the energy, or one of --p-in and --sqrt-s to sweep the angle")
    if setup.outgoing == 1:
        raise InputError("a 2→1 process has neither an energy nor an angle to sweep; use eval")
    span, energy = (given["start"], given["stop"], given["points"]), p_in if sqrt_s is None else SqrtS(sqrt_s)
    at = partial(point_at, outgoing=setup.outgoing, seed=given["seed"])
    if energy is None and setup.incoming == 2:
        cos = exact("0.35") if cos is None else cos
        return _Sweep("p_in", energy_grid(setup, *span), partial(at, cos=cos), f"cos θ = {cos}")
    options.check_energy(setup, energy is not None)
    held = "at rest" if energy is None else f"{p_in} GeV" if sqrt_s is None else f"√s = {sqrt_s} GeV"
    return _Sweep("cos", angle_grid(*span), partial(at, energy), held)


def _row(spec: ProcessSpec, fixed: dict[int, int], point: Point) -> Row:
    try:
        return scan_point(built(spec), point, fixed, in_terms(spec))
    except InputError as error:
        raise InputError(f"at {point}: {error}") from None


def _data(variable: str, value: Exact, row: Row) -> dict[str, Any]:
    """A row as JSON data."""
    optional = {"out_of_range": row.out_of_range, "notes": row.notes}
    return {
        variable: str(value),
        "terms": row.terms,
        "total": row.total,
        "digits_lost": None if row.digits_lost is None else f"{row.digits_lost:.1f}",
        "digits_left": {name: f"{digits:.1f}" for name, digits in row.digits_left.items()},
        "amp2": row.amp2,
        **{key: value for key, value in optional.items() if value},
    }


def _columns(data: dict[str, Any], variable: str, signed: bool) -> list[tuple[str, str]]:
    """The headings and cells of a row. No size shows the sign of an interference, so that has a column."""
    return [
        (variable, data[variable]),
        *(() if list(data["terms"]) == ["total"] else data["terms"].items()),
        *((key, data[key] or "") for key in ("total", "digits_lost")),
        *data["digits_left"].items(),
        *[("amp2", data["amp2"])] * signed,
    ]


def _print(setup: Setup, sweep: _Sweep, rows: list[Row], grown: Growth | None, style: str) -> None:
    data = [_data(sweep.variable, x, row) for x, row in zip(sweep.grid, rows)]
    if style == "json":
        if grown is not None:
            data[-1]["growth"] = [term._asdict() for term in grown.terms]
        click.echo("\n".join(map(json.dumps, data)))
        return
    columns = [_columns(x, sweep.variable, is_interference(setup)) for x in data]
    table = [[heading for heading, _ in columns[0]], *([cell for _, cell in row] for row in columns)]
    if style == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(table)
    else:
        widths = [max(map(len, column)) for column in zip(*table)]
        click.echo("\n".join("  ".join(map(str.rjust, line, widths)) for line in table))


@click.command("scan")
@click.argument("process")
@click.option("--cos", type=options.NUMBER, help="Sweep the energy at this angle.  [default: 0.35]")
@click.option("--p-in", type=options.NUMBER, help="Sweep the angle at this energy instead.")
@options.sqrt_s()
@click.option(
    "--from", "start", type=options.NUMBER, help="The first p_in or cos θ.  [default: above threshold; 0.95]"
)
@click.option("--to", "stop", type=options.NUMBER, help="The last one.  [default: 1e19; -0.95]")
@click.option("--points", type=click.IntRange(2, 10_000), help="How many.  [default: two in each decade; 20]")
@options.helicities
@options.digits(6, "The last line says how far --type is good for these digits")
@options.number_format("The format that the last line is about.")
@click.option(
    "--format",
    "style",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="Of the output.",
)
@click.option("--json", "as_json", is_flag=True, help="Short for --format json.")
@click.option("--plot", metavar="FILE", help="Draw a figure: .png, .pdf or .svg.")
@options.seed
@options.formula
@options.process_options
@options.batch_options
def command(process: str, plot: str | None, **given: Any) -> None:
    """Where digits are lost, over energy or angle, and which helicities grow with energy.

    Each row has the size of every term and of their total, the digits lost between them, and the digits
    of amp2 that are left when the method is run in float, double, long double and quad.

    \b
    Examples:
      spinas-mp scan "w+ w- > w+ w-" --helicities 0,0,0,0 --method feynman --to 1e10
      spinas-mp scan "e- e+ > a a" --p-in 100 --format csv
    """
    if plot is not None:
        check_figure_path(plot)
    spec = options.spec_from(process, given)
    chosen, style = built(spec), "json" if given["as_json"] else given["style"]
    setup = chosen.setup
    fixed, sweep = options.fixed_helicities(given["helicities"], setup), _sweep(setup, given)
    points, rows, grown = list(map(sweep.point, sweep.grid)), list[Row](), None
    try:
        with (
            workers(given["jobs"], given["scheduler"]) as (executor, width),
            progress("points", len(points)) as advance,
        ):
            for row in ordered_map(partial(_row, spec, fixed), points, executor, width):
                rows.append(row)
                advance()
        grown = growth(chosen, sweep.point, fixed) if sweep.variable == "p_in" else None
    finally:
        if rows:
            _print(setup, sweep, rows, grown, style)
    noted = [f"at {sweep.variable} = {x}, {note}" for x, row in zip(sweep.grid, rows) for note in row.notes]
    for note in (*setup.notes, *(noted[:1] or (grown.notes if grown else ()))):
        remark(note)
    if grown is not None:
        click.echo(growth_text(setup, grown), err=style != "table" or not grown.terms)
    answer = verdict(sweep.variable, sweep.grid, rows, given["number_format"], given["digits"])
    click.echo(f"{answer} (method: {setup.method})", err=style != "table")
    if plot is not None:
        spins = f"helicities {given['helicities']}, " if fixed else ""
        title = f"{chosen.name.replace('>', '→')}: {spins}{sweep.held}, {setup.method}"
        plot_scan(plot, title, sweep.variable, sweep.grid, rows, given["digits"])
