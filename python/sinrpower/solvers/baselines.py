"""The schedules that need no optimisation."""

from collections.abc import Callable

from .. import _core
from ..network import Network
from .options import Method, Options, Outcome
from .run import Run


def _baseline(build: Callable[[_core.Network], _core.Schedule], *honours: str) -> Method:
    def run_baseline(network: Network, options: Options, run: Run) -> Outcome:
        return Outcome(build(network.core))

    # Both send at p_max, which lies on every grid of levels.
    return Method(run_baseline, frozenset({"utility", "levels", *honours}))


def utilities(network: Network, objective: _core.Utility) -> dict[str, float]:
    return {
        "full_power": objective.value(network.core, _core.full_power_rates(network.core)),
        "tdma": objective.value(network.core, _core.tdma_rates(network.core)),
    }


METHODS = {
    "full_power": _baseline(_core.full_power_schedule, "time_sharing"),
    "tdma": _baseline(_core.tdma_schedule),
}
