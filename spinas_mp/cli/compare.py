"""spinas-mp compare"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import click

from ..batch.ordered import ordered_map
from ..batch.pool import workers
from ..batch.records import Skipped
from ..errors import InputError
from ..grading.compare import check_demand, check_phases_given, comparison_of, open_reference
from ..grading.diagnosis import SEARCH_SECONDS
from ..grading.grade import Case, Grader, claim_for
from ..grading.plot import plot_comparison
from ..output import check_figure_path
from ..readers.results import Claim, read_results
from ..tables.amplitudes import Request
from . import options
from .progress import SkippedEvents, progress, remark

_REFERENCE_DIGITS = 40
_PROCESS_OPTIONS = ("settings", "card", "exchange", "qcd_only", "max_qed", "method", "restrict")


class _Work(NamedTuple):
    grader: Grader
    outcomes: Iterator[Case | Skipped]
    claims: Mapping[str, Claim] | None
    total: int | None
    passed_over: SkippedEvents


def _is_process(argument: str) -> bool:
    return not os.path.exists(argument) and (">" in argument or argument.isalpha())


def _against_file(arguments: tuple[str, ...], given: dict[str, Any], pool: tuple[Any, int]) -> _Work:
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
    grader = Grader(request, given["number_format"], given["phases"])
    passed_over = SkippedEvents()
    cases = ((record, claim_for(record, claims)) for record in passed_over.watch(spec, records))
    return _Work(grader, ordered_map(grader.of_record, cases, *pool), claims, None, passed_over)


def _against_table(arguments: tuple[str, ...], given: dict[str, Any], pool: tuple[Any, int]) -> _Work:
    if (
        len(arguments) != 2
        or any(given[key] for key in _PROCESS_OPTIONS)
        or given["width_scheme"] != "timelike"
    ):
        raise InputError(
            "give a GOLDEN table, which holds its own parameters, and a RESULTS file; or name a PROCESS"
        )
    (table, request), claims = open_reference(arguments[0], given["model"]), read_results(arguments[1])
    grader = Grader(request, given["number_format"], given["phases"])
    return _Work(grader, grader.of_table(table, claims, *pool), claims, len(table["points"]), SkippedEvents())


def _watched(work: _Work) -> Iterator[Case | Skipped]:
    with progress("points", work.total) as advance:
        for outcome in work.outcomes:
            if isinstance(outcome, Skipped):
                remark(work.passed_over.add(outcome))
            yield outcome
            advance()
    work.passed_over.summarise()


@click.command("compare")
@click.argument("arguments", nargs=-1, metavar="GOLDEN RESULTS")
@click.option(
    "--min-digits", type=float, metavar="N", help="Fail below this.  [default: half the digits of --type]"
)
@options.number_format("The format that the back end computes in.")
@click.option("--phases", is_flag=True, help="Grade complex amplitudes, up to a phase convention.")
@click.option(
    "--search-time",
    type=click.FloatRange(0, 10**6),
    default=SEARCH_SECONDS,
    show_default=True,
    metavar="SECONDS",
    help="How long to look for the cause of a failure; 0 does not look.",
)
@click.option("--json", "as_json", is_flag=True, help="One JSON object, with every point.")
@click.option("--plot", metavar="FILE", help="Draw a figure: .png, .pdf or .svg.")
@options.file_options
@options.process_options
@options.batch_options
def command(arguments: tuple[str, ...], min_digits: float | None, plot: str | None, **given: Any) -> int:
    """Grade a back end by its correct digits, and say why it fails.

    RESULTS is CSV or JSON with id and amp2, or a MadGraph dump. In place of a GOLDEN table, name a PROCESS
    and give a dump or --momenta, or give --events: the ids then count the points from 1.

    \b
    Examples:
      spinas-mp compare ww.json results.csv --min-digits 12
      spinas-mp compare "g g > t t~" dump.txt --card param_card.dat --width-scheme fixed --method feynman
    """
    if plot is not None:
        check_figure_path(plot)
    has_points = given["events"] is not None or given["momenta"] is not None
    start = _against_file if has_points or (arguments and _is_process(arguments[0])) else _against_table
    with workers(given["jobs"], given["scheduler"]) as pool:
        work = start(arguments, given, pool)
        demand = check_demand(min_digits, given["number_format"], work.grader.request.digits)
        if given["phases"]:
            check_phases_given(work.claims)
        comparison = comparison_of(work.grader, _watched(work), work.claims, demand, given["search_time"])
    click.echo(json.dumps(comparison.as_json()) if given["as_json"] else comparison)
    if plot is not None:
        plot_comparison(plot, os.path.basename(arguments[-1] if arguments else given["events"]), comparison)
    return 0 if comparison.passed else 1
