"""A process of three or four legs, from the constructive formulas."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from gmpy2 import mpq

from spinas_mp.amplitudes.formula_process import FormulaProcess
from spinas_mp.amplitudes.setup import Setup
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.compiler.formula import Formula
from spinas_mp.errors import InputError
from spinas_mp.notation.expression import ZERO

from .amplitudes import compton, emission, exchange, parke_taylor, three_point
from .crossing import Crossing, Diagram
from .reaction import Reaction

# By the number of external photons and gluons.
FAMILIES = {
    0: ("exchange", exchange),
    1: ("emission", emission),
    2: ("Compton", compton),
    4: ("Parke-Taylor", parke_taylor),
}
_USE_FEYNMAN = 'use method="feynman" (--method feynman)'


def all_diagrams(reaction: Reaction) -> Iterator[Diagram]:
    legs, massless_vectors = len(reaction.particles), sum(p.is_massless_vector for p in reaction.particles)
    if legs > 4 or (legs == 3 and massless_vectors and reaction.particles[0] in reaction.particles[1:]):
        raise InputError(f"there is no constructive formula for {reaction}; {_USE_FEYNMAN}")
    if legs == 3 and not massless_vectors:
        yield from three_point.diagrams(Crossing(reaction))
    elif legs == 4 and massless_vectors in FAMILIES:
        yield from FAMILIES[massless_vectors][1].diagrams(Crossing(reaction))


class ConstructiveProcess(FormulaProcess):
    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        reaction, kept = Reaction(spec), []
        legs = reaction.particles
        # Four vectors also have a contact term, which `exchange` keeps.
        has_contact = all(p.spin == 2 for p in legs) and any(p.is_massless_vector for p in legs)
        for diagram in all_diagrams(reaction):
            allowed = set(map(reaction.allows, diagram.internal))
            if spec.max_qed is not None and diagram.qed > spec.max_qed:
                continue
            if False in allowed and (True in allowed or has_contact):
                merged = ", ".join(sorted({p.particle.name for p in diagram.internal}))
                raise InputError(
                    f"the constructive form of {reaction} merges all diagrams with {merged}, and "
                    f"cannot be split; {_USE_FEYNMAN}"
                )
            if False not in allowed:
                kept.append(diagram)
        if not kept:
            raise reaction.no_diagram()
        crossing = Crossing(reaction)
        setup = reaction.setup("constructive", (p for diagram in kept for p in diagram.internal))
        structures, matrix = _colour(reaction)
        derived = setup.derived + tuple(crossing.couplings.ckm.items())
        formula = Formula({x.label: crossing.physical(x.expression) for x in kept if x.expression != ZERO})
        return replace(setup, derived=derived, colour_structures=structures, colour_matrix=matrix), formula


def _colour(reaction: Reaction) -> tuple[tuple[str, ...], tuple[tuple[mpq, ...], ...]]:
    """The structures of at most four coloured legs, and their sums over the colours of SU(3)."""
    bars, quarks, gluons = (list(map(str, legs)) for legs in reaction.coloured_legs())
    if len(gluons) == 4:
        orders = list(itertools.permutations(gluons[1:]))
        sums = [
            [mpq(19, 6) if a == b else mpq(2, 3) if a == b[::-1] else mpq(-1, 3) for b in orders]
            for a in orders
        ]
        return tuple(f"Tr(1,{','.join(order)})" for order in orders), tuple(map(tuple, sums))
    if gluons:
        names = [f"T({','.join(order)};{bars[0]},{quarks[0]})" for order in itertools.permutations(gluons)]
    else:
        names = [
            " ".join(f"delta({i},{j})" for i, j in zip(bars, order))
            for order in itertools.permutations(quarks)
        ]
    same, crossed = 3 ** len(quarks) * mpq(4, 3) ** len(gluons), mpq(-2, 3) if gluons else mpq(3)
    return tuple(names), tuple(tuple(same if a == b else crossed for b in names) for a in names)
