"""What was asked for: particles, parameters and allowed exchanges. Every method starts from this."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction

from spinas_mp.amplitudes.orders import leading_order_note
from spinas_mp.amplitudes.setup import Leg, Line, Setup, refuse_unstable_legs
from spinas_mp.amplitudes.spec import ProcessSpec
from spinas_mp.errors import NoProcessError

from .parameters import parameters_for
from .particles import BY_NUMBER, VOCABULARY, Species

_HIERARCHY = {"QCD": 1, "QED": 2}  # MadGraph's weights
# In radians, from the sines in the Review of Particle Physics (2024).
_MEASURED_ANGLES = {"theta12": "0.227", "theta13": "0.00373", "theta23": "0.0418"}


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
    """A process that no conservation law forbids. `crossed` are its particles with all legs coming in."""

    def __init__(self, spec: ProcessSpec) -> None:
        self.spec = spec
        self.request = VOCABULARY.read(spec)
        self.selection, self.incoming = self.request.selection, self.request.incoming
        self.particles = tuple(BY_NUMBER[pdg] for pdg in self.request.pdgs)
        self.crossed = tuple(p if n < self.incoming else p.anti for n, p in enumerate(self.particles))
        if law := broken_law(self.crossed):
            raise NoProcessError(f"{self} does not conserve {law}; check the particles and antiparticles")
        self.parameters = parameters_for(spec.parameters, spec.card, spec.width_scheme == "complex")

    def allows(self, internal: Species) -> bool:
        """Whether this particle may stand anywhere inside a diagram."""
        return self.selection.allows(internal.pdg)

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

    def setup(self, method: str, internal: Iterable[Species], qed_orders: Iterable[int] = ()) -> Setup:
        """The process without its colour, for diagrams with these internal particles and powers of e."""
        parameters = self.parameters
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
        setup = self.request.setup(legs)
        lines = tuple(
            Line(p.name, parameters.mass(p), parameters.width(p), p.mass, p.width)
            for p in sorted({p.particle for p in internal}, key=lambda p: p.pdg)
        )
        notes = [*setup.notes, *parameters.notes]
        if not self.selection.orders:
            powers = [{"QCD": len(legs) - 2 - qed, "QED": qed} for qed in sorted(set(qed_orders))]
            notes += leading_order_note(powers, _HIERARCHY)
        if parameters.complex_masses:
            refuse_unstable_legs((p.name, p.width) for p in self.particles if parameters.width(p))
        elif any(line.width for line in lines) and any(p.is_massless_vector for p in self.particles):
            notes.append(
                "with an external photon or gluon, a width can break gauge invariance: "
                "the constructive and Feynman amplitudes then differ at order Γ/M; "
                "--width-scheme complex keeps it"
            )
        return replace(
            setup,
            method=method,
            parameters=parameters.inputs,
            derived=parameters.derived,
            notes=tuple(notes),
            internal=lines,
            input_scheme=parameters.scheme,
        )

    def no_diagram(self) -> NoProcessError:
        """Why a process that no law forbids has no tree diagram."""
        if self.selection.drops_lines or self.selection.orders:
            return NoProcessError(
                f"{self} has no tree diagram with these exchanges and coupling orders; allow more"
            )
        lacking = {name: value for name, value in _MEASURED_ANGLES.items() if not self.parameters[name]}
        if lacking and self._needs_mixing():
            flags = " ".join(f"--set {name}={value}" for name, value in lacking.items())
            return NoProcessError(
                f"{self} changes quark generation, and has no tree diagram with this CKM matrix; "
                f"give {flags}, which are the measured angles",
                lacking,
            )
        return NoProcessError(f"{self} has no tree diagram: it first appears at one loop or beyond")

    def _needs_mixing(self) -> bool:
        """Whether the process changes quark generation, and has a tree diagram with a full CKM matrix."""
        quarks = [p for p in self.crossed if p.colours == 3]
        if not any(sum(p.pdg // abs(p.pdg) for p in quarks if p.generation == n) for n in range(3)):
            return False
        try:
            replace(self.spec, method="feynman").with_parameters(_MEASURED_ANGLES).build()
        except NoProcessError:
            return False
        return True

    def __str__(self) -> str:
        return str(self.request.text)
