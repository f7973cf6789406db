"""`solve` against mapc-optimal 0.1.1 with CBC, for MCS rates and several stations an AP.

mapc-optimal pins an old NumPy, so the first run installs it in an environment of its own, in the
user's cache folder. Our time is on one thread and includes building the network.
"""

import argparse
import json
import os
import subprocess
import sys
import venv
from functools import cache, partial
from pathlib import Path
from typing import Any

from measure import Table, print_machine, ratio, report_faults, timed
from outside_data import MAPC_LAYOUTS, mapc_layout, mapc_network

import sinrpower as sp

_VERSION = "0.1.1"
_UTILITIES = ("max_min", "sum")
_TOLERANCE = 1e-4


@cache
def _peer_python() -> Path:
    cache_folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache_folder / "sinrpower" / f"mapc-optimal-{_VERSION}"
    python = folder / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    installed = folder / "installed"
    if not installed.exists():
        print(f"Installing mapc-optimal in {folder}", file=sys.stderr)
        venv.create(folder, clear=True, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", f"mapc-optimal=={_VERSION}"]
        subprocess.run([python, "-I", *install], check=True)
        installed.touch()
    return python


def run_mapc(layout: dict[str, Any], utility: str) -> tuple[float, float]:
    """Its value in Mb/s, and its seconds without the start of Python."""
    command = [str(_peer_python()), "-I", str(Path(__file__).with_name("mapc_worker.py"))]
    output = subprocess.check_output(command, input=json.dumps([layout, utility]), text=True)
    value, seconds = json.loads(output.splitlines()[-1])
    return value, seconds


def _solve(layout: dict[str, Any], utility: str) -> sp.Result:
    network = mapc_network(layout)
    return sp.solve(network, utility=utility, tol=_TOLERANCE, threads=1, time_limit=None)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--layouts", nargs="+", default=MAPC_LAYOUTS, choices=MAPC_LAYOUTS)
    parser.add_argument("--utilities", nargs="+", default=_UTILITIES, choices=_UTILITIES)
    args = parser.parse_args()
    layouts = {name: mapc_layout(name) for name in args.layouts}
    _peer_python()
    print_machine()
    table = Table(
        *("layout", "utility", "optimum, Mb/s", "ours, Mb/s", "theirs, Mb/s"),
        *("ours, s", "theirs, s", "ratio"),
        first_width=9,
    )
    faults = []
    for name, layout in layouts.items():
        for utility in args.utilities:
            ours, our_seconds = timed(partial(_solve, layout, utility))
            their_value, their_seconds = run_mapc(layout, utility)
            optimum = layout["optimum_mbps"][utility]
            values = (f"{value:.4f}" for value in (optimum, ours.utility, their_value))
            speedup = ratio(their_seconds, our_seconds)
            table.row(name, utility, *values, our_seconds, their_seconds, speedup)
            is_close = abs(ours.utility / optimum - 1) <= _TOLERANCE
            if not (is_close and ours.status == "optimal" and ours.upper_bound >= optimum - 1e-6):
                faults.append(f"{name}, {utility}: {ours!r}, but the optimum is {optimum}")
    return report_faults(faults)


if __name__ == "__main__":
    sys.exit(main())
