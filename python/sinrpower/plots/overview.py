"""Several plots of one result on one figure."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._arguments import require_choice
from ..network import Network
from ..paper import two_link_region
from ..report.metrics import require_same_size
from ..result import Result
from .floor_map import plot_map, require_positions
from .history import plot_history
from .rates import plot_rates
from .region import plot_projections, plot_region, require_third_link
from .schedule import plot_schedule
from .style import PANEL_INCHES, new_figure


class _Kind(NamedTuple):
    draw: Callable[[Network, Result, Axes], object]
    require: Callable[[Network], object] = lambda network: None


_KINDS = {
    "schedule": _Kind(lambda network, result, ax: plot_schedule(result, ax)),
    "rates": _Kind(plot_rates),
    "history": _Kind(lambda network, result, ax: plot_history(result, ax)),
    "map": _Kind(plot_map, require_positions),
    "region": _Kind(plot_region, two_link_region),
    "projections": _Kind(
        lambda network, result, ax: plot_projections(network, ax=ax), require_third_link
    ),
}


def plot_result(
    network: Network,
    result: Result,
    kinds: str | Sequence[str] | None = None,
    figure: Figure | None = None,
) -> Figure:
    """A panel for each of `kinds`, from schedule, rates, history, map, region and projections.

    By default, those of the first five that suit the network. A given `figure` is resized.
    """
    require_same_size(network, result)
    chosen = choose_kinds(network, kinds)
    if kinds is None and len(result.history) < 2:
        chosen.remove("history")
    columns = min(2, len(chosen))
    rows = math.ceil(len(chosen) / columns)
    if figure is None:
        figure = new_figure()
    figure.set_size_inches(columns * PANEL_INCHES[0], rows * PANEL_INCHES[1])
    figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
    # Subfigures keep one panel's colour bars from narrowing the panel above it.
    grid = figure.add_gridspec(rows, columns)
    for index, kind in enumerate(chosen):
        _KINDS[kind].draw(network, result, figure.add_subfigure(grid[index]).add_subplot())
    return figure


def choose_kinds(network: Network, kinds: str | Sequence[str] | None) -> list[str]:
    """The kinds to draw. One that was asked for and does not suit the network is an error."""
    if kinds is None:
        return [kind for kind in _KINDS if kind != "projections" and _suits(kind, network)]
    chosen = [kinds] if isinstance(kinds, str) else list(dict.fromkeys(kinds))
    if not chosen:
        raise ValueError(f"kinds is empty, but must name some of {', '.join(_KINDS)}")
    for kind in chosen:
        require_choice("the kind of plot", kind, _KINDS)
        _KINDS[kind].require(network)
    return chosen


def _suits(kind: str, network: Network) -> bool:
    try:
        _KINDS[kind].require(network)
    except ValueError:
        return False
    return True
