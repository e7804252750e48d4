"""What the Standard Model takes from a parameter card, MadGraph's or SLHA's, and what it does not."""

from __future__ import annotations

import re
from typing import NamedTuple

from gmpy2 import mpq

from spinas_mp.amplitudes.card import CardEntries, Key, Unset
from spinas_mp.errors import InputError
from spinas_mp.numeric.backend import Rational
from spinas_mp.numeric.decimals import exact_text

from .mixing import APEX, WOLFENSTEIN
from .parameters import DEFAULTS
from .particles import PARTICLES


class _Expected(NamedTuple):
    """An entry of SMINPUTS. Other models number that block otherwise, so its value must be believable."""

    name: str
    lowest: Rational
    highest: Rational


def _mass_near_default(name: str) -> _Expected:
    return _Expected(name, mpq(DEFAULTS[name]) / 4, mpq(DEFAULTS[name]) * 4)


_SLHA_MASSES = {5: "mb", 6: "mt", 7: "mtau", 11: "me", 13: "mmu", 21: "md", 22: "mu", 23: "ms", 24: "mc"}
_SMINPUTS = {
    1: _Expected("aewm1", mpq(110), mpq(160)),
    2: _Expected("gf", mpq(1, 10**6), mpq(1, 10**4)),
    3: _Expected("alphas", mpq(1, 50), mpq(1)),
    4: _Expected("mz", mpq(85), mpq(100)),
    **{entry: _mass_near_default(name) for entry, name in _SLHA_MASSES.items()},
}
# What the first word of an entry's comment says that it is.
_LABELS = {
    **{
        name: name
        for name in ("aewm1", "gf", "alphas", "mz", "mw", "mh", "sw2", "vev", *_SLHA_MASSES.values())
    },
    **{"as": "alphas", "mta": "mtau"},
}
_PARAMETRISATIONS = {"wolfenstein": WOLFENSTEIN, "vckmin": (*WOLFENSTEIN[:2], *APEX)}
_CABIBBO = ("ckmblock", (1,))  # other models fill this block with more, and otherwise
_MATRIX_ENTRIES = {"vud": (1, 1), "vus": (1, 2), "vcb": (2, 3), "vub": (1, 3)}


def read_card(entries: CardEntries) -> tuple[dict[str, Rational | Unset], list[str]]:
    """The model's inputs in a card, and a remark on each thing that is assumed or ignored."""
    reading = _Reading(entries)
    reading.couplings()
    reading.masses_and_widths()
    reading.mixing()
    reading.list_the_rest()
    return reading.inputs, reading.remarks


