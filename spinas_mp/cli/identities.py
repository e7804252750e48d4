"""spinas-mp identities"""

from __future__ import annotations

import shlex
import tempfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import click
from hypothesis.configuration import set_hypothesis_home_dir

from ..errors import InputError
from ..kinematics.momentum import exact_mass
from ..numeric.context import bits_for, digits_for
from ..testing import runner
from ..testing.conjecture import Conjecture
from ..testing.examples import Example
from ..testing.implementation import OwnSpinors
from . import options, user_code

_LEAST_DIGITS = 6


def _conjecture(given: options.Options, at: Example | None) -> Iterator[tuple[runner.Outcome, list[str]]]:
    masses = [exact_mass(text) for text in (given["masses"] or "").replace(",", " ").split()]
    conserve = given["conserve"] or given["all_incoming"]
    conjecture = Conjecture(
        given["check"], masses, dict(options.settings_from(given)), conserve, given["all_incoming"]
    )
    trial = partial(conjecture.trial, bits_for(given["digits"]), given["backend"])
    words = [
        f"--check={given['check']}",
        *(f"--set={x}" for x in given["settings"]),
        *[f"--masses={given['masses']}"] * bool(masses),
    ]
    words += ["--conserve"] * given["conserve"] + ["--all-incoming"] * given["all_incoming"]
    if at is not None:
        yield runner.replay(given["check"], trial, at), words
    else:
        yield (
            runner.search(given["check"], trial, conjecture.examples(), given["examples"], given["seed"]),
            words,
        )


def _catalogue(
    names: tuple[str, ...], given: options.Options, at: Example | None
) -> Iterator[tuple[runner.Outcome, list[str]]]:
    source, chosen = given["implementation"], runner.select(names)
    spinors = (
        OwnSpinors(bits_for(given["digits"]), given["backend"])
        if source is None
        else user_code.load_object(source)
    )
    with user_code.running(source or "the catalogue"):
        spinors = spinors() if isinstance(spinors, type) else spinors
        for identity in chosen:
            outcome = runner.run(identity, spinors, given["examples"], given["seed"], at)
            yield outcome, [identity.name, *(["--implementation", source] if source else [])]
    click.echo(f"tested at {digits_for(spinors.bits)} digits", err=True)


@click.command("identities")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@options.digits(50, "Working digits")
@options.backend("gmpy2", "mpmath")
@click.option(
    "--examples", type=click.IntRange(1, 10**6), default=50, show_default=True, help="For each identity."
)
@options.seed
@click.option("--list", "listing", is_flag=True, help="Print the identities, and test nothing.")
@click.option("--implementation", metavar="MODULE:OBJECT", help="Test these spinors, at their own precision.")
@click.option("--check", metavar="'LHS = RHS'", help="Test your own conjecture, in bracket notation.")
@click.option(
    "--masses", metavar="M1,M2,...", help="For --check; they also set the number of legs.  [default: all 0]"
)
@click.option(
    "--conserve/--no-conserve", help="For --check: p1 + p2 = p3 + p4 + …  [default: unrelated momenta]"
)
@click.option("--all-incoming", is_flag=True, help="For --check: p1 + p2 + p3 + … = 0.")
@options.settings
@click.option("--at", metavar="EXAMPLE", help="Replay one example, as a failed run prints it.")
def command(names: tuple[str, ...], listing: bool, at: str | None, **given: Any) -> int:
    """Test spinor identities: all of the catalogue, those whose name holds NAME, or your own.

    \b
    Examples:
      spinas-mp identities schouten --digits 500
      spinas-mp identities --check "<12>[21] = <34>[43]" --conserve
    """
    if listing:
        click.echo("\n".join(f"{x.name:28} {x.legs:6} {x.formula}" for x in runner.select(names)))
        return 0
    own_only = any(given[key] for key in ("masses", "conserve", "all_incoming", "settings"))
    if (names or given["implementation"]) if given["check"] is not None else own_only:
        raise InputError(
            "--masses, --conserve, --all-incoming and --set go with --check; names and "
            "--implementation do not"
        )
    if given["digits"] < _LEAST_DIGITS:
        raise InputError(f"identities need at least {_LEAST_DIGITS} digits to tell an error from rounding")
    example, counts = None if at is None else Example.from_text(at), {"hold": 0, "fail": 0, "skipped": 0}
    with tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)  # or Hypothesis leaves a folder behind
        try:
            for outcome, words in (
                _catalogue(names, given, example) if given["check"] is None else _conjecture(given, example)
            ):
                counts["fail" if outcome.fault else "skipped" if outcome.skipped else "hold"] += 1
                if outcome.example is None:
                    click.echo(
                        f"skip  {outcome.name} (needs {outcome.skipped})"
                        if outcome.skipped
                        else f"ok    {outcome.name}"
                    )
                    continue
                words += [
                    "--digits",
                    str(given["digits"]),
                    "--backend",
                    given["backend"],
                    "--at",
                    outcome.example.text(),
                ]
                lines = [
                    f"FAIL  {outcome.name}",
                    *outcome.fault.split("\n"),
                    f"replay: spinas-mp identities {shlex.join(words)}",
                ]
                click.echo("\n      ".join(lines))
        finally:
            set_hypothesis_home_dir(None)
    click.echo(", ".join(f"{count} {word}" for word, count in counts.items()))
    return 1 if counts["fail"] or not counts["hold"] else 0
