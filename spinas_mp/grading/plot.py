"""The figure of a comparison: digits point by point, and their histogram."""

from __future__ import annotations

from ..errors import import_extra
from ..output import figure
from .report import Comparison


def plot_comparison(path: str, title: str, comparison: Comparison) -> None:
    """Write the figure, as .png, .pdf or .svg."""
    grades, whole_ticks = comparison.grades, import_extra("matplotlib.ticker", "plot").MaxNLocator
    numbers, size = range(1, len(grades) + 1), 5 if len(grades) < 200 else 2
    top = max(comparison.min_digits, *(max(x.digits, x.attainable) for x in grades))
    with figure(path, 6.4, 3.4) as drawing:
        points, counts = drawing.subplots(1, 2, sharey=True, width_ratios=(4, 1))
        label = f"attainable in {comparison.number_format}"
        points.plot(
            numbers, [x.attainable for x in grades], "_", color="0.4", markersize=2 * size, label=label
        )
        points.plot(numbers, [x.digits for x in grades], "o", markersize=size * 0.8, label="back end")
        points.axhline(comparison.min_digits, color="tab:red", linestyle=":", label="required")
        points.set(xlabel="point", ylabel="correct digits", ylim=(-0.7, top + 1.5))
        points.set_title(title, parse_math=False)
        counts.barh(list(comparison.histogram), list(comparison.histogram.values()), height=0.9, align="edge")
        counts.set_xlabel("points")
        for axis in (points.xaxis, points.yaxis, counts.xaxis):
            axis.set_major_locator(whole_ticks("auto", integer=True))
        drawing.legend(loc="outside lower center", ncols=3, frameon=False)
