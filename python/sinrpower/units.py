"""Conversions between decibels and linear units: dB and ratios, or dBm and mW."""

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats


def from_db(db: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(10.0 ** (np.asarray(db, dtype=np.float64) / 10))


def to_db(linear: ArrayLike) -> Floats:
    """Zero becomes -inf."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(np.asarray(linear, dtype=np.float64)))
