"""MadGraph's polarisation labels, such as the T of w+{T}, as doubled helicities."""

from __future__ import annotations

import re
from dataclasses import replace

from ..errors import InputError
from .setup import Leg

_LABEL = re.compile(r"[+-]?\d|.")


def polarised(leg: Leg, labels: str) -> Leg:
    """The leg with only the states that the labels name.

    L and - are the lowest helicity, R and + the highest, and T both. A number is the helicity of a boson,
    and twice that of a fermion.
    """
    named = {"L": [-leg.spin], "-": [-leg.spin], "R": [leg.spin], "+": [leg.spin], "T": [-leg.spin, leg.spin]}
    chosen: set[int] = set()
    for label in _LABEL.findall(labels.upper()):
        if label in named and leg.spin:
            chosen.update(named[label])
        elif re.fullmatch(r"[+-]?[0-9]", label):
            chosen.add(int(label) * (1 if leg.spin % 2 else 2))
        else:
            chosen.clear()
            break
    if not chosen or not chosen <= set(leg.helicities):
        known = " ".join(f"{{{_label(helicity, leg.spin)}}}" for helicity in leg.helicities)
        raise InputError(f"{leg.name} has no polarisation {{{labels}}}; its states are {known}")
    return replace(leg, polarisation=tuple(sorted(chosen)))


def _label(helicity: int, spin: int) -> str:
    if helicity and abs(helicity) == spin:
        return "+" if helicity > 0 else "-"
    return f"{helicity // (1 if spin % 2 else 2):+d}" if helicity else "0"
