"""spinas-mp golden"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

from ..amplitudes.setup import Setup
from ..batch.points import built
from ..batch.pool import workers
from ..batch.records import Skipped
from ..errors import InputError
from ..kinematics.point import PAPER_COSINES
from ..kinematics.recipes import SqrtS
from ..output import replacing
from ..tables import generate, verify
from ..tables.amplitudes import Request, one_of_each_kind
from ..tables.confirmation import confirmation_notes
from ..tables.export.cpp import QUAD_FLAG
from ..tables.export.formats import FORMATS, export
from ..tables.format import Json, parse_table, read_table
from ..tables.points import Energy, Named, angle_points, hard_points, random_points
from ..tables.ufo import model_place, with_model_at
from . import options
from .progress import SkippedEvents, progress, remark

_SHOWN_DIFFERENCES = 20


@click.group("golden")
def command() -> None:
    """Tables of right values, for testing a faster code.

    \b
    Example:
      spinas-mp golden generate "w+ w- > w+ w-" --p-in 250 -o ww.json
    """


def _chosen_points(setup: Setup, given: options.Options) -> tuple[Iterator[Named], int]:
    """The points, made as they are needed, and their number."""
    asked: list[Energy] = [*given["p_in"], *map(SqrtS, given["sqrt_s"])]
    if asked or given["cos"] or given["random"] or not given["hard"]:
        options.check_energy(setup, bool(asked))
    if setup.outgoing == 1 and given["cos"]:
        raise InputError("a 2→1 process has no angle: leave out --cos, or take other frames with --random")
    energies = dict.fromkeys(asked or [None] * (1 in (setup.incoming, setup.outgoing)))
    cosines = list(dict.fromkeys(given["cos"] or (() if given["random"] else PAPER_COSINES)))
    cosines = cosines[:1] if setup.outgoing == 1 else cosines  # it stands for the only point
    hard = list(hard_points(setup)) if given["hard"] else []

    def points() -> Iterator[Named]:
        for energy in energies:
            yield from angle_points(setup, energy, cosines, given["seed"])
            yield from random_points(setup, energy, given["random"], given["seed"])
        yield from hard

    return points(), len(energies) * (len(cosines) + given["random"]) + len(hard)


@command.command("generate")
@click.argument("process", required=False)
@click.option("--output", "-o", required=True, metavar="FILE", help="The table to write.")
@click.option("--p-in", type=options.NUMBER, multiple=True, help="An incoming momentum in GeV; repeatable.")
@options.sqrt_s(multiple=True)
@click.option(
    "--cos", type=options.NUMBER, multiple=True, help="An angle, in place of the paper's 20; repeatable."
)
@click.option(
    "--random",
    type=click.IntRange(0, 10**6),
    default=0,
    metavar="N",
    help="N random points in random frames, in place of the 20.",
)
@options.seed
@click.option(
    "--hard", is_flag=True, help="Add threshold, forward, along the axes, at rest, boosted, and so on."
)
@options.file_options
@options.digits(40)
@click.option("--by-helicity", is_flag=True, help="Store each helicity amplitude too.")
@options.helicities
@click.option(
    "--confirm-by",
    metavar="WAY",
    help="A method, frame or precision.  [default: the strongest; recursion only for five legs]",
)
@options.process_options
@options.formula
@options.backend("gmpy2", "mpmath")
@options.batch_options
def generate_command(process: str | None, output: str, **given: Any) -> None:
    """Write a table, confirming each value first. Run it again to resume after a stop.

    \b
    Example:
      spinas-mp golden generate "e- e+ > w+ w-" --p-in 250 --p-in 1e4 --hard --digits 40 -o eeww.json
    """
    flags = "p_in", "sqrt_s", "cos", "random", "hard"
    clash = "take the points either from a file, or from --p-in, --sqrt-s, --cos, --random and --hard"
    spec, items, total = options.points_from(process, given, flags, clash, _chosen_points)
    _refuse_overwriting(output, given["momenta"], given["events"], given["card"], given["formula_file"])
    fixed = options.fixed_helicities(given["helicities"], built(spec).setup) if process else {}
    request = Request(
        spec,
        given["digits"],
        given["by_helicity"],
        tuple(fixed.items()),
        given["backend"],
        given["confirm_by"],
    )
    passed_over, confirmed = SkippedEvents(), Counter[str]()
    general = (*built(spec).setup.notes, *confirmation_notes(spec, request.confirm_by)) if process else ()
    notes = list(general)
    try:
        with (
            workers(given["jobs"], given["scheduler"]) as (executor, width),
            progress("points", total) as advance,
        ):

            def done(entry: Json | Skipped) -> None:
                if isinstance(entry, Skipped):
                    remark(passed_over.add(entry))
                else:
                    notes[:] = one_of_each_kind([*notes, *entry.get("notes", ())])
                    confirmed[entry["confirmed"]] += 1
                advance()

            count = generate.generate(output, request, passed_over.watch(spec, items), executor, width, done)
    finally:
        passed_over.summarise()
    for note in notes:
        remark(note)
    ways = ", ".join(f"{number} {how}" for how, number in confirmed.items())
    click.echo(f"wrote {count} point(s) at {request.digits} digits to {output}; confirmed: {ways}", err=True)


def _refuse_overwriting(output: str, *inputs: str | None) -> None:
    if Path(output).exists() and any(
        path and Path(path).exists() and Path(path).samefile(output) for path in inputs
    ):
        raise InputError(f"{output} is also an input; choose another name for the output")


@command.command("verify")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@options.model
@options.batch_options
def verify_command(files: tuple[str, ...], model: str, jobs: int | None, scheduler: str | None) -> int:
    """Recompute tables from their definitions, and compare every digit.

    --model says where a table's UFO model is, if it has moved.

    \b
    Example:
      spinas-mp golden verify ww.json
    """
    failed = False
    with workers(jobs, scheduler) as (executor, width):
        for path in files:
            table, differences = parse_table(path), []
            with progress(path, len(table["points"])) as advance:
                for found in verify.verify(table, executor, width, model_place(table, path, model)):
                    differences += found
                    advance()
            verdict = f"FAIL, {len(differences)} difference(s)" if differences else "PASS"
            click.echo(
                "\n  ".join(
                    [
                        f"{path}: {verdict} in {len(table['points'])} point(s)",
                        *differences[:_SHOWN_DIFFERENCES],
                    ]
                )
            )
            failed |= bool(differences)
    return int(failed)


@command.command("export")
@click.argument("file")
@click.option(
    "--format",
    "file_format",
    type=click.Choice(list(FORMATS)),
    required=True,
    help="cpp is for SPINAS's test_2to2_amp2; cpp-hex has momenta too.",
)
@click.option("--output", "-o", metavar="FILE", help="[default: standard output]")
@options.number_format("Of the numbers in cpp-hex and fortran.")
@click.option("--name", default="golden", show_default=True, help="Of the namespace or module.")
@options.model
def export_command(
    file: str, file_format: str, output: str | None, number_format: str, name: str, model: str
) -> None:
    """Write a table as C++, Fortran, CSV or NumPy arrays.

    \b
    Example:
      spinas-mp golden export ww.json --format cpp-hex --type double -o ww.hpp
    """
    output = None if output == "-" else output
    if output is None and file_format == "npz" and sys.stdout.isatty():
        raise InputError("npz is binary; name a file with -o")
    table = read_table(file)
    content = export(with_model_at(table, model_place(table, file, model)), file_format, name, number_format)
    if (file_format, number_format) == ("cpp-hex", "quad"):
        remark(QUAD_FLAG)
    if output is None:
        click.echo(content, nl=False)
    else:
        _refuse_overwriting(output, file)
        with replacing(output, binary=True) as target:
            target.write(content)
