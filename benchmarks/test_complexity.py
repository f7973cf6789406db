"""Times every point of every series, on one thread. `complexity.py` runs this and draws it."""

import numpy as np
import pytest
from complexity_series import SERIES
from uniform_networks import network_of

import sinrpower as sp

_POINTS = [
    pytest.param(index, value, id=f"{each.function}-{each.label}-{each.varied}={value}")
    for index, each in enumerate(SERIES)
    for value in each.values
]


@pytest.mark.parametrize(("index", "value"), _POINTS)
def test_complexity(benchmark, index, value):
    series = SERIES[index]
    sizes = series.held | {series.varied: value}
    network = network_of(sizes["M"], series.interference)
    options = {"method": series.method, "levels": sizes.get("N"), "threads": 1, "time_limit": 20}
    if series.function == "solve":
        call, options = sp.solve, options | {"iterations": sizes.get("T")}
        arguments = (network,)
    else:
        call, arguments = sp.max_weighted_rate, (network, np.ones(sizes["M"]))
    result = benchmark.pedantic(call, arguments, options, rounds=3)
    assert result.status in ("optimal", "heuristic")
    facts = result.details if call is sp.solve else {"evaluations": result.evaluations}
    benchmark.extra_info["evaluations"] = facts.get("evaluations")
