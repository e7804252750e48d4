"""The input parameters, in the default scheme or a parameter card's, and what follows from them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from spinas_mp.amplitudes.spec import Values
from spinas_mp.errors import InputError, excerpt, suggestion
from spinas_mp.numeric.numbers import Exact, exact, pi, sqrt

from . import electroweak, mixing
from .electroweak import ANGLE_NAMES, CHARGE_NAMES
from .mixing import ANGLES
from .particles import PARTICLES, Species

__all__ = ["ANGLES", "DEFAULTS", "Parameters", "ckm_by_name", "parameters_for"]

DEFAULTS = {
    **{"e": "0.31333", "gs": "1.238", "sw": "0.474", "mw": "80.385", "mh": "125"},
    **{"me": "0.0005", "mmu": "0.106", "mtau": "1.777"},
    **{"mu": "0.0042", "md": "0.0075", "mc": "1.23", "ms": "0.095", "mt": "172.5", "mb": "4.25"},
    **dict.fromkeys(("wz", "ww", "wh", "wt", *ANGLES), "0"),
}
_ELECTROWEAK = (*CHARGE_NAMES, *ANGLE_NAMES, "gf", "mz", "mw")
_MIXING = (*ANGLES, *mixing.WOLFENSTEIN, *mixing.APEX, *mixing.ENTRIES)
_KNOWN = tuple(dict.fromkeys((*DEFAULTS, *_ELECTROWEAK, "alphas", *_MIXING)))
_SAME = (CHARGE_NAMES, ANGLE_NAMES, ("gs", "alphas"))  # names for one quantity
_DERIVED = {"v": "2 mw sw/e; set those, or gf", "cw": "√(1 - sw²); set sw"}
_OTHER_NAMES = {
    "aew": "alpha",
    "alphaem": "alpha",
    "as": "alphas",
    "mta": "mtau",
    "mm": "mmu",
    "cabi": "theta12",
}
_ZERO = exact(0)


class Parameters:
    """Exact values by name: the inputs, and all that follows from them. Masses and widths are in GeV.

    With `complex_masses`, the name of an unstable particle's mass stands for μ, with μ² = M² - iMΓ, and
    sw, cw and v follow from those. `derived` then holds these values, and `inputs` the real ones.
    """

    def __init__(self, given: Values = (), card: Values = (), complex_masses: bool = False) -> None:
        for name, value in (*card, *given):
            _check(name, value)
        self.notes: list[str] = []
        stated = self._stated(dict(given), dict(card))
        defaults = {name: exact(value) for name, value in DEFAULTS.items()}
        derived, self.scheme = electroweak.solve(
            stated, {} if card else {x: defaults[x] for x in ("e", "sw", "mw")}
        )
        self._settle_surplus(stated, bool(card))
        derived |= mixing.angles_from(stated)
        if "alphas" in stated:
            derived["gs"] = sqrt(4 * pi * stated["alphas"])
        elif card and "gs" not in stated:
            raise InputError("the parameter card lacks αs (block sminputs, entry 3); give --set alphas=VALUE")
        # A default that nothing replaced is an input.
        derived = {name: x for name, x in derived.items() if name not in stated and x is not defaults[name]}
        self.inputs: Values = tuple(sorted(x for x in (defaults | stated).items() if x[0] not in derived))
        values = self._values = {**dict(self.inputs), **derived}
        values["cw"] = sqrt(1 - values["sw"] ** 2)
        values.setdefault("mz", values["mw"] / values["cw"])
        values["v"] = 2 * values["mw"] * values["sw"] / values["e"]
        self._real = dict(values)
        self.complex_masses = complex_masses
        if complex_masses:
            self._make_masses_complex()
        inputs = dict(self.inputs)
        self.derived: Values = tuple((name, x) for name, x in values.items() if x is not inputs.get(name))

    def _stated(self, given: dict[str, Exact], card: dict[str, Exact]) -> dict[str, Exact]:
        """What is set wins over the card, under any of its names."""
        stated = card | given
        for names in _SAME:
            # A stored table gives back its card's 1/α beside the e that replaced it.
            both = [x for x in names if x in given and not (x == "aewm1" and "e" in given and x in card)]
            if len(both) > 1:
                raise InputError(f"{both[0]} and {both[1]} are the same quantity; set only one")
        for name, rival in (("alphas", "gs"), ("aewm1", "alpha")):
            if rival in stated:
                stated.pop(name, None)
        overfixed = "gf" in stated and not stated.keys().isdisjoint(CHARGE_NAMES)
        if "mw" in card and "mw" not in given and (overfixed or not given.keys().isdisjoint(ANGLE_NAMES)):
            self.notes.append(
                f"the card's W mass, {stated.pop('mw')}, is ignored: it follows from the others"
            )
        return stated

    def _settle_surplus(self, stated: dict[str, Exact], has_card: bool) -> None:
        """Beside a card, what is set replaces the relation that gave it; without one, nothing is surplus."""
        surplus = [name for name in ("gf", "mz") if name in stated and name.upper() not in self.scheme]
        if surplus and not has_card:
            raise InputError(f"{surplus[0]} follows from {self.scheme}, and cannot be set beside them")
        if "mz" in surplus:
            del stated["mz"]
        if has_card and self.scheme != "α, GF, MZ":
            self.notes.append(f"the electroweak inputs are {self.scheme}")

    def _make_masses_complex(self) -> None:
        values = self._values
        for p in PARTICLES.values():
            if p.mass and p.pdg > 0 and (width := self.width(p)):
                values[p.mass] = sqrt(self.mass(p) ** 2 - exact(1j) * self.mass(p) * width)
        if values["ww"] or values["wz"]:
            values["cw"] = values["mw"] / values["mz"]
            values["sw"] = sqrt(1 - values["cw"] ** 2)
            values["v"] = 2 * values["mw"] * values["sw"] / values["e"]

    def __getitem__(self, name: str) -> Exact:
        return self._values[name]

    def mass(self, species: Species) -> Exact:
        """The real mass M, in every scheme."""
        return self._real[species.mass] if species.mass else _ZERO

    def width(self, species: Species) -> Exact:
        """The real width Γ."""
        return self._real[species.width] if species.width else _ZERO

    def coupling_mass(self, species: Species) -> Exact:
        """The mass in couplings and numerators: μ with complex masses, and M otherwise."""
        return self._values[species.mass] if species.mass else _ZERO


parameters_for = lru_cache(maxsize=64)(Parameters)  # shared, so that each constant is rounded once


def ckm_by_name(rows: Sequence[Sequence[Exact]]) -> Values:
    """The entries of a matrix as Vud, Vus and so on."""
    return tuple((f"V{up}{down}", x) for up, row in zip("uct", rows) for down, x in zip("dsb", row))


def _check(name: str, value: Exact) -> None:
    if name not in _KNOWN:
        if name in _DERIVED:
            raise InputError(f"{name} cannot be set: it is {_DERIVED[name]}")
        plain = name.lower().replace("_", "")
        hint = suggestion(_OTHER_NAMES.get(plain, plain), _KNOWN)
        raise InputError(f"unknown parameter {excerpt(name)}; {hint}")
    if not value.is_real:
        raise InputError(f"{name} must be real, not {value}; --width-scheme complex makes the masses complex")
    if name in ANGLE_NAMES and not 0 < value < 1:
        meaning = "sin θw" if name == "sw" else "sin² θw"
        raise InputError(f"{name} is {meaning}, and must lie strictly between 0 and 1, not {value}")
    if name in _ELECTROWEAK and not value > 0:
        raise InputError(f"{name} must be positive, not {value}")
    if value < 0 and name not in _MIXING:
        raise InputError(f"{name} cannot be negative, and {value} is")
