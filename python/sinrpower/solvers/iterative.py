"""WMMSE and FPLinQ, the usual baselines for `max_weighted_rate`."""

from collections.abc import Callable

from .. import _core
from .._arguments import Floats
from ..network import Network


def _wmmse(
    network: Network, prices: Floats, levels: int | None, threads: int
) -> _core.WeightedRateSearch:
    if levels is not None:
        raise ValueError(
            f"method 'wmmse' cannot honour levels={levels}, since its powers are continuous; "
            "'auto' and 'local' can"
        )
    return _core.wmmse_search(network.core, prices.tolist())


def _fplinq(
    network: Network, prices: Floats, levels: int | None, threads: int
) -> _core.WeightedRateSearch:
    # It ends with each AP silent or at p_max, which lie on every grid.
    return _core.fplinq_search(network.core, prices.tolist())


SEARCHES: dict[str, Callable[[Network, Floats, int | None, int], _core.WeightedRateSearch]] = {
    "wmmse": _wmmse,
    "fplinq": _fplinq,
}
