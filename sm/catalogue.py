"""The 2→2 processes: all that exist, the paper's names for some, and its benchmark points."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from spinas_mp.amplitudes.model import Benchmark, Listing
from spinas_mp.amplitudes.spec import ProcessSpec, exact_values
from spinas_mp.errors import InputError
from spinas_mp.numeric.numbers import exact

from .constructive import FAMILIES, all_diagrams
from .particles import PARTICLES, Species
from .reaction import Reaction

_SECOND_NAMES = {"ueue": "ueeu"}  # the paper's label differs from the order of its legs


@cache
def _paper() -> dict[str, tuple[str, tuple[str, ...] | None, list[str]]]:
    """For each name: the process, its exchanges, and a line of text for each benchmark point."""
    named: dict[str, tuple[str, tuple[str, ...] | None, list[str]]] = {}
    points: list[str] = []
    for line in (files(__package__) / "benchmarks.txt").read_text("utf-8").splitlines():
        if line.startswith(" "):
            points.append(line)
        elif not line.startswith("#"):
            name, process, *exchange = line.split(": ")
            points = []
            named[name] = process, tuple(exchange) or None, points
    return named


def paper_names() -> list[str]:
    """Every name that the paper gives a process."""
    return [*_paper(), *_SECOND_NAMES]


def paper_process(name: str) -> tuple[str, tuple[str, ...] | None]:
    """The process with this name, and its exchanges if the paper limits them."""
    return _paper()[_SECOND_NAMES.get(name, name)][:2]


def benchmarks() -> Iterator[Benchmark]:
    """The parameters and energies at which the paper tests its processes."""
    for name, (process, exchange, points) in _paper().items():
        for p_in, *settings in map(str.split, points):
            parameters = exact_values((x.partition("=")[0], x.partition("=")[2]) for x in settings)
            yield Benchmark(name, ProcessSpec(process, parameters=parameters, exchange=exchange), exact(p_in))


@cache
def _exists(crossed: tuple[Species, ...]) -> bool:
    a, b, c, d = crossed
    try:
        return any(all_diagrams(Reaction(ProcessSpec(f"{a} {b} > {c.anti} {d.anti}"))))
    except InputError:
        return False


def processes() -> Iterator[Listing]:
    """With a unit CKM matrix, and one order for each pair: the paper's, where it has the process."""
    named = {
        Listing(process).particles: (process, name)
        for name, (process, exchange, _) in _paper().items()
        if not exchange
    }
    species = sorted(PARTICLES.values(), key=lambda p: (not p.is_fermion, abs(p.pdg), p.pdg < 0))
    by_charges: dict[tuple[object, ...], list[tuple[Species, Species]]] = {}
    for a, b in itertools.combinations_with_replacement(species, 2):
        numbers = [
            sum(p.pdg // abs(p.pdg) for p in (a, b) if p.is_fermion and (p.colours, p.generation) == family)
            for family in itertools.product((1, 3), range(3))
        ]
        by_charges.setdefault((a.charge + b.charge, *numbers), []).append((a, b))
    for pairs in by_charges.values():
        for (a, b), (c, d) in itertools.product(pairs, repeat=2):
            if _exists(tuple(sorted((a, b, c.anti, d.anti), key=lambda p: p.pdg))):
                text = f"{a} {b} > {c} {d}"
                process, alias = named.get(Listing(text).particles, (text, ""))
                yield Listing(process, FAMILIES[sum(p.is_massless_vector for p in (a, b, c, d))][0], alias)
