"""What was asked for: particles, parameters and allowed exchanges. Every method starts from this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction

from spinas_mp.amplitudes.setup import Leg, Setup
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.errors import InputError

from .parameters import ANGLES, parameters_for
from .particles import Species, read_process, species_named

MAX_LEGS = 7


def _lepton_number(generation: int) -> Callable[[Species], int]:
    return lambda p: (
        (p.is_fermion and p.colours == 1 and p.generation == generation) * (1 if p.pdg > 0 else -1)
    )


_CONSERVED: dict[str, Callable[[Species], Fraction | int]] = {
    "electric charge": lambda p: p.charge,
    "baryon number": lambda p: Fraction(p.colours == 3, 3 if p.pdg > 0 else -3),
    **{f"{name} lepton number": _lepton_number(n) for n, name in enumerate(("electron", "muon", "tau"))},
}


def broken_law(crossed: tuple[Species, ...]) -> str | None:
    """The conservation law that forbids these particles, all incoming, from meeting."""
    law = next((name for name, quantum in _CONSERVED.items() if sum(map(quantum, crossed))), None)
    return law or ("colour" if sum(p.colours > 1 for p in crossed) == 1 else None)


class Reaction:
    def __init__(self, spec: ProcessSpec) -> None:
        self.spec = spec
        self.particles, self.incoming = read_process(spec.process)
        if len(self.particles) > MAX_LEGS:
            raise InputError(f"the process has {len(self.particles)} legs, and the limit is {MAX_LEGS}")
        self.crossed = tuple(p if n < self.incoming else p.anti for n, p in enumerate(self.particles))
        if law := broken_law(self.crossed):
            raise InputError(f"{self} does not conserve {law}; check the particles and antiparticles")
        self.parameters = parameters_for(spec.parameters, spec.card)
        self._allowed = None if spec.exchange is None else {abs(species_named(x).pdg) for x in spec.exchange}

    def allows(self, internal: Species) -> bool:
        return self._allowed is None or abs(internal.pdg) in self._allowed

    def channel(self, i: int, j: int) -> str:
        """Of a line between two of four legs and the others: s, t or u; for a decay, two outgoing legs."""
        pair = sorted({i, j} if 1 not in (i, j) else {2, 3, 4} - {i, j})
        return "uts"[sum(pair) - 5] if self.incoming == 2 else f"{pair[0]}{pair[1]}"

    def coloured_legs(self) -> list[list[int]]:
        """The antiquarks, the quarks and the gluons, with all legs coming in."""
        return [
            [leg for leg, p in enumerate(self.crossed, 1) if p.colours == colours and p.pdg * sign > 0]
            for colours, sign in ((3, -1), (3, 1), (8, 1))
        ]

    def setup(self, method: str, internal: Iterable[Species]) -> Setup:
        """The process without its colour, for diagrams with these internal particles."""
        parameters, notes = self.parameters, []
        legs = tuple(
            Leg(
                p.name,
                parameters.mass(p),
                p.spin,
                p.colours,
                (-1 if p.pdg > 0 else 1) if p.is_neutrino else None,
            )
            for p in self.particles
        )
        if any(p.is_massless_vector for p in self.particles) and any(map(parameters.width, internal)):
            notes.append(
                "with an external photon or gluon, a width can break gauge invariance: "
                "the constructive and Feynman amplitudes then differ at order Γ/M"
            )
        return Setup(legs, self.incoming, method, parameters.inputs, parameters.derived, tuple(notes))

    def no_diagram(self) -> InputError:
        """Why a process that no law forbids has no tree diagram."""
        if self.spec.exchange is not None or self.spec.max_qed is not None:
            return InputError(
                f"{self} has no tree diagram with these exchanges and coupling orders; allow more"
            )
        quarks = [p for p in self.crossed if p.colours == 3]
        flavour = any(sum(p.pdg // abs(p.pdg) for p in quarks if p.generation == n) for n in range(3))
        charged_current = len(quarks) > 2 or any(abs(p.pdg) == 24 or p.is_neutrino for p in self.crossed)
        if flavour and charged_current and not all(self.parameters[angle] for angle in ANGLES[:3]):
            return InputError(
                f"{self} changes quark generation, and has no tree diagram with this CKM matrix; "
                "set theta12, theta13 and theta23"
            )
        return InputError(f"{self} has no tree diagram: it first appears at one loop or beyond")

    def __str__(self) -> str:
        names = [p.name for p in self.particles]
        return " ".join((*names[: self.incoming], ">", *names[self.incoming :]))
