"""spinas-mp list"""

from __future__ import annotations

import json
from collections import Counter

import click

from ..amplitudes.model import Listing, load_model
from ..errors import InputError, excerpt, suggestion
from . import options


def _matches(listing: Listing, sides: list[Counter[str]]) -> bool:
    own = [Counter(side.split()) for side in listing.process.split(">")]
    return not sides[0] - (own[0] + own[1]) if len(sides) == 1 else not any(a - b for a, b in zip(sides, own))


@click.command("list")
@click.argument("particles", nargs=-1)
@click.option("--family", metavar="NAME", help="Only this family of formulas.")
@click.option("--paper", is_flag=True, help="Only the processes that the paper names.")
@click.option("--json", "as_json", is_flag=True, help="One object for each process.")
@options.model
def command(particles: tuple[str, ...], family: str | None, paper: bool, as_json: bool, model: str) -> None:
    """The 2→2 processes that hold PARTICLES, with their family and the paper's name.

    Each pair is listed in one order, and the CKM matrix is the unit matrix.

    \b
    Examples:
      spinas-mp list w+ h
      spinas-mp list "e- e+ >" --family Compton
    """
    listings = list(load_model(model).processes())
    names = dict.fromkeys(name for x in listings for name in x.process.split() if name != ">")
    families = dict.fromkeys(x.family.lower() for x in listings)
    if family is not None and family.lower() not in families:
        raise InputError(f"unknown family {excerpt(family)}; {suggestion(family, families)}")
    text = " ".join(particles)
    named = [x for x in listings if text and x.alias == text]
    sides = [Counter(side.replace(",", " ").split()) for side in text.split(">", 1)]
    for word in () if named else (word for side in sides for word in side):
        if word not in names:
            raise InputError(f"unknown particle {excerpt(word)}; {suggestion(word, names)}")
    chosen = [
        x
        for x in named or listings
        if (named or _matches(x, sides))
        and (x.alias or not paper)
        and (family or x.family).lower() == x.family.lower()
    ]
    for x in chosen:
        click.echo(json.dumps(x._asdict()) if as_json else f"{x.process:20} {x.family:13} {x.alias}".rstrip())
    click.echo(f"{len(chosen)} process(es)", err=True)
