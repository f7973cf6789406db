"""The algorithms and the two-link analysis of Li, Ekici and Shroff."""

from .dual import DualTrace, dual_function, dual_iteration
from .steps import Diminishing, step_limit
from .two_link import Curve, GapBounds, TwoLinkRegion, equi_power_projection, two_link_region

__all__ = [
    "Curve",
    "Diminishing",
    "DualTrace",
    "GapBounds",
    "TwoLinkRegion",
    "dual_function",
    "dual_iteration",
    "equi_power_projection",
    "step_limit",
    "two_link_region",
]
