"""Draw docs/width-schemes.png: two processes with W bosons near their mass shell, in each width scheme.

Usage: python tools/width_schemes.py [FILE]
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any

import sm
from spinas_mp import Result, evaluate_process, exact, sqrt
from spinas_mp.kinematics.lorentz import out_of_rest_frame
from spinas_mp.kinematics.momentum import Momentum
from spinas_mp.numeric.numbers import Exact
from spinas_mp.output import figure

# Light fermions are massless, so that only the gauge cancellations are at stake.
PARAMETERS: dict[str, Any] = {"wz": "2.44", "ww": "2.05", "wh": "0.0064"}
PARAMETERS |= dict.fromkeys(("me", "mmu", "mu", "md", "mc", "ms"), "0")
PAIR_MASSES = exact(79), exact(83)  # GeV: each within two widths of the W
JET_PT = exact(60)  # GeV
ZERO = exact(0)


def _back_to_back(energy: Exact, masses: Sequence[Exact], direction: Sequence[int]) -> list[Momentum]:
    """Two bodies in their rest frame."""
    first = (energy**2 + masses[0] ** 2 - masses[1] ** 2) / (2 * energy)
    size = sqrt((first**2 - masses[0] ** 2) / sum(x * x for x in direction))
    return [(first, *(size * x for x in direction)), (energy - first, *(-size * x for x in direction))]


def _four_fermions(energy: Exact) -> list[Momentum]:
    """Two pairs of fixed masses, which fly apart at a fixed angle."""
    pairs = _back_to_back(energy, PAIR_MASSES, (6, 2, 3))
    return [
        out_of_rest_frame(fermion, pair, mass)
        for pair, mass, direction in zip(pairs, PAIR_MASSES, ((1, 4, 8), (7, -4, 4)))
        for fermion in _back_to_back(mass, (ZERO, ZERO), direction)
    ]


def pair_production(sqrt_s: Exact) -> list[Momentum]:
    """The momenta of two beams that turn into the two pairs."""
    return [*_back_to_back(sqrt_s, (ZERO, ZERO), (0, 0, 1)), *_four_fermions(sqrt_s)]


def boson_scattering(sqrt_s: Exact) -> list[Momentum]:
    """The same, except that each beam goes on as a jet with half its energy and a fixed pT."""
    energy = sqrt_s / 4
    along = sqrt(energy**2 - JET_PT**2)
    jets = [(energy, JET_PT, ZERO, along), (energy, -JET_PT, ZERO, -along)]
    return [*_back_to_back(sqrt_s, (ZERO, ZERO), (0, 0, 1)), *jets, *_four_fermions(sqrt_s / 2)]


PROCESSES: dict[str, Callable[[Exact], list[Momentum]]] = {
    "e+ e- > mu- vm~ u d~": pair_production,
    "u c > d s e+ ve mu+ vm QCD=0": boson_scattering,
}


def amp2(name: str, scheme: str, energies: Sequence[object], digits: int = 4) -> list[Result]:
    """At each √s, in GeV."""
    process, results = sm.process(name, width_scheme=scheme, **PARAMETERS), []
    for sqrt_s in energies:
        process.set_momenta(*PROCESSES[name](exact(sqrt_s)))
        results.append(evaluate_process(process, None, digits, notes=False).amp2)
    return results


def draw(path: str) -> None:
    """One panel for each process."""
    energies = [x * 10**power for power in range(3, 12) for x in (1, 3)] + [10**12]
    styles = {"complex": ("-", 5, "#a8d8a0"), "timelike": ("--", 1.4, "C0"), "fixed": (":", 1.8, "C3")}
    with figure(path, 7, 3.2) as drawing:
        for panel, name in zip(drawing.subplots(1, len(PROCESSES)), PROCESSES):
            for scheme, (style, width, colour) in styles.items():
                values = [float(x) for x in amp2(name, scheme, energies)]
                panel.loglog(energies, values, style, linewidth=width, color=colour, label=scheme)
            panel.set(title=name.replace(">", "→"), xlabel=r"$\sqrt{s}$ [GeV]", ylabel=r"$|\mathcal{M}|^2$")
            low, high = panel.get_ylim()
            panel.set_ylim(low / 10, high * 10)
            panel.grid(color="0.92")
            panel.legend(frameon=False, title="width scheme")


if __name__ == "__main__":
    draw(sys.argv[1] if len(sys.argv) > 1 else "docs/width-schemes.png")
