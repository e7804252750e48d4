"""A model's external parameters, from a restriction or a parameter card."""

from __future__ import annotations

from collections.abc import Iterable

from gmpy2 import mpq

from ..amplitudes.card import CardEntries, Key
from ..errors import InputError, excerpt, suggestion
from ..numeric.backend import Rational
from ..readers.card import card_entries
from .source import Source, imaginary_part, unset_flag

# A restriction writes these for a 1 and a 0 that MadGraph is not to build into the model.
_MARKED_ONE, _MARKED_ZERO = mpq("0.9999999"), mpq(1, 10**99)
# Models keep 1/α or the W mass in SMINPUTS 1. A card that does not say which shows it by the value.
_FIRST_INPUT = {"aewm1": (120, 140), "mw": (75, 85)}
FULL = "full"  # the name of no restriction
_SHOWN = 8  # names in one remark


def some(names: Iterable[str]) -> str:
    """The first few names, for a note."""
    listed = list(names)
    more = f" and {len(listed) - _SHOWN} more" if len(listed) > _SHOWN else ""
    return ", ".join(listed[:_SHOWN]) + more


def card_keys(source: Source) -> dict[str, Key]:
    """Where a card holds each input. As in SLHA, the block IMX has the imaginary parts of the block X."""
    keys: dict[str, Key] = {}
    for name, record in source.external.items():
        block, code = record.fields.get("lhablock"), record.fields.get("lhacode")
        code = [code] if isinstance(code, int) else code
        if isinstance(block, str) and isinstance(code, list) and all(isinstance(n, int) for n in code):
            keys[name] = block.lower(), tuple(code)
    taken = set(keys.values())
    for name, (block, indices) in list(keys.items()):
        if source.external[name].fields.get("type") == "complex" and (f"im{block}", indices) not in taken:
            keys[imaginary_part(name)] = f"im{block}", indices
    return keys


def card_inputs(source: Source, card: CardEntries, what: str) -> tuple[dict[str, Rational], list[str]]:
    """The inputs that a card gives, and remarks on what it lacks and what is ignored. `what` names it."""
    keys, inputs, remarks = card_keys(source), {}, []
    absent = []
    for name, key in keys.items():
        if fault := card.fault(key):
            inputs[unset_flag(name)] = mpq(1)
            remarks.append(f"{what} gives no value for {name}: {fault}")
        elif key in card:
            inputs[name] = card[key]
        elif name in source.external:
            absent.append(name)
    if not inputs and keys:
        raise InputError("none of its entries is a parameter of this model")
    if absent:
        remarks.append(f"{what} does not give {some(absent)}, which keep their values")
    used = set(keys.values())
    if ignored := [entry_text(key) for key in card if card[key] and key not in used]:
        remarks.append(
            f"these entries of {what} are not inputs of the model, and are ignored: {some(ignored)}"
        )
    return inputs, remarks


def check_numbering(source: Source, card: CardEntries) -> None:
    """Refuse a card that shows an entry to be another parameter than the model keeps there."""
    keys = card_keys(source)
    known = {(key[0], name.lower()) for name, key in keys.items()} | {("sminputs", x) for x in _FIRST_INPUT}
    for name, key in keys.items():
        label = card.comments.get(key, "").strip()
        if key[0] in ("mass", "decay", "yukawa") or key not in card:
            continue  # these go by PDG number, whatever they are called
        if key == ("sminputs", (1,)) and name.lower() in _FIRST_INPUT and not label:
            label = next((x for x, (low, high) in _FIRST_INPUT.items() if low < card[key] < high), "")
        if label.lower() != name.lower() and (key[0], label.lower()) in known:
            raise InputError(
                f"it is another model's card: its {entry_text(key)} is {label}, and this model's is {name} "
                f"(if it is {name} after all, write '# {name}' after the number)"
            )


def entry_text(key: Key) -> str:
    """Such as "MASS 25"."""
    return " ".join((key[0].upper(), *map(str, key[1])))


def restriction_name(source: Source, restrict: str | None) -> str:
    """The restriction that --restrict asks for. None asks for the default; "full" is no restriction."""
    known = source.files.restrictions
    if restrict is None:
        return "default" if "default" in known else FULL
    name = restrict if restrict in known else restrict.removeprefix("restrict_").removesuffix(".dat")
    if name not in (*known, FULL):
        raise InputError(f"there is no restriction {excerpt(restrict)}; {suggestion(name, [*known, FULL])}")
    return name


def restriction_inputs(source: Source, file: str) -> tuple[dict[str, Rational], list[str]]:
    """card_inputs of a restriction, with its markers read as the numbers that they stand for."""
    try:
        inputs, remarks = card_inputs(source, card_entries(source.files.text(file).split("\n")), file)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    marked = {name: mpq(1) for name, value in inputs.items() if value == _MARKED_ONE}
    marked |= {name: mpq(0) for name, value in inputs.items() if 0 < abs(value) <= _MARKED_ZERO}
    # A restriction always repeats the derived masses and widths, which is not worth a note.
    remarks = [remark for remark in remarks if not remark.startswith("these entries")]
    applied = f"{file} is applied"
    if marked:
        applied += f", reading 9.999999e-1 as 1 and 1e-99 as 0 in {some(marked)}"
    return inputs | marked, [applied, *remarks]
