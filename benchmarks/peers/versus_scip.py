"""The certified sum rate against the general global solver SCIP, on one thread and to 0.01 bit.

A case that SCIP does not finish within its cap makes the ratio a lower bound, marked ">".
"""

import argparse
import math
import sys
import time
from typing import NamedTuple

from measure import Table, print_machine, ratio, report_faults
from outside_data import (
    NATS_PER_BIT,
    NOISE,
    TOLERANCE_BITS,
    RayleighCase,
    add_rayleigh_options,
    rayleigh_cases,
)
from pyscipopt import SCIP_PARAMSETTING, Model, log, quicksum
from sum_rate import certify, faults_against, sum_rate_bits


class ScipAnswer(NamedTuple):
    bits: float
    finished: bool


def run_scip(case: RayleighCase, max_seconds: float) -> tuple[ScipAnswer, float]:
    """SCIP's answer and seconds, which leave out building the model."""
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", max_seconds)
    model.setParam("limits/absgap", TOLERANCE_BITS * NATS_PER_BIT)
    # The fastest form tried: bilinear SINR constraints and no heuristics. A difference of
    # logarithms took several times as long.
    model.setHeuristics(SCIP_PARAMSETTING.OFF)
    gain = case.network.gain.tolist()
    powers = [model.addVar(lb=0, ub=1) for _ in gain]
    rates = []
    for link, row in enumerate(gain):
        interference = model.addVar(lb=NOISE, ub=NOISE + sum(row) - row[link])
        sinr = model.addVar(lb=0, ub=row[link] / NOISE)
        rate = model.addVar(lb=0, ub=math.log1p(row[link] / NOISE))
        others = quicksum(row[ap] * power for ap, power in enumerate(powers) if ap != link)
        model.addCons(interference == NOISE + others)
        model.addCons(sinr * interference <= row[link] * powers[link])
        model.addCons(rate <= log(1 + sinr))
        rates.append(rate)
    model.setObjective(quicksum(rates), "maximize")
    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start
    found = [min(max(model.getVal(power), 0), 1) if model.getNSols() else 0 for power in powers]
    finished = model.getStatus() in ("optimal", "gaplimit")
    return ScipAnswer(sum_rate_bits(case.network, found), finished), seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_rayleigh_options(parser, links=[4, 5, 6, 7, 8], channels=10)
    parser.add_argument("--cap", type=float, default=15, help="SCIP's seconds a case (default: 15)")
    args = parser.parse_args()
    sizes = {links: rayleigh_cases(links, args.channels) for links in args.links}
    print_machine()
    table = Table("links", "ours, s", f"SCIP {Model().version()}, s", "ratio", "capped")
    faults = []
    for links, cases in sizes.items():
        our_seconds = their_seconds = 0.0
        capped = 0
        for case in cases:
            ours, seconds = certify(case)
            our_seconds += seconds
            theirs, seconds = run_scip(case, args.cap)
            their_seconds += seconds
            capped += not theirs.finished
            faults += faults_against(case, ours, theirs.bits, "SCIP")
        speedup = ratio(their_seconds, our_seconds, at_least=capped > 0)
        table.row(links, our_seconds, their_seconds, speedup, f"{capped}/{len(cases)}")
    return report_faults(faults)


if __name__ == "__main__":
    sys.exit(main())
