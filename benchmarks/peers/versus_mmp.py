"""The certified sum rate against MMP in optimised C++, on one thread and to 0.01 bit.

A case that MMP does not finish within its caps makes the ratio a lower bound, marked ">".
"""

import argparse
import ctypes
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from measure import Table, print_machine, ratio, report_faults, timed, with_peak_memory
from outside_data import NOISE, TOLERANCE_BITS, RayleighCase, add_rayleigh_options, rayleigh_cases
from sum_rate import certify, faults_against

_FLAGS = ("-std=c++20", "-O3", "-march=native", "-funsafe-math-optimizations", "-shared", "-fPIC")


class MmpAnswer(ctypes.Structure):
    _fields_ = (
        ("sum_rate_bits", ctypes.c_double),
        ("iterations", ctypes.c_int64),
        ("finished", ctypes.c_bool),
    )


@contextmanager
def compiled_mmp(
    links: int, max_seconds: float, max_gigabytes: float
) -> Iterator[Callable[[RayleighCase, float], tuple[MmpAnswer, float]]]:
    """A function from a case and a tolerance in bits to MMP's answer and seconds."""
    with tempfile.TemporaryDirectory() as folder:
        source, binary = Path(__file__).with_name("mmp.cpp"), Path(folder, "mmp.so")
        compiler = os.environ.get("CXX", "c++")
        subprocess.run([compiler, *_FLAGS, f"-DLINKS={links}", source, "-o", binary], check=True)
        library = ctypes.CDLL(str(binary))
        library.mmp_solve.argtypes = [ctypes.c_char_p, *[ctypes.c_double] * 4]
        library.mmp_solve.restype = MmpAnswer

        def run(case: RayleighCase, tolerance_bits: float) -> tuple[MmpAnswer, float]:
            gain, caps = case.network.gain.tobytes(), (max_seconds, max_gigabytes * 1e9)
            return timed(partial(library.mmp_solve, gain, NOISE, tolerance_bits, *caps))

        try:
            yield run
        finally:
            library.mmp_release()


def _compare(links: int, args: argparse.Namespace, table: Table) -> list[str]:
    faults: list[str] = []
    our_seconds = their_seconds = 0.0
    iterations = finished_iterations = published_iterations = capped = 0
    cases = rayleigh_cases(links, args.channels)
    with compiled_mmp(links, args.cap, args.gigabytes) as run_mmp:
        for case in cases:
            ours, seconds = certify(case)
            our_seconds += seconds
            theirs, seconds = run_mmp(case, TOLERANCE_BITS)
            their_seconds += seconds
            iterations += theirs.iterations
            faults += faults_against(case, ours, case.published_bits, "the publication")
            faults += faults_against(case, ours, theirs.sum_rate_bits, "MMP")
            if not theirs.finished:
                capped += 1
                continue
            finished_iterations += theirs.iterations
            published_iterations += case.published_iterations
            if abs(theirs.sum_rate_bits - case.published_bits) > TOLERANCE_BITS:
                faults.append(f"{case.name}: MMP's {theirs.sum_rate_bits} is not as published")
    table.row(
        links,
        our_seconds,
        their_seconds,
        ratio(their_seconds, our_seconds, at_least=capped > 0),
        f"{capped}/{len(cases)}",
        f"{finished_iterations / published_iterations:.3f}" if published_iterations else "-",
        round(1e9 * their_seconds / iterations),
    )
    return faults


def _certify_all(links: int, channels: int) -> None:
    for case in rayleigh_cases(links, channels):
        certify(case)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_rayleigh_options(parser, links=list(range(2, 21)), channels=50)
    parser.add_argument("--cap", type=float, default=60, help="MMP's seconds a case (default: 60)")
    parser.add_argument("--gigabytes", type=float, default=11, help="MMP's memory (default: 11)")
    args = parser.parse_args()
    largest = max(args.links)
    rayleigh_cases(largest, 1)  # Skips now if it must.
    print_machine()
    table = Table(
        "links", "ours, s", "MMP, s", "ratio", "capped", "iterations / published", "ns / iteration"
    )
    faults = [fault for links in args.links for fault in _compare(links, args, table)]
    _, megabytes = with_peak_memory(partial(_certify_all, largest, args.channels))
    print(f"\nOur peak memory at {largest} links, Python included: {megabytes:.0f} MB")
    return report_faults(faults)


if __name__ == "__main__":
    sys.exit(main())
