"""spinas-mp validate"""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import click

from ..amplitudes.model import load_model
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec
from ..batch.advice import set_flags
from ..batch.ordered import ordered_map
from ..batch.pool import workers
from ..checks.check import check_amplitude, claim_of
from ..checks.methods import compare_methods, second_method
from ..checks.points import Energy, check_points
from ..checks.report import Findings, Report, findings_text
from ..checks.residues import check_residues
from ..checks.symmetries import check_symmetries
from ..errors import InputError
from ..kinematics.recipes import SqrtS
from . import options, user_code
from .progress import progress, remark

Outcome = TypeVar("Outcome")

_FEW_ANGLES = 3


class _Case(NamedTuple):
    name: str
    spec: ProcessSpec
    energies: tuple[Energy, ...]


def _energies(given: options.Options) -> tuple[Energy, ...]:
    return *given["p_in"], *map(SqrtS, given["sqrt_s"])


def _built(spec: ProcessSpec, energies: tuple[Energy, ...]) -> ModelProcess:
    process: ModelProcess = spec.build()
    if energies:
        options.check_energy(process.setup, True)
    return process


def _by_feynman_rules(spec: ProcessSpec) -> ProcessSpec:
    methods = load_model(spec.model, spec.restrict).methods
    return replace(spec, method=spec.method or ("feynman" if "feynman" in methods else methods[-1]))


def _angles(process: ModelProcess, given: options.Options) -> int:
    legs = len(process.setup.legs)
    usual = 1 if legs > 5 else _FEW_ANGLES if legs > 4 or given["everything"] else 20
    return given["angles"] or usual


def _methods(given: options.Options, case: _Case) -> Report:
    process = _built(case.spec, case.energies)
    points = check_points(process.setup, case.energies, _angles(process, given), given["seed"])
    other = second_method(process)
    return compare_methods(process, other, points, given["digits"], given["backend"], given["seed"])


def _symmetries(given: options.Options, case: _Case) -> Findings:
    process = _built(_by_feynman_rules(case.spec), case.energies)
    angles = given["angles"] or min(_FEW_ANGLES, _angles(process, given))
    points = check_points(process.setup, case.energies, angles, given["seed"])
    return check_symmetries(process, points[1::2], given["digits"], given["backend"])


def _residues(given: options.Options, case: _Case) -> Findings:
    if "constructive" not in load_model(case.spec.model, case.spec.restrict).methods:
        raise InputError("--residues checks bracket formulas, and this model has Feynman rules only")
    process = replace(case.spec, method="constructive").build()
    return check_residues(claim_of(process, process, given["digits"], seed=given["seed"]), ours=True)


def _cases(processes: tuple[str, ...], given: options.Options) -> list[_Case]:
    model, template = load_model(given["model"], given["restrict"]), options.spec_from("", given)
    energies = _energies(given)
    if given["everything"] and processes:
        raise InputError("give either --all or some processes")
    benchmarks = [
        _Case(
            x.name,
            replace(
                template,
                process=x.spec.process,
                parameters=x.spec.with_parameters(dict(template.parameters)).parameters,
                exchange=template.exchange or x.spec.exchange,
            ),
            energies or (x.p_in,),
        )
        for x in model.benchmarks()
    ]
    cases = [] if processes else benchmarks
    if given["everything"]:
        cases = [_Case(x.process, replace(template, process=x.process), energies) for x in model.processes()]
    for name in processes:
        plain = template == ProcessSpec("", template.model) and not energies
        own = [x for x in benchmarks if x.name == name and plain]
        cases += own or [
            _Case(x.process, x, energies) for x in replace(template, process=name).subprocesses()
        ]
    if not cases:
        raise InputError("the model has no benchmark points; name a PROCESS")
    return cases


def _outcomes(
    check: Callable[[options.Options, _Case], Outcome], cases: list[_Case], given: options.Options
) -> Iterator[tuple[_Case, Outcome]]:
    with (
        workers(given["jobs"], given["scheduler"]) as (executor, width),
        progress("cases", len(cases)) as advance,
    ):
        for pair in zip(cases, ordered_map(partial(check, given), cases, executor, width)):
            yield pair
            advance()


def _rerun(case: _Case, given: options.Options) -> str:
    spec = case.spec
    flags = [("sqrt-s", x.value) if isinstance(x, SqrtS) else ("p-in", x) for x in case.energies]
    others: dict[str, Any] = {"exchange": spec.exchange and ",".join(spec.exchange), "max-qed": spec.max_qed}
    others |= {"width-scheme": spec.width_scheme, "angles": _angles(spec.build(), given)}
    others |= {
        key: given[key] for key in ("card", "model", "restrict", "method", "digits", "seed", "backend")
    }
    pairs = [(f"--{key}", str(value)) for key, value in (*flags, *others.items()) if value is not None]
    settings = set_flags({name: str(value) for name, value in spec.parameters})
    return f"spinas-mp validate {shlex.join([spec.process, *sum(pairs, ())])} {settings}".rstrip()


