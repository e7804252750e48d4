"""A model with values for its parameters, as the fields and vertices of the Feynman engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple, NoReturn

from ..errors import InputError
from ..feynman.structure import Structure
from ..feynman.theory import Field, Term, Theory, Vertex
from ..numeric.numbers import Exact
from . import structures
from .declarations import Record
from .parameters import Parameters
from .syntax import ModelError, reading

_SPINS = (1, 2, 3, 5)  # as 2s + 1
_COLOURS = (1, 3, -3, 6, -6, 8)


class _Entry(NamedTuple):
    """One coupling of a vertex, with the positions of its colour and Lorentz structures."""

    colour: int
    lorentz: int
    coupling: Record


def _refuse(error: ModelError) -> NoReturn:
    raise error.with_traceback(None)


class ModelTheory(Theory):
    """Nothing of a vertex is evaluated, or refused, before a diagram needs it.

    Masses and widths are those of `real`. Couplings are those of `continued`, which in the complex-mass
    scheme holds the complex masses.
    """

    def __init__(self, real: Parameters, continued: Parameters | None = None) -> None:
        self.parameters, self._continued, source = real, continued or real, real.source
        self._refused: dict[str, ModelError] = {}
        self._structures: dict[object, Structure] = {}
        self._coupling = cache(self._evaluated)
        fields = [self._field(record) for record in source.particles.records.values()]
        vertices = [part for record in source.vertices for part in self._vertices(record)]
        super().__init__(fields, vertices, source.hierarchy)

    def usable(self, name: str) -> Field:
        """A field that is about to stand in a diagram."""
        if name in self._refused:
            _refuse(self._refused[name])
        return self.fields[name]

    def _field(self, record: Record) -> Field:
        spin, colour = record.get("spin", int), record.get("color", int)
        field = Field(record.name, record.get("antiname", str), record.get("pdg_code", int), (spin - 1) % 2)
        try:
            if spin not in _SPINS:
                shown = f"{spin - 1}/2" if spin % 2 == 0 else spin // 2
                raise record.error(f"spin {shown} is not supported; 0, 1/2, 1 and 2 are")
            if colour not in _COLOURS:
                raise record.error(f"colour {colour} is not supported; 1, 3, 6 and 8 are")
            field = replace(
                field, spin=spin - 1, colour=colour, mass=self.parameters.of_particle(record, "mass")
            )
        except ModelError as error:
            self._refused[record.name] = error  # a plain field stands in, and its vertices refuse
        try:
            field = replace(field, width=self.parameters.of_particle(record, "width"))
            own = own_propagator(record)
        except ModelError as error:  # an external leg needs neither
            return replace(field, propagator=partial(_refuse, error))
        if own is None:
            return field
        return replace(field, propagator=cache(partial(structures.propagator, own, field, self._continued)))

    def _vertices(self, record: Record) -> Iterator[Vertex]:
        particles, known = record.get("particles", list), self.parameters.source.particles
        if not all(isinstance(x, Record) and x.kind == "Particle" for x in particles):
            raise record.error("its particles are not all Particles")
        names = tuple(particle.name for particle in particles)
        if any(name not in known.records for name in names):
            return
        by_orders: dict[frozenset[tuple[str, int]], list[_Entry]] = {}
        try:
            for entry in _entries(record):
                by_orders.setdefault(_orders(entry.coupling), []).append(entry)
        except ModelError as error:
            yield Vertex(names, {}, partial(_refuse, error))
            return
        for orders, entries in by_orders.items():
            yield Vertex(names, dict(sorted(orders)), cache(partial(self._terms, record, names, entries)))

    def _terms(self, vertex: Record, names: Sequence[str], entries: list[_Entry]) -> list[Term]:
        present = [
            (entry, value) for entry in entries if not (value := self._coupling(entry.coupling)).is_zero
        ]
        fields = [self.usable(name) for name in names] if present else []
        with reading(vertex.place):
            return [
                Term(self._colour(vertex, entry.colour), self._lorentz(vertex, entry.lorentz, fields), value)
                for entry, value in present
            ]

    def _evaluated(self, coupling: Record) -> Exact:
        with reading(coupling.place):
            return self._continued.evaluate(coupling.text("value"))

    def _colour(self, vertex: Record, position: int) -> Structure:
        text = _item(vertex, "color", position, str)
        if text not in self._structures:
            self._structures[text] = structures.colour_structure(text, self._continued)
        return self._structures[text]

    def _lorentz(self, vertex: Record, position: int, fields: list[Field]) -> Structure:
        record = _item(vertex, "lorentz", position, Record)
        if record.get("spins", list) != [field.spin + 1 for field in fields]:
            raise InputError(f"the spins of {record.name} are not those of its particles")
        names_legs = any(word in record.text("structure") for word in structures.LEG_PROPERTIES)
        key = record, *(fields if names_legs else ())
        if key not in self._structures:
            self._structures[key] = structures.lorentz_structure(record, fields, self._continued)
        return self._structures[key]


def own_propagator(particle: Record) -> Record | None:
    """The Propagator that a particle names. Of one for each gauge, the first is the unitary one."""
    given = particle.fields.get("propagator")
    if isinstance(given, dict) and isinstance(given.get(0), Record):
        given = given[0]
    return given if isinstance(given, Record) or not given else particle.get("propagator", Record)


def _entries(vertex: Record) -> Iterator[_Entry]:
    for key, given in vertex.get("couplings", dict).items():
        for coupling in given if isinstance(given, list) else [given]:
            if not isinstance(coupling, Record):
                raise vertex.error(
                    f"its coupling {key} cannot be read: {getattr(coupling, 'reason', coupling)}"
                )
            if not isinstance(key, tuple) or list(map(type, key)) != [int, int]:
                raise vertex.error(f"the key {key} of its couplings is not (colour, Lorentz)")
            yield _Entry(key[0], key[1], coupling)


def _orders(coupling: Record) -> frozenset[tuple[str, int]]:
    orders = coupling.get("order", dict)
    if not all(isinstance(name, str) and isinstance(power, int) for name, power in orders.items()):
        raise coupling.error("its orders are not whole numbers by name")
    return frozenset((name, power) for name, power in orders.items() if power)


def _item(vertex: Record, field: str, position: int, expected: type) -> Any:
    items = vertex.get(field, list)
    if position not in range(len(items)) or not isinstance(items[position], expected):
        raise InputError(f"a coupling refers to entry {position} of its {field}, which is not there")
    return items[position]
