"""spinas-mp identities"""

from __future__ import annotations

import shlex
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any, TypeAlias

import click
from hypothesis.configuration import set_hypothesis_home_dir

from ..errors import InputError
from ..kinematics.complex_momentum import complex_mass
from ..numeric.context import bits_for, digits_for
from ..numeric.decimals import decimal_exponent
from ..testing import runner
from ..testing.conjecture import Conjecture
from ..testing.exact_catalogue import run_exactly
from ..testing.exact_conjecture import check_exactly
from ..testing.examples import Example
from ..testing.implementation import OwnSpinors
from ..testing.prime_field import PRIME_BITS
from . import options, user_code

_LEAST_DIGITS = 6
_SWITCHES = {"conserve": "--conserve", "all_incoming": "--all-incoming", "complex": "--complex"}

# Each outcome comes with the words of the command that tries that identity alone.
_Outcomes: TypeAlias = Iterator[tuple[runner.Outcome, list[str]]]


def _conjecture(given: options.Options, at: Example | None) -> _Outcomes:
    text, conserve = given["check"], given["conserve"] or given["all_incoming"]
    masses = [complex_mass(word) for word in (given["masses"] or "").replace(",", " ").split()]
    parameters = dict(options.settings_from(given))
    conjecture = Conjecture(text, masses, parameters, conserve, given["all_incoming"], not given["complex"])
    trial = partial(conjecture.trial, bits_for(given["digits"]), given["backend"])
    words = [f"--check={text}", *(f"--set={x}" for x in given["settings"])]
    words += [f"--masses={given['masses']}"] * bool(masses)
    words += [flag for key, flag in _SWITCHES.items() if given[key]]
    if given["exact"]:
        yield check_exactly(conjecture, given["seed"]), words
    elif at is not None:
        yield runner.replay(text, trial, at), words
    else:
        yield runner.search(text, trial, conjecture.examples(), given["examples"], given["seed"]), words


def _catalogue(names: tuple[str, ...], given: options.Options, at: Example | None) -> _Outcomes:
    source, chosen = given["implementation"], runner.select(names)
    if given["exact"]:
        yield from ((run_exactly(identity, given["seed"]), [identity.name]) for identity in chosen)
        return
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
    momenta = "real and, where an identity holds there, complex" if runner.takes_complex(spinors) else "real"
    click.echo(
        f"tested at {digits_for(spinors.bits)} digits" + f", at {momenta} momenta" * (at is None), err=True
    )


def _refuse_mixed_flags(names: tuple[str, ...], at: str | None, given: options.Options) -> None:
    own_only = any(given[key] for key in ("masses", "settings", *_SWITCHES))
    if (names or given["implementation"]) if given["check"] is not None else own_only:
        raise InputError(
            "--masses, --conserve, --all-incoming, --complex and --set go with --check; names and "
            "--implementation do not"
        )
    if given["exact"] and (given["implementation"] or at):
        raise InputError(
            "--exact cannot test another implementation, or replay --at: both are rounded numbers. "
            "An exact run replays with its --seed"
        )
    if given["digits"] < _LEAST_DIGITS and not given["exact"]:
        raise InputError(f"identities need at least {_LEAST_DIGITS} digits to tell an error from rounding")


def _verdict(outcome: runner.Outcome, words: list[str], given: options.Options) -> str:
    if outcome.skipped:
        return f"skip  {outcome.name} (needs {outcome.skipped})"
    if not outcome.fault:
        return f"ok    {outcome.name}"
    if outcome.example is None:
        how = ["--exact", "--seed", str(given["seed"])]
    else:
        how = [
            "--digits",
            str(given["digits"]),
            "--backend",
            given["backend"],
            "--at",
            outcome.example.text(),
        ]
    replay = f"replay: spinas-mp identities {shlex.join(words + how)}"
    return "\n      ".join([f"FAIL  {outcome.name}", *outcome.fault.split("\n"), replay])


def _report(outcomes: _Outcomes, given: options.Options) -> int:
    counts, chance = Counter[str](), 0
    for outcome, words in outcomes:
        counts["fail" if outcome.fault else "skipped" if outcome.skipped else "hold"] += 1
        chance = max(chance, outcome.chance or 0)
        click.echo(_verdict(outcome, words, given))
    if chance:
        click.echo(
            f"exact, modulo random primes of {PRIME_BITS} bits: the chance that a false identity passes "
            f"is below 1e{decimal_exponent(chance) + 1}"
        )
    click.echo(", ".join(f"{counts[word]} {word}" for word in ("hold", "fail", "skipped")))
    return 1 if counts["fail"] or not counts["hold"] else 0


@click.command("identities")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@options.digits(50, "Working digits")
@options.backend("gmpy2", "mpmath")
@click.option(
    "--examples", type=click.IntRange(1, 10**6), default=50, show_default=True, help="For each identity."
)
@click.option(
    "--exact", is_flag=True, help="Work in a large prime field, in place of --digits and --examples."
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
@click.option("--complex", is_flag=True, help="For --check: complex momenta and masses, and three legs.")
@options.settings
@click.option("--at", metavar="EXAMPLE", help="Replay one example, as a failed run prints it.")
def command(names: tuple[str, ...], listing: bool, at: str | None, **given: Any) -> int:
    """Test spinor identities: all of the catalogue, those whose name holds NAME, or your own.

    \b
    Examples:
      spinas-mp identities schouten --digits 500
      spinas-mp identities --check "<12>[21] = <34>[43]" --conserve --exact
    """
    if listing:
        click.echo("\n".join(f"{x.name:28} {x.legs:6} {x.formula}" for x in runner.select(names)))
        return 0
    _refuse_mixed_flags(names, at, given)
    example = None if at is None else Example.from_text(at)
    outcomes = _catalogue(names, given, example) if given["check"] is None else _conjecture(given, example)
    with tempfile.TemporaryDirectory() as scratch:
        set_hypothesis_home_dir(scratch)  # or Hypothesis leaves a folder behind
        try:
            return _report(outcomes, given)
        finally:
            set_hypothesis_home_dir(None)
