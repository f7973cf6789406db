import math
import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sinrpower as sp
from sinrpower.report import html_report, text_report
from sinrpower.report.wording import gap_text

# Alone, kitchen has an SNR of 40 dB and garage 30 dB; nothing reaches the cellar.
RSS = [[-54, -64], [-74, -64], [np.nan, np.nan]]
NAMES = (["north", "south"], ["kitchen", "garage", "cellar"])


@pytest.fixture
def house():
    return sp.Network.from_rss(RSS, names=NAMES, notes=["Skipped the column FLOOR."])


def words(text):
    return " ".join(text.split())


def row(text, first_cell):
    return next(line for line in map(words, text.splitlines()) if line.startswith(first_cell + " "))


def test_report_uses_the_users_names_and_units(house):
    text = text_report(sp.solve(house, "tdma"), house)
    kitchen, garage = math.log1p(1e4) / 2, math.log1p(1e3) / 2
    assert row(text, "north") == "north 50.0% 20.0"
    assert row(text, "kitchen") == f"kitchen north {kitchen:.3f} 50.0%"
    assert row(text, "1") == "1 50.0% south garage 20.0"
    assert row(text, "Worst station") == f"Worst station garage, at {garage:.3f} nats"
    assert f"{(kitchen + garage) ** 2 / 2 / (kitchen**2 + garage**2):.3f}" in row(text, "Fairness")
    assert row(text, "Unreachable") == "Unreachable 1 station, left out of the utility: cellar"
    assert "Skipped the column FLOOR." in text
    assert text.isascii()


def test_linear_powers_are_not_called_dbm(table_one):
    text = str(sp.solve(table_one, "full_power"))
    assert row(text, "AP0") == "AP0 10"
    assert "dBm" not in text


def test_algorithm_1_names_the_aps_that_it_fixed(table_one):
    text = str(sp.solve(table_one.replace(names=["a", "b", "c"]), "two_stage", levels=10))
    assert row(text, "fixed at full power") == "fixed at full power 1 AP: a"
    assert row(text, "points searched") == f"points searched {11**2}"


def test_mcs_and_unmet_demands_are_shown(house):
    network = house.replace(rate_model=sp.McsTable([5, 35], [10, 80]), min_rate=[1, 6, 0])
    text = text_report(sp.solve(network, "tdma"), network)
    assert row(text, "kitchen") == "kitchen north 40.00 50.0% 1.000 1"
    assert row(text, "1") == "1 50.0% south garage 20.0 0"
    assert row(text, "Unmet demands").endswith("garage (5.000 of 6.000 Mb/s)")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"status": "optimal", "gap": 0.000612}, "Optimal. No schedule is more than 0.062% better"),
        ({"status": "optimal", "gap": 0.0}, "Optimal. No schedule does better."),
        ({"status": "time_limit", "gap": 0.25}, "time limit; this is the best found so far. No"),
        ({"status": "interrupted", "gap": math.inf}, "No schedule has a utility above 9."),
        ({"gap": 0.1, "time_sharing": False}, "No choice of fixed powers is more than 10% better"),
        ({"gap": 0.1, "levels": 4}, "No schedule on these power steps is more than 10% better"),
        ({"upper_bound": math.inf}, "Not proved optimal. The gap to the optimum is unknown"),
    ],
)
def test_gap_is_put_in_plain_words(house, changes, expected):
    result = replace(sp.solve(house, "tdma"), **{"upper_bound": 9.0, **changes})
    assert expected in words(str(result))


@given(st.floats(1e-16, 1e6))
def test_a_printed_gap_is_never_below_the_proved_one(gap):
    printed = float(gap_text(gap).removesuffix("%").replace(",", "")) / 100
    assert gap * (1 - 1e-9) <= printed <= max(1.1 * gap, 1e-11) * (1 + 1e-9)


@pytest.mark.parametrize("utility", ["sum", "log", sp.AlphaFair(2)])
def test_gain_is_the_ratio_of_equivalent_rates(house, utility):
    network = house.replace(weights=[2, 3, 1])
    result = sp.solve(network, "tdma", utility=utility)

    def utility_at(scale):
        rates = scale * result.rates[:2]
        return [2, 3] @ {"sum": rates, "log": np.log(rates)}.get(utility, -1 / rates)

    details = {"baselines": {"full_power": utility_at(1 / 1.5)}}
    details["coordinated"] = {"utility": utility_at(2), "upper_bound": 123.0}
    text = text_report(replace(result, details=details), network)
    assert row(text, "full power").endswith("+50.0%")
    assert row(text, "coordinated schedule").endswith("-50.0%")
    assert "none exceeds 123" in text


