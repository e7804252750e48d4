"""The speed and memory targets. Times are ratios within this run; docs/benchmark.md gives the method."""

from __future__ import annotations

import importlib.util
import json
import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import click
from timing import (
    REPEATS,
    Figure,
    adaptive,
    command,
    fixed_precision,
    general_points,
    multiplication,
    ratio,
    seconds_each,
)

import sm
from spinas_mp import (
    ANGLE,
    FormulaProcess,
    Particle,
    SProduct,
    precision,
)
from spinas_mp.feynman.process import TheoryProcess
from spinas_mp.kinematics.sampling import random_point

TARGETS = {
    "w+ w+ > w+ w+": 4500,
    "z z > w+ w-": 4500,
    "z z > z z": 3000,
    "e- e+ > w+ w-": 3000,
    "a a > w+ w-": 2500,
    "e- e+ > mu- mu+": 1500,
    "g g > u u~": 1500,
}
# Half of MadGraph's time in quad precision; the electroweak process, level with it.
MANY_LEGS = {
    "e+ e- > w+ w- z": 10_000,
    "u u~ > w+ w- g g QED<=2": 19_000,
    "g g > t t~ g g QED=0": 100_000,
    "g g > g g g g": 525_000,
    "e+ e- > mu+ mu- u u~ d d~ QCD=0": 190_000,
    "g g > t t~ g g g QED=0": 2_000_000,
}
EIGHT_LEGS = {
    "e+ e- > mu+ mu- u u~ d d~ QCD=0": "fixed",
    "g g > b b~ e+ ve mu- vm~ QED<=4": "fixed",
    "u u > d d e+ ve mu+ vm QCD=0": "fixed",
    "e+ e- > b b~ mu+ vm mu- vm~ QED<=6": "complex",
}
# The default parameters of MadGraph 3.5.7's Standard Model.
MADGRAPH: dict[str, Any] = {
    **{"aewm1": "132.507", "gf": "1.16639e-5", "alphas": "0.118", "mz": "91.188", "mh": "125"},
    **{"mt": "173", "mb": "4.7", "mtau": "1.777", **dict.fromkeys(("me", "mmu", "mu", "md", "mc", "ms"), 0)},
    **{"wt": "1.4915", "wz": "2.441404", "ww": "2.0476", "wh": "0.006382339"},
}
PARKE_TAYLOR = "4 sqrt(2) gs^3 Tr(1,2,3,4,5) <12>^4/(<12><23><34><45><51>)"
POINT = ("--p-in", "1000", "--cos", "0.35")
WW = "w+ w- > w+ w-"

_LIPS = """
import json, sys, timeit, lips, mpmath, numpy
mpmath.mp.dps = 300
points = [[[mpmath.mpf(x) for x in p] for p in point] for point in json.load(sys.stdin)]
def run():
    for momenta in points:
        legs = lips.Particles([lips.Particle(numpy.array(p)) for p in momenta], fix_mom_cons=False)
        legs("⟨1|2⟩"), legs("⟨1|3|2]")
print(min(timeit.repeat(run, number=1, repeat=15)) / len(points))
"""


def speed() -> Iterator[Figure]:
    """One point of 2→2 processes, by their formulas."""
    for name, target in TARGETS.items():
        process = sm.process(name)
        assert isinstance(process, FormulaProcess)
        fast, counts = fixed_precision(process, 50, "gmpy2", 40), process.operations
        detail = f"{sum(counts.values())} operations, {counts['complex multiplications']} complex products"
        yield Figure(f"{name}, in multiplications", ratio(fast, multiplication), target, detail=detail)
        yield Figure("  mpmath over gmpy2", ratio(fixed_precision(process, 50, "mpmath", 5), fast), 20)


def growth() -> Iterator[Figure]:
    """How the cost rises with the digits."""
    process = sm.process(WW)
    units = {
        n: ratio(fixed_precision(process, n, "gmpy2", 5), partial(multiplication, n)) for n in (50, 500, 5000)
    }
    for low, high in ((50, 500), (500, 5000)):
        yield Figure(
            f"growth from {low} to {high} digits, over a multiplication's", units[high] / units[low], 1
        )


