"""An amplitude of any multiplicity, as the sum of its residues along the all-line transverse shift.

No external state grows with the shift z, and every propagator falls as 1/z², so that in a renormalisable
theory n legs fall at least as z⁴⁻ⁿ. A channel's P² - M² has two roots z₊ and z₋. With N the product of the
two on-shell sides, summed over the states in between, the amplitude is the sum over channels and particles
of [z₊ N(z₋) - z₋ N(z₊)] / [(z₊ - z₋)(P² - M²)]. Ema, Gao, Ke, Liu, Lyu and Mahbub, arXiv:2403.15538.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from ..errors import UnresolvedError
from ..kinematics.complex_legs import Draw, LegSpinors, determinant, twice_dot
from ..numeric.backend import Complex
from ..numeric.context import pole_noise
from .colour import FIERZ_DENOMINATOR
from .plan import LINE, Cut, Plan, Side
from .seed import Labels, Parts, States
from .shift import Direction, amounts, roots, total
from .states import spanning_states, to_helicities, turned


def add_multiple(parts: Parts, factor: Complex, others: Parts) -> None:
    """parts += factor × others."""
    for key, value in others.items():
        parts[key] = parts[key] + factor * value if key in parts else factor * value


def amplitudes(plan: Plan, legs: Sequence[LegSpinors], labels: Labels, draw: Draw) -> States:
    """At conserved, incoming, complex momenta.

    A shift that is degenerate raises UnresolvedError.
    """
    if plan.seed is not None:
        return plan.seed.evaluate(legs, labels, draw)
    if None not in labels:
        parts = _pure(plan, legs, [label or 0 for label in labels], draw)
        return {(): parts} if parts else {}
    n = labels.index(None)
    states: States = {}
    for leg, label, shares in _pure_states(plan, n, legs[n], draw):
        found = amplitudes(
            plan, (*legs[:n], leg, *legs[n + 1 :]), (*labels[:n], label, *labels[n + 1 :]), draw
        )
        for later, parts in found.items():
            for spin, share in shares.items():
                add_multiple(states.setdefault((spin, *later), {}), share, parts)
    return states


def _pure_states(
    plan: Plan, n: int, leg: LegSpinors, draw: Draw
) -> Iterator[tuple[LegSpinors, int, Mapping[int, Complex]]]:
    """The states of leg n that can be shifted, each with its share in the spin components."""
    spin = plan.fields[n].spin
    if not plan.fields[n].mass:
        yield from ((leg, helicity, {helicity: 1}) for helicity in {-spin, spin})
        return
    zetas = spanning_states(leg, spin, draw)
    yield from ((turned(leg, zeta), spin, shares) for zeta, shares in zip(zetas, to_helicities(zetas)))


def _pure(plan: Plan, legs: Sequence[LegSpinors], labels: Sequence[int], draw: Draw) -> Parts:
    directions = [Direction.of(*x, draw) for x in zip(legs, (bool(x.mass) for x in plan.fields), labels)]
    matrices, momenta = [x.matrix() for x in directions], [leg.matrix() for leg in legs]
    speeds = amounts(matrices, (0, 0, 0, 0), draw)
    steps = [tuple([speed * x for x in matrix]) for speed, matrix in zip(speeds, matrices)]
    sizes, noise = [max(map(abs, step)) for step in steps], pole_noise()
    parts: Parts = {}
    channel: tuple[int, ...] = ()
    for cut in plan.cuts:
        if len(cut.channel) == 2 and not _couples(cut.left, labels):
            continue  # no diagram has this line, so it need not fall off
        if cut.channel != channel:
            channel = cut.channel
            momentum, step = (total([vectors[n] for n in channel]) for vectors in (momenta, steps))
            invariant, square, linear = determinant(momentum), determinant(step), twice_dot(momentum, step)
            if not abs(square) > noise * max(sizes) ** 2:
                raise UnresolvedError("a propagator does not fall off along the shift")
        mass = cut.mass()
        denominator = invariant - mass * mass
        first, second = roots(square, linear, denominator)
        norm = 1 / (FIERZ_DENOMINATOR * (second - first) * denominator)
        for z, weight in ((first, second * norm), (second, -first * norm)):
            moved = [x.moved(z * speed) for x, speed in zip(directions, speeds)]
            line = [p + z * r for p, r in zip(momentum, step)]
            add_multiple(parts, weight, _product(cut, moved, labels, line, draw))
    return parts


def _couples(side: Side, labels: Sequence[int]) -> bool:
    """Whether a three-point side has these helicities."""
    seed = side.plan.seed
    return seed is None or seed.allows(tuple([None if n == LINE else labels[n] for n in side.legs]))


def _product(
    cut: Cut, legs: Sequence[LegSpinors], labels: Sequence[int], momentum: Sequence[Complex], draw: Draw
) -> Parts:
    """FIERZ_DENOMINATOR times the two sides at a pole, summed over the states and colours of the line."""
    line = LegSpinors.of_matrix(momentum, cut.mass(), (draw(), draw()), (draw(), draw()))
    left = side_amplitudes(cut.left, [*legs, line.reversed()], [*labels, None], draw)
    # A massless line often has one helicity only, or none.
    only = None if cut.field.mass or len(left) != 1 else -next(iter(left))[0]
    right = side_amplitudes(cut.right, [*legs, line], [*labels, only], draw) if left else {}
    parts: Parts = {}
    for (spin,), first in left.items():
        add_glued(parts, cut, spin, first, right.get((-spin,) if only is None else (), {}))
    return parts


def side_amplitudes(
    side: Side, legs: Sequence[LegSpinors], labels: Sequence[int | None], draw: Draw
) -> States:
    """From the legs and labels of the whole amplitude, followed by those of the line."""
    return amplitudes(side.plan, [legs[n] for n in side.legs], tuple([labels[n] for n in side.legs]), draw)


def add_glued(parts: Parts, cut: Cut, spin: int, left: Parts, right: Parts) -> None:
    """Add FIERZ_DENOMINATOR times the share in the residue of one state: `spin` on the left side."""
    sign = 1 if (cut.field.spin - spin) % 4 else -1  # -1 as for a scalar, and -1 for each lowered spin -1/2
    for first, a in left.items():
        for second, b in right.items():
            product = a * b
            for key, factor in cut.glued(first, second):
                term = sign * factor * product
                parts[key] = parts[key] + term if key in parts else term
