"""The three-point amplitudes. Those without a photon or gluon are also the 1→2 decays.

A photon or gluon beside two equal masses needs a reference spinor, written as a massless leg 4. On the
mass shell, the amplitude does not depend on it. Three massless legs need none: there either all angle or
all square brackets vanish, and only the terms in the other kind count.
"""

from __future__ import annotations

from collections.abc import Iterator

from spinas_mp.notation.expression import Expression, add, multiply
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import relabel, swap_brackets

from ..crossing import Crossing, Diagram

THREE_POINT = {
    "SSS": "g",
    "FFS": "g (<12> + [12])",
    "FFV": "-sqrt(2)/m3 * (gL [13]<32> + gR <13>[32])",
    "VVS": "g <12>[21]/(m1 m2)",
    "VVV": """g/(sqrt(2) m1 m2 m3)
        * (<12>[21]<3|p1-p2|3] + <23>[32]<1|p2-p3|1] + <31>[13]<2|p3-p1|2])""",
}

# Leg 3 is a photon or gluon, and the key says whether the others are massive. Swapping angle and square
# brackets gives the remaining helicities.
WITH_MASSLESS_VECTOR = {
    ("FF", True): "-sqrt(2) gL ([13]<42> + <14>[32])/<43>",
    ("FF", False): "sqrt(2) gL ([13]^2 - [23]^2)/[12]",
    ("VV", True): "sqrt(2) g <12>^2 <4|p1|3]/(m1^2 <34>)",
    ("VV", False): "sqrt(2) g ([12]^4 + [23]^4 + [31]^4)/([12][23][31])",
}
THREE_GLUONS = "2 (Tr(1,3,2) - Tr(1,2,3))"  # -i f, since [Tᵃ, Tᵇ] = i fᵃᵇᶜ Tᶜ


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """The amplitude of three legs, if they meet."""
    legs = crossing.ordered(crossing.species)
    first, _, last = three = [crossing.species[leg] for leg in legs]
    vertex, strong = crossing.couplings.vertex(*three), last.name == "g"
    if vertex is None:
        return
    formula: Expression
    if last.is_massless_vector:
        half = parse(WITH_MASSLESS_VECTOR[crossing.kinds(legs[:2]), crossing.couplings.is_massive(first)])
        formula = add(half, swap_brackets(half))
    else:
        formula = parse(THREE_POINT[crossing.kinds(legs)])
    line = crossing.colour_line(*legs[:2], *legs[2:] * strong)
    colour = relabel(parse(THREE_GLUONS), legs) if first.name == "g" else line
    yield Diagram("vertex", multiply(crossing.fit(formula, legs, **vertex), colour), (None,), 1 - strong)
