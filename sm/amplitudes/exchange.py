"""Two three-point vertices joined by a scalar, a vector or a fermion, and the contact terms.

The left vertex has the couplings g and the right one h; M is the exchanged mass and D its denominator.
This covers every process without an external photon or gluon.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from spinas_mp.notation.expression import ONE, ZERO, Expression, multiply
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import relabel, substitute

from ..couplings import Vertex
from ..crossing import Crossing, Diagram, Pole
from ..particles import PARTICLES, Species
from .three_point import THREE_POINT

# A boson between the pairs (1,2) and (3,4). A scalar just multiplies two three-point amplitudes.
SCALAR_EXCHANGE = "-left right/D"

# A vector gives the product of the pairs' currents, and if it is massive, that of their divergences.
VECTOR_EXCHANGE = "currents/D"
MASSIVE_VECTOR_EXCHANGE = "(currents + left right/M^2)/D"
CURRENTS = {
    "FFFF": "2 (gL hL <24>[31] + gL hR <23>[41] + gR hL <14>[32] + gR hR <13>[42])",
    "FFVV": """-h/(m3 m4) * (
        <34>[43] (gL <2|p3-p4|1] + gR <1|p3-p4|2])
        + 2 <3|p4|3] (gL <24>[41] + gR <14>[42])
        - 2 <4|p3|4] (gL <23>[31] + gR <13>[32]))""",
    "FFVS": "-sqrt(2) h/m3 * (gL <23>[31] + gR <13>[32])",
    "VVVV": """g h/(m1 m2 m3 m4) * (
        (p1-p2).(p3-p4) <12>[21]<34>[43]
        + <12>[21] (<3|p4|3]<4|p1-p2|4] - <4|p3|4]<3|p1-p2|3])
        + <34>[43] (<1|p2|1]<2|p3-p4|2] - <2|p1|2]<1|p3-p4|1])
        + 2 <1|p2|1] (<3|p4|3]<24>[42] - <4|p3|4]<23>[32])
        - 2 <2|p1|2] (<3|p4|3]<14>[41] - <4|p3|4]<13>[31]))""",
    "VVVS": """g h/(sqrt(2) m1 m2 m3)
        * (<12>[21]<3|p1-p2|3] + 2 <1|p2|1]<23>[32] - 2 <2|p1|2]<13>[31])""",
    "VSVS": "g h <13>[31]/(m1 m3)",
}
DIVERGENCE = {
    "FF": "(gR m2 - gL m1) <12> + (gL m2 - gR m1) [12]",
    "VV": "g (m1^2 - m2^2) <12>[21]/(m1 m2)",
    "VS": "g <1|p2|1]/(sqrt(2) m1)",
}

# A fermion of momentum p2 + p4, with boson 3 beside leg 1 and boson 4 beside leg 2.
FERMION_EXCHANGE = {
    "SS": "g h (<1|p2+p4|2] + [1|p2+p4|2> - M <12> - M [12])/D",
    "VS": """sqrt(2) h/(m3 D) * (
        gL [13] (M <32> - <3|p2+p4|2]) + gR <13> (M [32] - [3|p2+p4|2>))""",
    "SV": """sqrt(2) g/(m4 D) * (
        hL (M [14] - <1|p2+p4|4]) <42> + hR (M <14> - [1|p2+p4|4>) [42])""",
    "VV": """2/(m3 m4 D) * (
        gL [13] (hL <3|p2+p4|4]<42> - M hR <34>[42])
        + gR <13> (hR [3|p2+p4|4>[42] - M hL [34]<42>))""",
}

_FOUR_VECTORS = "(2 <12>[21]<34>[43] - <13>[31]<24>[42] - <14>[41]<23>[32])/(m1 m2 m3 m4)"
CONTACT = {
    "h h h h": "-3 mh^2/v^2",
    "w+ w- h h": "2 <12>[21]/v^2",
    "z z h h": "2 <12>[21]/v^2",
    "w+ w- z z": f"-(e cw/sw)^2 {_FOUR_VECTORS}",
    "w+ w+ w- w-": f"(e/sw)^2 {_FOUR_VECTORS}",
}

# T^a T^a between the quark lines (1,2) and (3,4).
GLUON_COLOUR = "delta(1,4) delta(3,2)/2 - delta(1,2) delta(3,4)/6"


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """One term for each particle in each channel, and the contact term."""
    for partner in (2, 3, 4):
        pairs = crossing.ordered((1, partner)), crossing.ordered({2, 3, 4} - {partner})
        left, right = sorted(pairs, key=lambda pair: _rank(crossing, pair))
        charge = sum(crossing.species[leg].charge for leg in left)
        for internal in (p for p in PARTICLES.values() if p.charge == -charge):
            g = crossing.couplings.vertex(*(crossing.species[leg] for leg in left), internal)
            h = g and crossing.couplings.vertex(*(crossing.species[leg] for leg in right), internal.anti)
            if g and h:
                exchange = _fermion_exchange if internal.is_fermion else _boson_exchange
                label = f"{crossing.channel(*left)}-channel {internal.particle}"
                expression = exchange(crossing, left, right, internal, g, h)
                pole = Pole((right[0], right[1]), internal)
                yield Diagram(label, expression, (pole,), 0 if internal.name == "g" else 2)
    for legs in itertools.permutations(crossing.species):
        formula = CONTACT.get(" ".join(crossing.species[leg].name for leg in legs))
        if formula:
            yield Diagram("contact", crossing.fit(formula, legs), (None,), 2)
            break


def _rank(crossing: Crossing, pair: list[int]) -> tuple[int, ...]:
    """The left pair is the one with the antifermion, or else with more vectors."""
    first, second = (crossing.species[leg] for leg in pair)
    return not first.is_fermion, first.is_fermion and first.pdg > 0, -first.spin - second.spin


def _names(crossing: Crossing, pair: list[int], internal: Species, g: Vertex, h: Vertex) -> Vertex:
    right = {name.replace("g", "h"): value for name, value in h.items()}
    return {
        **g,
        **right,
        "M": crossing.couplings.mass(internal),
        "D": crossing.denominator(pair[0], pair[1], internal),
    }


def _fermion_exchange(
    crossing: Crossing, left: list[int], right: list[int], internal: Species, g: Vertex, h: Vertex
) -> Expression:
    legs = left[0], right[0], left[1], right[1]
    amplitude = crossing.fit(
        FERMION_EXCHANGE[crossing.kinds(legs[2:])], legs, **_names(crossing, left, internal, g, h)
    )
    return multiply(amplitude, crossing.colour_line(*legs[:2]))


def _boson_exchange(
    crossing: Crossing, left: list[int], right: list[int], internal: Species, g: Vertex, h: Vertex
) -> Expression:
    legs, kinds = left + right, (crossing.kinds(left), crossing.kinds(right))
    names = _names(crossing, left, internal, g, h)
    currents: Expression
    if internal.spin == 0:
        formula, sides, currents = SCALAR_EXCHANGE, [THREE_POINT[kind + "S"] for kind in kinds], ZERO
    else:
        formula = VECTOR_EXCHANGE if internal.is_massless_vector else MASSIVE_VECTOR_EXCHANGE
        sides, currents = [DIVERGENCE[kind] for kind in kinds], parse(CURRENTS["".join(kinds)])
    to_right = {name: parse(name.replace("g", "h")) for name in h} | {"m1": parse("m3"), "m2": parse("m4")}
    parts = {
        "currents": currents,
        "left": parse(sides[0]),
        "right": substitute(relabel(parse(sides[1]), (3, 4)), to_right),
    }
    lines = [crossing.colour_line(*pair) if kind == "FF" else ONE for pair, kind in zip((left, right), kinds)]
    colour = relabel(parse(GLUON_COLOUR), legs) if internal.name == "g" else multiply(*lines)
    return multiply(crossing.fit(substitute(parse(formula), parts), legs, **names), colour)
