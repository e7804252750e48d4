"""spinas-mp show"""

from __future__ import annotations

from typing import Any

import click

from ..amplitudes.formula_process import FormulaProcess
from ..errors import InputError
from . import options


@click.command("show")
@click.argument("process")
@click.option("--latex", is_flag=True, help="As LaTeX, for math mode with amsmath.")
@options.process_options
def command(process: str, latex: bool, **given: Any) -> None:
    """The constructive formula, diagram by diagram. `validate --formula` reads the text back.

    \b
    Example:
      spinas-mp show "e- e+ > mu- mu+" --exchange a
    """
    built = options.spec_from(process, given).build()
    if not isinstance(built, FormulaProcess):
        raise InputError(
            f"{built.name} is computed by the method {built.setup.method}, which has no formula to show"
        )
    remarks = (f"{built.name}: the sum of these terms, with physical momenta", *built.setup.notes)
    click.echo(
        "".join(f"{'%' if latex else '#'} {remark}\n" for remark in remarks)
        + (built.latex() if latex else str(built.formula))
    )
