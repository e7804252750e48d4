"""The input parameters, in the default scheme or a parameter card's, and what follows from them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from spinas_mp.amplitudes.spec import Values
from spinas_mp.errors import InputError, excerpt, suggestion
from spinas_mp.numeric.numbers import Exact, exact, pi, sqrt

from .particles import Species

DEFAULTS = {
    **{"e": "0.31333", "gs": "1.238", "sw": "0.474", "mw": "80.385", "mh": "125"},
    **{"me": "0.0005", "mmu": "0.106", "mtau": "1.777"},
    **{"mu": "0.0042", "md": "0.0075", "mc": "1.23", "ms": "0.095", "mt": "172.5", "mb": "4.25"},
    **dict.fromkeys(("wz", "ww", "wh", "wt", "theta12", "theta13", "theta23", "delta"), "0"),
}
CARD_INPUTS = ("aewm1", "gf", "mz", "alphas")  # 1/α, the Fermi constant, the Z mass, αs
ANGLES = ("theta12", "theta13", "theta23", "delta")
_POSITIVE = ("e", "mw", *CARD_INPUTS[:3])
_DERIVED = {"mz": "mw/cos θw; set mw or sw", "v": "2 mw sw/e; set those", "cw": "√(1 - sw²); set sw"}


class Parameters:
    """Exact values by name: the inputs, and the derived cw, mz and v."""

    def __init__(self, given: Values = (), card: Values = ()) -> None:
        known = [*DEFAULTS, *(CARD_INPUTS if card else ["alphas"])]
        for name, value in (*card, *given):
            _check(name, value, known)
        inputs = {name: exact(value) for name, value in DEFAULTS.items()}
        inputs.update(card + given)
        stated = dict(card + given)
        if {"gs", "alphas"} <= dict(given).keys():
            raise InputError("gs and alphas are the same coupling; set only one")
        derived = _from_card(stated) if card else {}
        if "alphas" in stated and "gs" not in stated:
            derived["gs"] = sqrt(4 * pi * stated["alphas"])
        unused = {*derived, "alphas" * ("gs" in stated), "mz" * ({"sw", "mw"} <= stated.keys())}
        self.inputs: Values = tuple(sorted((name, x) for name, x in inputs.items() if name not in unused))
        values = self._values = {**dict(self.inputs), **derived}
        values["cw"] = sqrt(1 - values["sw"] ** 2)
        values.setdefault("mz", values["mw"] / values["cw"])
        values["v"] = 2 * values["mw"] * values["sw"] / values["e"]
        self.derived: Values = tuple(item for item in values.items() if item[0] not in dict(self.inputs))

    def __getitem__(self, name: str) -> Exact:
        return self._values[name]

    def mass(self, species: Species) -> Exact:
        return self._values[species.mass] if species.mass else _ZERO

    def width(self, species: Species) -> Exact:
        return self._values[species.width] if species.width else _ZERO


_ZERO = exact(0)
parameters_for = lru_cache(maxsize=64)(Parameters)  # shared, so that each constant is rounded once


def ckm_by_name(rows: Sequence[Sequence[Exact]]) -> Values:
    return tuple((f"V{up}{down}", x) for up, row in zip("uct", rows) for down, x in zip("dsb", row))


def _check(name: str, value: Exact, known: list[str]) -> None:
    if name not in known:
        if name in _DERIVED:
            raise InputError(f"{name} cannot be set: it is {_DERIVED[name]}")
        raise InputError(f"unknown parameter {excerpt(name)}; {suggestion(name, known)}")
    if name == "sw" and not 0 < value < 1:
        raise InputError(f"sw is sin θw, and must lie strictly between 0 and 1, not {value}")
    if name in _POSITIVE and not value > 0:
        raise InputError(f"{name} must be positive, not {value}")
    if value < 0 and name not in ANGLES:
        raise InputError(f"{name} cannot be negative, and {value} is")


def _from_card(stated: dict[str, Exact]) -> dict[str, Exact]:
    """MadGraph's scheme. Setting e, sw or mw beside a card replaces the relation that gave it."""
    missing = [name for name in CARD_INPUTS if name not in stated]
    if missing:
        raise InputError(f"the parameter card lacks {', '.join(missing)}")
    mz, e = stated["mz"], stated.get("e", sqrt(4 * pi / stated["aewm1"]))
    if "sw" in stated:
        mw = mz * sqrt(1 - stated["sw"] ** 2)
    elif "mw" in stated:
        mw = stated["mw"]
        if not mw < mz:
            raise InputError(f"mw = {mw} must be below the card's Z mass, {mz}")
    else:
        radicand = mz**4 / 4 - e * e * mz**2 / (4 * sqrt(exact(2)) * stated["gf"])
        if radicand < 0:
            raise InputError("the card's α, GF and MZ give no real W mass")
        mw = sqrt(mz**2 / 2 + sqrt(radicand))
    derived = {"e": e, "mw": mw, "sw": sqrt(1 - (mw / mz) ** 2)}
    return {name: value for name, value in derived.items() if name not in stated}
