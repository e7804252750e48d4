"""A user's formula that has no labelled diagrams, cut into its terms so that a scan can show them."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from ..amplitudes.model_process import ModelProcess
from ..amplitudes.spec import ProcessSpec
from ..amplitudes.user_formula import UserFormula
from ..batch.points import built
from ..compiler.formula import Formula
from ..notation.rewrite import cross
from ..notation.terms import read_terms

_MOST_TERMS = 24  # more would not fit in a table
_LABEL_WIDTH = 16


@lru_cache(maxsize=4)
def in_terms(spec: ProcessSpec) -> ModelProcess:
    """A process whose `terms` are worth showing: the spec's own, or the outermost sum of its formula."""
    process = built(spec)
    if spec.formula is None or not isinstance(process, UserFormula) or len(process.formula.diagrams) > 1:
        return process
    terms = read_terms(spec.formula)
    depth = min(
        (depth for depth, count in Counter(x.depth for x in terms).items() if count > 1), default=None
    )
    terms = [term for term in terms if term.depth == depth]
    if not 1 < len(terms) <= _MOST_TERMS:
        return process
    setup = process.setup
    crossed = range(setup.incoming + 1, len(setup.legs) + 1) if spec.all_incoming else ()
    diagrams = {
        f"term {number}: {term.text[:_LABEL_WIDTH]}{'…' * (len(term.text) > _LABEL_WIDTH)}": cross(
            term.part, crossed
        )
        for number, term in enumerate(terms, 1)
    }
    return UserFormula(spec, (setup, Formula(diagrams)))
