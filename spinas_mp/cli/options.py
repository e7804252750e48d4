"""The options that several commands share, and what they turn into."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import click

from ..accuracy.refine import check_digits
from ..amplitudes.model import load_model
from ..amplitudes.setup import Setup
from ..amplitudes.spec import WIDTH_SCHEMES, ProcessSpec, Values, exact_values
from ..batch.points import built
from ..errors import InputError, excerpt
from ..numeric.context import FLOAT_FORMATS
from ..numeric.numbers import Exact, exact
from ..readers.card import card_inputs, read_card
from ..readers.events import EventFile
from ..readers.momenta import Record, read_momenta
from .progress import remark
from .user_code import allow_local_imports

Command = TypeVar("Command", bound=Callable[..., Any])
Item = TypeVar("Item")
Options = Mapping[str, Any]


def _all(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


class _ExactType(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Exact:
        try:
            return exact(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


def _loaded_model(context: click.Context, parameter: click.Parameter, name: str) -> str:
    if ":" in name:
        allow_local_imports()
    load_model(name)
    return name


NUMBER = _ExactType()

model = click.option(
    "--model",
    default="sm",
    callback=_loaded_model,
    help="An installed model, or module:object.  [default: sm]",
)
settings = click.option(
    "--set", "settings", multiple=True, metavar="NAME=VALUE", help="Set a parameter; repeatable."
)
process_options = _all(
    settings,
    click.option("--card", metavar="FILE", help="Take the parameters from a MadGraph card."),
    click.option("--exchange", metavar="NAMES", multiple=True, help="Only these internal particles, as a,z."),
    click.option("--qcd-only", is_flag=True, help="Only strong vertices."),
    click.option("--max-qed", type=int, metavar="N", help="At most this power of the electroweak coupling."),
    click.option(
        "--width-scheme",
        type=click.Choice(WIDTH_SCHEMES),
        default="timelike",
        help="Which propagators get a width.",
    ),
    click.option("--method", metavar="NAME", help="constructive (the default up to four legs) or feynman."),
    model,
)
file_options = _all(
    click.option(
        "--momenta", metavar="FILE", help="Rows of E px py pz, or a MadGraph dump; - is standard input."
    ),
    click.option("--events", metavar="FILE", help="A Les Houches file, which may be gzipped."),
)
batch_options = _all(
    click.option("--jobs", "-j", type=int, help="The number of worker processes.  [default: all cores]"),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
)
helicities = click.option(
    "--helicities", metavar="H,H,...", help="Fix doubled helicities, as 0,0,*,* (* is summed)."
)
seed = click.option("--seed", type=int, default=0, help="Of the random points and frames.  [default: 0]")


def digits(default: int, meaning: str = "Right digits") -> Callable[[Command], Command]:
    def checked(context: click.Context, parameter: click.Parameter, value: int) -> int:
        return check_digits(value)

    return click.option(
        "--digits", type=int, default=default, show_default=True, callback=checked, help=f"{meaning}."
    )


def backend(*names: str) -> Callable[[Command], Command]:
    return click.option(
        "--backend", type=click.Choice(names), default=names[0], show_default=True, help="The number library."
    )


def number_format(meaning: str) -> Callable[[Command], Command]:
    return click.option(
        "--type",
        "number_format",
        type=click.Choice([name.replace(" ", "-") for name in FLOAT_FORMATS]),
        default="double",
        show_default=True,
        callback=lambda context, parameter, value: value.replace("-", " "),
        help=meaning,
    )


def _card(inputs: Mapping[str, object], remarks: list[str]) -> Values:
    for text in remarks:
        remark(text)
    return exact_values(inputs)


def settings_from(options: Options) -> Values:
    pairs = []
    for setting in options["settings"]:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set needs NAME=VALUE, as in --set mh=125, not {excerpt(setting)}")
        pairs.append((name.strip(), value))
    return exact_values(pairs)


def spec_from(process: str, options: Options) -> ProcessSpec:
    if options["qcd_only"] and options["max_qed"]:
        raise InputError("--qcd-only means --max-qed 0; give only one of them")
    chosen = load_model(options["model"])
    return ProcessSpec(
        process,
        options["model"],
        settings_from(options),
        () if options["card"] is None else _card(*read_card(options["card"], chosen)),
        tuple(" ".join(options["exchange"]).replace(",", " ").split()) if options["exchange"] else None,
        0 if options["qcd_only"] else options["max_qed"],
        options["width_scheme"],
        options["method"],
    )


def fixed_helicities(text: str | None, setup: Setup) -> dict[int, int]:
    if text is None:
        return {}
    words = text.replace("−", "-").replace(",", " ").split()
    if len(words) != len(setup.legs) or not all(re.fullmatch(r"[-+]?[0-9]{1,3}|\*", word) for word in words):
        raise InputError(
            f"--helicities needs a doubled helicity or * for each of the {len(setup.legs)} legs, "
            f"not {excerpt(text)}"
        )
    fixed = {leg: int(word) for leg, word in enumerate(words, 1) if word != "*"}
    setup.selection(fixed)
    return fixed


def check_energy(setup: Setup, given: bool) -> None:
    if given != (setup.incoming == 2):
        raise InputError(
            "a decay is at rest, and takes no --p-in" if given else "give the incoming momentum with --p-in"
        )


def records_from(process: str | None, options: Options) -> tuple[ProcessSpec, Iterator[Record]]:
    """The points of --momenta, or the events of --events with the card in their header."""
    if options["momenta"] is not None and options["events"] is not None:
        raise InputError("give --momenta or --events, not both")
    if (process is None) == (options["events"] is None):
        raise InputError(
            "each event names its own process: leave PROCESS out"
            if process
            else "name the PROCESS of the momenta"
        )
    spec = spec_from(process or "", options)
    if process is not None:
        return spec, read_momenta(options["momenta"], len(built(spec).setup.legs))
    if options.get("helicities") is not None:
        raise InputError("--helicities needs one process, and events may have many; use --by-helicity")
    chosen = load_model(spec.model)
    events = EventFile(options["events"], chosen, options["card"] is None, remark)
    if options["card"] is None and events.card:
        spec = replace(
            spec, card=_card(*card_inputs(events.card, f"the header of {options['events']}", chosen))
        )
    elif options["card"] is None:
        remark("the file has no parameter card: the model's defaults hold, where --set does not change them")
    chosen.check(spec)
    return spec, iter(events)


def points_from(
    process: str | None,
    options: Options,
    flags: Iterable[str],
    clash: str,
    chosen: Callable[[Setup, Options], tuple[Iterable[Item], int]],
) -> tuple[ProcessSpec, Iterable[Item | Record], int | None]:
    """The points of a file, or those `chosen` by these `flags`, and their number if it is known."""
    if options["momenta"] is not None or options["events"] is not None:
        if any(options[flag] for flag in flags):
            raise InputError(clash)
        return *records_from(process, options), None
    if process is None:
        raise InputError("name a PROCESS, such as 'w+ w- > w+ w-', or give --events")
    spec = spec_from(process, options)
    return spec, *chosen(built(spec).setup, options)
