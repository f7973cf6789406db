import multiprocessing
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import sinrpower as sp
from sinrpower.solvers import batch, workers

NETWORKS = [sp.rayleigh(links, seed) for seed in range(3) for links in (5, 2, 4)]


def assert_solves_each(results, **options):
    assert len(results) == len(NETWORKS)
    for network, result in zip(NETWORKS, results, strict=True):
        alone = sp.solve(network, **options)
        assert (result.utility, result.upper_bound) == (alone.utility, alone.upper_bound)
        assert np.array_equal(result.power, alone.power)


def test_results_are_those_of_solve_in_order():
    assert_solves_each(sp.solve_many(iter(NETWORKS), utility="log"), utility="log")
    assert sp.solve_many([]) == []


def test_more_networks_than_are_submitted_at_once(monkeypatch):
    monkeypatch.setattr(workers, "_MAX_SUBMITTED", 2)
    assert_solves_each(sp.solve_many(NETWORKS, method="tdma"), method="tdma")


def test_thread_executor_is_left_running():
    with ThreadPoolExecutor(3) as executor:
        assert_solves_each(sp.solve_many(NETWORKS, executor))
        assert executor.submit(abs, -1).result() == 1


def test_process_executor():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert_solves_each(sp.solve_many(NETWORKS, executor))


@pytest.mark.parametrize(
    ("networks", "threads", "at_once", "each"), [(8, None, 4, 1), (2, None, 2, 2), (8, 1, 1, 1)]
)
def test_threads_are_shared_among_networks(monkeypatch, networks, threads, at_once, each):
    together = threading.Barrier(at_once, timeout=10)

    def solve(network, threads, callback=None):
        together.wait()
        return threading.get_ident(), threads

    monkeypatch.setattr(workers, "_available_cores", lambda: 4)
    monkeypatch.setattr(batch, "solve", solve)
    calls = set(sp.solve_many(NETWORKS[:networks], threads=threads))
    assert [given for _, given in calls] == [each] * at_once


def test_a_failure_names_its_network_and_keeps_earlier_results():
    networks = [sp.rayleigh(2), sp.rayleigh(3)]
    with pytest.raises(ValueError, match="needs 2 links") as caught:
        sp.solve_many(networks, method="two_link", threads=1)
    assert caught.value.__notes__ == ["while solving networks[1]"]
    assert [result is None for result in caught.value.results] == [False, True]


def test_ctrl_c_stops_running_solves():
    pressed = threading.Lock()

    def press_once(progress):
        if pressed.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)

    endless = {"method": "greedy", "iterations": 10**8, "time_limit": 60}
    with pytest.raises(KeyboardInterrupt) as caught:
        sp.solve_many([sp.rayleigh(50)] * 20, callback=press_once, **endless)
    assert caught.value.results == [None] * 20
    deadline = time.monotonic() + 20
    for thread in threading.enumerate():
        if thread.name.startswith("sinrpower"):
            thread.join(deadline - time.monotonic())
            assert not thread.is_alive()


@pytest.mark.parametrize(
    ("networks", "options", "message"),
    [
        (NETWORKS[0], {}, "must be a list of Networks"),
        ([NETWORKS[0], np.eye(2)], {}, r"networks\[1\] is a ndarray"),
        (NETWORKS, {"executor": "dask"}, "executor is 'dask'"),
        (NETWORKS, {"threads": 0}, "threads is 0"),
        (NETWORKS, {"callback": 3}, "callback is 3"),
        (NETWORKS, {"tol": -1}, "tol is -1"),
    ],
)
def test_bad_arguments_are_named(networks, options, message):
    with pytest.raises(ValueError, match=message):
        sp.solve_many(networks, **options)
