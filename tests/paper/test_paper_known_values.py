"""Values that were computed independently of this project."""

import numpy as np
import pytest

import sinrpower as sp
from sinrpower.paper.reproduction import random_network

OPTIMUM = 1.2212316
PAPER = {"step": 1e-5, "iterations": 10_000, "prices": [0.5, 0.4, 0.3]}


@pytest.mark.parametrize(
    ("method", "options"), [("exhaustive", {}), ("two_stage", PAPER), ("two_stage", {})]
)
def test_best_grid_vector(table_one, method, options):
    result = sp.solve(table_one, method, levels=10, **options)
    assert result.utility == pytest.approx(1.0134197, abs=1e-7)
    assert result.power.tolist() == [[10, 2, 1]]
    assert (result.status, result.upper_bound) == ("heuristic", np.inf)


def test_algorithm_1_fixes_the_first_ap_only(table_one):
    details = sp.solve(table_one, "two_stage", levels=10, **PAPER).details
    assert details["fixed_aps"] == [0]
    assert details["points_searched"] == 11**2


def test_full_power(table_one):
    assert sp.solve(table_one, "full_power").utility == pytest.approx(0.9433382, abs=1e-7)


def test_the_papers_step_stops_short_and_the_default_converges(table_one):
    stalled = sp.paper.dual_iteration(table_one, **PAPER).prices[-1]
    np.testing.assert_allclose(stalled, [0.419, 0.383, 0.295], atol=1e-3)
    converged = sp.paper.dual_iteration(table_one).prices[-1]
    np.testing.assert_allclose(converged, [0.352, 0.322, 0.248], atol=1e-3)


@pytest.mark.parametrize("step", [None, "constant", "diminishing"])
def test_subgradient_recovers_the_optimal_schedule(table_one, step):
    result = sp.solve(table_one, "subgradient", levels=10, step=step)
    assert result.status == "optimal"
    assert OPTIMUM - 1e-5 < result.utility < OPTIMUM + 1e-7 < result.upper_bound + 2e-7
    order = np.argsort(-result.shares)
    np.testing.assert_array_equal(result.power[order], 10 * np.eye(3))
    np.testing.assert_allclose(result.shares[order], [0.5104, 0.3168, 0.1729], atol=1e-3)


def test_dual_function_meets_the_optimum_and_never_dips_below(table_one):
    alone = np.diag(sp.rates(table_one, 10 * np.eye(3)))
    prices = table_one.weights / (1 + alone * [0.5104, 0.3168, 0.1729])
    assert sp.paper.dual_function(table_one, prices) == pytest.approx(OPTIMUM, abs=3e-4)
    for prices in np.random.default_rng(0).uniform(0.05, 2, (10, 3)):
        assert sp.paper.dual_function(table_one, prices) > OPTIMUM


@pytest.mark.parametrize(("transpose", "bits"), [(False, 4.65599), (True, 4.67273)])
def test_weighted_rate(transpose, bits):
    gain = np.array(
        [
            [0.4310, 0.0002, 0.0129, 0.0011],
            [0.0002, 0.3018, 0.0005, 0.0031],
            [0.2605, 0.0008, 0.4266, 0.0099],
            [0.0039, 0.0054, 0.1007, 0.0634],
        ]
    )
    network = sp.Network(gain.T if transpose else gain, 1e-4, [0.7, 0.8, 0.9, 1])
    best = sp.max_weighted_rate(network, np.array([1, 1, 2, 2]) / 6, "exhaustive", levels=100)
    assert best.value / np.log(2) == pytest.approx(bits, abs=1e-4)
    if not transpose:
        np.testing.assert_allclose(best.power, [0, 0.121, 0.9, 0], atol=0.005)


def test_lemma_3_9_fails_in_strong_interference():
    random = np.random.default_rng(0)
    for _ in range(10):
        gain = random.uniform(0.1, 1, (8, 8))
        network = sp.Network(gain, np.diag(gain) * random.uniform(0.1, 1, 8), 20)
        details = sp.solve(network, "two_stage", levels=2, iterations=1000).details
        assert len(details["fixed_aps"]) < 8 // 2


def test_mean_shortfalls_of_a_hundred_three_link_cases():
    """The known 23% and 16% come from other draws, so they match only statistically."""
    shortfalls = []
    for index in range(100):
        network = random_network(3, "strong", 0, index)
        algorithm_1 = sp.solve(network, "two_stage", levels=10, **PAPER).utility
        best_vector = sp.solve(network, "exhaustive", levels=10).utility
        shortfalls.append(1 - np.array([algorithm_1, best_vector]) / sp.solve(network).utility)
    np.testing.assert_allclose(np.mean(shortfalls, axis=0), [0.23, 0.16], atol=0.03)
