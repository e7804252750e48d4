"""The figure of a scan: the terms and their total above, the digits that are left below."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from ..accuracy.result import log10
from ..errors import import_extra
from ..numeric.context import FLOAT_FORMATS
from ..numeric.decimals import read_rational
from ..numeric.numbers import Exact
from ..output import figure
from .scan import Row

_MOST_TERMS = 8
_DASHES = ((5, 2), (1, 1.5), (5, 1.5, 1, 1.5), (2.5, 2.5))  # terms of equal size lie on top of each other


def _exponent(size: str) -> float:
    return math.nan if size == "0" else log10(read_rational(size))


def plot_scan(
    path: str, title: str, variable: str, grid: Sequence[Exact], rows: Sequence[Row], digits: int
) -> None:
    """Exponents are drawn on linear axes, since the values may lie outside the range of a float."""
    ticker = import_extra("matplotlib.ticker", "plot")
    energy = variable == "p_in"
    x = [log10(value.rational) if energy else float(value) for value in grid]
    peaks = {label: max(read_rational(row.terms[label]) for row in rows) for label in rows[0].terms}
    peaks.pop("total", None)  # the one term of a process that has no parts
    shown = set(sorted((label for label in peaks if peaks[label]), key=peaks.__getitem__)[-_MOST_TERMS:])
    with figure(path, 6.4, 5.4) as drawing:
        above, below = drawing.subplots(2, sharex=True)
        for label, dashes in zip((label for label in peaks if label in shown), itertools.cycle(_DASHES)):
            above.plot(
                x, [_exponent(row.terms[label]) for row in rows], dashes=dashes, linewidth=1.2, label=label
            )
        above.plot(x, [_exponent(row.total) for row in rows], color="black", linewidth=1.8, label="total")
        above.set_title(title, parse_math=False)
        above.set_ylabel(r"size, $|\mathcal{M}|$")
        for name, marker in zip(reversed(FLOAT_FORMATS), "osD^"):
            below.plot(
                x,
                [row.digits_left[name] for row in rows],
                marker=marker,
                markersize=2.5,
                linewidth=1,
                label=name,
            )
        below.axhline(digits, color="0.4", linestyle=":", linewidth=1, label=f"{digits} digits")
        below.set_ylim(-1, 36)
        below.set_ylabel(r"correct digits of $|\mathcal{M}|^2$")
        below.set_xlabel(r"$p_\mathrm{in}$ [GeV]" if energy else r"$\cos\theta$")
        for axis in (above.yaxis, *([below.xaxis] if energy else [])):
            low, high = axis.get_view_interval()
            axis.set_view_interval(*((math.floor(low), math.ceil(high)) if high - low < 2 else (low, high)))
            axis.set_major_locator(ticker.MaxNLocator(integer=True))
            axis.set_major_formatter(lambda exponent, _: f"$10^{{{exponent + 0:.0f}}}$")
        for panel in (above, below):
            panel.grid(color="0.92")
            for label in panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False).get_texts():
                label.set_parse_math(False)  # a user's label is only text
