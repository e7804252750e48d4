"""e, sin θw and the W mass, from whichever inputs are stated. The relations are those of tree level."""

from __future__ import annotations

from collections.abc import Mapping

from spinas_mp.errors import InputError
from spinas_mp.numeric.numbers import Exact, exact, pi, sqrt

# The names for one quantity. The first that is stated counts.
CHARGE_NAMES = ("e", "alpha", "aewm1")
ANGLE_NAMES = ("sw", "sw2")

_SYMBOLS = {"e": "α", "gf": "GF", "mz": "MZ", "mw": "MW", "sw": "sin θw"}


def solve(stated: Mapping[str, Exact], defaults: Mapping[str, Exact]) -> tuple[dict[str, Exact], str]:
    """e, sw and mw, and the three inputs that fix them, as text. `defaults` fill in for what is not stated.

    Of too many inputs, a stated sw or mw counts before mz, and a stated charge before gf.
    """
    known = {name: stated[name] for name in ("gf", "mz", "mw") if name in stated}
    if name := next((x for x in CHARGE_NAMES if x in stated), None):
        alpha = 1 / stated[name] if name == "aewm1" else stated[name]
        known["e"] = stated["e"] if name == "e" else sqrt(4 * pi * alpha)
    if name := next((x for x in ANGLE_NAMES if x in stated), None):
        known["sw"] = stated["sw"] if name == "sw" else sqrt(stated[name])
    used = _inputs_to_use(set(known), set(defaults))
    values = {name: known[name] if name in known else defaults[name] for name in used}
    if "sw" in values:
        if "mz" in values:
            values["mw"] = values["mz"] * sqrt(1 - values["sw"] ** 2)
    else:
        if "mw" not in values:
            values["mw"] = _w_mass(values["e"], values["gf"], values["mz"])
        elif not values["mw"] < values["mz"]:
            raise InputError(f"mw = {values['mw']} must be below the Z mass, {values['mz']}; set mw or mz")
        values["sw"] = sqrt(1 - (values["mw"] / values["mz"]) ** 2)
    if "e" not in values:
        values["e"] = 2 * values["mw"] * values["sw"] * sqrt(sqrt(exact(2)) * values["gf"])
    scheme = ", ".join(symbol for name, symbol in _SYMBOLS.items() if name in used)
    return {name: values[name] for name in ("e", "sw", "mw")}, scheme


def _inputs_to_use(stated: set[str], defaults: set[str]) -> list[str]:
    """The first complete set of three, with as few defaults as can be."""
    pairs = (("sw", "mw"), ("mw", "mz"), ("sw", "mz"))
    sets = [*([strength, *pair] for strength in ("e", "gf") for pair in pairs), ["e", "gf", "mz"]]
    possible = sorted(
        (names for names in sets if set(names) <= stated | defaults),
        key=lambda names: len(set(names) - stated),
    )
    if not possible:
        raise InputError(
            "the parameter card lacks an electroweak input: it needs MZ, and two of α, GF and MW; give "
            + " or ".join(f"--set {name}=VALUE" for name in _lacking(stated))
        )
    return possible[0]


def _lacking(stated: set[str]) -> list[str]:
    names = ["mz"] if "mz" not in stated else [name for name in ("gf", "e", "mw") if name not in stated]
    return ["aewm1" if name == "e" else name for name in names]


def _w_mass(e: Exact, gf: Exact, mz: Exact) -> Exact:
    radicand = mz**4 / 4 - e * e * mz**2 / (4 * sqrt(exact(2)) * gf)
    if radicand < 0:
        raise InputError("these α, GF and MZ give no real W mass")
    return exact(sqrt(mz**2 / 2 + sqrt(radicand)))
