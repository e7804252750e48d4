"""A formula: named diagrams that add up to an amplitude."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

from ..errors import InputError
from ..notation.expression import Expression, add
from ..notation.names import resolved
from ..notation.printer import Latex, latex_text, text
from ..notation.rewrite import MANDELSTAM, cross, substitute
from ..notation.statements import read_diagrams
from ..numeric.backend import Complex
from ..numeric.branches import tolerance
from ..numeric.context import active_backend
from ..spinors.particle import Particle
from ..spinors.state import State
from .program import Shape, compiled, named_values

_CONTINUED = " \\\\\n& \\quad "  # between the lines of one diagram, in LaTeX


class Formula:
    """An amplitude in bracket notation, such as Formula("(<13>[24] + [13]<24>)/s").

    The text may hold `# comments`, definitions `name = …` and diagrams `label: …`, which are added.
    """

    def __init__(self, source: str | Mapping[str, Expression]) -> None:
        self.diagrams = read_diagrams(source) if isinstance(source, str) else dict(source)

    @cached_property
    def total(self) -> Expression:
        """The sum of the diagrams."""
        return add(*self.diagrams.values())

    def map(self, change: Callable[[Expression], Expression]) -> Formula:
        """The formula with each diagram changed."""
        return Formula({label: change(diagram) for label, diagram in self.diagrams.items()})

    def evaluate(
        self, particles: Sequence[Particle], spins: Sequence[int], /, **parameters: object
    ) -> Complex:
        """The value for these doubled spins, in the paper's labels. Legs count from 1.

        A massive leg is symmetrised over its spinors. A particle may have negative energy, or a complex
        momentum and mass. If the momenta add up to zero, t is (p1 + p3)² and u is (p1 + p4)².
        """
        if len(spins) != len(particles):
            raise InputError(f"{len(particles)} particles need as many spins, not {len(spins)}")
        masses, states = [p.mass for p in particles], [p.state() for p in particles]
        real, values = all(state.is_real for state in states), named_values(masses, parameters)
        massless_spins = [None if mass else abs(spin) for mass, spin in zip(masses, spins)]
        expression, entries = _read_at(self.total, states, real, values)
        program = compiled(expression, Shape.of(masses, massless_spins, values, real))
        if any(colour for colour, _ in program.columns):
            raise InputError("a formula with colour has no single value; evaluate it as a process")
        for leg, (mass, spin) in enumerate(zip(masses, spins)):
            labels = sorted({labels[leg] for _, labels in program.columns})
            if mass and labels and spin not in labels:
                raise InputError(
                    f"the formula has {labels[-1]} spinor(s) of leg {leg + 1}: its spin cannot be {spin}"
                )
        if not real:  # such points are often made to lie on a pole, which only the sizes tell from noise
            program.sizes.bind(values)(*entries)
        results = dict(zip(program.columns, program.values.bind(values)(*entries)))
        return results.get(("", tuple(spins)), active_backend().i * active_backend().zero)

    def __str__(self) -> str:
        if list(self.diagrams) in ([], [""]):
            return text(self.total)
        return "\n".join(f"{label or 'rest'}: {text(diagram)}" for label, diagram in self.diagrams.items())

    def __repr__(self) -> str:
        return f"Formula({str(self)!r})"

    def latex(self, massive: Collection[int] = ()) -> str:
        """For math mode with amsmath. The massive legs are set in bold, and long lines are broken."""
        typeset = Latex(massive)
        if list(self.diagrams) in ([], [""]):
            lines = typeset.lines(self.total)
            if len(lines) == 1:
                return lines[0]
            rows = [f"& {_CONTINUED.join(lines)}"]
        else:
            rows = [
                rf"{latex_text(label)}:\quad & {_CONTINUED.join(typeset.lines(diagram))}"
                for label, diagram in self.diagrams.items()
            ]
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex()}$"


def _read_at(
    expression: Expression, states: Sequence[State], real: bool, named: Collection[str]
) -> tuple[Expression, list[Complex]]:
    """The expression in the momenta that the compiled code sees, and that code's inputs."""
    outgoing = [leg for leg, state in enumerate(states, 1) if real and state.momentum[0] < 0]
    all_incoming = bool(outgoing or not real) and _add_up_to_zero(states)
    expression = resolved(expression, named, len(states) if all_incoming else 2)
    if all_incoming and len(states) >= 4:
        crossed = {name: cross(x, (3, 4)) for name, x in MANDELSTAM.items() if name not in named}
        expression = substitute(expression, crossed)
    if not real:
        return expression, [x for state in states for entries in state.spinors for x in entries]
    legs = [state.spinors.reversed() if n in outgoing else state.spinors for n, state in enumerate(states, 1)]
    return cross(expression, outgoing) if outgoing else expression, [x for leg in legs for x in leg.angles]


def _add_up_to_zero(states: Sequence[State]) -> bool:
    """Whether all legs come in. Otherwise the sum is of the order of the momenta, so noise cannot decide."""
    components = list(zip(*(state.momentum for state in states)))
    miss, size = sum(abs(sum(x)) for x in components), sum(abs(k) for x in components for k in x)
    return not miss > tolerance() * size