class _Reading:
    def __init__(self, entries: CardEntries) -> None:
        self._entries, self._left = entries, dict(entries)
        self.inputs: dict[str, Rational | Unset] = {}
        self.remarks: list[str] = []

    def _take(self, name: str, block: str, *indices: int) -> bool:
        """Move an entry to the inputs, if the card has it."""
        key: Key = block, indices
        if fault := self._entries.fault(key):
            self.inputs[name] = Unset(fault)
        elif key in self._left:
            self.inputs[name] = self._left.pop(key)
        return name in self.inputs

    def _take_sminput(self, name: str) -> bool:
        entry = next((n for n, expected in _SMINPUTS.items() if expected.name == name), None)
        if entry is None or not self._take(name, "sminputs", entry):
            return False
        value, expected = self.inputs[name], _SMINPUTS[entry]
        comment = self._entries.comments.get(("sminputs", (entry,)), "")
        label = _LABELS.get(re.split(r"[\s(:,]", comment.lower())[0].replace("_", ""))
        if isinstance(value, Unset) or label == name:
            return True
        may_vanish = not value and name not in ("aewm1", "gf", "mz")
        if label is not None or not (expected.lowest <= value <= expected.highest or may_vanish):
            raise InputError(
                f"its SMINPUTS {entry} is {exact_text(value)}{f' ({label})' * bool(label)}, where the "
                f"Standard Model has {name}: this is another model's card, so name that model with --model "
                f"(if it is {name} after all, write '# {name}' after the number)"
            )
        return True

    def _take_mass(self, name: str, pdg: int) -> bool:
        if not self._take(name, "mass", pdg):
            return self._take_sminput(name)
        for entry in (n for n, expected in _SMINPUTS.items() if expected.name == name):
            if self._left.get(("sminputs", (entry,))) == self.inputs[name]:
                del self._left["sminputs", (entry,)]
        return True

    def couplings(self) -> None:
        """α, GF, αs and the bosons' masses. What is lacking may yet be set, so it is not refused here."""
        for name in ("aewm1", "gf", "alphas"):
            self._take_sminput(name)
        self._take_mass("mz", 23)
        if not self._take("mh", "mass", 25):
            self.inputs["mh"] = Unset("it lacks mh (block mass, entry 25)")
        if not {"aewm1", "gf"} <= self.inputs.keys():
            self._take("mw", "mass", 24)
        elif (mw := self._left.pop(("mass", (24,)), None)) is not None:
            self.remarks.append(
                f"the card's W mass, {exact_text(mw)}, is ignored: it is derived from α, GF and MZ"
            )
        else:
            self.remarks.append("the W mass is derived from the card's α, GF and MZ")

    def masses_and_widths(self) -> None:
        """The fermions' masses, which also give the Yukawa couplings, and the widths."""
        absent, has_yukawas = [], any(block == "yukawa" for block, _ in self._left)
        for p in (p for p in PARTICLES.values() if p.pdg > 0):
            if p.is_fermion and p.mass:
                absent += [p.mass] * (not self._take_mass(p.mass, p.pdg))
                mass, yukawa = self.inputs.get(p.mass, mpq(0)), self._left.pop(("yukawa", (p.pdg,)), mpq(0))
                if has_yukawas and not isinstance(mass, Unset) and yukawa != mass:
                    self.remarks.append(
                        f"the card's Yukawa coupling of {p}, {exact_text(yukawa)}, is ignored: "
                        f"it follows the mass, {exact_text(mass)}"
                    )
            if p.width:
                absent += [p.width] * (not self._take(p.width, "decay", p.pdg))
        self.inputs |= dict.fromkeys(absent, mpq(0))
        if absent:
            self.remarks.append(f"the card does not give {', '.join(absent)}: taken as 0")

    def mixing(self) -> None:
        """The CKM matrix, from the first block that gives it."""
        blocks = {block for block, _ in (*self._left, *self._entries.faults)}
        if block := next((x for x in _PARAMETRISATIONS if x in blocks), None):
            for entry, name in enumerate(_PARAMETRISATIONS[block], 1):
                if not self._take(name, block, entry):
                    self.inputs[name] = Unset(f"it lacks {name} (block {block}, entry {entry})")
            if block == "wolfenstein" and self.inputs["lamws"]:
                self.remarks.append(
                    "the card's Wolfenstein parameters give an exactly unitary CKM matrix; "
                    "MadGraph truncates it at λ³"
                )
        elif block := next((x for x in ("vckm", "ckm", "mgckm") if x in blocks), None):
            self._matrix(block)
        elif self._has_only_cabibbo_angle():
            self.inputs["theta12"] = self._left.pop(_CABIBBO)

    def _has_only_cabibbo_angle(self) -> bool:
        alone = [key for key in self._left if key[0] == "ckmblock"] == [_CABIBBO]
        return alone and self._entries.comments[_CABIBBO].lower().partition(" ")[0] in ("", "cabi")

    def _matrix(self, block: str) -> None:
        places = [key for key in self._left if key[0] in (block, f"im{block}") and len(key[1]) == 2]
        if any(self._left[key] != (key[0] == block and key[1][0] == key[1][1]) for key in places):
            if any(self._left.get((f"im{block}", _MATRIX_ENTRIES[x])) for x in ("vud", "vus", "vcb")):
                raise InputError(
                    f"block {block} is not in the standard phase convention, with real Vud, Vus, Vcb"
                )
            if not self._take("vus", block, *_MATRIX_ENTRIES["vus"]):
                self._take("vud", block, *_MATRIX_ENTRIES["vud"])
            for name in ("vcb", "vub"):
                self._take(name, block, *_MATRIX_ENTRIES[name])
            self._take("imvub", f"im{block}", *_MATRIX_ENTRIES["vub"])
            used = ", ".join(name for name in _MATRIX_ENTRIES if name in self.inputs)
            self.remarks.append(f"the CKM matrix is the exactly unitary one with the card's {used}")
        for key in places:
            self._left.pop(key, None)

    def list_the_rest(self) -> None:
        """Remark on the entries that are not zero and were not taken."""
        ignored: dict[str, list[str]] = {}
        for (block, indices), value in self._left.items():
            if value:
                ignored.setdefault(block, []).append(",".join(map(str, indices)))
        if ignored:
            listed = (
                f"{block} {' '.join(keys[:4])}{' …' * (len(keys) > 4)}".rstrip()
                for block, keys in sorted(ignored.items())
            )
            self.remarks.append(f"these entries of the card are ignored: {'; '.join(listed)}")
