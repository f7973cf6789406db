"""Labelling a training set: `max_weighted_rate` on a stack of Rayleigh gains.

Prints the gain from threads, and the share of the call that is spent outside C++.
"""

import argparse
import sys
import time
from typing import Any

import numpy as np
from measure import Table, print_machine, ratio, report_faults
from outside_data import NOISE

import sinrpower as sp


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--links", type=int, default=10)
    parser.add_argument("--threads", type=int, default=2, help="compared with one (default: 2)")
    parser.add_argument("--repeats", type=int, default=3, help="the best counts (default: 3)")
    args = parser.parse_args()
    gains = np.random.default_rng(0).exponential(size=(args.cases, args.links, args.links))
    prices = np.ones(args.links)
    runs: dict[int, list[tuple[float, Any]]] = {1: [], args.threads: []}
    for _ in range(args.repeats):
        # In turn, so that a slow spell of the machine falls on both.
        for threads, timings in runs.items():
            start = time.perf_counter()
            labels = sp.max_weighted_rate(
                gains, prices, noise=NOISE, p_max=1, threads=threads, time_limit=None
            )
            timings.append((time.perf_counter() - start, labels))
    best = {threads: min(timings, key=lambda run: run[0]) for threads, timings in runs.items()}
    single_seconds, single = best[1]
    print_machine()
    table = Table("threads", "seconds", "cases a second", "ratio", "outside C++")
    faults = []
    for threads, (seconds, labels) in best.items():
        speed, overhead = f"{args.cases / seconds:,.0f}", f"{1 - labels.core_seconds / seconds:.2%}"
        table.row(threads, seconds, speed, ratio(single_seconds, seconds), overhead)
        if not np.array_equal(labels.power, single.power):
            faults.append(f"{threads} threads give other powers than one")
        if not np.all(np.asarray(labels.status) == "optimal"):
            faults.append(f"with {threads} threads, not every case is optimal")
    return report_faults(faults)


if __name__ == "__main__":
    sys.exit(main())
