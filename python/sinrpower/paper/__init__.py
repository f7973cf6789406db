"""The algorithms and the two-link analysis of Li, Ekici and Shroff."""

from .two_link import Curve, GapBounds, TwoLinkRegion, equi_power_projection, two_link_region

__all__ = ["Curve", "GapBounds", "TwoLinkRegion", "equi_power_projection", "two_link_region"]
