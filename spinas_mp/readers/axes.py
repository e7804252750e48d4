"""The names that files give to the components of a momentum."""

from __future__ import annotations

AXES = ("e", "px", "py", "pz")
_SYNONYMS = {
    **dict.fromkeys(("energy", "p0", "t", "pe"), "e"),
    **{name: f"p{axis}" for n, axis in enumerate("xyz", 1) for name in (axis, f"p{n}")},
}


def axis_named(word: str) -> str:
    """One of AXES if the word means it, and else the word in lower case."""
    word = word.lower().replace("_", "")
    return _SYNONYMS.get(word, word)
