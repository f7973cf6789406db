import io
import math
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import sinrpower as sp
from sinrpower import plots


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture
def two_links():
    return sp.Network([[1, 0.5], [0.4, 2]], 0.1, 1)


def lines_by_label(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_schedule_is_aps_by_time_in_dbm(ax):
    network = sp.Network.from_rss([[-50, -70], [-70, -50]], p_max_dbm=[20, 10], names=["a", "b"])
    result = replace(sp.solve(network, "tdma"), shares=np.array([0.3, 0.7]))
    cells = plots.plot_schedule(result, ax).collections[0]
    np.testing.assert_allclose(cells.get_array().filled(-1), [[20, -1], [-1, 10]])
    np.testing.assert_allclose(cells.get_coordinates()[0, :, 0], [0, 30, 100])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a", "b"]
    assert {text.get_text(): text.get_position() for text in ax.texts} == {
        "STA0": (15, 0),
        "STA1": (65, 1),
    }


def test_rates_stand_beside_both_baselines(ax, two_links):
    result = replace(sp.solve(two_links, "tdma"), method="greedy", rates=np.array([1.0, 2.0]))
    bars = plots.plot_rates(two_links, result, ax).containers
    heights = {series.get_label(): list(series.datavalues) for series in bars}
    assert heights == {
        "greedy": [1, 2],
        "full power": pytest.approx(np.log1p([1 / 0.6, 2 / 0.5])),
        "TDMA": pytest.approx(np.log1p([10, 20]) / 2),
    }


def test_many_stations_become_sorted_curves(ax):
    network = sp.random_drop(5, 60)
    result = sp.solve(network, "tdma")
    curves = plots.plot_rates(network, result, ax).patches
    assert [curve.get_label() for curve in curves] == ["TDMA", "full power"]
    np.testing.assert_array_equal(curves[0].get_data().values, np.sort(result.rates))


def test_history_leaves_out_what_is_not_finite(ax, two_links):
    history = (sp.Progress(0.1, -math.inf, math.inf, math.inf), sp.Progress(0.2, 1, 3, 2))
    result = sp.solve(two_links, "tdma")
    result = replace(result, history=history, runtime=0.5, utility=2.0, upper_bound=2.5)
    lines = lines_by_label(plots.plot_history(result, ax))
    np.testing.assert_array_equal(lines["utility"], [[0.1, np.nan], [0.2, 1], [0.5, 2]])
    np.testing.assert_array_equal(lines["upper bound"][:, 1], [np.nan, 3, 2.5])


def test_map_puts_everything_where_it_stands(ax):
    aps, stations = [[0, 0], [30, 0]], [[1, 2], [28, 3], [9000, 0]]
    network = sp.Network.from_positions(aps, stations, rate_model=sp.McsTable([5], [10]))
    plots.plot_map(network, sp.solve(network, "tdma"), ax)
    drawn = {each.get_label(): each.get_offsets().tolist() for each in ax.collections[1:]}
    assert drawn == {"AP": aps, "station": stations[:2], "unreachable": stations[2:]}


def test_region_has_its_hull_its_three_points_and_the_optimum(ax, two_links):
    tdma = sp.solve(two_links, "tdma")
    lines = lines_by_label(plots.plot_region(two_links, tdma, ax))
    points = [[0, math.log(21)], [math.log1p(1 / 0.6), math.log(5)], [math.log(11), 0]]
    assert [text.get_text() for text in ax.texts] == ["0", "1", "2"]
    np.testing.assert_allclose([text.xy for text in ax.texts], points)
    np.testing.assert_allclose(lines["hull (time sharing)"], [points[0], points[2]])
    # On that straight hull, log1p is greatest where (1 + rate) / (rate alone) is equal for both.
    alone = np.log([11, 21])
    expected = alone * (1 + (1 / alone).sum()) / 2 - 1
    np.testing.assert_allclose(lines["optimum"], [expected], atol=0.01)
    np.testing.assert_allclose(lines["result of tdma"], [tdma.rates])


def test_region_has_no_optimum_when_demands_cannot_be_met(ax, two_links):
    lines = lines_by_label(plots.plot_region(two_links.replace(min_rate=2), ax=ax))
    assert "hull (time sharing)" in lines
    assert "optimum" not in lines


def test_projections_shrink_as_the_other_aps_get_louder(ax, table_one):
    lines = lines_by_label(plots.plot_projections(table_one, (0, 2), [0, 0.5], ax))
    for label, power in (("others silent", 0), ("others at 50% power", 5)):
        assert lines[label][-1, 0] == pytest.approx(math.log1p(9 / (0.81 + 0.8 * power)))
        assert lines[label][0, 1] == pytest.approx(math.log1p(7 / (0.21 + 0.3 * power)))


def test_names_stay_text_in_every_panel():
    names = ["$x^2$", r"$\nosuch{$", "<b>a</b>&\x1b"]
    network = sp.random_drop(3, names=(names, names))
    kinds = ["schedule", "rates", "history", "map", "projections"]
    figure = plots.plot_result(network, sp.solve(network, "tdma"), kinds, Figure())
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg := io.BytesIO(), format="svg")
    texts = [node.text for node in ElementTree.fromstring(svg.getvalue()).findall(".//{*}text")]
    # An AP's row, a station's turn and its bars, and the AP on the map.
    for shown in ("$x^2$", r"$\nosuch{$", r"<b>a</b>&\x1b"):
        assert texts.count(shown) == 4
    assert "rate of $x^2$ (nats)" in texts


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "network",
    [
        sp.Network.from_rss(np.full((30, 2), np.nan), positions={"stations": np.ones((30, 2))}),
        sp.Network([[1]], 1, 1, positions=[[0, 0, 3]]),
    ],
)
def test_degenerate_networks_are_drawn_without_complaint(network):
    figure = plots.plot_result(network, sp.solve(network, "tdma"), figure=Figure())
    figure.draw_without_rendering()
    assert len(figure.subfigs) == 3


@pytest.mark.parametrize(
    ("kinds", "message"),
    [("map", "needs the positions"), ("region", "has 3 APs"), ("pie", "one of"), ([], "empty")],
)
def test_a_plot_that_does_not_apply_says_why(table_one, kinds, message):
    with pytest.raises(ValueError, match=message):
        plots.plot_result(table_one, sp.solve(table_one, "tdma"), kinds, Figure())
