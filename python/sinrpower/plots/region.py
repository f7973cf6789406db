"""The rates that two links can reach together."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._arguments import Floats, as_floats, require_each
from ..network import Network
from ..paper import TwoLinkRegion, equi_power_projection, two_link_region
from ..report.metrics import require_same_size
from ..result import Result
from ..solvers.certified import InfeasibleError
from ..solvers.solve import solve
from .style import BASELINE_COLORS, BOUND_COLOR, RESULT_COLOR, axes_or_new, plain_label

_LINEAR_FRACTIONS = (0, 0.25, 0.5, 0.75, 1)
_DECIBEL_FRACTIONS = (0, 0.001, 0.01, 0.1, 1)


def plot_region(network: Network, result: Result | None = None, ax: Axes | None = None) -> Axes:
    """The capacity region of two links, its hull, the paper's points 0, 1 and 2, and the optimum.

    The optimum is for the utility of `result`, or for `log1p`. A `result` that is not that
    optimum gets a mark of its own.
    """
    region = two_link_region(network)
    if result is not None:
        require_same_size(network, result)
    ax = axes_or_new(ax)
    ax.fill(*np.vstack([[0, 0], region.hull]).T, color=RESULT_COLOR, alpha=0.08, linewidth=0)
    ax.fill(*np.vstack([[0, 0], _boundary(region)]).T, color=RESULT_COLOR, alpha=0.15, linewidth=0)
    colors = RESULT_COLOR, BASELINE_COLORS["tdma"]
    for number, (curve, color) in enumerate(zip(region.curves, colors, strict=True), start=1):
        ax.plot(*curve.rates.T, color=color, lw=2, label=f"curve {number} ({curve.shape})")
    ax.plot(*region.hull.T, "--", color="0.25", lw=1.2, label="hull (time sharing)")
    ax.plot(*region.extreme_points.T, "o", color="black", markersize=5, clip_on=False)
    for number, point in enumerate(region.extreme_points):
        ax.annotate(str(number), point, xytext=(6, 6), textcoords="offset points", weight="bold")
    _mark_results(ax, network, region, result)
    _finish(ax, network, region, "Capacity region of two links")
    return ax


def plot_projections(
    network: Network,
    aps: Sequence[int] = (0, 1),
    fractions: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Equi-power projections: the boundary for two `aps` while the others' powers stand still.

    There is a line for each of `fractions`, with every other AP at that fraction of its p_max.
    """
    require_third_link(network, aps)
    if fractions is None:
        fractions = _DECIBEL_FRACTIONS if network.power_unit == "mW" else _LINEAR_FRACTIONS
    parts = as_floats("fractions", fractions).ravel()
    if not parts.size:
        raise ValueError("fractions is empty, but must list a fraction of p_max or more")
    require_each("fractions", parts, (parts >= 0) & (parts <= 1), "from 0 to 1")
    ax = axes_or_new(ax)
    colors = matplotlib.colormaps["viridis"](np.linspace(0, 0.85, len(parts)))
    for fraction, color in zip(parts, colors, strict=True):
        region = equi_power_projection(network, fraction * network.p_max, aps)
        label = f"others at {100 * fraction:g}% power" if fraction else "others silent"
        ax.plot(*_boundary(region).T, color=color, label=label)
        ax.plot(*region.extreme_points[1], "o", color=color, markersize=4)
    _finish(ax, network, region, "Equi-power projections")
    return ax


def require_third_link(network: Network, aps: Sequence[int] = (0, 1)) -> None:
    """Also raises for a network outside the paper's model."""
    if network.n_aps < 3:
        raise ValueError(f"projections need 3 APs or more, and the network has {network.n_aps}")
    equi_power_projection(network, 0, aps, points=2)


def _boundary(region: TwoLinkRegion) -> Floats:
    return np.vstack([region.curves[0].rates, region.curves[1].rates[::-1]])


def _mark_results(ax: Axes, network: Network, region: TwoLinkRegion, result: Result | None) -> None:
    stations = list(region.stations)
    best = _optimum(network, result)
    if best is not None:
        label = "optimum" if best.status == "optimal" else "best found"
        point = best.rates[stations]
        ax.plot(*point, "*", color=BOUND_COLOR, markersize=15, label=label, clip_on=False, zorder=4)
    if result is not None and result is not best:
        label = f"result of {result.method}"
        point = result.rates[stations]
        ax.plot(*point, "D", color="#cc79a7", label=label, clip_on=False, zorder=5)


def _optimum(network: Network, result: Result | None) -> Result | None:
    """None if no schedule meets the minimum rates."""
    if result and result.status == "optimal" and result.time_sharing and result.levels is None:
        return result
    try:
        # The utility is flat near its peak, so the default tolerance would misplace the mark.
        return solve(network, utility=result.objective if result else "log1p", tol=1e-6)
    except InfeasibleError:
        return None


def _finish(ax: Axes, network: Network, region: TwoLinkRegion, title: str) -> None:
    for axis, station in zip((ax.xaxis, ax.yaxis), region.stations, strict=True):
        name = plain_label(network.names.stations[station])
        axis.set_label_text(f"rate of {name} ({network.rate_model.unit})", usetex=False)
    ax.margins(0.1)
    ax.set_xlim(left=0)
    ax.set_ylim(bottom=0)
    ax.set_title(title)
    ax.legend(fontsize="small")
