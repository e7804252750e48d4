"""The Standard Model at tree level."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from os import PathLike

from spinas_mp.amplitudes.model_process import ModelProcess
from spinas_mp.amplitudes.spec import ProcessSpec, exact_values
from spinas_mp.readers.card import read_card

from .model import STANDARD_MODEL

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
    **parameters: object,
) -> ModelProcess:
    """A process by its particles, "w+ w- > w+ w-", or by the paper's name, "WWWW".

    `method` is "constructive", the default up to four legs, or "feynman". `exchange` names the only
    internal particles allowed. `max_qed` caps the power of e, and `qcd_only` caps it at 0. `card` is the
    path of a MadGraph parameter card. Other keywords set parameters, in GeV and radians: mh="125".
    """
    inputs, remarks = ({}, []) if card is None else read_card(card, STANDARD_MODEL)
    for remark in remarks:
        warnings.warn(remark, stacklevel=2)
    names = (
        None
        if exchange is None
        else tuple(exchange.replace(",", " ").split() if isinstance(exchange, str) else exchange)
    )
    order = 0 if qcd_only else max_qed
    spec = ProcessSpec(
        name, "sm", exact_values(parameters), exact_values(inputs), names, order, width_scheme, method
    )
    return STANDARD_MODEL.process(spec)
