"""What a table of amplitudes says: its header, and each point with its confirmation."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from ..accuracy.functions import rounded_momenta, rounded_texts
from ..accuracy.processes import evaluate_process
from ..accuracy.refine import check_digits
from ..accuracy.sensitivity import input_report
from ..amplitudes.model import other_methods
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec, exact_values
from ..batch.points import built
from ..batch.records import Skipped, caveats, locate, skipped
from ..errors import InputError, PrecisionError, SpinasError
from ..kinematics.lorentz import Boost, Rotation, exact_vector
from ..kinematics.point import Point
from ..readers.momenta import Record
from .format import Json, preamble
from .points import Named

CONVENTIONS = {
    "momenta": "physical (E, px, py, pz) in GeV, incoming legs first; metric (+,-,-,-)",
    "amp2": (
        "summed over outgoing and averaged over incoming spins and colours, "
        "with 1/n! for identical outgoing particles; a neutrino has one state; "
        "a leg of fixed helicity is not averaged over spin"
    ),
    "helicities": (
        "doubled and physical, in the frame of the momenta; spin along +z at rest; "
        "a helicity's amp2 is summed over colour, with no average and no symmetry factor"
    ),
    "amplitudes": (
        "[re, im] for each colour structure, Tr(T^a T^b) = 1/2 delta^ab; "
        "phases of the SPINAS spinors at the mirrored momenta (py -> -py), phi = 0 on the z axis"
    ),
    "widths": "p^2 - M^2 + i M width, in timelike propagators only unless width_scheme is fixed",
    "numbers": (
        "rounded half to even; estimated, not proven, and confirmed as each point says; "
        "0 is a value that vanishes at every precision tried"
    ),
}
_SECOND_FRAME = (
    Rotation(exact_vector((3, 1, -4, 2), 4, "")),
    Boost(exact_vector(("0.3", "-0.7", "0.5"), 3, "")),
)
_EXTRA_DIGITS = 100


class ConfirmationError(SpinasError):
    """Two calculations of one value differ."""


@dataclass(frozen=True)
class Request:
    """All that a table's values depend on, besides the points. An empty spec.process: each has its own."""

    spec: ProcessSpec
    digits: int
    by_helicity: bool = False
    fixed: tuple[tuple[int, int], ...] = ()
    backend: str = "gmpy2"

    def __post_init__(self) -> None:
        check_digits(self.digits)

    @classmethod
    def of(cls, table: Json) -> Request:
        parameters, (module, colon, _) = table["parameters"], table["options"]["model"].partition(":")
        if colon and module not in sys.modules:  # opening a file must not import what it names
            raise InputError(
                f"the table needs the model {table['options']['model']}; if you trust it, pass it as --model"
            )
        spec = ProcessSpec(
            table["process"] or "",
            parameters=exact_values(parameters["inputs"]),
            card=exact_values(parameters["card"]),
            **table["options"],
        )
        fixed = tuple((int(leg), helicity) for leg, helicity in table["fixed_helicities"].items())
        return cls(spec, table["digits"], "helicities" in table["points"][0], fixed)

    def process_of(self, point: Json) -> ModelProcess:
        return built(replace(self.spec, process=point["process"]) if "process" in point else self.spec)

    def header(self, first_point: Json) -> Json:
        process, own = self.process_of(first_point), bool(self.spec.process)
        setup, definition = process.setup, process.spec.definition()
        derived = {
            name: value for name, value in setup.derived if value.is_real and value.rational not in (0, 1)
        }
        return {
            **preamble("amplitudes", self.digits),
            "process": process.name if own else None,
            "options": {
                key: definition[key] for key in ("model", "method", "exchange", "max_qed", "width_scheme")
            },
            "parameters": {
                "scheme": "card" if self.spec.card else "direct",
                "card": definition["card"],
                "inputs": {name: str(value) for name, value in setup.parameters},
                "derived": dict(zip(derived, rounded_texts(list(derived.values()), self.digits))),
            },
            "masses": rounded_texts(setup.masses, self.digits) if own else [],
            "fixed_helicities": {str(leg): helicity for leg, helicity in sorted(self.fixed)},
            "conventions": CONVENTIONS,
            "notes": caveats(process, Point.from_definition(first_point["definition"])) if own else [],
        }

    def _amplitudes(self, process: ModelProcess, point: Point, guard: int = 0) -> Json:
        each = self.by_helicity
        result = evaluate_process(
            process,
            point,
            self.digits,
            guard=guard,
            backend=self.backend,
            helicities=dict(self.fixed),
            by_helicity=each,
            amplitudes=each,
        )
        helicities = [
            {
                "helicities": list(label),
                "amp2": str(square),
                "amplitudes": {
                    name: [part.text for part in x.parts] for name, x in result.amplitudes[label].items()
                },
            }
            for label, square in result.squares.items()
        ]
        return {"amp2": str(result.amp2), **({"helicities": helicities} if each else {})}

    def values(self, process: ModelProcess, point: Point) -> Json:
        return {
            "momenta": rounded_momenta(point, process.setup.masses, self.digits),
            **self._amplitudes(process, point),
        }

    def recomputed(self, stored: Json) -> Json:
        return self.values(self.process_of(stored), Point.from_definition(stored["definition"]))

    def entry(self, item: Named | Record, confirm: bool = True) -> Json | Skipped:
        """A point of the table, computed and confirmed."""
        if isinstance(item, Named):
            try:
                return self._entry(item.id, built(self.spec), item.point, confirm)
            except (InputError, PrecisionError) as error:
                raise InputError(f"point {item.id}: {error}") from None
        try:
            process, rounded, point = locate(self.spec, item)
            entry = self._entry(str(item.number), process, point, confirm)
            return {**entry, "input": input_report(process, rounded, point, dict(self.fixed))}
        except (InputError, PrecisionError) as error:
            return skipped(item, error)

    def _entry(self, name: str, process: ModelProcess, point: Point, confirm: bool) -> Json:
        values = self.values(process, point)
        how, again = self._confirmation(process, point) if confirm else ("", {})
        if any(values[key] != value for key, value in again.items()):
            raise ConfirmationError(
                f"point {name} of {process.name} is not confirmed {how}; nothing was written"
            )
        own = {} if self.spec.process else {"process": process.name, "notes": caveats(process, point)}
        return {
            "id": name,
            **own,
            "definition": point.definition(),
            **values,
            "method": process.setup.method,
            "confirmed": how,
        }

    def _confirmation(self, process: ModelProcess, point: Point) -> tuple[str, Mapping[str, object]]:
        if not caveats(process, point):  # a caveat means that methods, and frames, need not agree
            for other in _others(process):
                with suppress(InputError):
                    if not other.setup.notes:
                        return f"by method {other.setup.method}", self._amplitudes(other, point)
            if not self.by_helicity and not self.fixed:
                return "in a second frame", self._amplitudes(process, point.transformed(*_SECOND_FRAME))
        return "at a second precision", self._amplitudes(process, point, _EXTRA_DIGITS)


_others = lru_cache(maxsize=200)(other_methods)
