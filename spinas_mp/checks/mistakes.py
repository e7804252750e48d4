"""The mistakes that a formula and a back end have in common.

Each is a cause whose trial turns the right process into the one that the mistaken calculation computes.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from ..amplitudes.model_process import ModelProcess
from ..amplitudes.setup import Setup
from ..amplitudes.spec import WIDTH_SCHEMES
from .causes import Cause
from .variants import Flipped, Reordered, Reweighted

Change: TypeAlias = Callable[[ModelProcess], ModelProcess]
Mistakes: TypeAlias = Iterator[Cause[Change]]

_PLURALS = {"mass": "masses", "width": "widths"}


def listed(items: Iterable[object]) -> str:
    """As in a sentence: "1, 2 and 3"."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def respecified(**fields: Any) -> Change:
    """The change that builds the process again with these fields of its ProcessSpec."""
    return lambda process: replace(process.spec, **fields).build()


def with_parameters(values: Mapping[str, object]) -> Change:
    """The change that builds the process again with these parameters."""
    return lambda process: type(process)(process.spec.with_parameters(values))


def moved_legs(order: Sequence[int]) -> str:
    """A permutation of the legs 1, 2, … in words."""
    moved = [(leg, other) for leg, other in enumerate(order, 1) if leg != other]
    if any(order[other - 1] != leg for leg, other in moved):
        return f"its legs are in the order {' '.join(map(str, order))}"
    return ", and ".join(f"legs {leg} and {other} are swapped" for leg, other in moved if leg < other)


def swapped_legs(setup: Setup) -> Mistakes:
    """Every other order of the incoming and of the outgoing legs, those that move fewest legs first."""
    legs, incoming = range(1, len(setup.legs) + 1), setup.incoming
    sides = itertools.product(*map(itertools.permutations, (legs[:incoming], legs[incoming:])))
    orders = sorted((a + b for a, b in sides), key=lambda x: sum(n != leg for n, leg in zip(x, legs)))
    for order in orders[1:]:
        names = [setup.legs[leg - 1].name for leg in order]
        text = f'it is "{" ".join((*names[:incoming], ">", *names[incoming:]))}": {moved_legs(order)}'
        yield Cause("swapped-legs", text, partial(Reordered, order=order))


def flippable_legs(setup: Setup) -> list[tuple[int, ...]]:
    """The legs whose labels a mistake may flip together: all, one side, one kind, or a single one."""
    spinning = {n: leg for n, leg in enumerate(setup.legs, 1) if leg.spin}
    groups = [
        tuple(spinning),
        tuple(n for n in spinning if n > setup.incoming),
        tuple(n for n in spinning if n <= setup.incoming),
        *(tuple(n for n, leg in spinning.items() if leg.spin == spin) for spin in (1, 2)),
        *((n,) for n in spinning),
    ]
    return list(filter(None, dict.fromkeys(groups)))


def flip_text(legs: Sequence[int]) -> str:
    """That these legs have the opposite labels, in words."""
    return f"the helicity labels of leg{'s' * (len(legs) > 1)} {listed(legs)} are flipped"


def flipped_helicities(setup: Setup) -> Mistakes:
    """The opposite labels on each group of `flippable_legs`."""
    for legs in flippable_legs(setup):
        yield Cause("flipped-helicities", flip_text(legs), partial(Flipped, legs=legs))


def diagram_name(label: str) -> str:
    """A label of `terms()` as the subject of a sentence."""
    return "the contact term" if label == "contact" else f"the diagram {label!r}"


def wrong_diagrams(labels: Sequence[str]) -> Mistakes:
    """One diagram, or one channel, left out or with the other sign. `labels` are the keys of `terms()`."""
    groups = {diagram_name(label): [label] for label in labels}
    for channel in sorted({label.split()[0] for label in labels if "-channel " in label}):
        if len(members := [label for label in labels if label.startswith(channel)]) > 1:
            groups[f"the whole {channel}"] = members
    for name, members in groups.items():
        if len(members) < len(labels):
            missing, flipped = (partial(Reweighted, weights=dict.fromkeys(members, x)) for x in (0, -1))
            yield Cause("missing-diagram", f"{name} is missing", missing)
            yield Cause("diagram-sign", f"{name} has the wrong sign relative to the rest", flipped)


