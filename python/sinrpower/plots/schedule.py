"""The schedule as APs by time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from .._arguments import Floats
from ..report.wording import counted
from ..result import Result
from .style import axes_or_new, name_ticks, plain_label, power_levels, power_scale

_MOST_NAMED_APS = 30
_MOST_APS_WITH_STATION_LABELS = 16
_CHARACTERS_ACROSS = 85
_MOST_VECTOR_CELLS = 5000


def plot_schedule(result: Result, ax: Axes | None = None) -> Axes:
    """A row per AP and a column per slot, as wide as its share of time and coloured by power.

    Stretches with room for it carry the name of the station served.
    """
    ax = axes_or_new(ax)
    aps = len(result.names.aps)
    levels = power_levels(result.power, result.power_unit)
    scale = power_scale(levels, result.power_unit, ax)
    edges = 100 * np.concatenate([[0], np.cumsum(result.shares)])
    rows = np.arange(aps + 1) - 0.5
    ax.pcolormesh(
        edges,
        rows,
        levels.T,
        cmap=scale.cmap,
        norm=scale.norm,
        rasterized=levels.size > _MOST_VECTOR_CELLS,
    )
    if aps <= _MOST_NAMED_APS:
        ax.hlines(rows, 0, 100, colors="white", linewidth=1.5)
    if aps <= _MOST_APS_WITH_STATION_LABELS:
        for ap in range(aps):
            _mark_turns(ax, result, ap, edges, levels[:, ap], scale)
    name_ticks(ax.yaxis, result.names.aps, _MOST_NAMED_APS)
    ax.set(
        xlim=(0, 100),
        ylim=(aps - 0.5, -0.5),
        xlabel="time (%)",
        title=f"Schedule: {counted(len(result.shares), 'slot')}",
    )
    return ax


def _mark_turns(
    ax: Axes, result: Result, ap: int, edges: Floats, levels: Floats, scale: ScalarMappable
) -> None:
    """Separates and names the stretches in which an AP stays with one station."""
    stations = result.stations[:, ap]
    starts = np.flatnonzero(np.diff(stations, prepend=-2))
    ax.vlines(edges[starts[1:]], ap - 0.5, ap + 0.5, colors="white", linewidth=0.8)
    for start, end in zip(starts, [*starts[1:], len(stations)], strict=True):
        if stations[start] < 0:
            continue
        label = plain_label(result.names.stations[stations[start]])
        if (edges[end] - edges[start]) / 100 * _CHARACTERS_ACROSS < len(label) + 1:
            continue
        middle = (edges[start] + edges[end]) / 2
        is_light = scale.norm(levels[np.searchsorted(edges, middle) - 1]) > 0.55
        ax.text(
            middle,
            ap,
            label,
            color="black" if is_light else "white",
            fontsize="x-small",
            ha="center",
            va="center",
            usetex=False,
        )
