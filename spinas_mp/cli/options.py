"""The options that several commands share, and what they turn into."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import click

from ..accuracy.refine import check_digits
from ..amplitudes.card import CardInputs, card_values
from ..amplitudes.model import load_model
from ..amplitudes.registry import names_code, names_files
from ..amplitudes.setup import Setup
from ..amplitudes.spec import WIDTH_SCHEMES, ProcessSpec, Values, exact_values
from ..batch.points import built
from ..errors import InputError, excerpt
from ..notation.statements import MAX_CHARACTERS
from ..numeric.context import FLOAT_FORMATS
from ..numeric.numbers import Exact, exact
from ..readers.card import card_inputs, read_card
from ..readers.events import EventFile
from ..readers.momenta import Record, read_momenta
from ..readers.text import whole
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


def _model_name(context: click.Context, parameter: click.Parameter, name: str) -> str:
    if names_code(name):
        allow_local_imports()
    if not names_files(name):  # files are read once the restriction is known
        load_model(name)
    return name


NUMBER = _ExactType()

model = click.option(
    "--model",
    default="sm",
    metavar="NAME|PATH",
    callback=_model_name,
    help="An installed model, a UFO folder or archive, or module:object.  [default: sm]",
)
restrict = click.option(
    "--restrict", metavar="NAME", help="A UFO model's restriction; full is none.  [default: the model's]"
)
formula = _all(
    click.option("--formula", "formula_file", metavar="FILE", help="Your bracket formula, as the amplitude."),
    click.option("--all-incoming", is_flag=True, help="Your formula takes all momenta as incoming."),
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
        help="A width in timelike propagators, in all of them, or as a complex mass everywhere.",
    ),
    click.option(
        "--method", metavar="NAME", help="constructive (the default up to four legs), feynman or recursion."
    ),
    model,
    restrict,
)
file_options = _all(
    click.option(
        "--momenta", metavar="FILE", help="Rows of E px py pz, or a MadGraph dump; - is standard input."
    ),
    click.option("--events", metavar="FILE", help="A Les Houches file, which may be gzipped."),
    click.option(
        "--rescale-masses", is_flag=True, help="Move each event to the model's masses, and report the shift."
    ),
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
    """--digits, with this default and help."""

    def checked(context: click.Context, parameter: click.Parameter, value: int) -> int:
        return check_digits(value)

    return click.option(
        "--digits", type=int, default=default, show_default=True, callback=checked, help=f"{meaning}."
    )


def sqrt_s(multiple: bool = False) -> Callable[[Command], Command]:
    """--sqrt-s, which stands in place of --p-in."""
    meaning = "The total energy in GeV, in place of --p-in" + "; repeatable" * multiple
    return click.option("--sqrt-s", type=NUMBER, multiple=multiple, help=f"{meaning}.")


def backend(*names: str) -> Callable[[Command], Command]:
    """--backend, with these choices; the first is the default."""
    return click.option(
        "--backend", type=click.Choice(names), default=names[0], show_default=True, help="The number library."
    )


def number_format(meaning: str) -> Callable[[Command], Command]:
    """--type, a floating-point format."""
    return click.option(
        "--type",
        "number_format",
        type=click.Choice([name.replace(" ", "-") for name in FLOAT_FORMATS]),
        default="double",
        show_default=True,
        callback=lambda context, parameter, value: value.replace("-", " "),
        help=meaning,
    )


def _card(read: tuple[CardInputs, list[str]], given: Values) -> Values:
    inputs, remarks = read
    values = card_values(inputs, given)
    for text in remarks:
        remark(text)
    return values


def _formula(options: Options) -> dict[str, Any]:
    if options.get("formula_file") is not None:
        return {
            "formula": whole(options["formula_file"], MAX_CHARACTERS),
            "all_incoming": options["all_incoming"],
        }
    if "formula_file" in options and options["all_incoming"]:
        raise InputError("--all-incoming says how to read a --formula, and there is none")
    return {}


def settings_from(options: Options) -> Values:
    """The parameters of --set."""
    pairs = []
    for setting in options["settings"]:
        name, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set needs NAME=VALUE, as in --set mh=125, not {excerpt(setting)}")
        pairs.append((name.strip(), value))
    return exact_values(pairs)


def spec_from(process: str, options: Options) -> ProcessSpec:
    """The process under the shared options. It reads the card and the formula, if there are any."""
    if options["qcd_only"] and options["max_qed"]:
        raise InputError("--qcd-only means --max-qed 0; give only one of them")
    chosen, given = load_model(options["model"], options["restrict"]), settings_from(options)
    return ProcessSpec(
        process,
        options["model"],
        given,
        () if options["card"] is None else _card(read_card(options["card"], chosen), given),
        tuple(" ".join(options["exchange"]).replace(",", " ").split()) if options["exchange"] else None,
        0 if options["qcd_only"] else options["max_qed"],
        options["width_scheme"],
        options["method"],
        options["restrict"],
        **_formula(options),
    )


def fixed_helicities(text: str | None, setup: Setup) -> dict[int, int]:
    """The doubled helicities of --helicities, by legs that count from 1."""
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
    """Refuse an energy that is missing, or one that the process cannot take."""
    if given != (setup.incoming == 2 and setup.outgoing > 1):
        raise InputError(
            "give the incoming momentum with --p-in, or the total energy with --sqrt-s"
            if not given
            else "the masses fix the energy of a decay or of a 2→1 process: it takes no --p-in or --sqrt-s"
        )


def records_from(process: str | None, options: Options) -> tuple[ProcessSpec, Iterator[Record]]:
    """The points of --momenta, or the events of --events with the card in their header."""
    spec, records = _records(process, options)
    return spec, (x._replace(rescale=True) for x in records) if options["rescale_masses"] else records


def _records(process: str | None, options: Options) -> tuple[ProcessSpec, Iterator[Record]]:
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
    chosen = load_model(spec.model, spec.restrict)
    events = EventFile(options["events"], chosen, options["card"] is None, remark)
    if options["card"] is None and events.card:
        try:
            read = card_inputs(events.card, f"the header of {options['events']}", chosen)
        except InputError as error:  # an event that is outside the model has the better reason
            problem = str(error)
            return spec, (event._replace(problem=event.problem or problem) for event in events)
        spec = replace(spec, card=_card(read, spec.parameters))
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
    if options["rescale_masses"]:
        raise InputError("--rescale-masses moves the points of a file; give --events or --momenta")
    if process is None:
        raise InputError("name a PROCESS, such as 'w+ w- > w+ w-', or give --events")
    spec = spec_from(process, options)
    return spec, *chosen(built(spec).setup, options)
