"""Seeded generators of networks. The same arguments give the same network."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import as_count, as_number
from .network import Network
from .propagation import require_within_limits

__all__ = ["office_grid", "random_drop", "rayleigh"]

_SPACING_M = 20
_MAX_LENGTH_M = 1e6


def office_grid(
    rows: int,
    columns: int,
    spacing: float = _SPACING_M,
    stations_per_ap: int = 4,
    seed: int = 0,
    **keywords: Any,
) -> Network:
    """APs on a square grid, `spacing` metres apart, with stations scattered round each.

    AP `row * columns + column` stands at `(row * spacing, column * spacing)`. Its stations are
    uniform within 0.35 * spacing of it in each coordinate. Other keywords are those of
    `Network.from_positions`.
    """
    rows, columns = as_count("rows", rows), as_count("columns", columns)
    spacing = as_number("spacing", spacing, 1e-3, _MAX_LENGTH_M / 10)
    stations_per_ap = as_count("stations_per_ap", stations_per_ap)
    require_within_limits(rows * columns, rows * columns * stations_per_ap)
    ap_xy = spacing * np.indices((rows, columns)).reshape(2, -1).T
    centres = np.repeat(ap_xy, stations_per_ap, axis=0)
    reach = 0.35 * spacing
    station_xy = centres + _generator(seed).uniform(-reach, reach, centres.shape)
    return Network.from_positions(ap_xy, station_xy, **keywords)


def random_drop(
    aps: int,
    stations: int | None = None,
    side: float | None = None,
    seed: int = 0,
    *,
    link_range: float | None = None,
    **keywords: Any,
) -> Network:
    """APs dropped uniformly on a square of `side` metres; by default 400 square metres an AP.

    With `stations`, that many are dropped likewise and the strongest AP serves each. Without, AP i
    serves station i, which is uniform on the disc of `link_range` metres (10) round it: the
    paper's model. Other keywords are those of `Network.from_positions`.
    """
    aps = as_count("aps", aps)
    count = aps if stations is None else as_count("stations", stations)
    require_within_limits(aps, count)
    if side is None:
        side = _SPACING_M * math.sqrt(aps)
    side = as_number("side", side, 1e-3, _MAX_LENGTH_M)
    generator = _generator(seed)
    ap_xy = generator.uniform(0, side, (aps, 2))
    if stations is not None:
        if link_range is not None:
            raise ValueError("link_range places one station by each AP; give it without stations")
        return Network.from_positions(ap_xy, generator.uniform(0, side, (count, 2)), **keywords)
    reach = as_number("link_range", 10 if link_range is None else link_range, 0, _MAX_LENGTH_M)
    radius = reach * np.sqrt(generator.random(aps))
    angle = generator.uniform(0, 2 * math.pi, aps)
    station_xy = ap_xy + np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])
    return Network.from_positions(ap_xy, station_xy, **{"serving": np.arange(aps), **keywords})


def rayleigh(
    links: int,
    seed: int = 0,
    *,
    noise: ArrayLike = 0.01,
    p_max: ArrayLike = 1,
    cross_gain: float = 1,
    **keywords: Any,
) -> Network:
    """Links with independent Rayleigh fading: each gain is |h|^2 for a complex normal h.

    A link's own gain has mean 1 and the others mean `cross_gain`. Other keywords are those of
    `Network`.
    """
    links = as_count("links", links)
    require_within_limits(links, links)
    mean = np.full((links, links), as_number("cross_gain", cross_gain, 0, 1e12))
    np.fill_diagonal(mean, 1)
    return Network(_generator(seed).exponential(mean), noise, p_max, **keywords)


def _generator(seed: int) -> "np.random.Generator":
    return np.random.default_rng(as_count("seed", seed, 0, 2**64 - 1))
