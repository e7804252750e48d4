"""The three-point amplitudes of massive particles and fermions. They are also the 1→2 decays."""

from __future__ import annotations

from collections.abc import Iterator

from spinas_mp.notation.expression import multiply

from ..crossing import Crossing, Diagram

THREE_POINT = {
    "SSS": "g",
    "FFS": "g (<12> + [12])",
    "FFV": "-sqrt(2)/m3 * (gL [13]<32> + gR <13>[32])",
    "VVS": "g <12>[21]/(m1 m2)",
    "VVV": """g/(sqrt(2) m1 m2 m3)
        * (<12>[21]<3|p1-p2|3] + <23>[32]<1|p2-p3|1] + <31>[13]<2|p3-p1|2])""",
}


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    legs = crossing.ordered(crossing.species)
    vertex = crossing.couplings.vertex(*(crossing.species[leg] for leg in legs))
    if vertex is not None:
        amplitude = crossing.fit(THREE_POINT[crossing.kinds(legs)], legs, **vertex)
        yield Diagram("vertex", multiply(amplitude, crossing.colour_line(*legs[:2])), (), 1)
