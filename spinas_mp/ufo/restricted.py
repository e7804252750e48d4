"""A model under one restriction, and its theory for each card, set of parameters and width scheme."""

from __future__ import annotations

from functools import cached_property, lru_cache

from ..amplitudes.spec import ProcessSpec, Values, exact_values
from .cards import FULL, restriction_inputs, restriction_name, some
from .complex_mass import complex_parameters
from .parameters import Parameters, stated_inputs
from .source import Source
from .theory import ModelTheory

_KEPT_THEORIES = 8
_GOLDSTONE_NUMBERS = (250, 251)  # FeynRules' own


class RestrictedModel:
    """Values come from the model's defaults, then the restriction, then a card, then what is set."""

    def __init__(self, source: Source, restrict: str | None) -> None:
        self.source, self.restriction = source, restriction_name(source, restrict)
        self._file = None if self.restriction == FULL else f"restrict_{self.restriction}.dat"
        inputs, self._remarks = restriction_inputs(source, self._file) if self._file else ({}, [])
        self._inputs = exact_values(inputs)
        self._theory = lru_cache(maxsize=_KEPT_THEORIES)(self._build)

    def theory(self, spec: ProcessSpec) -> tuple[ModelTheory, tuple[str, ...]]:
        """The fields and vertices with the spec's values, and notes on all that was assumed for them."""
        return self._theory(spec.card, spec.parameters, spec.width_scheme == "complex")

    def parameters(self, card: Values = (), given: Values = ()) -> Parameters:
        """The parameters, at real masses."""
        return Parameters(self.source, stated_inputs(self.source, (self._inputs, card, given))).compute_all()

    def _build(
        self, card: Values, given: Values, complex_masses: bool
    ) -> tuple[ModelTheory, tuple[str, ...]]:
        real = self.parameters(card, given)
        continued, notes = complex_parameters(real) if complex_masses else (None, [])
        if real.made_real:
            notes.append(f"{some(real.made_real)}: declared real but complex here, so the real part is taken")
        return ModelTheory(real, continued), (*self._notes, *notes)

    @cached_property
    def _notes(self) -> list[str]:
        source, notes = self.source, list(self._remarks)
        if fractions := source.literals[0]:
            notes.append(f"the model's {some(f'{x} is read as {value}' for x, value in fractions.items())}")
        if skipped := source.declarations.skipped:
            notes.append(
                f"code in the model is ignored, and never run: {some(f'{x.file}:{x.line}' for x in skipped)}"
            )
        if any(order.fields.get("perturbative_expansion") for order in source.orders.values()):
            notes.append("the model's counterterms are ignored: this is the tree amplitude")
        records = source.particles.records.values()
        if suspects := [x.name for x in records if x.get("pdg_code", int) in _GOLDSTONE_NUMBERS]:
            notes.append(
                f"{some(suspects)}: kept, since the model does not flag them as Goldstone bosons; "
                "if that is what they are, leave them out with '/ NAME' after the process"
            )
        return notes
