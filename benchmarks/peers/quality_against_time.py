"""Draws quality against time for every method and peer, on one thread, in three panels."""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from measure import Table, print_machine, timed
from outside_data import (
    MAPC_LAYOUTS,
    TOLERANCE_BITS,
    RayleighCase,
    is_generated,
    mapc_layout,
    mapc_network,
    rayleigh_cases,
    row_name,
    say_if_generated,
    uji_links,
)
from sum_rate import certify, run_ours, sum_rate_bits
from versus_mapc import run_mapc
from versus_mmp import compiled_mmp
from versus_scip import run_scip
from versus_wmmse import optimum_bound_bits, run_wmmse

import sinrpower as sp

_PEERS = ("MMP", "SCIP", "NumPy WMMSE", "mapc-optimal")
_MARKERS = "osD^v<>PXh"
_LEVELS = 5
_LINEAR_BELOW_PERCENT = 0.1


class Point(NamedTuple):
    method: str
    shortfall_percent: float
    seconds: float


def _point(method: str, runs: Iterable[tuple[float, float]], bounds: Iterable[float]) -> Point:
    """`runs` has each case's value and seconds, and `bounds` a bound on its optimum."""
    values, seconds = np.array(list(runs)).T
    return Point(method, max(0.0, 100 * np.mean(1 - values / list(bounds))), seconds.mean())


def _sum_rate_points(cases: list[RayleighCase], cap: float) -> Iterator[Point]:
    bounds = [optimum_bound_bits(case) for case in cases]

    def ours(method: str, run: Callable[[RayleighCase], tuple[Any, float]]) -> Point:
        answers = ((case.network, *run(case)) for case in cases)
        scored = ((sum_rate_bits(net, answer.power), seconds) for net, answer, seconds in answers)
        return _point(method, scored, bounds)

    def peer(method: str, answers: Iterable[tuple[Any, float]]) -> Point:
        return _point(method, ((each.bits, seconds) for each, seconds in answers), bounds)

    yield ours("auto", certify)
    for method in ("local", "binary", "greedy", "wmmse", "fplinq"):
        yield ours(method, partial(run_ours, method=method))
    yield ours("exhaustive", partial(run_ours, method="exhaustive", levels=_LEVELS))
    with compiled_mmp(cases[0].network.n_aps, cap, max_gigabytes=4) as run_mmp:
        yield peer("MMP", (run_mmp(case, TOLERANCE_BITS) for case in cases))
    yield peer("SCIP", (run_scip(case, cap) for case in cases))
    yield _point("NumPy WMMSE", map(run_wmmse, cases), bounds)


def _solve(network: sp.Network, method: str, **options: Any) -> tuple[float, float]:
    result, seconds = timed(partial(sp.solve, network, method, threads=1, **options))
    return result.utility, seconds


def _schedule_points(network: sp.Network) -> Iterator[Point]:
    bounds = [sp.solve(network, tol=1e-5).upper_bound]
    for method in ("auto", "full_power", "tdma", "greedy"):
        yield _point(method, [_solve(network, method)], bounds)
    for method in ("subgradient", "two_stage", "exhaustive"):
        yield _point(method, [_solve(network, method, levels=_LEVELS)], bounds)


def _mcs_points(layout: dict[str, Any]) -> Iterator[Point]:
    network = mapc_network(layout)
    if "optimum_mbps" in layout:
        bounds = [layout["optimum_mbps"]["max_min"]]
    else:
        bounds = [sp.solve(network, utility="max_min", tol=1e-5).upper_bound]
    for method in ("auto", "full_power", "tdma"):
        yield _point(method, [_solve(network, method, utility="max_min")], bounds)
    yield _point("mapc-optimal", [run_mapc(layout, "max_min")], bounds)


def _draw(axes: Axes, title: str, points: list[Point]) -> None:
    for point, marker in zip(points, _MARKERS, strict=False):
        colour = "C0" if point.method == "auto" else "C1" if point.method in _PEERS else "0.45"
        place = point.seconds, point.shortfall_percent
        axes.plot(*place, marker, color=colour, markersize=8, alpha=0.85, label=point.method)
    axes.set(title=title, xscale="log", xlabel="seconds a case")
    axes.set_yscale("symlog", linthresh=_LINEAR_BELOW_PERCENT)
    axes.set_ylim(150, -0.02)
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, frameon=False)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("quality-against-time.png"))
    parser.add_argument("--links", type=int, default=8, choices=(4, 8), help="(default: 8)")
    parser.add_argument("--channels", type=int, default=10, choices=range(1, 51), metavar="N")
    parser.add_argument("--layout", default="4ap-16sta", choices=MAPC_LAYOUTS)
    parser.add_argument("--cap", type=float, default=15, help="MMP's and SCIP's seconds a case")
    args = parser.parse_args()
    cases = rayleigh_cases(args.links, args.channels)
    floor, layout = uji_links(f"b0f1-first{args.links}"), mapc_layout(args.layout)
    origin = "generated" if is_generated("uji") else "measured"
    panels = {
        row_name(f"Sum rate, {args.links} Rayleigh links", "rayleigh"): _sum_rate_points(
            cases, args.cap
        ),
        f"log1p utility, {args.links} {origin} APs": _schedule_points(floor),
        row_name(f"Max-min MCS rate, {args.layout}", "mapc"): _mcs_points(layout),
    }
    say_if_generated("uji")
    say_if_generated("mapc")
    print_machine()
    table = Table(
        "problem", "method".rjust(12), "shortfall, %", "seconds", first_width=max(map(len, panels))
    )
    figure = Figure(figsize=(13, 5.4), layout="constrained")
    for axes, (title, measured) in zip(figure.subplots(1, 3), panels.items(), strict=True):
        points = list(measured)
        for point in points:
            table.row(title, *point)
        _draw(axes, title, points)
    figure.axes[0].set_ylabel("shortfall from the optimum")
    figure.suptitle(
        "Up and left is better. Blue: certified; grey: our other methods; orange: peers. "
        f"Grid searches use {_LEVELS} levels; solve stops at 10 s."
    )
    figure.savefig(args.output, dpi=120)
    print(f"\nWrote {args.output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
