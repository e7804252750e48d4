"""A process of three or four legs, from the constructive formulas."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from spinas_mp.amplitudes.formula_process import FormulaProcess
from spinas_mp.amplitudes.setup import Setup
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.compiler.formula import Formula
from spinas_mp.errors import InputError
from spinas_mp.notation.expression import ZERO
from spinas_mp.onshell.colour import ColourBasis

from .amplitudes import compton, emission, exchange, parke_taylor, three_point
from .couplings import couplings_for
from .crossing import Crossing, Diagram, PhysicalCrossing, Pole
from .reaction import Reaction

# By the number of external photons and gluons.
FAMILIES = {
    0: ("exchange", exchange),
    1: ("emission", emission),
    2: ("Compton", compton),
    4: ("Parke-Taylor", parke_taylor),
}
USE_FEYNMAN = 'use method="feynman" (--method feynman)'


def diagrams(crossing: Crossing) -> Iterator[Diagram]:
    """Every term of the amplitude of three or four legs."""
    massless_vectors = sum(p.is_massless_vector for p in crossing.species.values())
    if len(crossing.species) == 3:
        yield from three_point.diagrams(crossing)
    elif massless_vectors in FAMILIES:
        yield from FAMILIES[massless_vectors][1].diagrams(crossing)


def all_diagrams(reaction: Reaction) -> Iterator[Diagram]:
    """The terms of a reaction that has a formula at real momenta."""
    if len(reaction.particles) > 4:
        raise InputError(
            f"there is no constructive formula for {reaction}; {USE_FEYNMAN}, or build it from the "
            "formulas with --method recursion"
        )
    for diagram in diagrams(PhysicalCrossing(reaction)):
        if len(reaction.particles) == 3 and any(p.is_massless_vector for p in reaction.particles):
            raise InputError(
                f"there is no constructive formula for {reaction} at real momenta: `show` prints the one "
                f"at complex momenta; or {USE_FEYNMAN}"
            )
        yield diagram


def powers(qed: int, vertices: int) -> dict[str, int]:
    """The coupling orders of a term. A tree of n legs counts n - 2 vertices, and its square twice that."""
    return {"QED": qed, "QCD": vertices - qed}


def check_squares(reaction: Reaction, orders: Iterable[int]) -> None:
    """Refuse limits on the square that would drop some products of amplitudes of these QED orders."""
    vertices = 2 * (len(reaction.particles) - 2)
    pairs = itertools.combinations_with_replacement(set(orders), 2)
    kept = {reaction.selection.allows_orders(powers(a + b, vertices), squared=True) for a, b in pairs}
    if True not in kept:
        raise reaction.no_diagram()
    if False in kept:
        raise InputError(f"{reaction} keeps only some terms of the square; for that, {USE_FEYNMAN}")


def keeps(reaction: Reaction, pole: Pole | None) -> bool:
    """Whether a reaction of four legs wants the Feynman diagram with this pole."""
    selection, incoming = reaction.selection, set(range(1, reaction.incoming + 1))
    if pole is None:
        return selection.satisfied_by(())
    forward, backward = incoming.issubset(pole.legs), incoming.isdisjoint(pole.legs)
    pdg, s_channel = (pole.species.anti if backward else pole.species).pdg, forward or backward
    return selection.allows(pdg, s_channel) and selection.satisfied_by([pdg] * s_channel)


def _selected(reaction: Reaction) -> Iterator[Diagram]:
    for diagram in all_diagrams(reaction):
        if not reaction.selection.allows_orders(powers(diagram.qed, len(reaction.particles) - 2)):
            continue
        wanted = {keeps(reaction, pole) for pole in diagram.poles}
        if len(wanted) > 1:
            merged = ", ".join(sorted({pole.species.particle.name for pole in diagram.poles if pole}))
            raise InputError(
                f"the constructive form of {reaction} merges all diagrams with {merged}, and "
                f"cannot be split; {USE_FEYNMAN}"
            )
        if True in wanted:
            yield diagram


def completed(setup: Setup, reaction: Reaction, basis: ColourBasis) -> Setup:
    """The setup with its colour structures, and with the values of the CKM entries."""
    derived = setup.derived + tuple(couplings_for(reaction.parameters).ckm.items())
    return replace(setup, derived=derived, colour_structures=basis.names, colour_matrix=basis.matrix())


class ConstructiveProcess(FormulaProcess):
    """The method "constructive"."""

    def define(self, spec: ProcessSpec) -> tuple[Setup, Formula]:
        """The terms that the process keeps, with physical momenta."""
        reaction = Reaction(spec)
        kept, crossing = list(_selected(reaction)), PhysicalCrossing(reaction)
        orders = {diagram.qed for diagram in kept}
        check_squares(reaction, orders)
        internal = (pole.species for diagram in kept for pole in diagram.poles if pole)
        setup = reaction.setup("constructive", internal, orders)
        formula = Formula({x.label: crossing.physical(x.expression) for x in kept if x.expression != ZERO})
        return completed(setup, reaction, ColourBasis(*reaction.coloured_legs())), formula