def fewer_exchanges(setup: Setup) -> Mistakes:
    """Only some of the internal particles: one of them, all but one, two of them, and so on."""
    names = [line.name for line in setup.internal]
    for size in sorted(range(1, len(names)), key=lambda size: min(size, len(names) - size)):
        for kept in itertools.combinations(names, size):
            lacks = listed(name for name in names if name not in kept)
            text = f"it lacks the diagrams with {lacks}, and passes with --exchange {','.join(kept)}"
            yield Cause("exchange", text, respecified(exchange=kept))


def fewer_orders(process: ModelProcess) -> Mistakes:
    """Only the diagrams with one power of a coupling order, if the method knows which powers it has."""
    powers: list[dict[str, int]] = getattr(process, "powers", list)()
    for name in sorted({name for x in powers for name in x}, key=lambda name: (len(name), name)):
        found = sorted({x.get(name, 0) for x in powers})
        for power in found if len(found) > 1 else ():
            order = f"{name}=={power}"
            others = re.sub(rf"\s{re.escape(name)}\s*(<=|==|=)\s*\d+", "", process.name)
            text = f'it has only the diagrams with {order}, and passes as "{others} {order}"'
            yield Cause("orders", text, respecified(process=f"{others} {order}"))


def _dropped(setup: Setup, kind: str, groups: Iterable[Iterable[str | None]]) -> Mistakes:
    inputs = dict(setup.parameters)
    named = [tuple(dict.fromkeys(x for x in group if x and inputs.get(x))) for group in groups]
    for names in filter(None, dict.fromkeys([*((x,) for group in named for x in group), *named])):
        flags = " ".join(f"--set {name}=0" for name in names)
        noun = _PLURALS[kind] if len(names) > 1 else kind
        text = f"it drops the {noun} {listed(names)}, and passes with {flags}"
        yield Cause(f"dropped-{kind}", text, with_parameters(dict.fromkeys(names, 0)))


def mass_inputs(setup: Setup, spins: Iterable[int]) -> list[str]:
    """The input parameters that have the value of the mass of a leg with one of these doubled spins."""
    masses = {leg.mass for leg in setup.legs if leg.mass and leg.spin in spins}
    return [name for name, value in setup.parameters if value in masses]


def dropped_masses(setup: Setup) -> Mistakes:
    """One mass set to 0, or those of all external fermions, or of all internal particles."""
    return _dropped(setup, "mass", [mass_inputs(setup, [1]), [x.mass_parameter for x in setup.internal]])


def dropped_widths(setup: Setup) -> Mistakes:
    """One width set to 0, or all of them."""
    return _dropped(setup, "width", [[line.width_parameter for line in setup.widths]])


def other_width_schemes(process: ModelProcess, varied: Collection[str] = ()) -> Mistakes:
    """Each width scheme but the process's own, if it has a width, or gets one among the `varied` names."""
    if any(line.width or line.width_parameter in varied for line in process.setup.internal):
        for scheme in WIDTH_SCHEMES:
            if scheme != process.spec.width_scheme:
                text = f"it has another width scheme, and passes with --width-scheme {scheme}"
                yield Cause("width-scheme", text, respecified(width_scheme=scheme))


def massless_fermions(setup: Setup) -> Mistakes:
    """The one mistake of taking every external fermion as massless, if any has a mass."""
    return iter(list(_dropped(setup, "mass", [mass_inputs(setup, [1])]))[-1:])


def no_widths(setup: Setup) -> Mistakes:
    """The one mistake of leaving out every width, if there is any."""
    return iter(list(dropped_widths(setup))[-1:])
