import csv

import numpy as np
import pytest

from sinrpower.cli import main
from sinrpower.paper.claims import claims_table
from sinrpower.paper.reproduction import Case, Experiment, random_network


def run_cases(folder, *flags):
    assert main(["paper", "-o", str(folder), *flags]) == 0
    with (folder / "cases.csv").open() as file:
        return list(csv.DictReader(file))


def test_it_measures_against_a_proved_optimum_and_draws(tmp_path, capsys):
    cases = run_cases(tmp_path, "--cases", "1")
    assert [(row["links"], row["interference"]) for row in cases] == [
        (links, kind) for links in "38" for kind in ("strong", "weak")
    ]
    for row in cases:
        bound = float(row["upper_bound"])
        assert float(row["optimum"]) == pytest.approx(bound, rel=2e-5)
        assert 0 < float(row["algorithm_1"]) <= bound
        assert 0 < float(row["algorithm_2"]) <= bound
    assert "under 30%" in capsys.readouterr().out
    for number in (1, 2, 3):
        assert (tmp_path / f"figure{number}.png").read_bytes().startswith(b"\x89PNG")


def test_the_seed_decides_the_cases(tmp_path):
    flags = "--links", "3", "--cases", "2", "--no-figures", "--seed"
    first, again, other = (run_cases(tmp_path, *flags, seed) for seed in "112")
    assert first == again != other
    assert [path.name for path in tmp_path.iterdir()] == ["cases.csv"]


def test_the_distributions_differ_only_in_cross_gains():
    strong, weak = (random_network(3, kind, 0, 5) for kind in ("strong", "weak"))
    np.testing.assert_allclose(weak.gain / strong.gain, np.where(np.eye(3), 1, 0.1))
    np.testing.assert_array_equal(weak.noise, strong.noise)


def test_claims_table():
    cases = (Case(10, 10, 9, 9, 1), Case(10, 10, 5, 4, 0))
    rows = claims_table([Experiment(3, kind, cases) for kind in ("strong", "weak")])
    assert [row[3] for row in rows[1:]] == ["50%", "50.0%", "30.0%", "50%", "10.0%", "50%", "35.0%"]


@pytest.mark.parametrize("flag", ["--cases=0", "--seed=-1", "--links=4", "--threads=0"])
def test_bad_flags(tmp_path, capsys, flag):
    assert main(["paper", "-o", str(tmp_path / "out"), flag]) == 2
    assert flag.split("=")[0] in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
