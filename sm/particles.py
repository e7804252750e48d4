"""The particles of the Standard Model, under MadGraph's names."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from spinas_mp.amplitudes.request import Vocabulary
from spinas_mp.errors import InputError, excerpt, suggestion


@dataclass(frozen=True, eq=False)  # there is one of each, in PARTICLES
class Species:
    """A particle or an antiparticle. Its charge is in units of the positron's."""

    name: str
    anti_name: str
    pdg: int
    spin: int  # doubled
    charge: Fraction = Fraction(0)
    colours: int = 1
    mass: str | None = None  # the names of its parameters
    width: str | None = None

    @property
    def anti(self) -> Species:
        """Its antiparticle, which may be itself."""
        return PARTICLES[self.anti_name]

    @property
    def particle(self) -> Species:
        """Itself, or for an antiparticle its particle."""
        return self if self.pdg > 0 else self.anti

    @property
    def is_fermion(self) -> bool:
        """A quark or a lepton."""
        return self.spin == 1

    @property
    def is_massless_vector(self) -> bool:
        """The photon or the gluon."""
        return self.spin == 2 and self.mass is None

    @property
    def is_neutrino(self) -> bool:
        """A neutrino or an antineutrino."""
        return self.is_fermion and not self.charge

    @property
    def is_up_type(self) -> bool:
        """The upper member of a weak doublet, or its antiparticle."""
        return self.is_fermion and self.pdg % 2 == 0

    @property
    def generation(self) -> int:
        """Of a fermion, counted from 0."""
        return (abs(self.pdg) % 10 - 1) // 2

    def __repr__(self) -> str:
        return self.name


_UP, _DOWN, _ONE = Fraction(2, 3), Fraction(-1, 3), Fraction(1)
_LISTED = (
    Species("e-", "e+", 11, 1, -_ONE, mass="me"),
    Species("mu-", "mu+", 13, 1, -_ONE, mass="mmu"),
    Species("ta-", "ta+", 15, 1, -_ONE, mass="mtau"),
    Species("ve", "ve~", 12, 1),
    Species("vm", "vm~", 14, 1),
    Species("vt", "vt~", 16, 1),
    Species("u", "u~", 2, 1, _UP, 3, "mu"),
    Species("d", "d~", 1, 1, _DOWN, 3, "md"),
    Species("c", "c~", 4, 1, _UP, 3, "mc"),
    Species("s", "s~", 3, 1, _DOWN, 3, "ms"),
    Species("t", "t~", 6, 1, _UP, 3, "mt", "wt"),
    Species("b", "b~", 5, 1, _DOWN, 3, "mb"),
    Species("a", "a", 22, 2),
    Species("g", "g", 21, 2, colours=8),
    Species("z", "z", 23, 2, mass="mz", width="wz"),
    Species("w+", "w-", 24, 2, _ONE, mass="mw", width="ww"),
    Species("h", "h", 25, 0, mass="mh", width="wh"),
)
PARTICLES = {
    species.name: species
    for p in _LISTED
    for species in (Species(p.anti_name, p.name, -p.pdg, p.spin, -p.charge, p.colours, p.mass, p.width), p)
}
BY_NUMBER = {p.pdg: p for p in PARTICLES.values()}
_OTHER_NAMES = {
    "gamma": "a",
    "photon": "a",
    "gluon": "g",
    "higgs": "h",
    "tau-": "ta-",
    "tau+": "ta+",
    "z0": "z",
}


def species_named(name: str) -> Species:
    """By its name, in any letter case."""
    key = name.lower().replace("−", "-")
    if key not in PARTICLES:
        hint = f"did you mean {_OTHER_NAMES[key]!r}?" if key in _OTHER_NAMES else suggestion(key, PARTICLES)
        raise InputError(f"unknown particle {excerpt(name)}; {hint}")
    return PARTICLES[key]


def name_of(pdg: int) -> str | None:
    """The particle with this Monte Carlo number, if there is one."""
    return BY_NUMBER[pdg].name if pdg in BY_NUMBER else None


VOCABULARY = Vocabulary(lambda name: species_named(name).pdg, name_of, ("QCD", "QED"))
