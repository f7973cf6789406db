"""The `local` heuristic against 100 iterations of WMMSE in NumPy, a case at a time.

Quality is the sum rate over a proved upper bound on the optimum, so it is never overstated.
"""

import argparse
import sys
from functools import partial

import numpy as np
from measure import Table, print_machine, ratio, report_faults, timed
from numpy.typing import NDArray
from outside_data import NATS_PER_BIT, NOISE, RayleighCase, add_rayleigh_options, rayleigh_cases
from sum_rate import certify, run_ours, sum_rate_bits

_BOUND_TOLERANCE_BITS = 1e-4


def _wmmse(gain: NDArray[np.float64], iterations: int = 100) -> NDArray[np.float64]:
    """Shi, Razaviyayn, Luo and He (2011) for single antennas, from full power."""
    channel = np.sqrt(np.diag(gain))
    amplitude = np.ones(len(gain))
    for _ in range(iterations):
        signal = channel * amplitude
        receiver = signal / (gain @ (amplitude * amplitude) + NOISE)
        weighted = receiver / (1 - receiver * signal)
        amplitude = np.minimum(weighted * channel / ((weighted * receiver) @ gain), 1)
    return amplitude * amplitude


def run_wmmse(case: RayleighCase) -> tuple[float, float]:
    """The sum rate in bits, and the seconds."""
    power, seconds = timed(partial(_wmmse, case.network.gain))
    return sum_rate_bits(case.network, power), seconds


def optimum_bound_bits(case: RayleighCase) -> float:
    return float(certify(case, _BOUND_TOLERANCE_BITS)[0].upper_bound / NATS_PER_BIT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_rayleigh_options(parser, links=[10, 20], channels=50)
    args = parser.parse_args()
    sizes = {links: rayleigh_cases(links, args.channels) for links in args.links}
    print_machine()
    table = Table(
        *("links", "local: mean", "worst", "ms a case", "WMMSE: mean", "worst", "ms a case"),
        *("ratio", "least ratio"),
    )
    faults = []
    for links, cases in sizes.items():
        quality, seconds = np.empty((2, 2, len(cases)))
        for index, case in enumerate(cases):
            ours, seconds[0, index] = run_ours(case, method="local")
            their_bits, seconds[1, index] = run_wmmse(case)
            quality[:, index] = sum_rate_bits(case.network, ours.power), their_bits
            quality[:, index] /= optimum_bound_bits(case)
            if quality[:, index].max() > 1 + 1e-12:
                faults.append(f"{case.name}: a heuristic beats the proved bound")
        cells = [
            (f"{side.mean():.3%}", f"{side.min():.3%}", 1e3 * times.mean())
            for side, times in zip(quality, seconds, strict=True)
        ]
        overall = ratio(seconds[1].sum(), seconds[0].sum())
        table.row(links, *cells[0], *cells[1], overall, ratio((seconds[1] / seconds[0]).min(), 1))
    return report_faults(faults)


if __name__ == "__main__":
    sys.exit(main())
