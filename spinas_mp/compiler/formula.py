"""A formula: named diagrams that add up to an amplitude."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

from ..errors import InputError
from ..notation.expression import Expression, add
from ..notation.printer import Latex, latex_text, text
from ..notation.rewrite import cross
from ..notation.statements import read_diagrams
from ..numeric.backend import Complex
from ..numeric.context import active_backend
from ..spinors.linear import UPPER
from ..spinors.particle import Particle
from .program import Shape, compiled, named_values


class Formula:
    """An amplitude in bracket notation, such as Formula("(<13>[24] + [13]<24>)/s").

    The text may hold `# comments`, definitions `name = …` and diagrams `label: …`, which are added.
    """

    def __init__(self, source: str | Mapping[str, Expression]) -> None:
        self.diagrams = read_diagrams(source) if isinstance(source, str) else dict(source)

    @cached_property
    def total(self) -> Expression:
        return add(*self.diagrams.values())

    def map(self, change: Callable[[Expression], Expression]) -> Formula:
        return Formula({label: change(diagram) for label, diagram in self.diagrams.items()})

    def evaluate(
        self, particles: Sequence[Particle], spins: Sequence[int], /, **parameters: object
    ) -> Complex:
        """The value for these doubled spins, in the paper's labels. Legs count from 1.

        A massive leg is symmetrised over its spinors. A particle may have negative energy.
        """
        if len(spins) != len(particles):
            raise InputError(f"{len(particles)} particles need as many spins, not {len(spins)}")
        masses, states = [p.mass for p in particles], [p.state() for p in particles]
        outgoing = [leg for leg, state in enumerate(states, 1) if state.momentum[0] < 0]
        values = named_values(masses, parameters)
        shape = Shape.of(masses, [None if mass else abs(spin) for mass, spin in zip(masses, spins)], values)
        program = compiled(cross(self.total, outgoing) if outgoing else self.total, shape)
        if any(colour for colour, _ in program.columns):
            raise InputError("a formula with colour has no single value; evaluate it as a process")
        for leg, (mass, spin) in enumerate(zip(masses, spins)):
            labels = sorted({labels[leg] for _, labels in program.columns})
            if mass and labels and spin not in labels:
                raise InputError(
                    f"the formula has {labels[-1]} spinor(s) of leg {leg + 1}: its spin cannot be {spin}"
                )
        entries = [
            -x if state.momentum[0] < 0 else x
            for state in states
            for spin in (-1, 1)
            for x in state.spinor(True, False, spin, UPPER)
        ]
        results = dict(zip(program.columns, program.values.bind(values)(*entries)))
        return results.get(("", tuple(spins)), active_backend().i * active_backend().zero)

    def __str__(self) -> str:
        if list(self.diagrams) in ([], [""]):
            return text(self.total)
        return "\n".join(f"{label or 'rest'}: {text(diagram)}" for label, diagram in self.diagrams.items())

    def __repr__(self) -> str:
        return f"Formula({str(self)!r})"

    def latex(self, massive: Collection[int] = ()) -> str:
        """For math mode. The massive legs are set in bold."""
        typeset = Latex(massive)
        if list(self.diagrams) in ([], [""]):
            return typeset(self.total)
        rows = [
            rf"{latex_text(label)}:\quad & {typeset(diagram)}" for label, diagram in self.diagrams.items()
        ]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"
