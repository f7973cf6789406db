"""`solve`: checks the options, runs a method, and builds the result."""

from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import as_count, as_number, require_choice
from ..network import Network
from ..rate_models import McsTable
from ..result import Result
from ..utilities import Utility, core_utility
from . import baselines, certified
from . import paper_methods as paper
from .options import Callback, Options, Outcome
from .run import Run

METHODS = {"auto": certified.METHOD, **paper.METHODS, **baselines.METHODS}


def solve(
    network: Network,
    method: str = "auto",
    *,
    utility: Utility = "log1p",
    time_sharing: bool = True,
    tol: float = 1e-3,
    time_limit: float | None = 10,
    levels: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    callback: Callback | None = None,
    step: Any = None,
    iterations: int | None = None,
    prices: ArrayLike | None = None,
) -> Result:
    """Finds a schedule that maximises a utility of the stations' average rates.

    Args:
        network: M APs and S stations. The result is in its units of power and rate.
        method: `auto` proves how far its answer can be from the optimum. The paper's methods are
            `exhaustive`, `two_link`, `subgradient`, `two_stage` and `greedy`; the baselines are
            `full_power` and `tdma`.
        utility: `log1p`, `log`, `sum`, `max_min`, `leximin` or an `AlphaFair`. Under `leximin`
            the utility, bound and gap are the worst station's, and `details["tiers"]` has those
            of the later rounds.
        time_sharing: False asks for one fixed power per AP. If that cannot serve everyone under
            `log`, `max_min` or an alpha of 1 or more, it serves as many stations as it can, and
            `details["left_out"]` lists the rest.
        tol: The relative gap at which to stop.
        time_limit: Seconds, or None for no limit. At the limit, and on Ctrl-C, the best
            schedule so far is returned.
        levels: N keeps powers to the grid 0, p_max / N, ..., p_max.
        threads: The most threads to use; by default one per core that the process may use.
        seed: Seeds the local search.
        callback: Receives a `Progress` many times a second. A true return value stops the run.
        step, iterations, prices: The step, count and (S,) starting prices of the paper's
            iterations.

    Raises:
        ValueError: For a bad value, or an option that the method cannot honour.
        InfeasibleError: When no schedule meets the network's minimum rates.
    """
    run = Run(time_limit, callback)
    if not isinstance(network, Network):
        raise ValueError(f"network is a {type(network).__name__}, but must be a Network")
    require_choice("method", method, METHODS)
    if not isinstance(time_sharing, (bool, np.bool_)):
        raise ValueError(f"time_sharing is {time_sharing!r}, but must be True or False")
    core_utility(utility)
    options = Options(
        utility=utility,
        time_sharing=bool(time_sharing),
        tol=as_number("tol", tol, 0, 1e6),
        levels=None if levels is None else as_count("levels", levels),
        threads=0 if threads is None else as_count("threads", threads),
        seed=as_count("seed", seed, 0, 2**64 - 1),
        step=step,
        iterations=None if iterations is None else as_count("iterations", iterations),
        prices=prices,
    )
    _require_honoured(method, options)
    outcome = METHODS[method].run(network, options, run)
    return _result(network, method, options, outcome, run)


def _require_honoured(method: str, options: Options) -> None:
    for option in fields(options):
        if option.name in {"threads", "seed", *METHODS[method].honours}:
            continue
        value = getattr(options, option.name)
        if value is not None and (option.default is None or value != option.default):
            able = ", ".join(name for name, each in METHODS.items() if option.name in each.honours)
            raise ValueError(
                f"method {method!r} cannot honour {option.name}={value!r}; these can: {able}"
            )


def _result(network: Network, method: str, options: Options, outcome: Outcome, run: Run) -> Result:
    schedule = outcome.schedule
    objective = core_utility(options.utility)
    if isinstance(network.rate_model, McsTable):
        rates, mcs = schedule.rates_and_mcs(network.core)
    else:
        rates, mcs = schedule.average_rates(network.core), None
    proved = _core.certify(
        network.core,
        objective,
        rates,
        outcome.upper_bound,
        options.tol,
        outcome.ended,
        outcome.coverage,
        outcome.tiers,
    )
    run.record(proved)
    details = {**outcome.details, "baselines": baselines.utilities(network, objective)}
    if unmet := _core.unmet_demands(network.core, rates):
        details["unmet_demands"] = unmet
    if left_out := outcome.coverage.stations():
        details["left_out"] = left_out
        details["left_out_causes"] = [list(cause) for cause in outcome.coverage.causes()]
        details["fewest_left_out"] = outcome.coverage.fewest_left_out
    if outcome.tiers:
        keys = ("stations", "level", "upper_bound", "ceiling")
        details["tiers"] = [{key: getattr(tier, key) for key in keys} for tier in outcome.tiers]
    return Result(
        power=schedule.power(),
        stations=schedule.stations(),
        shares=schedule.shares(),
        mcs=mcs,
        rates=rates,
        utility=proved.utility,
        upper_bound=proved.upper_bound,
        gap=proved.gap,
        status=proved.status,
        prices=outcome.prices,
        history=tuple(run.history),
        runtime=run.elapsed,
        unreachable=network.unreachable,
        method=method,
        objective=options.utility,
        time_sharing=options.time_sharing,
        levels=options.levels,
        tol=options.tol,
        names=network.names,
        rate_unit=network.rate_model.unit,
        power_unit=network.power_unit,
        details=details,
    )
