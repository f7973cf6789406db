"""The checked list of what a sweep is to run."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from .._arguments import as_count
from ..network import Network
from ..solvers.solve import solve
from .instances import Scenario, cell, describe_options, fingerprint

MAX_ROWS = 10_000_000


class Key(NamedTuple):
    """The columns that identify a row, as they stand in the table."""

    scenario: str
    seed: str
    method: str
    options: str


class Plan:
    def __init__(
        self,
        scenarios: Mapping[str, Scenario],
        seeds: Iterable[int],
        methods: Iterable[str | Mapping[str, Any]],
        options: Mapping[str, Any],
    ) -> None:
        self.scenarios = _scenarios(scenarios)
        self.methods = _methods(methods, options)
        self.seeds = _seeds(seeds, len(self.scenarios) * len(self.methods))
        # At a fixed seed, so that adding seeds to a sweep leaves the fingerprints as they were.
        self.fingerprints = {name: fingerprint(each, 0) for name, each in self.scenarios.items()}

    def __len__(self) -> int:
        return len(self.scenarios) * len(self.seeds) * len(self.methods)

    def __iter__(self) -> Iterator[Key]:
        """Seed by seed, so that a partial table covers every scenario and method."""
        for seed, scenario, method in itertools.product(self.seeds, self.scenarios, self.methods):
            yield Key(scenario, seed, *method)

    def __contains__(self, key: Key) -> bool:
        return (
            key.scenario in self.scenarios
            and key.seed in self.seeds
            and (key.method, key.options) in self.methods
        )


def _scenarios(scenarios: Mapping[str, Scenario]) -> dict[str, Scenario]:
    if not isinstance(scenarios, Mapping) or not scenarios:
        raise ValueError("scenarios must be a dict from names to networks or generators, not empty")
    named: dict[str, Scenario] = {}
    for name, scenario in scenarios.items():
        if not isinstance(scenario, Network) and not callable(scenario):
            raise ValueError(
                f"scenarios[{name!r}] is a {type(scenario).__name__}, "
                "but must be a Network or a function of seed"
            )
        if cell(str(name)) in named:
            raise ValueError(f"two scenarios have the name {str(name)!r}")
        named[cell(str(name))] = scenario
    return named


def _methods(
    methods: Iterable[str | Mapping[str, Any]], shared: Mapping[str, Any]
) -> dict[tuple[str, str], dict[str, Any]]:
    """The keywords of `solve` for each pair of the columns method and options."""
    runs = {}
    for method in [methods] if isinstance(methods, (str, Mapping)) else methods:
        own = method if isinstance(method, Mapping) else {"method": method}
        options = {"method": "auto", **shared, **own}
        if fixed := options.keys() & {"seed", "threads", "callback", "prices"}:
            raise ValueError(f"{fixed.pop()} cannot be set for a method of a sweep")
        # A bad option would fail every row, so try it first on a network that suits any method.
        solve(Network([[1, 0], [0, 1]], 1, 1), **options, threads=1, callback=lambda _: True)
        runs[options["method"], describe_options(options)] = options
    if not runs:
        raise ValueError("methods is empty")
    return runs


def _seeds(seeds: Iterable[int], rows_per_seed: int) -> dict[str, int]:
    if not isinstance(seeds, Iterable):
        raise ValueError(f"seeds is {seeds!r}, but must list them, as range(100) does")
    most = MAX_ROWS // rows_per_seed
    given = seeds[: most + 1] if isinstance(seeds, range) else [*itertools.islice(seeds, most + 1)]
    if len(given) > most:
        raise ValueError(f"the sweep has more than {MAX_ROWS:,} rows; split it by seeds")
    if not given:
        raise ValueError("seeds is empty")
    checked = (as_count("seed", seed, 0, 2**64 - 1) for seed in given)
    return {str(seed): seed for seed in checked}
