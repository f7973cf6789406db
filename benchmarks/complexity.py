"""Runs the complexity suite, prints fitted growth beside the paper's claims, and draws it.

python benchmarks/complexity.py [-o FOLDER]
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from complexity_series import SERIES
from matplotlib.figure import Figure

import sinrpower as sp

MEASURES = ("seconds", "evaluations")
FITTED_POINTS = 3  # The largest sizes, where the fixed cost of a call matters least.


def run_suite(timings):
    suite = Path(__file__).with_name("test_complexity.py")
    options = ["-q", "--benchmark-quiet", f"--benchmark-json={timings}"]
    return subprocess.run([sys.executable, "-m", "pytest", suite, *options], check=False).returncode


def read_curves(timings):
    """Per series that ran: its sizes, and each measure that it has at all of them."""
    points = {}
    for entry in json.loads(timings.read_text())["benchmarks"]:
        point = (
            entry["params"]["value"],
            entry["stats"]["min"],
            entry["extra_info"].get("evaluations"),
        )
        points.setdefault(entry["params"]["index"], []).append(point)
    curves = []
    for index, found in sorted(points.items()):
        sizes, *columns = zip(*sorted(found), strict=True)
        measures = {name: each for name, each in zip(MEASURES, columns, strict=True) if all(each)}
        curves.append((SERIES[index], sizes, measures))
    return curves


def growth(series, sizes, values):
    """A least-squares fit: the base for exponential growth, and otherwise the exponent."""
    scale = np.array(sizes) if series.exponential else np.log(sizes)
    slope = np.polyfit(scale[-FITTED_POINTS:], np.log(values)[-FITTED_POINTS:], 1)[0]
    if series.exponential:
        return f"{np.exp(slope):.1f}^{series.varied}"
    return f"{series.varied}^{round(slope, 2) + 0:.2f}"


def markdown_table(curves):
    rows = [("function", "method", "varied", "held", "paper", *MEASURES), ("---",) * 7]
    for series, sizes, measures in curves:
        held = ", ".join(f"{name} = {value:,}" for name, value in series.held.items())
        fits = [growth(series, sizes, measures[m]) if m in measures else "" for m in MEASURES]
        span = f"{series.varied} = {sizes[0]:,} to {sizes[-1]:,}"
        rows.append((series.function, series.label, span, held, series.claim, *fits))
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def draw(function, curves):
    variables = list(dict.fromkeys(series.varied for series, _, _ in curves))
    labels = list(dict.fromkeys(series.label for series, _, _ in curves))
    figure = Figure(figsize=(5.2 * len(variables), 10), layout="constrained")
    figure.suptitle(f"{function}(), one thread, {sp.instruction_set()}: fitted growth")
    axes = figure.subplots(len(MEASURES), len(variables), squeeze=False)
    for series, sizes, measures in curves:
        for measure, values in measures.items():
            ax = axes[MEASURES.index(measure), variables.index(series.varied)]
            claim = f" (paper {series.claim})" if series.claim else ""
            label = f"{series.label}: {growth(series, sizes, values)}{claim}"
            ax.loglog(sizes, values, ".-", color=f"C{labels.index(series.label)}", label=label)
            ax.set(xlabel=series.varied, ylabel=measure)
    for ax in axes.flat:
        ax.grid(alpha=0.3)
        ax.legend(
            fontsize=8, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.13), frameon=False
        )
    return figure


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-o", "--output", type=Path, default=Path("build/complexity"))
    parser.add_argument("--redraw", action="store_true", help="use the last run's timings")
    args = parser.parse_args()
    args.output.mkdir(parents=True, exist_ok=True)
    timings = args.output / "complexity.json"
    if not args.redraw and (status := run_suite(timings)):
        return status
    curves = read_curves(timings)
    table = markdown_table(curves)
    (args.output / "complexity.md").write_text(table + "\n")
    for function in dict.fromkeys(series.function for series, _, _ in curves):
        own = [curve for curve in curves if curve[0].function == function]
        draw(function, own).savefig(args.output / f"complexity-{function}.png", dpi=90)
    print(f"\n{table}\n\nThe table and its figures are in {args.output}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
