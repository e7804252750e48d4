"""spinas-mp validate"""

from __future__ import annotations

import shlex
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import click

from ..amplitudes.model import load_model, other_methods
from ..amplitudes.process import Process
from ..amplitudes.spec import ProcessSpec
from ..batch.ordered import ordered_map
from ..batch.pool import workers
from ..batch.records import set_flags
from ..checks.agreement import check_points, open_energy, source_of, worst_by_helicity
from ..checks.check import Report, check_amplitude
from ..compiler.formula import Formula
from ..errors import InputError
from ..notation.statements import MAX_CHARACTERS
from ..numeric.numbers import Exact
from ..readers.text import whole
from . import options, user_code
from .progress import progress, remark


class _Case(NamedTuple):
    name: str
    spec: ProcessSpec
    p_in: Exact | None


def _compare(digits: int, angles: int, seed: int, backend: str, case: _Case) -> Report:
    process = case.spec.build()
    others = other_methods(process)
    if not others:
        raise InputError(
            f"only the method {process.setup.method} computes {process.name}, so there is nothing to compare"
        )
    setup = process.setup
    points = check_points(setup, open_energy(setup) if case.p_in is None else case.p_in, angles, seed)
    found = worst_by_helicity(source_of(process), source_of(others[0]), points, digits, backend)
    return Report(process.name, digits, dict(zip(setup.helicities, found)), setup.notes)


def _cases(processes: tuple[str, ...], everything: bool, given: options.Options) -> list[_Case]:
    model, template = load_model(given["model"]), options.spec_from("", given)
    if everything and processes:
        raise InputError("give either --all or some processes")
    if everything:
        return [
            _Case(x.process, replace(template, process=x.process), given["p_in"]) for x in model.processes()
        ]
    benchmarks = [
        _Case(
            x.name,
            replace(
                template,
                process=x.spec.process,
                parameters=x.spec.with_parameters(dict(template.parameters)).parameters,
                exchange=template.exchange or x.spec.exchange,
            ),
            x.p_in if given["p_in"] is None else given["p_in"],
        )
        for x in model.benchmarks()
    ]
    cases = [] if processes else benchmarks
    for name in processes:
        spec = replace(template, process=name)
        if given["p_in"] is not None:
            options.check_energy(spec.build().setup, True)
        own = (
            []
            if template != ProcessSpec("", template.model) or given["p_in"] is not None
            else [x for x in benchmarks if x.name == name]
        )
        cases += own or [_Case(name, spec, given["p_in"])]
    if not cases:
        raise InputError("the model has no benchmark points; name a PROCESS")
    return cases


def _rerun(case: _Case, angles: int, given: options.Options) -> str:
    spec = case.spec
    flags = {
        "p-in": case.p_in,
        "exchange": spec.exchange and ",".join(spec.exchange),
        "max-qed": spec.max_qed,
        "card": given["card"],
    }
    flags |= {"width-scheme": spec.width_scheme, "model": spec.model, "angles": angles}
    flags |= {key: given[key] for key in ("digits", "seed", "backend")}
    words = [word for key, value in flags.items() if value is not None for word in (f"--{key}", str(value))]
    settings = set_flags({name: str(value) for name, value in spec.parameters})
    return f"spinas-mp validate {shlex.join([spec.process, *words])} {settings}".rstrip()


def _user_amplitude(path: str) -> Any:
    if path.endswith(".py"):
        classes = [
            x for x in user_code.names_in(path).values() if isinstance(x, type) and issubclass(x, Process)
        ]
        own = [x for x in classes if not x.__module__.startswith("spinas_mp")]
        if len(own) != 1:
            raise InputError(
                f"{path} has {len(own)} subclasses of Process; name one, or an instance, as {path}:NAME"
            )
        return own[0]
    if ".py:" in path:
        return user_code.load_object(path)
    text = whole(path, MAX_CHARACTERS)
    try:
        return Formula(text)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _validate_formula(path: str, processes: tuple[str, ...], given: options.Options) -> int:
    if len(processes) != 1:
        raise InputError("--formula needs the one PROCESS that it should equal")
    amplitude, spec = _user_amplitude(path), options.spec_from(processes[0], given)
    reference = replace(spec, method=spec.method or load_model(spec.model).methods[-1]).build()
    if given["p_in"] is not None:
        options.check_energy(reference.setup, True)
    with user_code.running(path):
        report = check_amplitude(
            amplitude, reference, **{key: given[key] for key in ("digits", "p_in", "all_incoming", "seed")}
        )
    click.echo(report)
    return 0 if report else 1


@click.command("validate")
@click.argument("processes", nargs=-1, metavar="[PROCESS]...")
@click.option("--all", "everything", is_flag=True, help="Every 2→2 process, not just the paper's.")
@click.option(
    "--formula", metavar="FILE", help="Check your own: a bracket formula, or FILE.py[:NAME] with a Process."
)
@click.option("--all-incoming", is_flag=True, help="Your amplitude takes all momenta as incoming.")
@options.digits(30, "Digits that must agree")
@click.option("--p-in", type=options.NUMBER, help="The incoming momentum in GeV.  [default: the benchmark's]")
@click.option(
    "--angles", type=click.IntRange(1, 20), help="Each is tried in two frames.  [default: 20; 3 with --all]"
)
@options.seed
@options.process_options
@options.backend("gmpy2", "mpmath")
@options.batch_options
def command(processes: tuple[str, ...], everything: bool, formula: str | None, **given: Any) -> int:
    """Compare the constructive amplitudes, or yours, with Feynman rules, helicity by helicity.

    Without a PROCESS, it checks those of the paper at their benchmark points.

    \b
    Examples:
      spinas-mp validate WWWW "g g > t t~" --digits 50
      spinas-mp validate --formula qed.txt "e- e+ > mu- mu+" --exchange a
    """
    if formula is not None:
        return _validate_formula(formula, processes, given)
    cases, angles = _cases(processes, everything, given), given["angles"] or (3 if everything else 20)
    compare = partial(_compare, given["digits"], angles, given["seed"], given["backend"])
    worst: dict[str, tuple[_Case, Report]] = {}
    try:
        with (
            workers(given["jobs"], given["scheduler"]) as (executor, width),
            progress("cases", len(cases)) as advance,
        ):
            for case, report in zip(cases, ordered_map(compare, cases, executor, width)):
                earlier = worst.setdefault(case.name, (case, report))[1].worst
                if earlier is None or (report.worst is not None and report.worst < earlier):
                    worst[case.name] = case, report
                advance()
    finally:
        for name, (_, report) in worst.items():
            figure = "all helicities vanish" if report.worst is None else f"{report.worst:6.1f} digits"
            click.echo(
                f"{report.process:20} {name if name != report.process else '':8} "
                f"{figure}{'' if report else '  MISS'}"
            )
    misses = [(case, report) for case, report in worst.values() if not report]
    for case, report in misses:
        click.echo(
            f"{report.process} misses at helicities {report.worst_helicity}; reproduce it with\n"
            f"  {_rerun(case, angles, given)}"
        )
    for note in dict.fromkeys(note for _, report in worst.values() for note in report.remarks):
        remark(note)
    click.echo(
        f"{'FAIL' if misses else 'PASS'}: "
        f"{len(worst) - len(misses)} of {len(worst)} processes agree to {given['digits']} digits"
    )
    return 1 if misses else 0
