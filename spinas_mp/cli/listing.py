"""spinas-mp list"""

from __future__ import annotations

import itertools
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence

import click

from ..amplitudes.model import Listing, Model, load_model
from ..amplitudes.request import MULTIPARTICLES
from ..amplitudes.spec import ProcessSpec
from ..errors import InputError, excerpt, suggestion
from . import options


def _sides(process: str) -> list[Counter[str]]:
    return [Counter(side.split()) for side in process.split(">")]


def _holds(listing: Listing, sides: list[Counter[str]]) -> bool:
    own = _sides(listing.process)
    return not sides[0] - (own[0] + own[1]) if len(sides) == 1 else not any(a - b for a, b in zip(sides, own))


def _meanings(word: str, names: Sequence[str], model: Model) -> list[str]:
    """The listed particles that a word stands for."""
    if spelt := [x for x in (word, word.lower()) if x in (">", *names)]:
        return spelt[:1]
    numbers = [int(word)] if re.fullmatch(r"-?[0-9]{1,10}", word) else MULTIPARTICLES.get(word, ())
    members = [name for name in map(model.particle_name, numbers) if name]
    if not members:
        raise InputError(f"unknown particle {excerpt(word)}; {suggestion(word, names)}")
    return members


def _matching(text: str, listings: list[Listing], model: Model, spec: ProcessSpec) -> list[Listing]:
    """The listed processes that hold the particles; for any other whole process, its subprocesses."""
    if named := [x for x in listings if text and x.alias == text]:
        return named
    names = list(dict.fromkeys(name for x in listings for name in x.process.split() if name != ">"))
    words = text.replace(",", " ").replace(">", " > ").split()
    sizes = [side.total() for side in _sides(" ".join(words))]
    is_whole = len(sizes) > 1 and all(sizes) and sum(sizes) > 3
    if words and not listings and not (len(sizes) > 1 and all(sizes)):
        raise InputError(
            f"the model has no list of processes to search for {excerpt(text)}: give a whole process, "
            "such as 'p p > j j', or nothing, to see its particles"
        )
    if (is_whole and (sizes != [2, 2] or not set(words) <= {*names, ">"})) or (words and not listings):
        listed = {x.particles: x for x in listings}
        found = (Listing(x.build().name) for x in spec.subprocesses())
        return [listed.get(x.particles, x)._replace(process=x.process) for x in found]
    choices = [_meanings(word, names, model) for word in words]
    wanted = [_sides(" ".join(x)) for x in itertools.product(*choices)] if sum(sizes) <= 4 else []
    return [x for x in listings if any(_holds(x, sides) for sides in wanted)]


def _show_tables(tables: Mapping[str, Sequence[Mapping[str, str]]], as_json: bool) -> None:
    for title, rows in tables.items():
        if as_json:
            for row in rows:
                click.echo(json.dumps({"table": title, **row}))
            continue
        lines = [list(rows[0]), *(list(row.values()) for row in rows)] if rows else [["none"]]
        widths = [max(map(len, column)) for column in zip(*lines)]
        click.echo(f"# {title}")
        for line in lines:
            click.echo("  ".join(map(str.ljust, line, widths)).rstrip())


@click.command("list")
@click.argument("particles", nargs=-1)
@click.option("--family", metavar="NAME", help="Only this family of formulas.")
@click.option("--paper", is_flag=True, help="Only the processes that the paper names.")
@click.option("--json", "as_json", is_flag=True, help="One object for each process, or each row of a table.")
@options.model
@options.restrict
def command(
    particles: tuple[str, ...],
    family: str | None,
    paper: bool,
    as_json: bool,
    model: str,
    restrict: str | None,
) -> None:
    """The 2→2 processes that hold PARTICLES, with their family and the paper's name.

    Each pair is listed in one order, and the CKM matrix is the unit matrix. A whole process with p, j, l+ or
    vl gives its subprocesses. A UFO model alone gives its particles, parameters, orders and restrictions.

    \b
    Examples:
      spinas-mp list w+ h
      spinas-mp list "e- e+ >" --family Compton
      spinas-mp list "p p > w+ j"
      spinas-mp list --model ./heft
    """
    loaded, text = load_model(model, restrict), " ".join(particles)
    if not (text or family or paper) and hasattr(loaded, "description") and loaded.description():
        _show_tables(loaded.description(), as_json)
        return
    listings = list(loaded.processes())
    families = dict.fromkeys(x.family.lower() for x in listings)
    if family is not None and family.lower() not in families:
        raise InputError(f"unknown family {excerpt(family)}; {suggestion(family, families)}")
    chosen = [
        x
        for x in _matching(text, listings, loaded, ProcessSpec(text, model, restrict=restrict))
        if (x.alias or not paper) and (family or x.family).lower() == x.family.lower()
    ]
    for x in chosen:
        click.echo(json.dumps(x._asdict()) if as_json else f"{x.process:20} {x.family:13} {x.alias}".rstrip())
    click.echo(f"{len(chosen)} process(es)", err=True)
