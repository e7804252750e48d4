"""Which helicity amplitudes grow with energy, and with what power."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ..accuracy.functions import rounded_texts
from ..accuracy.processes import evaluate_process
from ..accuracy.result import log10
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup, helicity_text
from ..kinematics.point import Point
from ..numeric.decimals import read_rational
from ..numeric.numbers import Exact, exact, sqrt
from .scan import is_interference

_FAR_ENERGY = exact("1e19")  # GeV
_FAR_ABOVE = 10**8  # so far above every mass that one power is left, to all the digits shown
_DIGITS, _SHOWN_DIGITS = 12, 3  # of each square, and of each coefficient
_MOST_LINES = 12


class LeadingTerm(NamedTuple):
    """coefficient × (p_in/GeV)^power: what |M| of one helicity tends to, or an interference itself."""

    helicities: tuple[int, ...]
    power: float
    coefficient: str


class Growth(NamedTuple):
    """The helicities that grow faster than their dimension allows, the fastest first."""

    terms: list[LeadingTerm]
    notes: tuple[str, ...]  # if the widths are to blame


def growth(
    process: ModelProcess, point_at: Callable[[Exact], Point], helicities: Mapping[int, int] | None = None
) -> Growth:
    """From two energies far above all masses. `point_at` gives the point at a p_in."""
    setup, energy = process.setup, _FAR_ENERGY
    while energy < max(*setup.masses, *(abs(line.mass) for line in setup.internal)) * _FAR_ABOVE:
        energy *= 10
    low, high = (
        evaluate_process(process, point_at(x), _DIGITS, helicities=helicities, by_helicity=True, notes=False)
        for x in (energy, 10 * energy)
    )
    found: list[tuple[float, Exact, tuple[int, ...]]] = []
    for label, square in high.squares.items():
        before, after = (read_rational(str(x)) for x in (low.squares[label], square))
        if before and after and (power := round(log10(abs(after / before)))) > _dimension(setup):
            found.append((power, exact(after) / (10 * energy) ** power, label))
    if not found:
        return Growth([], ())
    found.sort(key=lambda x: (-x[0], -abs(x[1])))
    if not is_interference(setup):
        found = [(power / 2, sqrt(coefficient), label) for power, coefficient, label in found]
    texts = rounded_texts([coefficient for _, coefficient, _ in found], _SHOWN_DIGITS)
    notes = evaluate_process(process, point_at(energy), _DIGITS, helicities=helicities).notes
    return Growth(
        [LeadingTerm(label, power, text) for (power, _, label), text in zip(found, texts)],
        tuple(f"at p_in = {energy}, {note}" for note in notes[len(setup.notes) :]),
    )


def _dimension(setup: Setup) -> int:
    """The power of the energy that a square has from its dimension alone. More breaks unitarity."""
    return 2 * (4 - len(setup.legs))


def growth_text(setup: Setup, found: Growth) -> str:
    """For people: a line for each helicity, or one that says that there is none."""
    mixed = is_interference(setup)
    what, limit = ("the interference", _dimension(setup)) if mixed else ("|M|", _dimension(setup) // 2)
    grows = f"grows faster than the E^{limit} of its dimension" if limit else "grows with energy"
    if not found.terms:
        return f"no helicity's interference {grows}" if mixed else f"no helicity amplitude {grows}"
    powers = sorted({x.power for x in found.terms}, reverse=True)
    lines = [f"{what} {grows} for these doubled helicities (E is p_in in GeV, far above all masses):"]
    for power in powers:
        alike = [x for x in found.terms if x.power == power]
        shown = alike[: max(1, _MOST_LINES // len(powers))]
        lines += [f"  {helicity_text(x.helicities)}  {x.coefficient:>9} E^{power:g}" for x in shown]
        if len(alike) > len(shown):
            lines.append(f"  and {len(alike) - len(shown)} more as E^{power:g}; --json lists them all")
    return "\n".join(lines)
