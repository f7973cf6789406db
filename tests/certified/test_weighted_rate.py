import os
import subprocess
import sys

import numpy as np
import pytest
from certified_oracles import TABLE, grid_powers, link_rates, mcs_slots, random_network, slots_of

import sinrpower as sp


def assert_brackets(result, best, tol):
    assert result.status == "optimal"
    assert best / (1 + tol) <= result.value <= best * (1 + 1e-12)
    assert best <= result.upper_bound <= result.value * (1 + tol)


def test_known_four_link_value():
    gain = np.array(
        [
            [0.4310, 0.0002, 0.0129, 0.0011],
            [0.0002, 0.3018, 0.0005, 0.0031],
            [0.2605, 0.0008, 0.4266, 0.0099],
            [0.0039, 0.0054, 0.1007, 0.0634],
        ]
    )
    for matrix, bits in ((gain.T, 4.67273), (gain, 4.65599)):
        net = sp.Network(matrix, 1e-4, [0.7, 0.8, 0.9, 1])
        result = sp.max_weighted_rate(net, np.array([1, 1, 2, 2]) / 6, tol=1e-7)
        assert result.status == "optimal"
        assert result.value / np.log(2) == pytest.approx(bits, abs=1e-5)
    assert result.power == pytest.approx([0, 0.121, 0.9, 0], abs=1e-3)


@pytest.mark.parametrize("tol", [1e-3, 1e-8], ids=["float32", "float64"])
@pytest.mark.parametrize("seed", range(25))
def test_levels_match_enumeration(seed, tol):
    net = random_network(seed, 4, 1 + seed % 2, p_min=0.3 * (seed % 3))
    levels = 1 + seed % 7
    best = (slots_of(net, grid_powers(net, levels)) @ net.weights).max()
    result = sp.max_weighted_rate(net, net.weights, levels=levels, tol=tol)
    assert_brackets(result, best, tol)
    steps = result.power / net.p_max * levels
    np.testing.assert_allclose(steps, np.rint(steps), atol=1e-9)


@pytest.mark.parametrize("model", [sp.Shannon(20e6, 3), TABLE], ids=["shannon", "mcs"])
@pytest.mark.parametrize("seed", range(15))
def test_power_steps_match_enumeration(seed, model):
    steps = 10 ** (np.arange(-21, 4, 3) / 10)
    channels = np.arange(4) % 2 if seed % 5 == 0 else None
    net = random_network(seed, 4, 2, power_steps=steps, rate_model=model, channels=channels)
    best = (slots_of(net, grid_powers(net)) @ net.weights).max()
    result = sp.max_weighted_rate(net, net.weights)
    assert_brackets(result, best, 1e-3)
    assert np.isin(result.power, [0, *steps]).all()


@pytest.mark.parametrize("seed", range(6))
def test_mcs_with_continuous_powers_matches_enumeration(seed):
    net = random_network(seed, 3, 2, rate_model=TABLE, p_min=0.2 * (seed % 2))
    slots = mcs_slots(net)
    for prices in np.random.default_rng(seed).random((10, 6)):
        assert_brackets(sp.max_weighted_rate(net, prices, tol=1e-9), (slots @ prices).max(), 1e-9)


@pytest.mark.parametrize("spread_db", [3, 30, 70, 150])
@pytest.mark.parametrize("seed", range(8))
def test_no_point_beats_the_bound(seed, spread_db):
    net = random_network(seed, 3 + seed % 5, spread_db=spread_db, p_min=0.01 * (seed % 2))
    result = sp.max_weighted_rate(net, net.weights, tol=1e-4)
    assert result.status == "optimal"
    assert result.value == pytest.approx(link_rates(net, result.power) @ net.weights, rel=1e-12)

    rng = np.random.default_rng(seed)
    shape = (20_000, net.n_aps)
    anywhere = net.p_max * 10 ** rng.uniform(-spread_db / 10, 1, shape) * (rng.random(shape) < 0.7)
    nearby = result.power * np.exp(rng.normal(0, 0.1, shape))
    powers = np.minimum(np.vstack([anywhere, nearby]), net.p_max)
    powers[powers < net.p_min] = 0
    assert (link_rates(net, powers) @ net.weights).max() <= result.upper_bound


@pytest.mark.parametrize("seed", range(10))
def test_relabelling_and_rescaling_change_nothing(seed):
    net = random_network(seed, 7)
    order = np.random.default_rng(seed).permutation(7)
    other = sp.Network(net.gain[order][:, order] * 1e-9, net.noise[order] * 1e-9, net.p_max[order])
    first = sp.max_weighted_rate(net, net.weights, tol=1e-8)
    second = sp.max_weighted_rate(other, net.weights[order], tol=1e-8)
    assert second.value == pytest.approx(first.value, rel=2e-8)


