"""The paper's searches for its UIPC subproblem, as `max_weighted_rate` starts them."""

from collections.abc import Callable

from .. import _core
from .._arguments import Floats
from ..network import Network


def _exhaustive(
    network: Network, prices: Floats, levels: int | None, threads: int
) -> _core.WeightedRateSearch:
    return _core.exhaustive_search(network.core, prices.tolist(), levels or 0, threads)


def _binary(
    network: Network, prices: Floats, levels: int | None, threads: int
) -> _core.WeightedRateSearch:
    # Silence and p_max lie on every grid, and with one level they are the whole grid.
    if levels == 1:
        return _exhaustive(network, prices, levels, threads)
    return _core.on_off_search(network.core, prices.tolist(), threads)


def _greedy(
    network: Network, prices: Floats, levels: int | None, threads: int
) -> _core.WeightedRateSearch:
    return _core.greedy_search(network.core, prices.tolist(), levels or 0)


SEARCHES: dict[str, Callable[[Network, Floats, int | None, int], _core.WeightedRateSearch]] = {
    "exhaustive": _exhaustive,
    "binary": _binary,
    "greedy": _greedy,
}
