"""spinas-mp show"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import click

from ..amplitudes.formula_process import FormulaProcess
from ..amplitudes.process_text import parse_process
from ..amplitudes.spec import ProcessSpec
from ..compiler.formula import Formula
from ..errors import InputError
from ..numeric.numbers import Exact
from . import options


@click.command("show")
@click.argument("process")
@click.option("--latex", is_flag=True, help="As LaTeX, for math mode with amsmath.")
@click.option("--vertices", is_flag=True, help="The three-point amplitudes that the process is built from.")
@options.process_options
def command(process: str, latex: bool, vertices: bool, **given: Any) -> None:
    """The constructive formula, diagram by diagram. `validate --formula` reads the text back.

    Three legs give a three-point amplitude, also where it needs complex momenta.

    \b
    Examples:
      spinas-mp show "e- e+ > mu- mu+" --exchange a
      spinas-mp show "e- e+ > a"
      spinas-mp show "e- e+ > w+ w- z" --vertices
    """
    spec = options.spec_from(process, given)
    built = None if vertices else _with_formula(spec)
    if built is None:
        from ..onshell.vertices import vertices as of_process  # loaded only when it is used

        blocks = [_block(x.remarks, x.formula, (leg.mass for leg in x.legs), latex) for x in of_process(spec)]
    else:
        remarks = (f"{built.name}: the sum of these terms, with physical momenta", *built.setup.notes)
        blocks = [_block(remarks, built.formula, built.setup.masses, latex)]
    click.echo("\n\n".join(blocks))


def _with_formula(spec: ProcessSpec) -> FormulaProcess | None:
    """None for three legs that have no formula at real momenta."""
    try:
        built = spec.build()
        if isinstance(built, FormulaProcess):
            return built
        raise InputError(
            f"{built.name} is computed by the method {built.setup.method}, which has no formula to show; "
            "for the built-in model, --vertices prints its three-point amplitudes"
        )
    except InputError as error:
        if type(error) is InputError and ">" in spec.process and len(parse_process(spec.process).legs) == 3:
            return None
        raise


def _block(remarks: Iterable[str], formula: Formula, masses: Iterable[Exact], latex: bool) -> str:
    body = formula.latex([leg for leg, mass in enumerate(masses, 1) if mass]) if latex else str(formula)
    return "".join(f"{'%' if latex else '#'} {remark}\n" for remark in remarks) + body
