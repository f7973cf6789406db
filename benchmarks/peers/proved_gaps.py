"""The gap that `solve` proves on the hardest kinds of network, at its default settings."""

import argparse
import fnmatch
import statistics
import sys
from functools import partial
from pathlib import Path

from hard_cases import KINDS, Kind
from measure import Table, print_machine
from outside_data import row_name, say_if_generated

import sinrpower as sp


def _gap_at(result: sp.Result, seconds: float) -> float:
    """The gap that a run with this time limit would have ended with."""
    return min(
        now.gap for now in result.history if now.time <= max(seconds, result.history[0].time)
    )


def _missed_share(network: sp.Network, result: sp.Result, seconds: float) -> float:
    """How far a search at the final prices beats the best slot of the schedule."""
    known = max(
        (result.prices * sp.rates(network, power))[stations[stations >= 0]].sum()
        for power, stations in zip(result.power, result.stations, strict=True)
    )
    found = sp.max_weighted_rate(network, result.prices, time_limit=seconds).value
    return max(found / known - 1, 0.0)


def _report(name: str, kind: Kind, results: list[sp.Result], limit: float, table: Table) -> None:
    gaps = [result.gap for result in results]
    seconds = [result.runtime for result in results]
    table.row(
        row_name(name, kind.data_set),
        f"{sum(result.status == 'optimal' for result in results)}/{len(results)}",
        f"{statistics.mean(gaps):.2%}",
        f"{max(gaps):.2%}",
        f"{max(_gap_at(result, limit / 2) for result in results):.2%}",
        f"{kind.goal:.1%}",
        f"{statistics.median(seconds):.2g}",
        f"{max(seconds):.2g}",
    )


def _plot(runs: dict[str, list[sp.Result]], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter

    columns = min(4, len(runs))
    rows = -(-len(runs) // columns)
    figure = Figure(figsize=(3 * columns, 2.6 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for axes, (name, results) in zip(panels, runs.items(), strict=False):
        for result in results:
            times, gaps = zip(*((now.time, now.gap) for now in result.history), strict=True)
            gaps = tuple(max(gap, result.tol) for gap in gaps)
            axes.step([*times, result.runtime], [*gaps, gaps[-1]], where="post", color="C0", lw=1)
            axes.plot(result.runtime, gaps[-1], ".", color="C0")
        axes.axhline(KINDS[name].goal, color="grey", linestyle=":")
        axes.set_title(row_name(name, KINDS[name].data_set))
        axes.set(xscale="log", yscale="log", xlim=(1e-4, 80), ylim=(7e-4, 3))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g}%"))
    figure.supxlabel("seconds (a line for each seed; the dotted one is the goal)")
    figure.supylabel("proved gap")
    figure.savefig(path, dpi=90)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog=f"kinds: {', '.join(KINDS)}")
    parser.add_argument("kinds", nargs="*", default=["*"], help="names or patterns (default: all)")
    parser.add_argument("--seeds", type=int, nargs="+", help="in place of each kind's own")
    parser.add_argument("--time-limit", type=float, help="in place of each kind's 10 or 60 s")
    parser.add_argument("--threads", type=int)
    parser.add_argument("--plot", type=Path, help="draws the gaps against time in this file")
    parser.add_argument(
        "--missed", type=float, metavar="SECONDS", help="looks this long for slots that were missed"
    )
    args = parser.parse_args()
    names = [name for name in KINDS if any(fnmatch.fnmatch(name, each) for each in args.kinds)]
    if not names:
        parser.error(f"no kind matches {' '.join(args.kinds)}")
    for data_set in filter(None, (KINDS[name].data_set for name in names)):
        say_if_generated(data_set)
    print_machine()
    table = Table(
        *("kind", "optimal", "mean gap", "worst gap", "at half time", "goal"),
        *("median, s", "slowest, s"),
        first_width=max(len(row_name(name, KINDS[name].data_set)) for name in names),
    )
    runs, notes = {}, []
    for name in names:
        kind = KINDS[name]
        networks = [kind.build(seed) for seed in args.seeds or range(kind.seeds)]
        limit = args.time_limit or kind.time_limit
        runs[name] = [
            sp.solve(network, utility=kind.utility, time_limit=limit, threads=args.threads)
            for network in networks
        ]
        _report(name, kind, runs[name], limit, table)
        if args.missed:
            shares = map(partial(_missed_share, seconds=args.missed), networks, runs[name])
            notes.append(f"{name}: missed by {', '.join(f'{share:.2%}' for share in shares)}")
    print("", *notes, sep="\n")
    if args.plot and runs:
        _plot(runs, args.plot)
    return 0


if __name__ == "__main__":
    sys.exit(main())
