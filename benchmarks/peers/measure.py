"""Timing, peak memory and tables for the scripts in this folder."""

import multiprocessing
import os
import platform
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import sinrpower as sp

Value = TypeVar("Value")

_REPEAT_SECONDS = 0.02
_MAX_REPEATS = 20


def timed(call: Callable[[], Value]) -> tuple[Value, float]:
    """What `call` returns, and its seconds. A short call is repeated, and its best time counts."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        value = call()
        times.append(time.perf_counter() - start)
        if sum(times) > _REPEAT_SECONDS or len(times) == _MAX_REPEATS:
            return value, min(times)


def with_peak_memory(call: Callable[[], Value]) -> tuple[Value, float]:
    """What `call` returns in a new process, and that process's peak resident megabytes."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_call_and_measure, call).result()


def _call_and_measure(call: Callable[[], Value]) -> tuple[Value, float]:
    value = call()
    if sys.platform == "linux":
        # getrusage would count the parent's peak too.
        status = Path("/proc/self/status").read_text()
        return value, int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return value, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def ratio(theirs: float, ours: float, *, at_least: bool = False) -> str:
    factor = theirs / ours
    return (">" if at_least else "") + (f"{factor:,.0f}x" if factor >= 100 else f"{factor:.3g}x")


def print_machine() -> None:
    system = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"sinrpower {sp.__version__} ({sp.instruction_set()}) on {system}\n")


class Table:
    """Prints a Markdown table a row at a time, so that a long run shows what it has."""

    def __init__(self, *headings: str, first_width: int = 0) -> None:
        self._widths = [max(len(heading), 8) for heading in headings]
        self._widths[0] = max(self._widths[0], first_width)
        self.row(*headings)
        self.row(*("-" * width for width in self._widths))

    def row(self, *values: object) -> None:
        texts = (f"{value:.4g}" if isinstance(value, float) else str(value) for value in values)
        cells = (text.rjust(width) for text, width in zip(texts, self._widths, strict=True))
        print("|", " | ".join(cells), "|", flush=True)


def report_faults(faults: list[str]) -> int:
    """Prints wrong answers, and returns the exit status. A missed speed is not a fault."""
    for fault in faults:
        print(f"WRONG: {fault}", file=sys.stderr)
    return int(bool(faults))
