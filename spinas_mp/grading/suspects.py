"""The usual mistakes of a back end that need no fitted number."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial
from typing import TypeAlias

from ..amplitudes.model_process import ModelProcess, Table
from ..checks import mistakes
from ..checks.causes import Cause
from ..checks.mistakes import Change
from ..checks.symmetries import width_breaks_gauge
from ..checks.variants import Variant
from ..kinematics.momentum import Momentum, dot
from ..kinematics.point import Point
from ..numeric.decimals import exact_text, read_rational
from ..numeric.numbers import exact, sqrt
from ..readers.results import Claim
from ..tables.format import Json
from .trials import Bench, Trial, stored_point
from .values import Label, Values

Suspects: TypeAlias = Iterator[Cause[Trial]]

_MOST_ORDERS = 48  # of the legs: all of them up to six legs, and every single swap beyond


def as_trials(causes: Iterable[Cause[Change]]) -> Suspects:
    """Mistakes that change the process."""
    return (Cause(cause.kind, cause.text, Trial(cause.trial)) for cause in causes)


def wrong_diagrams(bench: Bench) -> Suspects:
    """A diagram that is missing or has the wrong sign, or all those of one internal particle missing."""
    yield from as_trials(mistakes.wrong_diagrams(bench.diagrams(bench.process)))
    if bench.own_process is not bench.process:
        for cause in mistakes.wrong_diagrams(bench.diagrams(bench.own_process)):
            yield Cause(cause.kind, cause.text, Trial(cause.trial, by_own_method=True))
    setup = bench.process.setup
    one_or_all_but_one = itertools.islice(mistakes.fewer_exchanges(setup), 2 * len(setup.internal))
    yield from as_trials(one_or_all_but_one)


class _MomentaSwapped(Variant):
    """Two legs get each other's momenta, and keep their helicities and colours."""

    def __init__(self, process: ModelProcess, first: int, second: int) -> None:
        self._swap = {first - 1: second - 1, second - 1: first - 1}
        super().__init__(process)

    def compute(self, momenta: tuple[Momentum, ...]) -> Table:
        return self.original.compute(tuple(momenta[self._swap.get(n, n)] for n in range(len(momenta))))


def swapped_legs(bench: Bench) -> Suspects:
    """Whole legs in another order; where helicities tell the two apart, also their momenta alone."""
    setup = bench.process.setup
    yield from as_trials(itertools.islice(mistakes.swapped_legs(setup), _MOST_ORDERS))
    if bench.has_helicities or bench.fixed or any(leg.polarisation for leg in setup.legs):
        for i, j in itertools.combinations(range(1, len(setup.legs) + 1), 2):
            if (i <= setup.incoming) == (j <= setup.incoming) and setup.masses[i - 1] == setup.masses[j - 1]:
                trial = Trial(partial(_MomentaSwapped, first=i, second=j))
                yield Cause("swapped-legs", f"the momenta of legs {i} and {j} are swapped", trial)


def _relabelled(legs: tuple[int, ...], values: Values, claim: Claim) -> Values:
    def flipped(label: Label) -> Label:
        return tuple(-h if leg in legs else h for leg, h in enumerate(label, 1))

    return values._replace(
        squares={flipped(label): x for label, x in values.squares.items()},
        amplitudes={(flipped(label), colour): z for (label, colour), z in values.amplitudes.items()},
    )


def flipped_helicities(bench: Bench) -> Suspects:
    """Where some helicities are chosen, a flip chooses others; elsewhere it only renames the values."""
    setup = bench.process.setup
    if bench.fixed or any(leg.polarisation for leg in setup.legs):
        yield from as_trials(mistakes.flipped_helicities(setup))
    elif bench.has_helicities:
        for legs in mistakes.flippable_legs(setup):
            yield Cause(
                "flipped-helicities", mistakes.flip_text(legs), Trial(adjust=partial(_relabelled, legs))
            )


def _at_the_same_energy(point: Json) -> Point:
    """With a lighter incoming leg, the same p_in would be less energy."""
    energies = (read_rational(p[0]) for p in point["momenta"][:2])
    definition = {key: value for key, value in point["definition"].items() if key != "p_in"}
    return Point.from_definition({**definition, "sqrt_s": exact_text(sum(energies))})


def _with_the_same(invariant: str, point: Json) -> Point:
    """The 2→2 point whose massless legs have the s of this one, and its "t" or its "p1.p3"."""
    p1, p2, p3, _ = (tuple(map(read_rational, p)) for p in point["momenta"])
    s = dot(p1, p1) + 2 * dot(p1, p2) + dot(p2, p2)
    t = (dot(p1, p1) + dot(p3, p3)) * (invariant == "t") - 2 * dot(p1, p3)
    return Point.at_sqrt_s(sqrt(exact(s)), max(-1, min(1, 1 + 2 * t / s)))


def dropped_masses(bench: Bench) -> Suspects:
    """A mass set to 0. What then stays the same depends on what the back end takes from the momenta."""
    setup, definitions = bench.process.setup, [case.point["definition"] for case in bench.cases]
    places: list[Callable[[Json], Point]] = [stored_point]
    if any(setup.masses[:2]) and all(x.get("p_in") and not x["frame"] for x in definitions):
        places.append(_at_the_same_energy)
    if setup.incoming == setup.outgoing == 2 and any(setup.masses):
        places += [partial(_with_the_same, "p1.p3"), partial(_with_the_same, "t")]
    for cause in mistakes.dropped_masses(setup):
        change = cache(cause.trial)
        yield from (Cause(cause.kind, cause.text, Trial(change, place)) for place in places)


def wrong_widths(bench: Bench) -> Suspects:
    """A width set to 0, or another of our width schemes."""
    yield from as_trials(mistakes.dropped_widths(bench.process.setup))
    yield from as_trials(mistakes.other_width_schemes(bench.process))


def other_gauge(bench: Bench) -> Suspects:
    """Where a width breaks gauge invariance, Feynman's diagrams rightly differ from the table's formula."""
    process = bench.own_process
    if process is not bench.process and width_breaks_gauge(process.setup, process.spec.width_scheme):
        text = "the widths break gauge invariance, and it passes against a table made with --method feynman"
        yield Cause("gauge", text, Trial(lambda feynman: feynman))


def _signed(signs: Mapping[Label, int], conjugate: bool, values: Values, claim: Claim) -> Values:
    amplitudes = {
        key: (signs.get(key[0], 1) * re, signs.get(key[0], 1) * (-im if conjugate else im))
        for key, (re, im) in values.amplitudes.items()
    }
    return values._replace(amplitudes=amplitudes)


def wrong_phases(bench: Bench) -> Suspects:
    """What only --phases can see: conjugated amplitudes, or the sign of one helicity combination."""
    if bench.grader.phases:
        text = "the amplitudes are the complex conjugates of the table's, as with -i M Γ or a mirrored y axis"
        yield Cause("conjugated", text, Trial(adjust=partial(_signed, {}, True)))
        for label in (label for label, square in bench.cases[0].values.squares.items() if square):
            text = f"the amplitude of helicities {label} has the wrong sign"
            yield Cause("helicity-sign", text, Trial(adjust=partial(_signed, {label: -1}, False)))
