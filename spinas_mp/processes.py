"""A process of any model, from Python."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable

from .amplitudes.card import card_values
from .amplitudes.model import load_model
from .amplitudes.model_process import ModelProcess
from .amplitudes.registry import names_files
from .amplitudes.spec import ProcessSpec, Values, exact_values
from .errors import InputError
from .readers.card import read_card


def process(
    text: str,
    *,
    model: str | os.PathLike[str] = "sm",
    restrict: str | None = None,
    method: str | None = None,
    exchange: Iterable[str] | None = None,
    qcd_only: bool = False,
    max_qed: int | None = None,
    width_scheme: str = "timelike",
    card: str | os.PathLike[str] | None = None,
    **parameters: object,
) -> ModelProcess:
    """A process in MadGraph's syntax, such as "g g > h g HIG<=1".

    `model` is an installed model, module:object, or the path of a UFO folder or archive, with its restriction
    `restrict`. `method` is "constructive", "feynman" or "recursion", as far as the model has them.
    `exchange` names the only internal particles allowed. `max_qed` caps the order QED, and `qcd_only` caps
    it at 0. `width_scheme` is "timelike", "fixed" or "complex". `card` is the path of a parameter card, and
    what it leaves unused becomes a warning. Other keywords set parameters, in GeV and radians: mh="125".
    """
    if qcd_only and max_qed:
        raise InputError("qcd_only=True means max_qed=0; give only one of them")
    if not isinstance(model, (str, os.PathLike)):
        raise InputError("give the model by its name, as 'module:object', or by the path of its UFO files")
    if not isinstance(model, str) or (names_files(model) and os.path.exists(model)):
        model = os.path.abspath(model)  # the process outlives a change of the working directory
    if isinstance(exchange, str):
        exchange = exchange.replace(",", " ").split()
    given = exact_values(parameters)
    from_card: Values = ()
    if card is not None:
        inputs, remarks = read_card(card, load_model(model, restrict))
        from_card = card_values(inputs, given)
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
    names = None if exchange is None else tuple(exchange)
    order = 0 if qcd_only else max_qed
    built: ModelProcess = ProcessSpec(
        text, model, given, from_card, names, order, width_scheme, method, restrict
    ).build()
    return built
