"""What a table of amplitudes says: its header, and each point with its confirmation."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ..accuracy.functions import evaluate, rounded_momenta, rounded_texts
from ..accuracy.processes import PointResult, evaluate_process
from ..accuracy.refine import check_digits
from ..accuracy.sensitivity import input_report
from ..amplitudes.model_process import ModelProcess
from ..amplitudes.registry import names_code
from ..amplitudes.spec import ProcessSpec, Values, exact_values
from ..batch.notes import caveats, file_notes
from ..batch.points import built
from ..batch.records import Skipped, locate, skipped
from ..errors import InputError, PrecisionError
from ..kinematics.point import Point
from ..numeric.numbers import Exact
from ..readers.momenta import Record
from .confirmation import ConfirmationError, check_choice, confirm, confirmation_notes
from .format import Json, preamble
from .points import Named
from .ufo import ufo_fields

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
    "widths": (
        "p^2 - M^2 + i M width, in timelike propagators only, or in all if width_scheme is fixed; "
        "if it is complex, M^2 - i M width stands for M^2 in every propagator and coupling"
    ),
    "confirmed": (
        "a second calculation gave every stored digit of amp2 and of the helicities. Another method "
        "shares the parameters, momenta, charges, averages and 1/n!; a second frame or precision shares "
        "the formula too, and checks only Lorentz invariance or rounding"
    ),
    "numbers": (
        "rounded half to even; estimated, not proven, and confirmed as each point says; "
        "0 is a value that vanishes at every precision tried"
    ),
}


def _recorded_parameters(table: Json) -> Values:
    """What to set beside the card. Defaults are among them, so that a table outlives a change of defaults."""
    parameters = table["parameters"]
    if table["format_version"] == 1:
        return exact_values(parameters["inputs"])
    if "ufo" in table:  # the hash of its files holds its defaults
        return exact_values(parameters["set"])
    defaults = {name: x for name, x in parameters["inputs"].items() if name not in parameters["card"]}
    return exact_values({**defaults, **parameters["set"]})


def _rounded_constants(values: Mapping[str, Exact], digits: int) -> Json:
    """Each as text, or as [re, im] if its imaginary part is not 0."""
    results = evaluate(lambda: {name: x() for name, x in values.items()}, digits, backend="gmpy2")
    parts = {name: [part.text for part in result.parts] for name, result in results.items()}
    return {name: x[0] if x[1:] in ([], ["0"]) else x for name, x in parts.items()}


def _fields(result: PointResult) -> Json:
    """amp2, and the helicities if they were computed, as a point stores them."""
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
    return {"amp2": str(result.amp2), **({"helicities": helicities} if helicities else {})}


def one_of_each_kind(notes: Iterable[str]) -> list[str]:
    """Of the points' notes that differ only in their numbers, the first."""
    kinds: dict[str, str] = {}
    for note in notes:
        kinds.setdefault(re.sub(r"[-+.0-9e]*[0-9]", "", note), note)
    return list(kinds.values())


