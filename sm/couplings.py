"""The three-point couplings of the constructive amplitudes. All particles come in; L = e Q ψ̄ γ·A ψ."""

from __future__ import annotations

from functools import lru_cache

from spinas_mp.notation.expression import ONE, ZERO, Expression, Symbol
from spinas_mp.notation.parser import parse
from spinas_mp.notation.rewrite import substitute
from spinas_mp.numeric.numbers import apply, exact

from .parameters import ANGLES, Parameters, ckm_by_name
from .particles import Species

# A vertex has one coupling, "g", or a left- and a right-handed one, "gL" and "gR".
Vertex = dict[str, Expression]

_W_COUPLING = {"a": "e", "z": "e cw/sw"}


class Couplings:
    """Each vertex in the names of the parameters. `ckm` holds the values of Vud and its kin."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        (s12, s13, s23, sin), (c12, c13, c23, cos) = (
            [apply(function, parameters[angle]) for angle in ANGLES] for function in ("sin", "cos")
        )
        forward, back = s13 * (cos + exact(1j) * sin), s13 * (cos - exact(1j) * sin)
        rows = (
            (c12 * c13, s12 * c13, back),
            (-s12 * c23 - c12 * s23 * forward, c12 * c23 - s12 * s23 * forward, s23 * c13),
            (s12 * s23 - c12 * c23 * forward, -c12 * s23 - s12 * c23 * forward, c23 * c13),
        )
        self.ckm = dict(ckm_by_name(rows))

    def is_massive(self, species: Species) -> bool:
        """With these parameters."""
        return bool(self._parameters.mass(species))

    def mass(self, species: Species) -> Expression:
        """The name of its mass, or 0."""
        return Symbol(str(species.mass)) if self.is_massive(species) else ZERO

    def fermions(self, bar: Species, psi: Species, boson: Species) -> Vertex | None:
        """`bar` is an antifermion and `psi` a fermion. A gluon's colour matrix is left out."""
        if not (
            bar.pdg < 0 < psi.pdg
            and bar.colours == psi.colours
            and bar.charge + psi.charge + boson.charge == 0
        ):
            return None
        if boson.charge:
            mixing = self._mixing(bar.anti, psi)
            return (
                None
                if mixing is None
                else {"gL": substitute(parse("e/(sqrt(2) sw)*V"), {"V": mixing}), "gR": ZERO}
            )
        if bar.anti != psi:
            return None
        if boson.name == "h":
            return {"g": substitute(parse("-m/v"), {"m": self.mass(psi)})} if psi.mass else None
        if boson.name == "z":
            isospin = "1/2" if psi.is_up_type else "-1/2"
            return {
                "gL": parse(f"e ({isospin} - {psi.charge}*sw^2)/(sw cw)"),
                "gR": parse(f"-{psi.charge}*e sw/cw"),
            }
        strength = parse(f"{psi.charge}*e" if boson.name == "a" else "gs" if psi.colours == 3 else "0")
        return None if strength == ZERO else {"gL": strength, "gR": strength}

    def _mixing(self, made: Species, absorbed: Species) -> Expression | None:
        if made.colours == 1:
            return ONE if made.generation == absorbed.generation else None
        name = f"V{made.name}{absorbed.name}" if made.is_up_type else f"V{absorbed.name}{made.name}"
        value = self.ckm[name]
        if value.rational in (0, 1):
            return ONE if value else None
        return parse(name if made.is_up_type or value.is_real else f"conj({name})")

    def bosons(self, *three: Species) -> Vertex | None:
        """Only the coupling of two W and a neutral vector minds the order of the three."""
        names = [p.name for p in three]
        others = sorted(name for name in names if name != "h")
        if others in ([], ["z", "z"], ["w+", "w-"]):
            return {"g": parse(f"2 m{others[0][0]}^2/v" if others else "-3 mh^2/v")}
        if others == ["g"] * 3:
            return {"g": parse("gs")}
        neutral = [name for name in names if name in _W_COUPLING]
        if len(neutral) != 1 or not {"w+", "w-"} <= set(names):
            return None
        cyclic = names[(names.index("w+") + 1) % 3] == "w-"
        return {"g": parse("-" * cyclic + _W_COUPLING[neutral[0]])}

    def vertex(self, *three: Species) -> Vertex | None:
        """The couplings of any three particles, or None if they do not meet."""
        fermions = sorted((p for p in three if p.is_fermion), key=lambda p: p.pdg)
        bosons = [p for p in three if not p.is_fermion]
        if len(fermions) == 2:
            return self.fermions(fermions[0], fermions[1], bosons[0])
        return None if fermions else self.bosons(*bosons)


couplings_for = lru_cache(maxsize=64)(Couplings)