def right_digits() -> Iterator[Figure]:
    """What right digits cost beyond a fixed precision."""
    for name, digits in ((WW, 30), (WW, 1000), ("e- e+ > mu- mu+", 30)):
        process = sm.process(name)
        cost = ratio(
            adaptive(process, digits, 10), fixed_precision(process, digits, "gmpy2", 10, recipes=True)
        )
        yield Figure(f"{name}, {digits} right digits, in fixed evaluations", cost, 3)
    cost = ratio(adaptive(sm.process("g g > t t~ g g"), 30, 2), multiplication, 3)
    yield Figure("g g > t t~ g g, 30 right digits, in million multiplications", cost / 1e6, 30)


def cold() -> Iterator[Figure]:
    """One whole command."""
    seconds, megabytes = min(
        command("eval", WW, "--p-in", "250", "--cos", "0.35", "--digits", "50") for _ in range(3)
    )
    yield Figure("a cold eval, in seconds", seconds, 1)
    yield Figure("a cold eval, in MB", megabytes, 100)


def many_legs() -> Iterator[Figure]:
    """One point of five to eight legs, by Feynman rules."""
    for name, target in MANY_LEGS.items():
        process = sm.process(name, width_scheme="fixed", **MADGRAPH)
        assert isinstance(process, TheoryProcess)
        cost = ratio(fixed_precision(process, 50, "gmpy2", 2), multiplication)
        yield Figure(
            f"{name}, in multiplications", cost, target, detail=f"{process.cost.multiplications} planned"
        )
    settings = [f"--set={name}={value}" for name, value in MADGRAPH.items()]
    for name, scheme in EIGHT_LEGS.items():
        seconds, megabytes = command("eval", name, *POINT, *settings, "--width-scheme", scheme)
        yield Figure(f"{name}, in MB", megabytes, 1000, detail=f"{seconds:.1f} s for 30 right digits")


def _seconds(*arguments: str) -> float:
    return command(*arguments)[0]


def _millions(*arguments: str) -> float:
    return ratio(partial(_seconds, *arguments), multiplication, 2) / 1e6


def recursion() -> Iterator[Figure]:
    """On-shell recursion, and checks of five and six legs. Each includes the building of its processes."""
    five, six = "e- e+ > w+ w- z", "e- e+ > w+ w- z h"
    cost = _millions("eval", five, *POINT, "--method", "recursion", "--digits", "30")
    yield Figure(f"{five} by recursion, in million multiplications", cost, 100)
    yield Figure(f"validate {six}, in million multiplications", _millions("validate", six, "-j", "1"), 600)
    with tempfile.TemporaryDirectory() as scratch:
        formula = Path(scratch, "parke-taylor.txt")
        formula.write_text(PARKE_TAYLOR)
        cost = _millions("validate", "g g > g g g", "--formula", str(formula), "--partial", "--all-incoming")
    yield Figure("validate --partial of five gluons, in million multiplications", cost, 50)


def models() -> Iterator[Figure]:
    """A cold start of the large UFO models that are at hand."""
    mssm, others = importlib.util.find_spec("ufo_mssm"), os.environ.get("SPINAS_MP_UFO_MODELS")
    cases = []
    if mssm is not None and mssm.origin is not None:
        cases.append(("MSSM", ["g g > go go", "--model", str(Path(mssm.origin).parent)]))
    if others is not None:
        folder = Path(others, "SMEFTsim_U35_MwScheme_UFO")
        cases.append(("SMEFTsim", ["u u~ > t t~ NP<=1", "--model", str(folder), "--restrict", "massless"]))
    for name, arguments in cases:
        theirs = partial(_seconds, "eval", *arguments, *POINT)
        cost = ratio(theirs, partial(_seconds, "eval", "u u~ > t t~", *POINT), 3)
        yield Figure(f"a cold eval in {name}, over the built-in model's", cost, 10)


