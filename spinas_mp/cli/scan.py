"""spinas-mp scan"""

from __future__ import annotations

import csv
import json
import sys
from functools import partial
from typing import Any

import click

from ..amplitudes.spec import ProcessSpec
from ..batch.ordered import ordered_map
from ..batch.points import built
from ..batch.pool import workers
from ..errors import InputError
from ..kinematics.point import Point
from ..kinematics.sampling import point_at
from ..numeric.numbers import Exact, exact
from ..output import check_figure_path
from ..scans.grids import angle_grid, energy_grid
from ..scans.plot import plot_scan
from ..scans.scan import Row, scan_point, verdict
from . import options
from .progress import progress, remark


def _row(spec: ProcessSpec, fixed: dict[int, int], point: Point) -> Row:
    try:
        return scan_point(built(spec), point, fixed)
    except InputError as error:
        raise InputError(f"at {point}: {error}") from None


def _cells(variable: str, value: Exact, row: Row) -> dict[str, Any]:
    lost = None if row.digits_lost is None else f"{row.digits_lost:.1f}"
    left = {name: f"{digits:.1f}" for name, digits in row.digits_left.items()}
    return {
        variable: str(value),
        "terms": row.terms,
        "total": row.total,
        "digits_lost": lost,
        "digits_left": left,
    }


def _flat(cells: dict[str, Any]) -> dict[str, str]:
    return {
        k: v or "" for key, x in cells.items() for k, v in (x if isinstance(x, dict) else {key: x}).items()
    }


def _print(rows: list[dict[str, Any]], style: str) -> None:
    table = [list(_flat(rows[0])), *(list(_flat(row).values()) for row in rows)]
    if style == "json":
        click.echo("\n".join(map(json.dumps, rows)))
    elif style == "csv":
        csv.writer(sys.stdout, lineterminator="\n").writerows(table)
    else:
        widths = [max(map(len, column)) for column in zip(*table)]
        click.echo(
            "\n".join("  ".join(cell.rjust(width) for cell, width in zip(line, widths)) for line in table)
        )


@click.command("scan")
@click.argument("process")
@click.option("--cos", type=options.NUMBER, help="Sweep the energy at this angle.  [default: 0.35]")
@click.option("--p-in", type=options.NUMBER, help="Sweep the angle at this energy instead.")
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
@options.process_options
@options.batch_options
def command(process: str, cos: Exact | None, p_in: Exact | None, plot: str | None, **given: Any) -> None:
    """Where digits are lost, over energy or angle.

    Each row has the size of every term and of their total, the digits lost between them, and the digits
    of amp2 that are left when the method is run with the bits of float, double, long double and quad.

    \b
    Examples:
      spinas-mp scan "w+ w- > w+ w-" --helicities 0,0,0,0 --method feynman --to 1e10
      spinas-mp scan "e- e+ > a a" --p-in 100 --format csv
    """
    if cos is not None and p_in is not None:
        raise InputError("give --cos to sweep the energy, or --p-in to sweep the angle, not both")
    if plot is not None:
        check_figure_path(plot)
    spec = options.spec_from(process, given)
    chosen = built(spec)
    setup, span = chosen.setup, (given["start"], given["stop"], given["points"])
    fixed, outgoing = options.fixed_helicities(given["helicities"], setup), setup.outgoing
    if p_in is None and setup.incoming == 2:
        cos = exact("0.35") if cos is None else cos
        variable, grid, held = "p_in", energy_grid(setup, *span), f"cos θ = {cos}"
        points = [point_at(x, cos, outgoing, given["seed"]) for x in grid]
    else:
        options.check_energy(setup, p_in is not None)
        variable, grid, held = "cos", angle_grid(*span), "at rest" if p_in is None else f"{p_in} GeV"
        points = [point_at(p_in, x, outgoing, given["seed"]) for x in grid]
    rows, style = [], "json" if given["as_json"] else given["style"]
    try:
        with (
            workers(given["jobs"], given["scheduler"]) as (executor, width),
            progress("points", len(grid)) as advance,
        ):
            for row in ordered_map(partial(_row, spec, fixed), points, executor, width):
                rows.append(row)
                advance()
    finally:
        if rows:
            _print([_cells(variable, x, row) for x, row in zip(grid, rows)], style)
    for note in setup.notes:
        remark(note)
    answer = verdict(variable, grid, rows, given["number_format"], given["digits"])
    click.echo(f"{answer} (method: {setup.method})", err=style != "table")
    if plot is not None:
        spins = f"helicities {given['helicities']}, " if fixed else ""
        plot_scan(
            plot,
            f"{chosen.name.replace('>', '→')}: {spins}{held}, {setup.method}",
            variable,
            grid,
            rows,
            given["digits"],
        )
