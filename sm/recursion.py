"""A process of five or more legs, by on-shell recursion from the three- and four-point formulas."""

from __future__ import annotations

from spinas_mp.amplitudes.setup import Setup
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.errors import InputError
from spinas_mp.onshell.colour import ColourBasis
from spinas_mp.onshell.plan import SEED_LEGS, Plan, Planner
from spinas_mp.onshell.process import RecursionProcess, check_cost

from .constructive import USE_FEYNMAN, check_squares, completed
from .particles import PARTICLES
from .reaction import Reaction
from .theory import StandardTheory

MAX_LEGS = 8  # the plan of more takes too long even to judge its cost
MAX_STRUCTURES = 720  # those of seven gluons; the colour matrix of eight takes gigabytes

# Dropping the diagrams of a boson leaves a gauge theory, unless one of these is still there.
_NEEDED_BY = {"a": {"w+"}, "z": {"w+", "z"}, "w+": {"w+"}, "h": {"w+", "z"}, "g": {"g"}}


class StandardRecursion(RecursionProcess):
    """The method "recursion"."""

    def define(self, spec: ProcessSpec) -> tuple[Setup, Plan, ColourBasis]:
        """Refuse all that would keep the shifted amplitude from falling off."""
        reaction = Reaction(spec)
        if not SEED_LEGS < len(reaction.particles) <= MAX_LEGS:
            way_out = USE_FEYNMAN if len(reaction.particles) > MAX_LEGS else "use --method constructive"
            raise InputError(
                f"the recursion takes five to {MAX_LEGS} legs, and {reaction} has "
                f"{len(reaction.particles)}; {way_out}"
            )
        if reaction.selection.not_s_channel or reaction.selection.required:
            raise InputError(
                f"{reaction} chooses diagrams by their s-channels, and the recursion needs every pole of "
                f"a particle; {USE_FEYNMAN}"
            )
        theory = StandardTheory(reaction)
        plan = Planner(theory).whole()
        check_squares(reaction, plan.orders)
        if reaction.selection.drops_lines:
            _check_gauge_theory(reaction, plan)
        internal = {cut.field for cut in plan.cuts}
        theory.check_widths(internal)
        check_cost(str(reaction), 2 * plan.cost)
        basis = ColourBasis(*reaction.coloured_legs())
        if len(basis.names) > MAX_STRUCTURES:
            raise InputError(
                f"{reaction} has {len(basis.names)} colour structures, and the recursion's limit is "
                f"{MAX_STRUCTURES}; {USE_FEYNMAN}"
            )
        setup = reaction.setup("recursion", (PARTICLES[x.name] for x in internal), plan.orders)
        return completed(setup, reaction, basis), plan, basis


def _check_gauge_theory(reaction: Reaction, plan: Plan) -> None:
    """Refuse to drop diagrams that cancel the growth of those that are kept."""
    everything = Planner(StandardTheory(reaction, everything=True)).whole()
    dropped = {x.field.label for x in everything.cuts if not reaction.allows(PARTICLES[x.field.name])}
    kept = {x.label for x in (*plan.fields, *(cut.field for cut in plan.cuts))}
    needed = sorted(name for name in dropped if kept & _NEEDED_BY.get(name, kept))
    if needed:
        raise InputError(
            f"without the exchange of {', '.join(needed)}, {reaction} is no amplitude of a gauge theory, "
            f"and need not fall off along the recursion's shift; {USE_FEYNMAN}"
        )
