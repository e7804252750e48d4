"""What the Standard Model takes from a MadGraph parameter card, and what it does not."""

from __future__ import annotations

from gmpy2 import mpq

from spinas_mp.amplitudes.card import CardEntries
from spinas_mp.errors import InputError
from spinas_mp.numeric.backend import Rational
from spinas_mp.numeric.decimals import exact_text

from .particles import PARTICLES

_REQUIRED = {
    "aewm1": ("sminputs", 1),
    "gf": ("sminputs", 2),
    "alphas": ("sminputs", 3),
    "mz": ("mass", 23),
    "mh": ("mass", 25),
}


def read_card(entries: CardEntries) -> tuple[dict[str, Rational], list[str]]:
    left = dict(entries)
    slha_mz = left.get(("sminputs", (4,)))  # where SLHA keeps the Z mass
    if slha_mz is not None and left.setdefault(("mass", (23,)), slha_mz) == slha_mz:
        del left["sminputs", (4,)]
    missing = [
        f"{name} (block {block}, entry {n})"
        for name, (block, n) in _REQUIRED.items()
        if (block, (n,)) not in left
    ]
    if missing:
        raise InputError(f"the card lacks {', '.join(missing)}")
    inputs = {name: left.pop((block, (n,))) for name, (block, n) in _REQUIRED.items()}
    remarks, absent = [], []
    if (mw := left.pop(("mass", (24,)), None)) is not None:
        remarks.append(f"the card's W mass, {exact_text(mw)}, is ignored: it is derived from α, GF and MZ")
    has_yukawas = any(block == "yukawa" for block, _ in left)
    for p in (p for p in PARTICLES.values() if p.pdg > 0):
        for name, block in ((p.mass if p.is_fermion else None, "mass"), (p.width, "decay")):
            if name:
                absent += [name] * ((block, (p.pdg,)) not in left)
                inputs[name] = left.pop((block, (p.pdg,)), mpq(0))
        if p.is_fermion and p.mass and has_yukawas:
            yukawa = left.pop(("yukawa", (p.pdg,)), mpq(0))
            if yukawa != inputs[p.mass]:
                remarks.append(
                    f"the card's Yukawa coupling of {p}, {exact_text(yukawa)}, is ignored: "
                    f"it follows the mass, {exact_text(inputs[p.mass])}"
                )
    if absent:
        remarks.append(f"the card does not give {', '.join(absent)}: taken as 0")
    ignored: dict[str, list[str]] = {}
    for (block, indices), value in left.items():
        if value:
            ignored.setdefault(block, []).append(",".join(map(str, indices)))
    if ignored:
        listed = (
            f"{block} {' '.join(keys[:4])}{' …' * (len(keys) > 4)}".rstrip()
            for block, keys in sorted(ignored.items())
        )
        remarks.append(f"these entries of the card are ignored: {'; '.join(listed)}")
    return inputs, remarks
