"""Other values for the parameters that an amplitude names, so that it cannot be right by coincidence."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from random import Random

from ..amplitudes.spec import Values
from ..errors import InputError
from ..kinematics.sampling import uniform
from ..numeric.numbers import Exact, exact
from .agreement import least
from .causes import culprits
from .claim import Claim, named_values
from .comparison import compared, some
from .fitting import tolerance
from .points import energy_text
from .report import Report
from .symmetries import width_breaks_gauge

_PROBE_DIGITS = 60  # at which we ask whether a parameter has any effect; the last third may be noise
_MOST_PROBES = 64  # of a process of up to five legs, and a quarter as many for each further leg
_MOST_NOTED = 20


def _moved(claim: Claim, names: Collection[str]) -> Claim:
    """Each of these inputs is a few per cent smaller, or no longer zero, and in the same way every time."""
    values = []
    for name, value in claim.reference.setup.parameters:
        if name in names:
            step = uniform(Random(f"{claim.seed} {name}"), "0.02", "0.09", 700)
            values.append((name, value * (1 - step) if value else 4 * step))
    return replace(claim, values=tuple(values))


def _differing(first: Claim, second: Claim, names: Collection[str]) -> list[str]:
    a, b = (named_values(claim.reference.setup) for claim in (first, second))
    with first.working(_PROBE_DIGITS):
        noise = tolerance(2 * _PROBE_DIGITS // 3)
        return [x for x in names if x in a and x in b and abs(a[x]() - b[x]()) > noise * abs(a[x]())]


def _movable(claim: Claim, names: Sequence[str]) -> list[str]:
    """Those that can change together, and leave the same kind of process, open at the same points."""

    def harmless(chosen: Sequence[str]) -> bool:
        try:
            before, after = claim.reference.setup, _moved(claim, chosen).reference.setup
            with claim.working(_PROBE_DIGITS):
                for point in claim.points[::2]:
                    point.momenta_for(after.masses)
        except InputError:
            return False
        scheme = claim.reference.spec.width_scheme
        if width_breaks_gauge(after, scheme) and not width_breaks_gauge(before, scheme):
            return False
        return list(map(bool, before.masses)) == list(map(bool, after.masses))

    if not names or harmless(names):
        return list(names)
    kept: list[str] = []
    for name in names:
        kept += [name] * harmless([*kept, name])
    return kept


def free_inputs(claim: Claim) -> list[str]:
    """The inputs that no setting, card or cause fixes."""
    spec, inputs = claim.reference.spec, dict(claim.reference.setup.parameters)
    if claim.held is None:
        return []
    fixed = {name.lower() for name in (*dict(spec.parameters + spec.card), *claim.held)}
    return [name for name in inputs if name.lower() not in fixed and inputs[name].is_real]


def _inputs_behind(claim: Claim, derived: Sequence[str], free: Sequence[str]) -> list[str]:
    """They are sought with all inputs moved, since one that is zero may hide another."""
    try:
        everything = _moved(claim, free)
        _differing(claim, everything, derived)
    except InputError:
        everything = _moved(claim, free := _movable(claim, free))

    def matter(group: Sequence[str]) -> bool:
        return bool(_differing(everything, _moved(claim, set(free) - set(group)), derived))

    return list(culprits(free, matter, 4 * _MOST_PROBES))


def varied(claim: Claim, report: Report) -> tuple[Report, Values]:
    """Go on with a check that passed at the given parameters. Also gives the other values that were tried.

    A named input is varied. A named quantity that is derived, such as mz, must stay right when at least
    one of its inputs is varied: the others may have been typed in as numbers.
    """
    inputs, free = dict(claim.reference.setup.parameters), free_inputs(claim)
    derived = [x for x in claim.names if x not in inputs and x in named_values(claim.reference.setup)]
    unheld, behind = free_inputs(replace(claim, held=frozenset())), list[str]()
    if derived and free:
        behind = claim.remembered((*derived, claim.changes), lambda: _inputs_behind(claim, derived, unheld))
    names = _movable(claim, [x for x in free if x in claim.names or x in behind])
    if not names:
        return report, ()

    def at(chosen: Sequence[str]) -> Report:
        return compared(_moved(claim, chosen), claim.points[1::2])

    other, optional = at(names), [x for x in names if x not in claim.names and inputs[x]]
    if not other and optional:
        kept = [x for x in names if x not in optional]
        for name in optional:
            kept += [name] * bool(at([*kept, name]))
        reached, wanted = (_differing(claim, _moved(claim, x), derived) for x in (kept, names))
        if reached == wanted:
            other, names = at(kept), kept
    both = {h: least([x, other.agreement.get(h)]) for h, x in report.agreement.items()}
    merged = replace(report, agreement=other.agreement | both, fault=other.fault)
    return merged if other else replace(merged, remarks=()), _moved(claim, names).values


def scope(claim: Claim, moved: Values) -> list[str]:
    """Notes on what a check that passed has tried: the parameters with two values, and those with one."""
    setup, spec, point = claim.reference.setup, claim.reference.spec, claim.points[1]
    given = {name.lower() for name, _ in spec.parameters}.union(x.lower() for x in claim.names)
    inputs = {x: value for x, value in setup.parameters if value or x.lower() in given}

    def size(trial: Claim) -> Exact:
        return exact(sum(abs(x) for row in trial.wanted(point) for x in row))

    def matter(group: Sequence[str]) -> bool:
        with claim.working(_PROBE_DIGITS):
            ratio = size(_moved(claim, group)) / size(claim)
            return bool(abs(ratio() - 1) > tolerance(2 * _PROBE_DIGITS // 3))

    most = _MOST_PROBES // 4 ** max(0, len(setup.legs) - 5)
    single = culprits([x for x in inputs if x not in dict(moved)], matter, most)
    values = [f"{name} = {inputs[name]}" for name in single]
    if len(set(claim.energies)) == 1:
        values.insert(0, energy_text(claim.energies[0]))
    notes = [f"varied: {some(dict(moved), _MOST_NOTED)}"] if moved else []
    return notes + [f"tried at one value only: {some(values, _MOST_NOTED)}"] * bool(values)


def judged(claim: Claim) -> tuple[Report, Values]:
    """The whole check of a claim, and the other values of parameters that it tried."""
    report = compared(claim, claim.points)
    return varied(claim, report) if report else (report, ())
