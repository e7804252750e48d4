"""The Standard Model at tree level."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any

import spinas_mp

__all__ = ["process"]


def process(
    name: str,
    *,
    method: str | None = None,
    exchange: Iterable[str] | None = None,
    qcd_only: bool = False,
    max_qed: int | None = None,
    width_scheme: str = "timelike",
    card: str | PathLike[str] | None = None,
    **parameters: Any,
) -> spinas_mp.ModelProcess:
    """A process by its particles, "w+ w- > w+ w-", or by the paper's name, "WWWW".

    The keywords are those of spinas_mp.process. `method` is "constructive", the default up to four legs,
    "feynman", the default beyond, or "recursion".
    """
    return spinas_mp.process(
        name,
        model="sm",
        method=method,
        exchange=exchange,
        qcd_only=qcd_only,
        max_qed=max_qed,
        width_scheme=width_scheme,
        card=card,
        **parameters,
    )
