"""The rates that given powers produce."""

from numpy.typing import ArrayLike

from . import _core
from ._arguments import Floats, as_floats
from .network import Network


def rates(network: Network, power: ArrayLike) -> Floats:
    """Each station's rate while its AP serves it: powers (..., M) give rates (..., S)."""
    array = as_floats("power", power)
    flat = _core.rates(network.core, array.reshape(-1, network.n_aps))
    return flat.reshape(*array.shape[:-1], network.n_stations)
