"""Figures 1, 2 and 3 of the paper, redrawn from our experiments."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arguments import Floats
from ..paper.reproduction import CROSS_GAIN_SCALES, Experiment, table_one_pair
from .region import plot_region
from .style import BOUND_COLOR, RESULT_COLOR

_COLORS = {"strong": BOUND_COLOR, "weak": RESULT_COLOR}
_CLAIMED_GREEDY_PERCENT = {3: -20, 8: -14}


def paper_figures(experiments: Sequence[Experiment]) -> dict[int, Figure]:
    """By the paper's numbers. Figure 2 needs experiments with three links."""
    figures = {1: _regions(), 3: _greedy(experiments)}
    if three_links := [each for each in experiments if each.links == 3]:
        figures[2] = _algorithm_1(three_links)
    return dict(sorted(figures.items()))


def _panels(title: str, count: int = 2) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(5.2 * count, 4.2), layout="constrained")
    figure.suptitle(title)
    return figure, [figure.add_subplot(1, count, place + 1) for place in range(count)]


def _regions() -> Figure:
    figure, axes = _panels("Figure 1: the capacity region of Table I's first two links")
    for ax, interference in zip(axes, CROSS_GAIN_SCALES, strict=True):
        plot_region(table_one_pair(interference), ax=ax)
        ax.set_title(f"{interference}: cross gains times {CROSS_GAIN_SCALES[interference]:g}")
    return figure


def _algorithm_1(experiments: Sequence[Experiment]) -> Figure:
    figure, (by_case, cumulative) = _panels("Figure 2: Algorithm 1 on three links")
    for experiment in experiments:
        percent = 100 * experiment.shortfall("algorithm_1")
        _draw_sorted(by_case, experiment, percent)
        kind = experiment.interference
        cumulative.ecdf(percent, color=_COLORS[kind], label=f"{kind} interference")
    label = "shortfall from the proved optimum (%)"
    by_case.axhline(30, color="black", ls="--", lw=1, label="paper: always under 30%")
    by_case.set_ylabel(label)
    cumulative.plot([20, 30], [0.9, 1], "k*", ms=11, clip_on=False, label="paper")
    cumulative.set(xlabel=label, ylabel="fraction of cases")
    for ax in (by_case, cumulative):
        ax.legend(fontsize="small")
    return figure


def _greedy(experiments: Sequence[Experiment]) -> Figure:
    sizes = sorted({each.links for each in experiments})
    figure, axes = _panels("Figure 3: Algorithm 2 against Algorithm 1", len(sizes))
    for ax, links in zip(axes, sizes, strict=True):
        for each in experiments:
            if each.links == links:
                _draw_sorted(ax, each, -100 * each.shortfall("algorithm_2", "algorithm_1"))
        claimed = _CLAIMED_GREEDY_PERCENT[links]
        ax.axhline(claimed, color="black", ls="--", lw=1, label=f"paper: mean {claimed}%")
        ax.axhline(0, color="0.7", lw=0.8, zorder=0)
        ax.set(title=f"{links} links", ylabel="utility relative to Algorithm 1 (%)")
        ax.legend(fontsize="small")
    return figure


def _draw_sorted(ax: Axes, experiment: Experiment, percent: Floats) -> None:
    kind = experiment.interference
    label = f"{kind} interference: mean {percent.mean():.1f}%"
    ax.plot(np.arange(1, len(percent) + 1), np.sort(percent), ".", color=_COLORS[kind], label=label)
    ax.set_xlabel("cases, sorted")
