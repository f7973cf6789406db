"""What the plots share: axes, colours, and names that stay plain text."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from .._arguments import Floats
from ..report.escaping import printable
from ..units import to_db

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
RESULT_COLOR = "#0072b2"
BOUND_COLOR = "#d55e00"
BASELINE_COLORS = {"full_power": "#e69f00", "tdma": "#009e73"}
SILENT_COLOR = "#eeeeee"
PANEL_INCHES = (7.0, 4.4)

_LONGEST_LABEL = 24
_DEEPEST_SCALE_DB = 40


def new_figure(size_inches: tuple[float, float] = PANEL_INCHES) -> Figure:
    """A figure that notebooks and `pyplot.show` know about."""
    from matplotlib import pyplot  # Chooses a backend, which drawing into a file does not need.

    return pyplot.figure(figsize=size_inches, layout="constrained")


def axes_or_new(ax: Axes | None) -> Axes:
    return new_figure().add_subplot() if ax is None else ax


def plain_label(name: str) -> str:
    """A short label that matplotlib will not read as mathematics."""
    label = printable(name)
    if len(label) > _LONGEST_LABEL:
        half = _LONGEST_LABEL // 2
        label = f"{label[: half - 1]}…{label[-half:]}"
    return label.replace("$", r"\$")


def name_ticks(axis: Axis, names: Sequence[str], most: int) -> None:
    """Labels positions 0, 1, ... by name, skipping evenly when there are more than `most`."""
    stride = -(-len(names) // most)
    labels = [plain_label(name) for name in names[::stride]]
    size = "small" if len(labels) > 12 else "medium"
    axis.set_ticks(range(0, len(names), stride), labels, fontsize=size, usetex=False)


def power_levels(power: Floats, power_unit: str | None) -> Floats:
    """Powers as the colour scale shows them: in dBm if possible, and NaN for silence."""
    return np.where(power > 0, to_db(power) if power_unit == "mW" else power, np.nan)


def power_scale(
    levels: Floats, power_unit: str | None, ax: Axes, prefix: str = ""
) -> ScalarMappable:
    """Adds a colour bar that covers `levels`, and returns its colours."""
    used = levels[np.isfinite(levels)]
    top = used.max() if used.size else 1.0
    bottom = 0.0
    if power_unit == "mW":
        bottom = np.clip(used.min(initial=top), top - _DEEPEST_SCALE_DB, top - 6)
    colors = matplotlib.colormaps["viridis"].with_extremes(bad=SILENT_COLOR)
    scale = ScalarMappable(Normalize(bottom, top), colors)
    ax.figure.colorbar(
        scale,
        ax=ax,
        label=f"{prefix}power{' (dBm)' if power_unit == 'mW' else ''}; grey is silent",
        extend="min" if (used < bottom).any() else "neither",
    )
    return scale
