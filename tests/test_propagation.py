import json
import pickle
from fractions import Fraction

import numpy as np
import pytest

import sinrpower as sp
from sinrpower.propagation import LogDistance, TgaxIndoor, path_loss_matrix

ORIGIN = [[0, 0]]


def wall_loss(walls, aps, stations, **keywords):
    walled = path_loss_matrix(TgaxIndoor(walls=walls, **keywords), aps, stations)
    return walled - path_loss_matrix(TgaxIndoor(), aps, stations)


@pytest.mark.parametrize("name", ["2ap-8sta", "4ap-8sta", "4ap-16sta"])
def test_tgax_matches_the_mapc_layouts(outside_data, name):
    layout = json.loads((outside_data / "mapc" / f"{name}.json").read_text())
    loss = path_loss_matrix(TgaxIndoor(), layout["ap_xy"], layout["station_xy"])
    np.testing.assert_allclose(loss, layout["path_loss_db"], atol=1e-10, rtol=0)


def test_tgax_is_free_space_to_the_breakpoint_then_35_db_a_decade():
    stations = [[0, 0], [1, 0], [0, 10], [100, 0]]
    loss = path_loss_matrix(TgaxIndoor(frequency_ghz=2.4), ORIGIN, stations)
    np.testing.assert_allclose(loss[:, 0], [40.05, 40.05, 60.05, 95.05])
    loss = path_loss_matrix(TgaxIndoor(24, breakpoint_m=1), ORIGIN, stations)
    np.testing.assert_allclose(loss[:, 0], [60.05, 60.05, 95.05, 130.05])


def test_height_counts_in_the_distance():
    high = path_loss_matrix(TgaxIndoor(), [[0, 0, 3]], [[4, 0, 0]])
    assert high == pytest.approx(path_loss_matrix(TgaxIndoor(), ORIGIN, [[5, 0]]))


def test_walls_agree_with_exact_intersection():
    def crosses(ap, station, start, end):
        (x, y), (path_x, path_y), (wall_x, wall_y) = (
            map(Fraction, vector) for vector in (start - ap, station - ap, end - start)
        )
        determinant = path_x * wall_y - path_y * wall_x
        along_path = (x * wall_y - y * wall_x) / determinant
        along_wall = (x * path_y - y * path_x) / determinant
        return 0 < along_path < 1 and 0 < along_wall < 1

    generator = np.random.default_rng(1)
    aps, stations, walls = (generator.uniform(0, 30, size) for size in [(5, 2), (9, 2), (8, 2, 2)])
    losses = generator.uniform(1, 9, 8)
    expected = [
        [losses @ [crosses(ap, station, *wall) for wall in walls] for ap in aps]
        for station in stations
    ]
    assert np.count_nonzero(expected) > 10
    found = wall_loss(walls, aps, stations, wall_loss_db=losses)
    np.testing.assert_allclose(found, expected, atol=1e-10)


@pytest.mark.parametrize(
    ("walls", "crossings"),
    [
        ([(5, -5, 5, 0), (5, 0, 5, 5)], 1),
        ([(5, -5, 5, 0), (5, 5, 5, 0)], 1),
        ([(2, 0, 8, 0)], 0),
        ([(0, -5, 0, 5), (10, -5, 10, 5)], 0),
        ([(5, 0, 5, 0)], 0),
    ],
    ids=["joint", "opposed joint", "along the path", "mounted on the wall", "no length"],
)
def test_paths_that_graze_walls(walls, crossings):
    assert wall_loss(walls, ORIGIN, [[10, 0]]).item() == pytest.approx(7 * crossings)
    assert wall_loss(walls, [[10, 0]], ORIGIN).item() == pytest.approx(7 * crossings)


def test_log_distance():
    model = LogDistance(exponent=4, reference_loss_db=50, reference_m=2)
    loss = path_loss_matrix(model, ORIGIN, [[0, 0], [2, 0], [20, 0]])
    np.testing.assert_allclose(loss[:, 0], [50, 50, 90])


def test_shadowing_is_seeded_and_has_the_given_spread():
    def shadowing(seed):
        model = LogDistance(shadowing_db=6, seed=seed)
        return path_loss_matrix(model, ORIGIN * 100, [[10, 0]] * 100) - 76.7

    assert np.array_equal(shadowing(3), shadowing(3))
    assert not np.array_equal(shadowing(3), shadowing(4))
    assert shadowing(3).mean() == pytest.approx(0, abs=0.2)
    assert shadowing(3).std() == pytest.approx(6, abs=0.2)


def test_from_positions_takes_a_function():
    network = sp.Network.from_positions(
        [[0, 0], [9, 0]], ORIGIN, path_loss=lambda aps, stations: [[np.inf, 60]]
    )
    np.testing.assert_allclose(network.gain, [[0, 1e-6]])
    assert network.serving.tolist() == [1]


def test_models_are_values():
    model = TgaxIndoor(walls=np.array([[0, 0, 1, 1]]))
    assert pickle.loads(pickle.dumps(model)) == TgaxIndoor(walls=[((0, 0), (1, 1))])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((TgaxIndoor(), [0, 0], ORIGIN), r"ap_xy has shape \(2,\)"),
        ((TgaxIndoor(), ORIGIN, [[0, np.nan]]), r"station_xy\[0, 1\] is nan"),
        ((TgaxIndoor(), ORIGIN, [[0, 0, 0]]), "2 coordinates a row"),
        ((TgaxIndoor(), np.zeros((10_000, 2)), np.zeros((100_000, 2))), "the limits are"),
        ((TgaxIndoor, ORIGIN, ORIGIN), r"must be a TgaxIndoor\(\)"),
        ((lambda aps, stations: [1, 2], ORIGIN, ORIGIN), "returned shape"),
        ((lambda aps, stations: [[-60]], ORIGIN, ORIGIN), r"path_loss\[0, 0\] is -60"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        path_loss_matrix(*arguments)


@pytest.mark.parametrize(
    ("model", "keywords"),
    [
        (TgaxIndoor, {"frequency_ghz": 5.16e9}),
        (TgaxIndoor, {"walls": [0, 0, 1, 1]}),
        (TgaxIndoor, {"wall_loss_db": -7}),
        (TgaxIndoor, {"wall_loss_db": [7, 7]}),
        (LogDistance, {"shadowing_db": np.nan}),
        (LogDistance, {"seed": -1}),
    ],
)
def test_bad_parameters_are_named(model, keywords):
    with pytest.raises(ValueError, match=next(iter(keywords))):
        model(**keywords)
