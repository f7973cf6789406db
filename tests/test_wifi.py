import pytest

from sinrpower import wifi


def test_ax_at_20_mhz():
    table = wifi.mcs_table()
    published = [8.6, 17.2, 25.8, 34.4, 51.6, 68.8, 77.4, 86.0, 103.2, 114.7, 129.0, 143.4]
    assert table.rate_mbps == pytest.approx(published, abs=0.05)
    assert table.min_sinr_db == (4, 7, 9, 12, 16, 20, 21, 22, 27, 29, 32, 34)


@pytest.mark.parametrize(
    ("standard", "width", "guard", "top_rate"),
    [
        ("ax", 40, 0.8, 286.8),
        ("ax", 80, 0.8, 600.4),
        ("ax", 160, 0.8, 1201.0),
        ("ax", 20, 3.2, 121.9),
        ("be", 20, 0.8, 172.1),
        ("be", 320, 0.8, 2882.4),
    ],
)
def test_top_rates(standard, width, guard, top_rate):
    table = wifi.mcs_table(standard, width, guard_interval_us=guard)
    assert table.rate_mbps[-1] == pytest.approx(top_rate, abs=0.05)


def test_the_standard_s_assumptions_give_back_its_sensitivities():
    table = wifi.mcs_table("be", 80, margin_db=5)
    noise = wifi.noise_dbm(80, noise_figure_db=10)
    assert noise + table.min_sinr_db[0] == pytest.approx(-76, abs=0.05)
    assert noise + table.min_sinr_db[13] == pytest.approx(-40, abs=0.05)


@pytest.mark.parametrize(
    "keywords",
    [{"standard": "ac"}, {"width_mhz": 320}, {"guard_interval_us": 800}, {"margin_db": "3"}],
)
def test_bad_arguments_are_named(keywords):
    with pytest.raises(ValueError, match=next(iter(keywords))):
        wifi.mcs_table(**keywords)
