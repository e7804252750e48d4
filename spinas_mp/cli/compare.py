"""spinas-mp compare"""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import click

from ..batch.ordered import ordered_map
from ..batch.pool import workers
from ..batch.records import Skipped
from ..errors import InputError
from ..grading import compare, grade
from ..grading.plot import plot_comparison
from ..output import check_figure_path
from ..readers.results import Claim, read_results
from ..tables.amplitudes import Request
from ..tables.format import read_table
from . import options
from .progress import SkippedEvents, progress, remark

_REFERENCE_DIGITS = 40
_PROCESS_OPTIONS = ("settings", "card", "exchange", "qcd_only", "max_qed", "method")


def _is_process(argument: str) -> bool:
    return not os.path.exists(argument) and (">" in argument or argument.isalpha())


def _against_file(
    arguments: tuple[str, ...], given: dict[str, Any], pool: tuple[Any, int]
) -> tuple[Iterator[grade.Grade | Skipped], Mapping[str, Claim] | None]:
    """The reference values are computed now, at the momenta of a file."""
    process, files = (
        (None, arguments)
        if given["events"] is not None
        else (arguments[0] if arguments else None, arguments[1:])
    )
    if given["events"] is None and given["momenta"] is None and files:
        given["momenta"], files = files[0], files[1:]
    if len(files) > 1 or (given["events"] is None and given["momenta"] is None):
        raise InputError(
            "compare takes GOLDEN RESULTS, PROCESS DUMP, PROCESS RESULTS --momenta FILE, "
            "or [RESULTS] --events FILE"
        )
    spec, records = options.records_from(process, given)
    claims = read_results(files[0]) if files else None
    request = Request(spec, _REFERENCE_DIGITS, any(claim.squares for claim in (claims or {}).values()))
    cases = ((x, grade.claim_for(x, claims)) for x in records)
    return ordered_map(partial(grade.grade_record, request, given["number_format"]), cases, *pool), claims


@click.command("compare")
@click.argument("arguments", nargs=-1, metavar="GOLDEN RESULTS")
@click.option(
    "--min-digits", type=float, metavar="N", help="Fail below this.  [default: half the digits of --type]"
)
@options.number_format("The format that the back end computes in.")
@click.option("--plot", metavar="FILE", help="Draw a figure: .png, .pdf or .svg.")
@options.file_options
@options.process_options
@options.batch_options
def command(arguments: tuple[str, ...], min_digits: float | None, plot: str | None, **given: Any) -> int:
    """Grade a back end by its correct digits.

    RESULTS is CSV or JSON with id and amp2, or a MadGraph dump. In place of a GOLDEN table, name a PROCESS
    and give a dump or --momenta, or give --events: the ids then count the points from 1.

    \b
    Examples:
      spinas-mp compare ww.json results.csv --min-digits 12
      spinas-mp compare "g g > t t~" dump.txt --card param_card.dat --width-scheme fixed --method feynman
    """
    if plot is not None:
        check_figure_path(plot)
    number_format, grades, passed_over = given["number_format"], [], SkippedEvents()
    from_file = (
        given["events"] is not None
        or given["momenta"] is not None
        or (arguments and _is_process(arguments[0]))
    )
    outcomes: Iterator[grade.Grade | Skipped]
    with workers(given["jobs"], given["scheduler"]) as pool:
        if from_file:
            demand, total = compare.check_demand(min_digits, number_format, _REFERENCE_DIGITS), None
            outcomes, claims = _against_file(arguments, given, pool)
        elif (
            len(arguments) != 2
            or any(given[key] for key in _PROCESS_OPTIONS)
            or given["width_scheme"] != "timelike"
        ):
            raise InputError(
                "give a GOLDEN table, which holds its own parameters, and a RESULTS file; or name a PROCESS"
            )
        else:
            table, claims = read_table(arguments[0]), read_results(arguments[1])
            demand = compare.check_demand(min_digits, number_format, table["digits"])
            total = len(table["points"])
            outcomes = grade.grade_table(table, claims, number_format, *pool)
        with progress("points", total) as advance:
            for outcome in outcomes:
                if isinstance(outcome, Skipped):
                    remark(passed_over.add(outcome))
                    outcome = grade.Grade(str(outcome.number), 0, 0, fault="could not be evaluated")
                grades.append(outcome)
                advance()
    passed_over.summarise()
    remarks = () if claims is None else compare.remarks_on(claims, grades)
    comparison = compare.Comparison(grades, demand, number_format, remarks)
    click.echo(comparison)
    if plot is not None:
        plot_comparison(plot, os.path.basename(arguments[-1] if arguments else given["events"]), comparison)
    return 0 if comparison.passed else 1