def test_degenerate_networks():
    assert sp.max_weighted_rate(sp.Network([[3.0]], 1, 2), 2).value == pytest.approx(2 * np.log(7))
    apart = sp.max_weighted_rate(sp.Network(np.eye(300), 1, 1), tol=1e-9)
    assert_brackets(apart, 300 * np.log(2), 1e-9)
    identical = sp.max_weighted_rate(sp.Network(np.ones((8, 8)), 0.01, 1))
    assert_brackets(identical, np.log(101), 1e-3)
    unpriced = sp.max_weighted_rate(random_network(0, 4), 0)
    assert (unpriced.value, unpriced.upper_bound, unpriced.status) == (0, 0, "optimal")


def test_threshold_met_exactly_by_noise_alone():
    net = sp.Network([[10.0, 0.1], [0.1, 1.0]], 1, 1, rate_model=sp.McsTable([0, 10], [1, 7]))
    assert_brackets(sp.max_weighted_rate(net, tol=1e-9), 7, 1e-9)


@pytest.mark.parametrize("aps", [40, 150])
def test_time_limit_leaves_a_valid_bound(aps):
    net = sp.scenarios.random_drop(aps, aps, seed=1)
    result = sp.max_weighted_rate(net, tol=1e-9, time_limit=0.3)
    assert result.status == "time_limit"
    assert sp.max_weighted_rate(net, method="local").value <= result.upper_bound < np.inf


@pytest.mark.parametrize("rate_model", [sp.Shannon(), sp.mcs_table("ax")])
def test_local_search_counts_its_evaluations(rate_model):
    net = sp.scenarios.office_grid(5, 5, rate_model=rate_model)
    assert sp.max_weighted_rate(net, method="local").evaluations > 1000


def test_same_answer_on_every_instruction_set_and_thread_count():
    script = (
        "import sys, sinrpower as sp\n"
        "shannon = sp.scenarios.office_grid(2, 4, stations_per_ap=1, seed=3)\n"
        "mcs = sp.scenarios.office_grid(2, 3, rate_model=sp.wifi.mcs_table(), p_min_dbm=10)\n"
        "for net in shannon, mcs:\n"
        "    r = sp.solve(net, utility='log', threads=int(sys.argv[1]), time_limit=None)\n"
        "    print(r.status, r.upper_bound, r.power.tolist(), r.shares.tolist(), r.details)\n"
        "many = sp.scenarios.office_grid(3, 4, rate_model=sp.wifi.mcs_table())\n"
        "prices = [1 + station % 7 / 3 for station in range(48)]\n"
        "r = sp.max_weighted_rate(many, prices, method='local', threads=int(sys.argv[1]))\n"
        "print(r.power.tolist())\n"
    )
    sets = ["baseline", "avx2", "avx512"]
    available = sets[: sets.index(sp.instruction_set()) + 1]
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script, str(threads)], env=os.environ | {"SINRPOWER_ISA": isa}
        )
        for threads, isa in enumerate([*available, available[-1]], start=1)
    }
    assert len(outputs) == 1
    assert outputs.pop().count(b"optimal") == 2


@pytest.mark.parametrize("method", ["local", "binary", "greedy", "wmmse", "fplinq", "exhaustive"])
def test_heuristics_prove_nothing_and_stay_below_the_bound(method):
    net = random_network(3, 5)
    result = sp.max_weighted_rate(net, net.weights, method)
    assert (result.status, result.upper_bound) == ("heuristic", np.inf)
    assert result.value == pytest.approx(link_rates(net, result.power) @ net.weights)
    assert 0 < result.value <= sp.max_weighted_rate(net, net.weights).upper_bound


@pytest.mark.parametrize("method", ["auto", "local", "wmmse"])
def test_a_stack_equals_its_cases(method):
    rng = np.random.default_rng(0)
    gains, prices = rng.exponential(size=(40, 5, 5)), rng.random((40, 5))
    networks = [sp.Network(gain, 0.01, 2) for gain in gains]
    cases = [sp.max_weighted_rate(*case, method) for case in zip(networks, prices, strict=True)]
    for stack in (
        sp.max_weighted_rate(gains, prices, method, noise=0.01, p_max=2, threads=3),
        sp.max_weighted_rate(networks, prices, method),
    ):
        for name in ("power", "stations", "rates", "value", "upper_bound", "status"):
            np.testing.assert_array_equal(getattr(stack, name), [getattr(c, name) for c in cases])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"q": [1, -2, 1]}, r"\[1\] is -2"),
        ({"q": [1, np.nan, 1]}, r"\[1\] is nan"),
        ({"q": [1, 1]}, r"q has shape \(2,\)"),
        ({"tol": -1}, "tol is -1"),
        ({"levels": 2.5}, "levels is 2.5"),
        ({"method": "best"}, "method is 'best'"),
        ({"method": "local", "abs_tol": 0.1}, "cannot honour abs_tol"),
        ({"method": "wmmse", "levels": 4}, "cannot honour levels"),
        ({"noise": 1}, "noise is not an option"),
        ({"network": np.ones((2, 3, 3))}, "needs noise and p_max"),
        ({"network": -np.ones((2, 3, 3)), "noise": 1, "p_max": 1}, r"gain\[0, 0, 0\] is -1"),
    ],
)
def test_bad_input_is_named(table_one, arguments, message):
    with pytest.raises(ValueError, match=message):
        sp.max_weighted_rate(**{"network": table_one, **arguments})
