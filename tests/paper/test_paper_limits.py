"""What the paper's methods refuse, how they stop, and the odd networks that they accept."""

import os
import signal
import threading

import numpy as np
import paper_oracles as oracle
import pytest

import sinrpower as sp

METHODS = ["exhaustive", "two_link", "subgradient", "two_stage", "greedy"]
ITERATIVE = METHODS[1:]
WEAK_PAIR = sp.Network([[1, 0.05], [0.02, 1]], 0.5, 10)
ENDLESS = {
    "exhaustive": (11, {"levels": 10}),
    "two_link": (2, {"iterations": 10**9}),
    "subgradient": (20, {"iterations": 10**5}),
    "two_stage": (20, {"levels": 20, "iterations": 3}),
    "greedy": (200, {"iterations": 10**8}),
}


def endless(method):
    links, options = ENDLESS[method]
    return WEAK_PAIR if links == 2 else oracle.random_network(0, links), options


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"serving": [0, 0]}, "AP 0 serves 2 stations"),
        ({"rate_model": sp.McsTable([0], [6])}, "MCS"),
        ({"p_min": 1}, "p_min"),
        ({"power_steps": [1, 10]}, "power_steps"),
        ({"min_rate": [0, 0.1]}, "station 1 has a min_rate"),
    ],
)
def test_other_models_are_refused_with_the_reason(method, change, reason):
    with pytest.raises(ValueError, match=f"{reason}.*'auto'"):
        sp.solve(WEAK_PAIR.replace(**change), method)


@pytest.mark.parametrize("method", ["exhaustive", "binary", "greedy", "wmmse", "fplinq"])
def test_weighted_rate_methods_refuse_other_models(method):
    with pytest.raises(ValueError, match="p_min"):
        sp.max_weighted_rate(WEAK_PAIR.replace(p_min=1), [1, 1], method)


@pytest.mark.parametrize("method", ITERATIVE)
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"utility": "sum"}, "utility"),
        ({"step": 0}, "step is 0"),
        ({"step": np.nan}, "step is nan"),
        ({"step": "fast"}, "step is 'fast'"),
        ({"step": 50}, "Lemma 3.3"),
        ({"prices": [1, 0]}, r"prices\[1\] is 0"),
        ({"prices": [np.nan, 1]}, r"prices\[0\] is nan"),
        ({"prices": [1, 1, 1]}, "prices has shape"),
        ({"levels": 10**6}, "levels"),
    ],
)
def test_bad_options(method, options, message):
    with pytest.raises(ValueError, match=message):
        sp.solve(WEAK_PAIR, method, **options)


def test_the_step_limit_is_sharp():
    network = sp.Network([[1]], 1, 10, weights=0.7)
    limit = sp.paper.step_limit(network)
    worst_price = np.sqrt(limit * 0.7)
    trace = sp.paper.dual_iteration(network, step=0.99 * limit, prices=worst_price, iterations=50)
    assert trace.prices.min() > 0
    with pytest.raises(ValueError, match="Lemma"):
        sp.paper.dual_iteration(network, step=1.01 * limit, prices=worst_price, iterations=1)


@pytest.mark.parametrize("method", ["exhaustive", "subgradient", "two_stage"])
def test_a_huge_search_is_refused_with_its_size(method):
    with pytest.raises(ValueError, match=r"too large: \d+\^50 .*'greedy'"):
        sp.solve(oracle.random_network(0, 50), method, levels=10)


def test_an_endless_second_stage_needs_a_time_limit():
    network, options = endless("two_stage")
    with pytest.raises(ValueError, match="too large"):
        sp.solve(network, "two_stage", time_limit=None, **options)


@pytest.mark.parametrize("method", METHODS)
def test_the_time_limit_gives_the_best_so_far(method):
    network, options = endless(method)
    result = sp.solve(network, method, time_limit=0.05, **options)
    assert result.status == "time_limit"
    assert result.utility >= sp.solve(network, "full_power").utility - 1e-12
    assert result.shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_gives_the_best_so_far(method):
    network, options = endless(method)
    timer = threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGINT])

    def start_once(progress):
        if timer.ident is None:
            timer.start()

    result = sp.solve(network, method, time_limit=60, callback=start_once, **options)
    timer.join()
    assert result.status == "interrupted"
    assert result.utility > 0


@pytest.mark.parametrize("options", [{}, {"levels": 10}, {"time_sharing": False}])
def test_a_grid_search_proves_nothing_about_a_wider_problem(table_one, options):
    result = sp.solve(table_one, "exhaustive", **options)
    assert (result.status, result.upper_bound) == ("heuristic", np.inf)


@pytest.mark.parametrize("method", ["exhaustive", "subgradient", "two_stage", "greedy"])
def test_links_that_do_not_count_stay_silent(table_one, method):
    # Station 0 is unreachable, station 4 has no weight, and AP 5 has no station.
    gain = np.full((5, 6), 0.3)
    gain[1:4, [3, 2, 1]] = table_one.gain
    gain[0, 0] = 0
    padded = sp.Network(
        gain,
        [1, *table_one.noise, 1],
        10,
        weights=[1, *table_one.weights, 0],
        serving=[0, 3, 2, 1, 4],
    )
    reverse = [2, 1, 0]
    plain = sp.Network(
        table_one.gain[reverse][:, reverse], table_one.noise[::-1], 10, weights=[0.4, 0.6, 0.8]
    )
    result, expected = (sp.solve(each, method, levels=5) for each in (padded, plain))
    np.testing.assert_array_equal(result.power, np.pad(expected.power, ((0, 0), (1, 2))))
    assert result.utility == pytest.approx(expected.utility)

    nothing = sp.solve(padded.replace(weights=0), method, iterations=None)
    assert (nothing.utility, nothing.power.max()) == (0, 0)
    assert sp.solve(sp.Network([[1]], 1, 3), method).power.tolist() == [[3]]
