"""Neither the instruction set nor the number of threads changes a bit of any answer."""

import os
import subprocess
import sys

import numpy as np
import paper_oracles as oracle
import pytest

import sinrpower as sp


def identical_links(count, cross):
    return sp.Network(np.where(np.eye(count), 1, cross), 0.125, 8)


def answers(threads):
    random = np.random.default_rng(0)
    networks = [oracle.random_network(seed, 7) for seed in range(3)]
    for network in [*networks, identical_links(7, 0.25), identical_links(7, 4)]:
        yield sp.rates(network, random.random((100, 7)))
        for method, options in [
            ("exhaustive", {"levels": 8}),
            ("exhaustive", {"levels": 3, "utility": "max_min"}),
            ("two_stage", {"levels": 12, "iterations": 300}),
            ("subgradient", {"levels": 2, "iterations": 300}),
            ("greedy", {"levels": 20, "iterations": 300}),
        ]:
            result = sp.solve(network, method, threads=threads, time_limit=None, **options)
            yield from (result.power, result.shares, result.details["evaluations"])
            if result.prices is not None:
                yield result.prices
        for method, levels in [("exhaustive", 8), ("binary", None), ("wmmse", None)]:
            yield sp.max_weighted_rate(
                network, [1] * 7, method, levels=levels, threads=threads
            ).power
    yield sp.rates(oracle.random_network(3, 19), random.random((100, 19)))


def fingerprint(threads):
    return " ".join(np.asarray(answer).tobytes().hex() for answer in answers(threads))


@pytest.fixture(scope="module")
def expected():
    return fingerprint(1).split()


@pytest.mark.parametrize("threads", [2, 5])
def test_threads(expected, threads):
    assert fingerprint(threads).split() == expected


@pytest.mark.parametrize("isa", ["baseline", "avx2", "avx512"])
def test_instruction_sets(expected, isa):
    environment = os.environ | {"SINRPOWER_ISA": isa}
    child = subprocess.run(
        [sys.executable, __file__], env=environment, capture_output=True, text=True
    )
    if "processor lacks" in child.stderr:
        pytest.skip(f"no {isa} here")
    assert child.stdout.split() == [isa, *expected], child.stderr


@pytest.mark.parametrize("threads", [1, 2])
def test_of_equal_points_the_first_wins(threads):
    best = sp.max_weighted_rate(
        identical_links(7, 4), [1] * 7, "exhaustive", levels=8, threads=threads
    )
    assert best.power.tolist() == [0] * 6 + [8]


if __name__ == "__main__":
    print(sp.instruction_set(), fingerprint(2))