def test_without_weights_a_log_gain_is_a_difference(house):
    result = sp.solve(house, "tdma", utility="log")
    for baseline, gain in ((result.utility - 1.5, "+1.5"), (-math.inf, "+inf")):
        text = str(replace(result, details={"baselines": {"full_power": baseline}}))
        assert row(text, "full power").endswith(gain)


def test_fixed_powers_come_with_airtime_and_limits():
    network = sp.Network.from_rss([[-50, -80], [-55, -80], [-60, -80]], p_max_dbm=[17, 20])
    text = text_report(sp.solve(network, "full_power", time_sharing=False), network)
    assert text.startswith("Fixed powers for 2 APs and 3 stations")
    assert (row(text, "AP0"), row(text, "AP1")) == ("AP0 17.0 17.0", "AP1 off 20.0")
    assert row(text, "STA2").endswith("33.3%")
    assert "Slots" not in text


@pytest.mark.parametrize("method", ["full_power", "tdma"])
def test_a_large_network_stays_readable_and_full_lists_everything(method):
    network = sp.random_drop(129, 843)
    result = sp.solve(network, method)
    lines = text_report(result, network).splitlines()
    assert len(lines) < 90
    assert max(map(len, lines)) <= 100
    assert network.names.stations[result.rates.argmin()] in " ".join(lines).split()
    everything = set(text_report(result, network, full=True).split())
    assert everything >= {*network.names.aps, *network.names.stations}


def test_a_crowded_slot_lists_its_strongest_senders_and_counts_the_rest():
    result = sp.solve(sp.Network(np.eye(9), 1, 9), "full_power")
    crowded = replace(
        result,
        power=np.array([np.arange(1.0, 10), np.zeros(9)]),
        stations=np.array([np.arange(9), np.full(9, -1)]),
        shares=np.array([0.75, 0.25]),
    )
    slots = words(str(crowded).partition("Slots")[2])
    assert "0 75.0% AP4 STA4 5 0 AP5" in slots
    assert slots.endswith("0 AP8 STA8 9 0 ... 4 more 1 25.0% - - off")


def test_a_network_that_reaches_nobody_still_has_a_report():
    network = sp.Network.from_rss(np.full((60, 2), np.nan))
    text = text_report(sp.solve(network, "tdma"), network)
    assert "60 stations, left out" in text
    assert "nan" not in text


def test_wide_characters_keep_columns_aligned(house):
    text = str(sp.solve(house.replace(names=["会議室", "abcdef"]), "full_power"))
    rows = [line for line in text.splitlines() if line.startswith(("  会議室", "  abcdef"))]
    assert rows[0].replace("会議室", "abcdef") == rows[1]


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, attrs))

    def handle_data(self, data):
        self.texts.append(data)


AWKWARD = ["\x1b[2J", "a\nb\r", "\x9b1m", "\u202eabc", "<b>lab</b> & co", '"><i x="', "\ud800"]


@given(st.sampled_from(AWKWARD) | st.text(min_size=1))
def test_names_stay_text(name):
    def result_for(name):
        network = sp.Network.from_rss(RSS, names=([name] * 2, [name] * 3), notes=[name])
        return sp.solve(network, "tdma"), network

    text = text_report(*result_for(name))
    text.encode()
    assert not any(char in text for char in "\x00\x07\x1b\r\t\x7f\x9b\u202e\u2028")
    assert Page(html_report(*result_for(name))).tags == Page(html_report(*result_for("x"))).tags


def test_notebook_view_shows_markup_in_names_as_it_is(house):
    result = sp.solve(house.replace(names=["<b>lab</b> & co", "a\nb"]), "tdma")
    assert {"<b>lab</b> & co", "a\\nb", "20.0"} <= set(Page(result._repr_html_()).texts)


def test_the_wrong_network_is_refused(house, table_one):
    with pytest.raises(ValueError, match="has 3 APs and 3 stations, but the result is for 2"):
        text_report(sp.solve(house, "tdma"), table_one)


def test_printing_a_result_loads_no_plotting_library():
    code = (
        "import sys, sinrpower as sp; str(sp.solve(sp.Network([[1]], 1, 1), 'tdma'));"
        "sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
