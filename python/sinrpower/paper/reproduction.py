"""The experiments of the paper's Section IV, measured against the proved optimum."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._arguments import Floats
from ..network import Network
from ..result import Result
from ..solvers.solve import solve

STEP = 1e-5
ITERATIONS = 10_000

# The paper does not give its distribution. Ours draws gains and normalised noise uniformly from
# 0.1 to 1, which spans Table I, and then scales the cross gains by this.
CROSS_GAIN_SCALES = {"strong": 1.0, "weak": 0.1}

_OPTIMUM_TOL = 1e-5


class Setting(NamedTuple):
    """The paper's parameters for one size of network. Its grid has `p_max` levels."""

    p_max: int
    weights: tuple[float, ...]
    prices: tuple[float, ...]


SETTINGS = {
    3: Setting(10, (0.8, 0.6, 0.4), (0.5, 0.4, 0.3)),
    8: Setting(
        20,
        (0.6712, 0.7152, 0.6421, 0.4190, 0.3908, 0.8161, 0.3174, 0.8145),
        (0.5985, 0.6706, 0.7192, 0.8453, 0.9052, 1.1166, 1.1950, 1.4851),
    ),
}


class Case(NamedTuple):
    """One random network's utilities. The true optimum lies from `optimum` to `upper_bound`."""

    optimum: float
    upper_bound: float
    algorithm_1: float
    algorithm_2: float
    fixed_powers: int


@dataclass(frozen=True)
class Experiment:
    """The cases of one size and distribution. A shortfall is a fraction of its reference."""

    links: int
    interference: str
    cases: tuple[Case, ...]

    def column(self, name: str) -> Floats:
        return np.array([getattr(case, name) for case in self.cases], dtype=float)

    def shortfall(self, name: str, reference: str = "optimum") -> Floats:
        return 1 - self.column(name) / self.column(reference)


def table_one_pair(interference: str) -> Network:
    """The first two links of Table I, with the cross gains of the given distribution."""
    gain = np.array([[0.9, 0.8], [0.2, 0.9]])
    return _network(gain, np.array([0.9, 0.7]), interference, SETTINGS[3])


def random_network(links: int, interference: str, seed: int, index: int) -> Network:
    """Both distributions share their draws, and a case does not depend on how many there are."""
    generator = np.random.default_rng([seed, links, index])
    gain, noise = generator.uniform(0.1, 1, (links, links)), generator.uniform(0.1, 1, links)
    return _network(gain, noise, interference, SETTINGS[links])


def _network(gain: Floats, noise: Floats, interference: str, setting: Setting) -> Network:
    scale = np.where(np.eye(len(gain)), 1, CROSS_GAIN_SCALES[interference])
    weights = setting.weights[: len(gain)]
    return Network(gain * scale, noise * np.diag(gain), setting.p_max, weights=weights)


def measure(network: Network, threads: int | None = None) -> Case:
    """Runs both algorithms with the paper's settings, and proves the optimum."""
    setting = SETTINGS[network.n_aps]
    options = {
        "levels": setting.p_max,
        "step": STEP,
        "iterations": ITERATIONS,
        "prices": setting.prices,
        "time_limit": None,
    }
    best = _solve(network, "auto", tol=_OPTIMUM_TOL, time_limit=60, threads=threads)
    first = _solve(network, "two_stage", threads=threads, **options)
    second = _solve(network, "greedy", threads=threads, **options)
    fixed = len(first.details["fixed_aps"])
    return Case(best.utility, best.upper_bound, first.utility, second.utility, fixed)


def _solve(network: Network, method: str, **options: Any) -> Result:
    """Passes Ctrl-C on, since a run that was cut short is no measurement."""
    result = solve(network, method, **options)
    if result.status == "interrupted":
        raise KeyboardInterrupt
    return result