@dataclass(frozen=True)
class Request:
    """All that a table's values depend on, besides the points. An empty spec.process: each has its own."""

    spec: ProcessSpec
    digits: int
    by_helicity: bool = False
    fixed: tuple[tuple[int, int], ...] = ()
    backend: str = "gmpy2"
    confirm_by: str | None = None  # a method, "frame" or "precision"; None: the best that applies

    def __post_init__(self) -> None:
        check_digits(self.digits)
        check_choice(self.spec, self.confirm_by)

    @classmethod
    def of(cls, table: Json) -> Request:
        """The request that made a table of amplitudes."""
        model = table["options"]["model"]
        if names_code(model) and model.partition(":")[0] not in sys.modules:  # opening a file runs no code
            raise InputError(f"the table needs the model {model}; if you trust it, pass it as --model")
        parameters, card = _recorded_parameters(table), exact_values(table["parameters"]["card"])
        spec = ProcessSpec(table["process"] or "", parameters=parameters, card=card, **table["options"])
        fixed = tuple((int(leg), helicity) for leg, helicity in table["fixed_helicities"].items())
        return cls(spec, table["digits"], "helicities" in table["points"][0], fixed)

    def spec_of(self, point: Json) -> ProcessSpec:
        """Of a stored point, which may name its own process."""
        return replace(self.spec, process=point["process"]) if "process" in point else self.spec

    def process_of(self, point: Json) -> ModelProcess:
        """The process of a stored point, built once."""
        return built(self.spec_of(point))

    def header(self, first_point: Json) -> Json:
        """All of a table but its points and checksums."""
        process, own = self.process_of(first_point), bool(self.spec.process)
        setup, options = process.setup, process.spec.definition()
        _, given, card = (options.pop(key) for key in ("process", "parameters", "card"))
        inputs = {name: x for name, x in setup.parameters if x.rational is not None}
        computed = [*(item for item in setup.parameters if item[0] not in inputs), *setup.derived]
        derived = {name: x for name, x in computed if x.rational not in (0, 1)}
        notes = caveats(process, Point.from_definition(first_point["definition"]))
        return {
            **preamble("amplitudes", self.digits),
            "process": process.name if own else None,
            "options": options,
            **ufo_fields(process.spec),
            "parameters": {
                "scheme": "card" if card else "direct",
                "input_scheme": setup.input_scheme,
                "card": card,
                "set": given,
                "inputs": {name: str(value) for name, value in inputs.items()},
                "derived": _rounded_constants(derived, self.digits),
            },
            "masses": rounded_texts(setup.masses, self.digits) if own else [],
            "fixed_helicities": {str(leg): helicity for leg, helicity in sorted(self.fixed)},
            "conventions": CONVENTIONS,
            "notes": notes + confirmation_notes(process.spec, self.confirm_by) if own else [],
        }

    def _evaluated(
        self, process: ModelProcess, point: Point, guard: int = 0, notes: bool = False
    ) -> PointResult:
        return evaluate_process(
            process,
            point,
            self.digits,
            guard=guard,
            backend=self.backend,
            helicities=dict(self.fixed),
            by_helicity=self.by_helicity,
            amplitudes=self.by_helicity,
            notes=notes,
        )

    def recomputed(self, stored: Json) -> Json:
        """The computed fields of a stored point, afresh from its definition."""
        process, point = self.process_of(stored), Point.from_definition(stored["definition"])
        momenta = rounded_momenta(point, process.setup.masses, self.digits)
        return {"momenta": momenta, **_fields(self._evaluated(process, point))}

    def entry(self, item: Named | Record, confirming: bool = True) -> Json | Skipped:
        """A point of the table, computed and confirmed."""
        if isinstance(item, Named):
            try:
                return self._entry(item.id, built(self.spec), item.point, confirming)
            except (InputError, PrecisionError) as error:
                raise InputError(f"point {item.id}: {error}") from None
        try:
            process, rounded, point = locate(self.spec, item)
            entry = self._entry(
                str(item.number), process, point, confirming, file_notes(process, rounded, point)
            )
            return {**entry, "input": input_report(process, rounded, point, dict(self.fixed))}
        except (InputError, PrecisionError) as error:
            return skipped(item, error)

    def _confirmation(self, name: str, process: ModelProcess, point: Point, fields: Json) -> str:
        def again(other: ModelProcess, there: Point, guard: int) -> Json:
            return _fields(self._evaluated(other, there, guard))

        any_frame = not self.by_helicity and not self.fixed
        try:
            return confirm(process.spec, point, fields, again, any_frame, self.confirm_by)
        except ConfirmationError as error:
            raise ConfirmationError(f"point {name} of {error}; nothing was written") from None

    def _entry(
        self, name: str, process: ModelProcess, point: Point, confirming: bool, of_file: Sequence[str] = ()
    ) -> Json:
        result, general = self._evaluated(process, point, notes=True), caveats(process, point)
        fields, notes = _fields(result), [*(x for x in result.notes if x not in general), *of_file]
        if self.spec.process:  # the header has what holds for every point
            own: Json = {"notes": notes} if notes else {}
        else:
            own = {"process": process.name, "notes": general + notes}
        return {
            "id": name,
            **own,
            "definition": point.definition(),
            "momenta": rounded_momenta(point, process.setup.masses, self.digits),
            **fields,
            "method": process.setup.method,
            "confirmed": self._confirmation(name, process, point, fields) if confirming else "",
        }
