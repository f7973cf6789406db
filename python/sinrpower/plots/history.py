"""Utility and bound over the time of a run."""

import numpy as np
from matplotlib.axes import Axes

from ..report.wording import gap_text
from ..result import Result
from .style import BOUND_COLOR, RESULT_COLOR, axes_or_new


def plot_history(result: Result, ax: Axes | None = None) -> Axes:
    """The best utility and the upper bound as the run went on. The optimum lies between them."""
    ax = axes_or_new(ax)
    moments = [moment[:3] for moment in result.history]
    moments.append((result.runtime, result.utility, result.upper_bound))
    time, utility, bound = np.where(np.isfinite(moments), moments, np.nan).T
    for values, label, color in (
        (bound, "upper bound", BOUND_COLOR),
        (utility, "utility", RESULT_COLOR),
    ):
        if not np.isnan(values).all():
            ax.step(time, values, "o-", where="post", color=color, label=label, markevery=[-1])
    ax.fill_between(time, utility, bound, step="post", color=BOUND_COLOR, alpha=0.12, linewidth=0)
    if ax.lines:
        ax.legend()
    else:
        ax.text(0.5, 0.5, "the utility is not finite", ha="center", transform=ax.transAxes)
    if time[0] > 0 and time[-1] > 50 * time[0]:
        ax.set_xscale("log")
    else:
        ax.set_xlim(left=0)
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.grid(alpha=0.3)
    ax.set(xlabel="time (s)", ylabel="utility", title=f"Progress: gap {gap_text(result.gap)}")
    return ax
