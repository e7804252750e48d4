"""The three-point amplitudes from which a process is built."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..amplitudes.spec import ProcessSpec
from ..compiler.formula import Formula
from ..errors import NoProcessError
from ..notation.expression import Chain, add, leaves
from ..notation.rewrite import tidy
from .plan import Plan, Planner
from .theory import REFERENCE_LEG, Field, theory_of


class Vertex(NamedTuple):
    """The amplitude of three incoming legs."""

    legs: tuple[Field, ...]
    formula: Formula

    @property
    def remarks(self) -> list[str]:
        """What a reader needs beside the formula."""
        remarks = [
            f"{' '.join(x.name for x in self.legs)}: the three-point amplitude, with all legs coming in"
        ]
        if not any(x.mass for x in self.legs):
            remarks.append("where angle brackets vanish only the square terms count, and the other way round")
        ends = ((x.left, x.right) for x in leaves(self.formula.total) if isinstance(x, Chain))
        if any(REFERENCE_LEG in pair for pair in ends):
            remarks.append(f"leg {REFERENCE_LEG} is any massless reference momentum")
        return remarks


def vertices(spec: ProcessSpec) -> list[Vertex]:
    """Of a process with three legs, its own. Of a larger one, each that some tree of it has."""
    theory = theory_of(spec)
    plan = Planner(theory).whole()
    if not plan.orders:
        raise NoProcessError(f"{spec.process} has no tree diagram, and so no three-point amplitude")
    found = [theory.legs] if len(theory.legs) == 3 else dict.fromkeys(map(_as_printed, _triples(plan, set())))
    return [Vertex(legs, Formula({"": tidy(add(*theory.formulas(legs).values()))})) for legs in found]


def _triples(plan: Plan, seen: set[Plan]) -> Iterator[tuple[Field, ...]]:
    if len(plan.fields) == 3:
        yield plan.fields
    elif plan not in seen:
        seen.add(plan)
        for cut in plan.cuts:
            yield from _triples(cut.left.plan, seen)
            yield from _triples(cut.right.plan, seen)


def _as_printed(legs: tuple[Field, ...]) -> tuple[Field, ...]:
    """Fermions first, and photons and gluons last."""
    return tuple(sorted(legs, key=lambda x: (x.spin != 1, x.spin == 2 and not x.mass, -x.spin, x.name)))