def batch() -> Iterator[Figure]:
    """Work on two cores."""

    def run(jobs: str) -> float:
        angles = (f"--cos={n}/100" for n in range(-75, 75))
        return command("eval", "g g > t t~ g g", "--p-in", "500", *angles, "--jobs", jobs)[0]

    yield Figure("two workers over one", ratio(partial(run, "1"), partial(run, "2"), 3), 1.7, at_least=True)
    yield Figure(
        "validate --digits 50 on two cores, in seconds",
        command("validate", "--digits", "50", "--jobs", "2")[0],
        120,
    )


def memory() -> Iterator[Figure]:
    """Memory must not grow with the length of an event file."""
    process, peaks, rng = sm.process("g g > g g"), [], Random(1)
    with tempfile.TemporaryDirectory() as scratch, precision(20, backend="gmpy2"):
        for count in (1_000, 100_000):
            with open(f"{scratch}/events.lhe", "w") as file:
                for _ in range(count):
                    momenta = random_point(500, 2, rng).momenta(process.setup.masses)
                    rows = (
                        f"21 {s} 0 0 0 0 {p[1]:.10e} {p[2]:.10e} {p[3]:.10e} {p[0]:.10e} 0 0 9"
                        for s, p in zip((-1, -1, 1, 1), momenta)
                    )
                    file.write("\n".join(["<event>", "4 1 1 1 1 1", *rows, "</event>\n"]))
            peaks.append(command("eval", "--events", file.name, "--json", "--jobs", "2")[1])
    yield Figure(
        "memory for 100,000 events over 1,000", peaks[1] / peaks[0], 1.2, detail=f"{peaks[1]:.0f} MB"
    )


def lips() -> Iterator[Figure]:
    """lips needs an older mpmath, so it gets an environment of its own."""

    def ours(momenta: Sequence[Any]) -> None:
        legs = [Particle(0) for _ in momenta]
        for particle, momentum in zip(legs, momenta):
            particle.set_momentum(momentum)
        SProduct(ANGLE, legs[0], legs[1]).v()
        SProduct(ANGLE, legs[0], legs[2], legs[1]).v()

    with tempfile.TemporaryDirectory() as scratch, precision(300, backend="gmpy2"):
        venv.create(scratch, with_pip=True)
        python = str(Path(scratch, "bin", "python"))
        subprocess.run([python, "-m", "pip", "install", "-q", "lips", "packaging", "gmpy2"], check=True)
        points = [point.momenta([0] * 4) for point in general_points(sm.process("g g > g g"), 50)]
        text = json.dumps([[[str(x) for x in p] for p in point] for point in points])
        theirs = subprocess.run(
            [python, "-c", _LIPS], input=text, text=True, stdout=subprocess.PIPE, check=True
        )
        yield Figure(
            "a point, a bracket and a chain: lips over ours",
            float(theirs.stdout) / min(seconds_each(ours, points) for _ in range(REPEATS)),
            3,
            True,
        )


PARTS = {
    part.__name__.replace("_", "-"): part
    for part in (speed, growth, right_digits, cold, many_legs, recursion, models, batch, lips, memory)
}


@click.command(
    help="Measure the targets, or some PARTS of them.\n\nExample: python tools/benchmark.py speed cold"
)
@click.argument("parts", nargs=-1, type=click.Choice(list(PARTS)))
def main(parts: tuple[str, ...]) -> None:
    """Print each figure beside its target, and fail if one is missed."""
    click.echo(
        "one complex multiplication at 169 bits: "
        f"{min(multiplication() for _ in range(REPEATS)) * 1e9:.0f} ns"
    )
    missed = False
    for figure in (figure for part in parts or PARTS for figure in PARTS[part]()):
        value = f"{figure.value:.0f}" if figure.value >= 100 else f"{figure.value:.2f}"
        verdict = "met" if figure.met else "MISSED"
        target = f"{'>=' if figure.at_least else '<='} {figure.limit:g}"
        click.echo(f"{figure.what:62} {value:>6} {target:8} {verdict:6} {figure.detail}".rstrip())
        missed |= not figure.met
    sys.exit(missed)


if __name__ == "__main__":
    main()
