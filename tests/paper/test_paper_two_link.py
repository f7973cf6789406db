import numpy as np
import paper_oracles as oracle
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

import sinrpower as sp
from sinrpower.paper import equi_power_projection, two_link_region


def random_pair(seed, scale=1.0):
    """Spread so that every class of curve occurs."""
    random = np.random.default_rng(seed)
    gain = np.where(np.eye(2), 1, 10 ** random.uniform(-1.7, 0.3, (2, 2)))
    noise, weights = random.uniform(0.1, 1, (2, 2))
    return sp.Network(gain, scale * noise, scale * 10, weights=weights)


def boundary_rates(network, points=4001):
    rising = np.linspace(0, 1, points)
    fractions = np.column_stack([np.r_[rising, [1] * points], np.r_[[1] * points, rising]])
    return sp.rates(network, fractions * network.p_max)


def test_shapes_and_inflections_match_the_curvature():
    seen = set()
    for seed in range(60):
        network = random_pair(seed)
        for rising, curve in enumerate(two_link_region(network, points=400).curves):
            assert_allclose(curve.rates, sp.rates(network, curve.power), rtol=1e-12)
            own, other = curve.rates[:, rising], curve.rates[:, 1 - rising]
            convex = np.diff(other, 2) > 0
            seen.add(curve.shape)
            turn = {"convex": 0, "concave": own[-1]}.get(curve.shape)
            assert (turn is None) == (curve.inflection is not None)
            turn = curve.inflection[rising] if turn is None else turn
            away = np.abs(own[1:-1] - turn) > own[1]
            np.testing.assert_array_equal(convex[away], (own[1:-1] > turn)[away])
    assert seen == {"convex", "concave", "mixed"}


@pytest.mark.parametrize("scale", [1, 1000])
def test_proposition_3_2(scale):
    conditions = set()
    for seed in range(60):
        network = random_pair(seed, scale)
        region = two_link_region(network, points=2)
        (_, f12), (f21, _) = network.gain
        tau1, tau2 = network.noise
        p_max = network.p_max[0]
        printed = p_max >= max(tau1 / (f12 * f21) - tau2 / f21, tau2 / (f12 * f21) - tau1 / f12)
        assert region.meets_convexity_condition == printed
        conditions.add(printed)

        prices = network.weights
        best = prices @ region.best_rates(prices)
        assert best == pytest.approx((boundary_rates(network) @ prices).max(), rel=1e-6)
        loss = best - (region.extreme_points @ prices).max()
        assert region.both_convex >= printed
        assert loss < 1e-12 or not region.both_convex
        bounds = region.gap_bounds(prices)
        assert bounds.gap == pytest.approx(max(prices * sp.rates(network, network.p_max)))
        assert loss <= bounds.gap
        assert loss / p_max <= bounds.ratio
        if scale == 1:
            assert bounds.ratio == pytest.approx(max(prices / network.noise**2))
    assert conditions == {True, False}


def test_the_printed_ratio_bound_fails_above_unit_noise():
    network = sp.Network([[1, 0.1], [0.01, 1]], 1e4, 1e6)
    region, prices = two_link_region(network), np.array([3, 2])
    loss = prices @ region.best_rates(prices) - (region.extreme_points @ prices).max()
    assert max(prices / network.noise**2) < loss / 1e6 < region.gap_bounds(prices).ratio


@pytest.mark.parametrize("seed", range(8))
def test_hull(seed):
    region = two_link_region(random_pair(seed))
    points = np.vstack([[0, 0], *(curve.rates for curve in region.curves)])
    assert ConvexHull([[0, 0], *region.hull]).volume == pytest.approx(ConvexHull(points).volume)
    assert_allclose(region.hull[[0, -1]], region.extreme_points[[0, 2]])


def test_projection_holds_the_other_powers_still():
    network = oracle.random_network(1, 5)
    power = np.array([1.0, 2, 3, 4, 5])
    region = equi_power_projection(network, power, aps=(3, 1), points=9)
    for curve in region.curves:
        for pair, rates in zip(curve.power, curve.rates, strict=True):
            power[[3, 1]] = pair
            assert_allclose(rates, oracle.rates(network, power)[[3, 1]])


def test_two_link_method_finds_the_optimum():
    closed_forms = set()
    for seed in range(40):
        network = random_pair(seed)
        result = sp.solve(network, "two_link", tol=1e-4)
        best = sp.solve(network, tol=1e-7)
        assert result.status == "optimal"
        assert result.utility == pytest.approx(best.utility, rel=1e-6)
        assert result.upper_bound >= best.utility
        closed_form = two_link_region(network, points=2).both_convex
        closed_forms.add(closed_form)
        if closed_form:
            assert result.details["evaluations"] == 3
            assert result.gap < 1e-10
        else:
            assert result.details["evaluations"] < 2 * 10_000 + 10 * 10_000
    assert closed_forms == {True, False}


def test_a_coarse_grid_or_a_stalled_iteration_is_not_called_optimal():
    network = sp.Network([[1, 0.001], [0.3, 1]], 0.01, 10, weights=[0.3, 1])
    best = sp.solve(network, "two_link").utility
    for options in ({"levels": 2}, {"step": 1e-9, "prices": [1, 0.01]}):
        result = sp.solve(network, "two_link", **options)
        assert result.status == "heuristic"
        assert result.utility < best <= result.upper_bound


def test_links_that_do_not_interfere():
    network = sp.Network([[1, 0.5], [0.5, 1]], 1, 10, channels=[1, 6])
    assert two_link_region(network).both_convex
    assert sp.solve(network, "two_link").power.tolist() == [[10, 10]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (two_link_region, "3 APs"),
        (lambda network: sp.solve(network, "two_link"), "there are 3"),
        (lambda network: equi_power_projection(network, 1, (1, 1)), r"aps\[1\]"),
        (lambda network: equi_power_projection(network, 1, (0, 3)), r"aps\[1\] is 3"),
        (lambda network: equi_power_projection(network, [0, 0, np.nan]), r"power\[2\]"),
        (lambda network: equi_power_projection(network, 1).gap_bounds([1, -1]), r"prices\[1\]"),
    ],
)
def test_bad_input(table_one, call, message):
    with pytest.raises(ValueError, match=message):
        call(table_one)
