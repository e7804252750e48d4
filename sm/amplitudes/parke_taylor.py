"""Four gluons. Two have negative helicity, and each cyclic order has the poles of its neighbours."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from ..crossing import Crossing, Diagram, Pole

ONE_ORDER = """-gs^2 Tr(1,2,3,4)/(p1.p2 p2.p3) * (
    <12>^2 [34]^2 + <13>^2 [24]^2 + <14>^2 [23]^2 + [12]^2 <34>^2 + [13]^2 <24>^2 + [14]^2 <23>^2)"""


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """One term for each cyclic order."""
    gluon = crossing.species[1]
    if all(p.name == "g" for p in crossing.species.values()):
        poles = (*(Pole((1, leg), gluon) for leg in (2, 3, 4)), None)
        for rest in itertools.permutations((2, 3, 4)):
            yield Diagram(f"order 1{''.join(map(str, rest))}", crossing.fit(ONE_ORDER, (1, *rest)), poles, 0)
