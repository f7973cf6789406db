"""The benchmarks run from a plain clone, and say when their data is generated."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

PEERS = Path(__file__).resolve().parents[1] / "benchmarks" / "peers"
SUM_RATES = "versus_wmmse.py --links 3 --channels 2"


@pytest.fixture
def run(tmp_path):
    """Runs a script in a clone that has nothing beside it, and returns what it prints."""
    folder = shutil.copytree(PEERS, tmp_path / "clone" / "benchmarks" / "peers")

    def run(command):
        done = subprocess.run(
            [sys.executable, *command.split()], cwd=folder, capture_output=True, text=True
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


@pytest.mark.parametrize(
    ("command", "row"),
    [
        (SUM_RATES, r"\| +3 \| +\d+\.\d+%"),
        ("large_networks.py b0f1-first4", r"b0f1-first4 \(generated\) \| +4/4 \| +optimal"),
        ("large_networks.py office9-mapc-log --time-limit 0.1", r"\(generated\) \| +9/36"),
        ("proved_gaps.py floor12-ax --seeds 0 --time-limit 0.1", r"floor12-ax \(generated\)"),
    ],
)
def test_generated_data_stands_in_and_is_announced_once(run, command, row):
    printed = run(command)
    assert printed.startswith("GENERATED DATA")
    assert printed.count("GENERATED DATA") == 1
    assert re.search(row, printed)


def test_a_proved_schedule_misses_no_slot_by_more_than_its_tolerance(run):
    printed = run("proved_gaps.py gaussian20 --seeds 0 --missed 1")
    assert float(re.search(r"missed by ([\d.]+)%", printed)[1]) <= 0.1


def test_published_values_apply_only_to_their_own_channels(run, tmp_path):
    folder = tmp_path / "shared" / "data" / "rayleigh"
    folder.mkdir(parents=True)
    (folder / "published.csv").write_text("links,channel,sum_rate_bits,iterations\n2,0,7.5,80\n")
    show = "-c print(__import__('outside_data').rayleigh_cases(2,1)[0].published_bits)"
    assert run(show).endswith("\nnan\n")
    np.save(folder / "channels.npy", np.ones((1, 2, 2)))
    assert run(show) == "7.5\n"


def test_the_table_of_heuristics_puts_each_below_the_bound(run):
    printed = run("versus_heuristics.py --links 10 --cases 20 --layouts 1 --time-limit 0.1")
    shares = {
        line.split("|")[1].strip(): np.array(re.findall(r"\(([\d.]+)%\)", line), dtype=float)
        for line in printed.splitlines()
        if "%)" in line
    }
    bound = shares.pop("upper bound")
    assert "20 of 20" in printed
    assert {"`local`", "`wmmse`", "`fplinq`", "`greedy`"} < set(shares)
    assert bound.shape == (2,)
    assert all((share > 0).all() and (share <= bound).all() for share in shares.values())
