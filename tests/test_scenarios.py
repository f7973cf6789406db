import json
from functools import partial

import numpy as np
import pytest

import sinrpower as sp
from sinrpower import wifi


@pytest.mark.parametrize(
    ("name", "rows", "columns", "per_ap"),
    [("2ap-8sta", 2, 1, 4), ("4ap-8sta", 2, 2, 2), ("4ap-16sta", 2, 2, 4)],
)
def test_office_grid_gives_the_mapc_layouts(outside_data, name, rows, columns, per_ap):
    layout = json.loads((outside_data / "mapc" / f"{name}.json").read_text())
    positions = sp.office_grid(rows, columns, stations_per_ap=per_ap).positions
    np.testing.assert_allclose(positions.aps, layout["ap_xy"])
    np.testing.assert_allclose(positions.stations, layout["station_xy"])


def test_office_grid_serves_each_station_from_its_cell_and_passes_keywords_on():
    network = sp.office_grid(2, 3, 30, 5, rate_model=wifi.mcs_table(), p_max_dbm=10)
    assert network.serving.tolist() == np.repeat(range(6), 5).tolist()
    assert network.positions.aps[-1].tolist() == [30, 60]
    assert network.rate_model == wifi.mcs_table()
    np.testing.assert_allclose(network.p_max, 10)


@pytest.mark.parametrize(
    "generate",
    [
        partial(sp.office_grid, 2, 2),
        partial(sp.random_drop, 4),
        partial(sp.random_drop, 4, 9),
        partial(sp.rayleigh, 4),
    ],
)
def test_the_seed_decides_the_network(generate):
    assert np.array_equal(generate(seed=5).gain, generate(seed=5).gain)
    assert not np.array_equal(generate(seed=5).gain, generate(seed=6).gain)


def test_random_drop_of_links_keeps_each_station_with_its_ap():
    network = sp.random_drop(400, side=50, link_range=6)
    lengths = np.linalg.norm(network.positions.aps - network.positions.stations, axis=1)
    assert network.serving.tolist() == list(range(400))
    assert lengths.max() <= 6
    assert lengths.mean() == pytest.approx(4, abs=0.2)


def test_random_drop_of_stations_uses_the_nearest_ap():
    network = sp.random_drop(6, 6, side=80)
    aps, stations = network.positions
    distances = np.linalg.norm(stations[:, None] - aps, axis=2)
    assert network.serving.tolist() == distances.argmin(axis=1).tolist()
    assert stations.min() >= 0
    assert stations.max() <= 80


def test_rayleigh_gains_are_exponential():
    gain = sp.rayleigh(300, cross_gain=0.1).gain
    cross = gain[~np.eye(300, dtype=bool)]
    assert np.diag(gain).mean() == pytest.approx(1, abs=0.15)
    assert (cross.mean(), cross.std()) == pytest.approx((0.1, 0.1), rel=0.02)


@pytest.mark.parametrize(
    ("generate", "message"),
    [
        (partial(sp.office_grid, 10**6, 10**6), "the limits are"),
        (partial(sp.random_drop, 5, 10**9), "the limits are"),
        (partial(sp.rayleigh, 10**6), "the limits are"),
        (partial(sp.office_grid, 0, 2), "rows is 0"),
        (partial(sp.office_grid, 2, 2, spacing=-1), "spacing is -1"),
        (partial(sp.random_drop, 2, 4, link_range=3), "without stations"),
        (partial(sp.rayleigh, 2, seed=None), "seed is None"),
    ],
)
def test_bad_arguments_are_named(generate, message):
    with pytest.raises(ValueError, match=message):
        generate()
