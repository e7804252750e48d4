"""Which helicity amplitudes grow with energy, and with what power."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..accuracy.functions import rounded_texts
from ..accuracy.processes import evaluate_process
from ..accuracy.result import log10
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup, helicity_text
from ..kinematics.point import Point
from ..numeric.decimals import read_rational
from ..numeric.numbers import Exact, exact, sqrt

_FAR_ENERGY = exact("1e19")  # GeV
_FAR_ABOVE = 10**8  # so far above every mass that one power is left, to all the digits shown
_DIGITS = 12  # of each square, of which the coefficient shows 3
_MOST_LINES = 12


class Growth(NamedTuple):
    """|M| tends to coefficient × (p_in/GeV)^power, where |M|² is the square of one helicity."""

    helicities: tuple[int, ...]
    power: float
    coefficient: str


def natural_power(setup: Setup) -> int:
    """The power of the energy that an amplitude has from its dimension alone. More breaks unitarity."""
    return 4 - len(setup.legs)


def growing(
    process: ModelProcess, point_at: Callable[[Exact], Point], helicities: Mapping[int, int] | None = None
) -> list[Growth]:
    """The helicities that grow faster than `natural_power` far above all masses, the fastest first."""
    setup = process.setup
    masses = (*setup.masses, *(abs(line.mass) for line in setup.internal))
    energy = _FAR_ENERGY
    while energy < max(masses) * _FAR_ABOVE:
        energy *= 10
    low, high = (
        evaluate_process(process, point_at(x), _DIGITS, helicities=helicities, by_helicity=True, notes=False)
        for x in (energy, 10 * energy)
    )
    found = []
    for label, square in high.squares.items():
        before, after = (abs(read_rational(str(x))) for x in (low.squares[label], square))
        twice = round(log10(after / before)) if before and after else None
        if twice is not None and twice > 2 * natural_power(setup):
            found.append((twice, sqrt(exact(after) / (10 * energy) ** twice), label))
    found.sort(key=lambda x: (-x[0], -x[1]))
    texts = rounded_texts([coefficient for _, coefficient, _ in found], 3) if found else []
    return [Growth(label, twice / 2, text) for (twice, _, label), text in zip(found, texts)]


def growth_text(setup: Setup, found: Sequence[Growth]) -> str:
    """For people: a line for each helicity, or one that says that there is none."""
    limit = natural_power(setup)
    grows = "with energy" if not limit else f"faster than the E^{limit} of its dimension"
    if not found:
        return f"no helicity amplitude grows {grows}"
    powers = sorted({x.power for x in found}, reverse=True)
    lines = [f"|M| grows {grows} for these doubled helicities (E is p_in in GeV, far above all masses):"]
    for power in powers:
        alike = [x for x in found if x.power == power]
        shown = alike[: max(1, _MOST_LINES // len(powers))]
        lines += [f"  {helicity_text(x.helicities)}   {x.coefficient} E^{power:g}" for x in shown]
        if len(alike) > len(shown):
            lines.append(f"  and {len(alike) - len(shown)} more as E^{power:g}; --json lists them all")
    return "\n".join(lines)