def _validate_methods(cases: list[_Case], given: options.Options) -> bool:
    worst: dict[str, tuple[_Case, Report]] = {}
    try:
        for case, report in _outcomes(_methods, cases, given):
            earlier = worst.setdefault(case.name, (case, report))[1].worst
            if earlier is None or (report.worst is not None and report.worst < earlier):
                worst[case.name] = case, report
    finally:
        for name, (_, report) in worst.items():
            figure = "all helicities vanish" if report.worst is None else f"{report.worst:6.1f} digits"
            click.echo(
                f"{report.process:20} {name if name != report.process else '':8} "
                f"{figure}{'' if report else '  MISS'}"
            )
    misses = [(case, report) for case, report in worst.values() if not report]
    for case, report in misses:
        where = (
            "in amp2, though every amplitude agrees: the colour sums or averages differ"
            if replace(report, amp2=None)
            else f"at helicities {report.worst_helicity}"
        )
        click.echo(f"{report.process} misses {where}; reproduce it with\n  {_rerun(case, given)}")
    for note in dict.fromkeys(note for _, report in worst.values() for note in report.remarks + report.notes):
        remark(note)
    click.echo(
        f"{'FAIL' if misses else 'PASS'}: "
        f"{len(worst) - len(misses)} of {len(worst)} processes agree to {given['digits']} digits"
    )
    return not misses


def _show_findings(results: list[Findings], digits: int, subject: str) -> bool:
    *rows, verdict = findings_text(results, digits, subject)
    click.echo("".join(f"{row}\n" for row in rows), nl=False)
    for note in dict.fromkeys(note for result in results for note in result.notes):
        remark(note)
    click.echo(verdict)
    return all(x.holds(digits) for result in results for x in result.findings)


def _validate_formula(path: str, processes: tuple[str, ...], given: options.Options) -> bool:
    if len(processes) != 1:
        raise InputError("--formula needs the one PROCESS that it should equal")
    amplitude = user_code.load_amplitude(path)
    reference = _built(_by_feynman_rules(options.spec_from(processes[0], given)), _energies(given))
    how = {key: given[key] for key in ("digits", "all_incoming", "seed", "partial")}
    if given["residues"]:
        found = check_residues(claim_of(amplitude, reference, **how))
        return _show_findings([found], given["digits"], "the residues")
    with user_code.running(path):
        report = check_amplitude(
            amplitude, reference, p_in=_energies(given), angles=given["angles"] or _FEW_ANGLES, **how
        )
    click.echo(report)
    return report.passed


@click.command("validate")
@click.argument("processes", nargs=-1, metavar="[PROCESS]...")
@click.option("--all", "everything", is_flag=True, help="Every 2→2 process, not just the paper's.")
@click.option(
    "--formula", metavar="FILE", help="Check your own: a bracket formula, or FILE.py[:NAME] with a Process."
)
@click.option("--all-incoming", is_flag=True, help="Your amplitude takes all momenta as incoming.")
@click.option("--partial", is_flag=True, help="Judge only the helicities and colours that yours covers.")
@click.option("--residues", is_flag=True, help="Compare each pole with its three-point amplitudes instead.")
@click.option(
    "--symmetries",
    is_flag=True,
    help="Test Lorentz invariance, identical legs and the Ward identities.  [default: with a UFO model]",
)
@options.digits(30, "Digits that must agree")
@click.option(
    "--p-in",
    type=options.NUMBER,
    multiple=True,
    help="The incoming momentum in GeV; repeatable.  [default: the benchmark's, or three of ours]",
)
@options.sqrt_s(multiple=True)
@click.option(
    "--angles",
    type=click.IntRange(1, 20),
    help="Each is tried in two frames.  [default: 20 for our four-leg formulas, 1 past five legs, else 3]",
)
@options.seed
@options.process_options
@options.backend("gmpy2", "mpmath")
@options.batch_options
def command(processes: tuple[str, ...], formula: str | None, **given: Any) -> int:
    """Compare the constructive amplitudes, or yours, with Feynman rules, or test a model's symmetries.

    Without a PROCESS, it checks those of the paper at their benchmark points.

    \b
    Examples:
      spinas-mp validate WWWW "g g > t t~" "e- e+ > w+ w- z" --digits 50
      spinas-mp validate --formula qed.txt "e- e+ > mu- mu+" --exchange a
      spinas-mp validate "g g > h g" --model ./heft
    """
    if formula is None and (given["partial"] or given["all_incoming"]):
        raise InputError("--partial and --all-incoming say how to read a --formula, and there is none")
    if given["symmetries"] and (formula is not None or given["residues"]):
        raise InputError("--symmetries tests a model; leave out --formula and --residues")
    if formula is not None:
        passed = _validate_formula(formula, processes, given)
    elif given["residues"]:
        cases = list({x.name: x for x in _cases(processes, given)}.values())  # one benchmark of each
        results = [x for _, x in _outcomes(_residues, cases, given)]
        passed = _show_findings(results, given["digits"], "the residues")
    elif given["symmetries"] or len(load_model(given["model"], given["restrict"]).methods) == 1:
        results = [x for _, x in _outcomes(_symmetries, _cases(processes, given), given)]
        passed = _show_findings(results, given["digits"], "the symmetries")
    else:
        passed = _validate_methods(_cases(processes, given), given)
    return 0 if passed else 1
