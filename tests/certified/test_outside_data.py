import json

import numpy as np
import pytest
from certified_oracles import assert_sound

import sinrpower as sp


@pytest.mark.parametrize("links", [2, 3, 4, 6, 8, 12, 16, 20])
def test_rayleigh_sum_rates_match_the_published_ones(outside_data, links):
    gains = np.load(outside_data / "rayleigh" / "channels.npy")[:, :links, :links]
    rows = np.loadtxt(outside_data / "rayleigh" / "published.csv", delimiter=",", skiprows=1)
    published = rows[rows[:, 0] == links, 2]
    bits = 1 / np.log(2)
    exact = sp.max_weighted_rate(gains, bits, noise=0.01, p_max=1, tol=0, abs_tol=0.01)
    assert (exact.status == "optimal").all()
    assert (exact.value >= published - 0.01).all()
    assert (exact.upper_bound >= published).all()
    local = sp.max_weighted_rate(gains, bits, "local", noise=0.01, p_max=1)
    assert (local.value <= exact.upper_bound).all()
    assert (local.value / exact.value).mean() >= 0.999


@pytest.mark.parametrize(
    "name", ["b0f1-first4", "b0f1-first8", "b0f1-first12", "b0f0", "b0f2", "b1f1", "b1f3"]
)
def test_measured_floors_agree_with_the_reference(outside_data, name):
    known = json.loads((outside_data / "uji" / "reference.json").read_text())[f"{name}.csv"]
    net = sp.read_network(outside_data / "uji" / f"{name}.csv")
    result = sp.solve(net, time_limit=60, callback=lambda now: known["aps"] > 12 and now.gap < 0.06)
    assert_sound(net, result)
    assert result.upper_bound >= known["achieved"]
    if known["upper_bound"] is not None:
        assert result.status == "optimal"
        assert 0.999 * known["achieved"] <= result.utility <= known["upper_bound"]


@pytest.mark.parametrize("utility", ["max_min", "sum"])
@pytest.mark.parametrize("name", ["2ap-8sta", "4ap-8sta", "4ap-16sta"])
def test_mcs_layouts_reach_the_enumerated_optimum(outside_data, name, utility):
    path = outside_data / "mapc" / f"{name}.json"
    net = sp.read_network(path)
    result = sp.solve(net, utility=utility)
    assert_sound(net, result)
    assert result.status == "optimal"
    best = json.loads(path.read_text())["optimum_mbps"][utility]
    assert result.utility == pytest.approx(best, rel=1e-4)
