import pickle

import numpy as np
import pytest

import sinrpower as sp

GAIN = [[1.0, 0.1], [0.2, 2.0]]


def test_scalars_broadcast_and_a_square_gain_pairs_links():
    net = sp.Network([[1, 5], [5, 1]], 0.1, 2)
    assert net.serving.tolist() == [0, 1]
    assert (net.noise.tolist(), net.p_max.tolist()) == ([0.1, 0.1], [2, 2])


def test_the_strongest_ap_serves_and_the_first_of_equals():
    rss = [[-60, -50], [-55, -55], [np.nan, -np.inf]]
    net = sp.Network.from_rss(rss, p_max_dbm=[20, 7])
    assert net.serving.tolist() == [1, 0, -1]
    assert net.unreachable.tolist() == [2]
    assert 10 * np.log10(net.gain[0] * net.p_max) == pytest.approx([-60, -50])
    assert sp.Network([[1, 2], [3, 1], [1, 1]], 1, [3, 1]).serving.tolist() == [0, 0, 0]


def test_only_aps_on_one_channel_interfere():
    rates = sp.rates(sp.Network(GAIN, 1, 1, channels=[1, 6]), [1, 1])
    assert rates == pytest.approx(np.log([2, 3]))


def test_a_network_is_immutable_and_pickles_whole():
    net = sp.Network.from_rss(
        [[-50, -70], [-72, -55]], p_min_dbm=5, power_steps_dbm=[5, 20], names=["hall", "lab"]
    )
    with pytest.raises(AttributeError, match="replace"):
        net.noise = 1
    with pytest.raises(ValueError, match="read-only"):
        net.gain[0, 0] = 1
    copy = pickle.loads(pickle.dumps(net))
    assert copy.names.aps == ("hall", "lab")
    np.testing.assert_array_equal(sp.solve(copy).power, sp.solve(net).power)
    assert net.replace(weights=[1, 3]).weights.tolist() == [1, 3]


def test_baselines_match_their_summaries(table_one):
    assert sp.solve(table_one, "full_power").utility == pytest.approx(0.9433382, abs=1e-7)
    net = sp.office_grid(2, 2, stations_per_ap=3)
    for method in ("full_power", "tdma"):
        result = sp.solve(net, method)
        assert result.utility == pytest.approx(result.details["baselines"][method], rel=1e-12)
        assert (result.status, result.upper_bound, result.gap) == ("heuristic", np.inf, np.inf)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gain": [[1, np.nan], [0, 1]]}, r"gain\[0, 1\] is nan"),
        ({"gain": [[1, 0], [-2, 1]]}, r"gain\[1, 0\] is -2"),
        ({"gain": [[1, 0], [1]]}, "gain must be a rectangular array"),
        ({"gain": [1, 2]}, r"gain has shape \(2,\)"),
        ({"gain": np.eye(2) * 1j}, "gain is complex"),
        ({"gain": np.eye(2) * 1e40}, "300 dB above the noise"),
        ({"noise": [1, 0]}, r"noise\[1\] is 0"),
        ({"noise": [1, 1, 1]}, r"noise has shape \(3,\)"),
        ({"p_max": np.inf}, r"p_max\[0\] is inf"),
        ({"p_min": [0, 2]}, r"p_min\[1\] is 2, but must be at most p_max"),
        ({"weights": [1, -1]}, r"weights\[1\] is -1"),
        ({"serving": [0, 2]}, r"serving\[1\] is 2"),
        ({"serving": [0, 0.5]}, r"serving\[1\] is 0.5"),
        ({"power_steps": [5]}, "power_steps has no power"),
        ({"rate_model": "ax"}, "rate_model is 'ax'"),
        ({"names": ["one"]}, "names has shape"),
        ({"positions": [[0, 0]]}, "positions has shape"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        sp.Network(**{"gain": GAIN, "noise": 1, "p_max": 1, **changes})


def test_a_not_heard_mark_is_no_signal():
    with pytest.raises(ValueError, match=r"rss_dbm\[0, 1\] is 100"):
        sp.Network.from_rss([[-50, 100]])
