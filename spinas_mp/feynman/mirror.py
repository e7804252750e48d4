"""Currents of photons and gluons, of which only half the helicities need computing.

A polarisation is minus the conjugate of the opposite one. So where every Feynman rule in a branch is real,
and no line has a width, flipping all its helicities conjugates its current, with a sign for each leg.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

from ..amplitudes.setup import Leg
from .diagrams import Branch, Diagrams
from .rules import Rules
from .wavefunctions import Current, Wave

_CONJUGATE_ORDER = {1: (0,), 4: (0, 1, 3, 2)}  # by the size of a wave: the light cone exchanges x ± iy


class Mirror(NamedTuple):
    """Completes the currents of a branch from those in which its first leg has its first helicity."""

    currents: list[tuple[int, int]]  # the numbers of each partial current, and of the whole one
    last: int  # the column of opposite helicities is this minus the column
    is_odd: bool

    def complete(self, currents: list[Current], sizes: bool) -> None:
        """With `sizes`, the waves are magnitudes."""
        for partial, whole in self.currents:
            known = currents[partial]
            currents[whole] = known | {
                self.last - k: x if sizes else self._image(x) for k, x in known.items()
            }

    def _image(self, wave: Wave) -> Wave:
        conjugates = [wave[n].conjugate() for n in _CONJUGATE_ORDER[len(wave)]]
        return tuple(map(operator.neg, conjugates) if self.is_odd else conjugates)


def mirrors(diagrams: Diagrams, rules: Rules, legs: Sequence[Leg]) -> dict[Branch, Mirror]:
    """The branches that have this symmetry, external legs among them. Their `currents` are left to fill."""
    real = [
        branch
        for number, branch in diagrams.external.items()
        if branch.field.spin == 2 and not branch.field.mass and legs[number - 1].helicities == (-2, 2)
    ]
    strides = [math.prod(len(x.helicities) for x in legs[n + 1 :]) for n in range(len(legs))]

    def mirror(branch: Branch) -> Mirror:
        return Mirror([], sum(strides[leg - 1] for leg in branch.legs), len(branch.legs) % 2 == 1)

    found = {branch: mirror(branch) for branch in real}
    for branch, joints in diagrams.joints.items():
        field = branch.field
        if (
            field.spin in (0, 2)
            and not (field.width or field.propagator)
            and all(x in found for joint in joints for x in joint.inputs)
            and all(part.is_real for joint in joints for part in rules.vertex(joint))
        ):
            found[branch] = mirror(branch)
    return found
