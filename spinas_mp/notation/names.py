"""What a name means when it is not spelt as the model spells it: M_W, Γ_Z, s13."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from .expression import Dot, Expression, Symbol, combine, leaves, replace_leaves
from .spelling import greek_name


def resolved(node: Expression, known: Collection[str], incoming: int = 2) -> Expression:
    """With the `known` name for each other spelling of one, and s12, s134, … as squares of physical momenta.

    The first `incoming` legs come in. A known name is never changed, and neither is one that fits nothing.
    """
    names = {leaf.name for leaf in leaves(node) if isinstance(leaf, Symbol)}
    if all(name in known or name in ("s", "t", "u") for name in names):
        return node

    def meaning(leaf: Expression) -> Expression:
        if not isinstance(leaf, Symbol) or leaf.name in known:
            return leaf
        if match := re.fullmatch(r"s_?([1-9]{2,})", leaf.name):
            legs = sorted(map(int, match[1]))
            if len(set(legs)) == len(legs):
                total = combine(
                    (leg, 1 if (leg <= incoming) == (legs[0] <= incoming) else -1) for leg in legs
                )
                return Dot(total, total, leaf.place)
        return replace(leaf, name=_known_spelling(leaf.name, known))

    return replace_leaves(node, meaning)


def _known_spelling(name: str, known: Collection[str]) -> str:
    # A lone μ is a scale and never mu, the up quark's mass; and a lone E, T or V is not e, t or v.
    if name == "μ" or (name.isascii() and len(name) == 1):
        return "i" if name == "I" else name
    for spelling in (_bare(name), _bare(re.sub("^Γ", "w", name))):
        for fold in (str, str.lower):
            found = [other for other in known if fold(_bare(other)) == fold(spelling)]
            if len(found) == 1:
                return found[0]
    return name


def _bare(name: str) -> str:
    """Without underscores, and with Greek letters written out."""
    return re.sub("[α-ωΑ-Ω]", lambda match: greek_name(match[0]), name.replace("_", ""))
