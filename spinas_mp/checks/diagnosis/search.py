"""Why a user's amplitude fails: the usual causes, the likeliest first."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache

from ...amplitudes.setup import Setup
from ...compiler.formula import Formula
from ...errors import SpinasError
from ...notation.terms import Term
from .. import mistakes
from ..causes import Cause, confirmed
from ..claim import Claim, named_values
from ..comparison import Samples, may_pass
from ..points import energy_text, fitting_points, usual_energies
from ..variation import judged
from .contact import contact_term
from .factors import Causes, fitting_digits, our_diagrams, overall_factor, own_terms
from .poles import wrong_poles
from .rewritings import crossed_legs, other_brackets, other_colours

_MOST_REBUILDS = 64  # of the reference, for one kind of cause and up to five legs
_MOST_TRIALS = 400  # of one kind of cause that leaves the reference as it is
_LOOKALIKES = ("term-sign", "momenta", "swapped-legs")  # each may just flip the sign of a diagram
_PARTIAL = (
    "it is right as far as it goes, but leaves out helicities or colour structures: it passes with --partial"
)


def _agrees(claim: Claim) -> bool:
    return _passes(replace(claim, held=None))


def _passes(claim: Claim) -> bool:
    return bool(may_pass(claim) and judged(claim)[0])


def _most_rebuilds(claim: Claim) -> int:
    return _MOST_REBUILDS >> 2 * max(0, len(claim.original.setup.legs) - 5)


def _applied(claim: Claim, causes: Iterable[Cause[mistakes.Change]]) -> Causes:
    for cause in causes:
        yield Cause(cause.kind, cause.text, replace(claim, changes=(*claim.changes, cause.trial)))


def _changed(claim: Claim, finder: Callable[[Setup], mistakes.Mistakes]) -> Causes:
    """Shared mistakes, as causes of this claim. Each is listed once, so that its process is built once."""
    setup, most = claim.reference.setup, _most_rebuilds(claim)
    causes = claim.remembered((finder, claim.changes), lambda: list(itertools.islice(finder(setup), most)))
    return _applied(claim, causes)


def _other_momenta(claim: Claim) -> Cause[Claim]:
    flag = "without" if claim.all_incoming else "with"
    text = f"it reads the momenta the other way, and passes {flag} --all-incoming"
    return Cause("momenta", text, replace(claim, all_incoming=not claim.all_incoming))


def _readings(claim: Claim, readable: bool) -> list[Cause[Claim]]:
    """What every other cause is combined with: either reading of the momenta, and what papers leave out.

    That is the widths, if the amplitude names none, and the fermion masses, if it makes no sense with them.
    """
    readings, widths = [Cause("", "", claim), _other_momenta(claim)], claim.reference.setup.widths
    omitted = [] if readable else [mistakes.massless_fermions]
    with suppress(SpinasError):
        omitted += [mistakes.no_widths] * all(line.width_parameter not in claim.names for line in widths)
    for finder in omitted:
        readings += [_joined(x, cause) for x in readings for cause in _changed(x.trial, finder)]
    return readings


def _joined(first: Cause[Claim], second: Cause[Claim]) -> Cause[Claim]:
    return replace(second, text=f"{first.text}\n{second.text}".strip())


def _coincidences(claim: Claim) -> Causes:
    """It is right at one of the energies, or at the given value of a parameter."""
    energies = claim.energies or [x for x in usual_energies(claim.original.setup) if x is not None]
    for p_in in energies if len(energies) > 1 else ():
        text = f"it agrees at one energy only, {energy_text(p_in)}: does a number stand for an invariant?"
        yield Cause("one-energy", text, replace(claim, energies=(p_in,)))
    if claim.held is not None and _agrees(claim):
        values = dict(claim.reference.setup.parameters)
        for name, _ in judged(claim)[1]:
            text = (
                f"it agrees at {name} = {values[name]} only, so it depends on {name} in the wrong way; "
                f"if that value is all you mean, it passes with --set {name}={values[name]}"
            )
            yield Cause("one-value", text, replace(claim, held=claim.held | {name}))
        text = "it agrees at the given values of its parameters only, so it depends on them in the wrong way"
        yield Cause("one-value", text, replace(claim, held=None))


def _fitted(claim: Claim, finder: Callable[[Samples], Causes]) -> Causes:
    if _agrees(claim):  # it fails at other parameters only, where no constant was fitted
        return
    points = fitting_points(claim.original.setup, claim.seed)
    with claim.working(fitting_digits(claim)):
        causes = list(itertools.islice(finder(Samples(claim, points)), _MOST_TRIALS))
    yield from causes


def _dropped_masses(claim: Claim) -> Causes:
    """A mass that the amplitude names is not dropped: setting it to 0 would only hide a wrong term."""
    named = set(claim.names).intersection(values := named_values(claim.reference.setup))
    for cause in _changed(claim, mistakes.dropped_masses):
        with suppress(SpinasError):
            after = named_values(cause.trial.reference.setup)
            if all(after[name] or not values[name] for name in named):
                yield cause


def _finders(claim: Claim, terms: Sequence[Term]) -> list[Callable[[], Iterable[Cause[Claim]]]]:
    """Where two causes have the same effect, the earlier one is the simpler mistake."""
    written = isinstance(claim.amplitude, Formula)
    own = cache(lambda: list(_fitted(claim, lambda samples: own_terms(samples, terms))))
    ours = cache(lambda: list(_fitted(claim, our_diagrams)))
    return [
        lambda: _changed(claim, mistakes.fewer_exchanges),
        lambda: _applied(
            claim, itertools.islice(mistakes.fewer_orders(claim.reference), _most_rebuilds(claim))
        ),
        lambda: _fitted(claim, overall_factor),
        lambda: (cause for cause in own() if cause.kind == "term-sign"),
        lambda: _changed(claim, mistakes.swapped_legs),
        lambda: _changed(claim, mistakes.dropped_widths),
        lambda: _applied(claim, mistakes.other_width_schemes(claim.reference, claim.names)),
        lambda: (cause for cause in own() if cause.kind == "term"),
        lambda: wrong_poles(claim) if written else (),
        lambda: (cause for cause in ours() if cause.kind == "diagram"),
        lambda: other_brackets(claim) if written else _changed(claim, mistakes.flipped_helicities),
        lambda: other_colours(claim) if written else (),
        lambda: crossed_legs(claim) if written else (),
        lambda: _coincidences(claim),
        lambda: _fitted(claim, contact_term) if written else (),
        lambda: (cause for cause in (*own(), *ours()) if cause.kind == "several"),
        lambda: _dropped_masses(claim),
    ]


def _candidates(claim: Claim, terms: Sequence[Term], readable: bool) -> Causes:
    readings = _readings(claim, readable)
    yield from readings
    for reading in readings:
        for finder in _finders(reading.trial, terms):
            with suppress(SpinasError):  # as when the formula cannot be compiled in this reading
                for cause in itertools.islice(finder(), _MOST_TRIALS):
                    yield _joined(reading, cause)


def _lookalikes(claim: Claim, terms: Sequence[Term], found: Cause[Claim]) -> list[str]:
    """The cause that was found, with the first of each other kind that cannot be told from it."""
    signs = _fitted(claim, lambda samples: own_terms(samples, terms))
    others = (
        (cause for cause in signs if cause.kind == "term-sign"),
        [_other_momenta(claim)],
        _changed(claim, mistakes.swapped_legs),
    )
    each = ([found] if kind == found.kind else confirmed(x, _passes) for kind, x in zip(_LOOKALIKES, others))
    return [cause.text for causes in each for cause in itertools.islice(causes, 1)]


def explained(claim: Claim, terms: Sequence[Term], readable: bool = True) -> list[str]:
    """The causes that together make a failed claim pass, or none.

    `terms` are those of its formula, and `readable` says whether the amplitude could be evaluated at all.
    """
    lenient = replace(claim, partial=True)
    cause = next(confirmed(_candidates(lenient, terms, readable), _passes), None)
    if cause is None:
        return []
    texts = cause.text.splitlines()
    if readable and len(texts) == 1 and cause.kind in _LOOKALIKES:
        texts = ["\nor, to the same effect: ".join(_lookalikes(lenient, terms, cause))]
    if not claim.partial and not _passes(replace(cause.trial, partial=False)):
        texts.append(_PARTIAL)
    heading = [f"{len(texts)} causes, which must be mended together:"] * (len(texts) > 1)
    return "\n".join(heading + texts).splitlines()
