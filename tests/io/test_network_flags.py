import argparse
import shlex

import pytest
from numpy.testing import assert_allclose

import sinrpower as sp
from sinrpower.cli.network_options import add_network_options, load_network
from sinrpower.wifi import mcs_table

SURVEY = (
    "X,Floor,w,AP1,AP2,AP3\n0,1,2,-50,-70,-9\n0,1,2,-52,-110,-9\n5,2,1,-80,-60,-9\n9,3,1,-1,-1,-9\n"
)


@pytest.fixture
def load(tmp_path):
    def load_with(flags):
        (tmp_path / "site.csv").write_text(SURVEY)
        parser = argparse.ArgumentParser()
        add_network_options(parser)
        return load_network(str(tmp_path / "site.csv"), parser.parse_args(shlex.split(flags)))

    return load_with


def test_flags_reach_the_reader_and_the_model(load):
    network = load(
        "--aps AP1,AP2 --where Floor=1 --where Floor=2 --merge X --not-heard -110 --weights w "
        "--noise-dbm -90 --p-max-dbm 20,10 --p-min-dbm 0 --power-steps-dbm 0:20:10 "
        "--channels 1,6 --min-rate 0.5 --mcs be --bandwidth-mhz 40"
    )
    assert_allclose(network.gain, [[10**-7.1, 1e-8], [1e-10, 1e-7]])
    assert_allclose(network.noise, 1e-9)
    assert_allclose(network.p_min, 1)
    assert_allclose(network.power_steps, [1, 10, 100])
    assert (network.weights.tolist(), network.min_rate.tolist()) == ([2, 1], [0.5, 0.5])
    assert network.channels.tolist() == [1, 6]
    assert network.rate_model == mcs_table("be", 40)


def test_the_default_noise_follows_the_bandwidth(load):
    network = load("--bandwidth-mhz 80 --sinr-gap-db 3")
    assert network.rate_model == sp.Shannon(80e6, 3)
    assert "Assumed --noise-dbm -87.98 and --p-max-dbm 20." in network.notes


def test_errors_name_flags(load):
    with pytest.raises(ValueError, match=r"--sinr-gap-db .* with --mcs"):
        load("--mcs ax --sinr-gap-db 3")


@pytest.mark.parametrize("flags", ["--where 1", "--power-steps-dbm 0:20:0", "--noise-dbm nan"])
def test_a_malformed_flag_is_a_usage_error(load, flags):
    with pytest.raises(SystemExit):
        load(flags)
