"""Two photons or gluons, legs 3 and 4, on a line of spin 1/2 or 1.

The scalar amplitude is 2 N/(D3 D4), with D_k = 2 p1·p_k, and N = m² [34]² for equal helicities and
[3|p1|4>² for opposite ones. Each unit of doubled spin trades one factor for a pair of spinors.
Since D3 + D4 = -s34, two gluons split 1/(D3 D4) between their two colour orders.
"""

from __future__ import annotations

from collections.abc import Iterator

from spinas_mp.notation.expression import add
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import substitute, swap_brackets

from ..crossing import Crossing, Diagram, Pole

# The helicities (+,+) and (+,-), by doubled spin. Swapping angle and square gives the other two.
NUMERATOR = {
    1: "m1 [34]^2 <12> - [3|p1|4> (<14>[23] + <24>[13])",
    2: "[34]^2 <12>^2 + (<14>[23] + <24>[13])^2",
}
AMPLITUDE = {
    "a a": "2 (Q e)^2 N line/(D3 D4)",
    "a g": "2 Q e gs N T(4;1,2)/(D3 D4)",
    "g g": "-gs^2 N/(p3.p4) * (T(3,4;1,2)/D3 + T(4,3;1,2)/D4)",
}


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """The one term, if the line has the charges."""
    legs = crossing.ordered(crossing.species)
    bar, psi, *bosons = (crossing.species[leg] for leg in legs)
    if bar.anti != psi or not all(psi.charge if boson.name == "a" else psi.colours == 3 for boson in bosons):
        return
    half = parse(NUMERATOR[psi.spin])
    formula = substitute(
        parse(AMPLITUDE[" ".join(boson.name for boson in bosons)]),
        {"N": add(half, swap_brackets(half)), "Q": parse(str(psi.charge))},
    )
    names = {f"D{n}": crossing.denominator(legs[0], legs[n - 1], bar) for n in (3, 4)}
    expression = crossing.fit(formula, legs, line=crossing.colour_line(*legs[:2]), **names)
    qed = sum(boson.name == "a" for boson in bosons)
    poles: list[Pole | None] = [Pole((legs[0], boson), bar) for boson in legs[2:]]
    if not qed:
        poles.append(Pole((legs[2], legs[3]), bosons[0]))
    yield Diagram("Compton form", expression, (*poles, *[None] * (psi.spin == 2)), qed)
