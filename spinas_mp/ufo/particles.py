"""The physical particles of a model, and the names that they go by."""

from __future__ import annotations

from collections.abc import Iterable

from ..errors import InputError, excerpt, suggestion
from .declarations import Record, conjugate_fields

_GOLDSTONE_FLAGS = ("goldstone", "goldstoneboson", "GoldstoneBoson")
_SUSY = 1_000_000  # added to the PDG number of the partner: once for left-handed, twice for right-handed

# MadGraph's names. An antiparticle swaps + and -, or else takes a ~.
_NAMES = {
    **dict(zip("duscbt", range(1, 7))),
    **dict(zip(("e-", "ve", "mu-", "vm", "ta-", "vt"), range(11, 17))),
    **{"g": 21, "a": 22, "z": 23, "w+": 24, "h": 25, "h1": 25, "h2": 35, "h3": 36, "h+": 37, "tau-": 15},
    **dict(zip(("dl", "ul", "sl", "cl", "b1", "t1"), range(_SUSY + 1, _SUSY + 7))),
    **dict(zip(("dr", "ur", "sr", "cr", "b2", "t2"), range(2 * _SUSY + 1, 2 * _SUSY + 7))),
    **dict(zip(("el-", "sve", "mul-", "svm", "ta1-", "svt"), range(_SUSY + 11, _SUSY + 17))),
    **dict(zip(("er-", "mur-", "ta2-"), range(2 * _SUSY + 11, 2 * _SUSY + 17, 2))),
    **{name: _SUSY + n for name, n in (("go", 21), ("x1+", 24), ("x2+", 37), ("grv", 39))},
    **{name: _SUSY + n for name, n in (("n1", 22), ("n2", 23), ("n3", 25), ("n4", 35), ("n5", 45))},
}
_OTHER_SIGN = {"+": "-", "-": "+"}
ALIASES = _NAMES | {
    name[:-1] + _OTHER_SIGN.get(name[-1], name[-1] + "~"): -pdg for name, pdg in _NAMES.items()
}


def _unphysical(particle: Record) -> str | None:
    if particle.get("spin", int) < 0 or particle.get("GhostNumber", int, 0):
        return "a ghost"
    return "a Goldstone boson" if any(particle.get(flag, int, 0) for flag in _GOLDSTONE_FLAGS) else None


class Particles:
    """Records of particles and antiparticles by name, in unitary gauge."""

    def __init__(self, records: Iterable[Record]) -> None:
        everything = {record.name: record for record in records}
        for record in list(everything.values()):
            if (anti := record.get("antiname", str)) not in everything:
                everything[anti] = Record(
                    "Particle", conjugate_fields(record), record.place._replace(name=anti)
                )
        self.dropped = {name: kind for name, record in everything.items() if (kind := _unphysical(record))}
        self.records = {name: record for name, record in everything.items() if name not in self.dropped}
        self._by_number: dict[int, list[Record]] = {}
        for record in self.records.values():
            self._by_number.setdefault(record.get("pdg_code", int), []).append(record)

    def name(self, pdg: int) -> str | None:
        """The model's own name for a PDG number."""
        first, *others = self._by_number.get(pdg, [None])
        if first and others and others[0]:
            raise others[0].error(f"it shares the PDG number {pdg} with {first.name}; give each its own")
        return first.name if first else None

    def number(self, word: str) -> int:
        """The PDG number of one of the model's names in any letter case, or else of one of MadGraph's."""
        matches = [word] if word in self.records else [x for x in self.records if x.lower() == word.lower()]
        if len(matches) > 1:
            raise InputError(f"the particle {excerpt(word)} could be {' or '.join(matches)}; mind the case")
        if matches:
            return self.records[matches[0]].get("pdg_code", int)
        if (pdg := ALIASES.get(word.lower())) in self._by_number:
            return int(pdg or 0)
        for name, kind in self.dropped.items():
            if name.lower() == word.lower():
                raise InputError(f"{name} is {kind}, and the unitary gauge has none")
        raise InputError(f"unknown particle {excerpt(word)}; {suggestion(word, self.records)}")
