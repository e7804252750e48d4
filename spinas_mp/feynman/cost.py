"""What one point will cost, judged from the diagrams before any colour algebra or arithmetic."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from .diagrams import Branch, Diagrams
from .expansion import COMPONENTS
from .structure import Structure
from .theory import Term

MAX_LEGS = 8
MAX_MULTIPLICATIONS = 200_000_000
MAX_MEGABYTES = 2_000

# Measured with gmpy2 at 50 digits; docs/benchmark.md compares the estimates with the times.
_PER_COMPONENT = 1.5  # multiplications, for each component that enters or leaves a vertex
_PER_STORED = 3  # for a number that is kept, and then propagated or sorted by colour
_PER_COLOUR_PAIR = 0.05  # in the colour sum, for one helicity and two structures
_BYTES_PER_NUMBER = 200


class Cost(NamedTuple):
    """Of one point at 50 digits. Time is in gmpy2's complex multiplications, of about 0.2 µs."""

    multiplications: int
    megabytes: int


def _colour_structures(colours: Sequence[int]) -> int:
    """About how many independent tensors a tree has with these representations."""
    gluons, lines = colours.count(8), (sum(abs(x) // 3 for x in colours if x != 8) + 1) // 2
    return lines * math.factorial(gluons + lines - 1) if lines else math.factorial(max(gluons - 2, 0))


def estimate(diagrams: Diagrams, states: Sequence[int]) -> Cost:
    """`states` has the number of helicities of each leg."""

    def waves(branch: Branch) -> float:
        fields = [diagrams.external[leg].field for leg in branch.legs]
        # A massless line keeps its chirality, which ties the helicities at its two ends.
        tied = sum(x.spin == 1 and not x.mass and states[n - 1] > 1 for n, x in zip(branch.legs, fields)) // 2
        helicities = math.prod(states[leg - 1] for leg in branch.legs) / 2.0**tied
        return helicities * _colour_structures([x.colour for x in (*fields, branch.field)])

    def components(branch: Branch) -> int:
        return COMPONENTS[branch.field.spin] * (2 if branch.field.spin == 1 and branch.field.mass else 1)

    counts = {branch: waves(branch) for branch in (*diagrams.external.values(), *diagrams.joints)}
    passes = {vertex: _passes(terms) for vertex, terms in diagrams.terms.items()}
    stored = sum(count * components(branch) for branch, count in counts.items())
    work = stored * _PER_STORED
    for branch, joints in diagrams.joints.items():
        for vertex, inputs, _ in joints:
            each = _PER_COMPONENT * passes[vertex] * sum(map(components, (branch, *inputs)))
            work += math.prod(counts[x] for x in inputs) * each
    for line, top, _ in diagrams.cuts:
        stored += counts[line] * counts[top]
        work += counts[line] * counts[top] * (components(line) * _PER_COMPONENT + _PER_STORED)
    colours = [x.field.colour for x in diagrams.external.values()]
    rows = _colour_structures(colours) * len({cut.powers for cut in diagrams.cuts})
    # Gluons alone have a trace for every order, and each is a sum of many commutators.
    traces = rows * (colours.count(8) - 1) if set(colours) - {1} == {8} else 0
    stored += (2 * rows + traces) * math.prod(states)
    work += math.prod(states) * (rows * rows * _PER_COLOUR_PAIR + (rows + traces) * 3 * _PER_STORED)
    return Cost(round(work), math.ceil(stored * _BYTES_PER_NUMBER / 1e6))


def _passes(terms: Sequence[Term]) -> float:
    """One for each colour structure. Lorentz products share much of their work."""
    products: Counter[Structure] = Counter()
    for colour, lorentz, _ in terms:
        products[colour] += len(lorentz.products)
    return sum(map(math.sqrt, products.values()))


def check_legs(legs: int) -> None:
    """Refuse more than MAX_LEGS, for which even the list of diagrams takes too long."""
    if legs > MAX_LEGS:
        raise InputError(f"the process has {legs} legs, and the limit is {MAX_LEGS}")


def check_cost(cost: Cost, name: str) -> None:
    """Refuse a process that is past the bounds."""
    if cost.multiplications > MAX_MULTIPLICATIONS or cost.megabytes > MAX_MEGABYTES:
        raise InputError(
            f"one point of {name} would take an estimated {cost.multiplications / 1e6:.0f} million "
            f"multiplications and {cost.megabytes} MB, and the limits are {MAX_MULTIPLICATIONS // 10**6} "
            f"million and {MAX_MEGABYTES} MB; limit its coupling orders, polarise some legs, or set light "
            "masses to 0"
        )
