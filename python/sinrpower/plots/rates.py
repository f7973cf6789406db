"""The stations' rates against the baselines."""

import numpy as np
from matplotlib.axes import Axes

from .._arguments import Floats
from ..network import Network
from ..report import metrics
from ..report.wording import BASELINE_LABELS
from ..result import Result
from ..solvers.solve import solve
from .style import BASELINE_COLORS, RESULT_COLOR, axes_or_new, name_ticks

_MOST_BARS = 24


def plot_rates(network: Network, result: Result, ax: Axes | None = None) -> Axes:
    """Rates beside full power and TDMA: bars by name, or sorted curves for many stations."""
    metrics.require_same_size(network, result)
    ax = axes_or_new(ax)
    series = [(BASELINE_LABELS.get(result.method, result.method), RESULT_COLOR, result.rates)]
    series += [
        (label, BASELINE_COLORS[method], solve(network, method).rates)
        for method, label in BASELINE_LABELS.items()
        if method != result.method
    ]
    if network.n_stations <= _MOST_BARS:
        _draw_bars(ax, network, series)
    else:
        reachable = metrics.reachable(result)
        _draw_curves(ax, [(label, color, rates[reachable]) for label, color, rates in series])
    ax.set(ylabel=f"average rate ({result.rate_unit})", title="Rates against the baselines")
    ax.set_axisbelow(True)
    ax.grid(axis="y", alpha=0.3)
    return ax


def _draw_bars(ax: Axes, network: Network, series: list[tuple[str, str, Floats]]) -> None:
    places = np.arange(network.n_stations)
    width = 0.8 / len(series)
    for index, (label, color, rates) in enumerate(series):
        ax.bar(places - 0.4 + (index + 0.5) * width, rates, width, color=color, label=label)
    if (asking := np.flatnonzero(network.min_rate)).size:
        ax.hlines(network.min_rate[asking], asking - 0.45, asking + 0.45, "black", label="minimum")
    name_ticks(ax.xaxis, network.names.stations, _MOST_BARS)
    if sum(len(name) + 2 for name in network.names.stations) > 60:
        ax.tick_params(axis="x", labelrotation=90)
    ax.margins(y=0.18)  # Leaves the legend a strip of its own.
    ax.set_ylim(bottom=0)
    ax.legend(loc="upper center", ncols=4, frameon=False)


def _draw_curves(ax: Axes, series: list[tuple[str, str, Floats]]) -> None:
    for index, (label, color, rates) in enumerate(series):
        edges = np.linspace(0, 100, len(rates) + 1)
        ax.stairs(
            np.sort(rates), edges, baseline=None, color=color, label=label, lw=2, zorder=5 - index
        )
    # A few fast stations would flatten all the others on a linear scale.
    served = [rates[rates > 0] for _, _, rates in series if rates.any()]
    typical = min((np.median(rates) for rates in served), default=0)
    if any(rates.max() > 30 * typical for rates in served):
        ax.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(typical)), linscale=0.5)
        ax.set_ylim(bottom=-typical / 100)
    ax.set(xlim=(0, 100), xlabel="reachable stations, slowest first (%)")
    ax.legend(loc="upper left")
