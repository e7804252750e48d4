"""Regenerate golden/. With --check, change nothing and compare."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import click

from sm.model import STANDARD_MODEL
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.batch.ordered import ordered_map
from spinas_mp.batch.points import built
from spinas_mp.batch.pool import workers
from spinas_mp.cli.progress import progress
from spinas_mp.kinematics.point import PAPER_COSINES
from spinas_mp.numeric.numbers import Exact, exact
from spinas_mp.tables.amplitudes import Request
from spinas_mp.tables.generate import generate
from spinas_mp.tables.points import Named, angle_points, hard_points, random_points
from spinas_mp.tables.spinors import write_spinor_table

GOLDEN = Path(__file__).resolve().parent.parent / "golden"
DIGITS = 40
FEW_COSINES = PAPER_COSINES[::6]  # all 20 at every point would pass 10 MB
HARD = {
    "exchange-fermions": "u d~ > u d~",
    "exchange-mixed": "e- e+ > w+ w-",
    "exchange-vectors": "z z > w+ w-",
    "emission-photon": "u d~ > w+ a",
    "emission-gluon": "b g > t w-",
    "emission-vectors": "a z > w+ w-",
    "compton-photons": "a a > w+ w-",
    "compton-gluons": "g g > t t~",
    "parke-taylor": "g g > g g",
}


class Table(NamedTuple):
    path: str
    request: Request
    points: list[Named]


def paper_tables() -> Iterator[Table]:
    """One table for each process and set of parameters. The first set has all 20 angles."""
    energies: dict[str, dict[ProcessSpec, list[Exact]]] = {}
    for name, spec, p_in in STANDARD_MODEL.benchmarks():
        energies.setdefault(name, {}).setdefault(spec, []).append(p_in)
    taken: set[str] = set()
    for name, sets in energies.items():
        # Names that differ only in case must not collide where file names ignore case.
        stem = name + "_" * (name.lower() in taken)
        taken.add(name.lower())
        for number, (spec, momenta) in enumerate(sets.items(), 1):
            cosines = PAPER_COSINES if number == 1 else FEW_COSINES
            points = [x for p_in in momenta for x in angle_points(built(spec).setup, p_in, cosines)]
            yield Table(f"paper/{stem}-{number}.json", Request(spec, DIGITS), points)


def other_tables() -> Iterator[Table]:
    ww = ProcessSpec("w+ w- > w+ w-")
    rungs = [x for n in range(2, 20) for x in angle_points(built(ww).setup, exact(10**n), [exact("0.35")])]
    yield Table("ww-ladder.json", Request(ww, DIGITS, by_helicity=True), rungs)
    for name, process in HARD.items():
        spec = ProcessSpec(process)
        yield Table(
            f"hard/{name}.json", Request(spec, DIGITS, by_helicity=True), list(hard_points(built(spec).setup))
        )


def write(folder: Path, table: Table) -> None:
    (folder / table.path).parent.mkdir(exist_ok=True)
    generate(folder / table.path, table.request, table.points)


def regenerate(folder: Path, jobs: int | None) -> None:
    tables = [*other_tables(), *paper_tables()]
    with workers(jobs) as pool, progress("tables", len(tables)) as advance:
        for _ in ordered_map(partial(write, folder), tables, *pool):
            advance()
    setup = built(ProcessSpec("w+ a > w+ a")).setup  # two massive and two massless legs
    points = [*random_points(setup, exact(250), 3, seed=0), *hard_points(setup)]
    write_spinor_table(folder / "spinors.json", points, setup.masses, DIGITS)


def contents(folder: Path) -> dict[Path, bytes]:
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.json")}


@click.command(help="Regenerate golden/.\n\nExample: python tools/regenerate_golden.py --check")
@click.option("--check", is_flag=True, help="Change nothing; fail unless every byte is as committed.")
@click.option("--jobs", type=int, help="The number of worker processes.  [default: all cores]")
def main(check: bool, jobs: int | None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        regenerate(Path(scratch), jobs)
        fresh, committed = contents(Path(scratch)), contents(GOLDEN)
    changed = sorted(path for path in {*fresh, *committed} if fresh.get(path) != committed.get(path))
    for path in changed:
        click.echo(f"{'differs' if check else 'updated'}: {path}")
        if not check and path in fresh:
            (GOLDEN / path).parent.mkdir(parents=True, exist_ok=True)
            (GOLDEN / path).write_bytes(fresh[path])
        elif not check:
            (GOLDEN / path).unlink()
    click.echo(f"{len(fresh)} tables, {sum(map(len, fresh.values())) / 1e6:.1f} MB, {len(changed)} changed")
    sys.exit(check and bool(changed))


if __name__ == "__main__":
    main()
