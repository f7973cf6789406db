"""What the complexity suite measures: each method as one of M, N and T grows."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Series:
    """`held` has the values of M, N and T that stand still. `claim` is the growth in `varied`."""

    function: str
    method: str
    varied: str
    values: tuple[int, ...]
    claim: str = ""
    held: dict[str, int] = field(default_factory=dict)
    interference: str = "strong"
    exponential: bool = False

    @property
    def label(self):
        return self.method if self.interference == "strong" else f"{self.method}, weak"


def _solve(method, varied, values, claim="", interference="strong", exponential=False, **held):
    return Series("solve", method, varied, tuple(values), claim, held, interference, exponential)


def _weighted(method, varied, values, claim="", exponential=False, **held):
    return Series(
        "max_weighted_rate", method, varied, tuple(values), claim, held, "strong", exponential
    )


def _doubling(first, count):
    return [first << power for power in range(count)]


_DECADES = [10**3, 10**4, 10**5, 10**6]

# N steps make N + 1 levels, so at N = 10 the paper's N^M is 11^M and its N^(M/2) is 3.3^M.
# The two links of strong interference have convex curves, and those of weak interference do not.
SERIES = [
    _solve("exhaustive", "M", range(4, 10), "11^M", exponential=True, N=10),
    _solve("two_stage", "M", range(5, 11), "3.3^M", exponential=True, N=10, T=100),
    _solve("two_stage", "M", range(5, 11), "3.3^M", "weak", exponential=True, N=10, T=100),
    _solve("subgradient", "M", range(6, 13), exponential=True, N=2, T=200),
    _solve("greedy", "M", _doubling(8, 8), "M^1", N=10, T=200),
    _solve("auto", "M", range(4, 17, 2), exponential=True),
    _solve("full_power", "M", _doubling(8, 8)),
    _solve("tdma", "M", _doubling(8, 8)),
    _solve("exhaustive", "N", _doubling(8, 5), "N^4", M=4),
    _solve("two_stage", "N", _doubling(32, 5), "N^2", M=4, T=100),
    _solve("two_stage", "N", _doubling(32, 5), "N^2", "weak", M=4, T=100),
    _solve("subgradient", "N", _doubling(2, 4), M=3, T=10_000),
    _solve("greedy", "N", _doubling(32, 6), "N^1", M=8, T=1000),
    _solve("two_link", "N", _doubling(3125, 6), "N^0", M=2, T=100),
    _solve("two_link", "N", _doubling(3125, 6), "N^1", "weak", M=2, T=100),
    _solve("auto", "N", _doubling(8, 6), M=8),
    _solve("two_stage", "T", _DECADES, "T^1", M=6, N=4),
    _solve("subgradient", "T", _DECADES, "T^1", M=3, N=4),
    _solve("greedy", "T", [100, *_DECADES[:-1]], "T^1", M=8, N=20),
    _solve("two_link", "T", _DECADES, "T^0", M=2, N=100),
    _solve("two_link", "T", _DECADES, "T^1", "weak", M=2, N=100),
    _weighted("exhaustive", "M", range(4, 10), "11^M", exponential=True, N=10),
    _weighted("binary", "M", range(12, 29, 4), "2^M", exponential=True),
    _weighted("greedy", "M", _doubling(8, 8), "M^1", N=10),
    _weighted("auto", "M", range(4, 21, 4), exponential=True),
    _weighted("local", "M", _doubling(8, 6)),
    _weighted("wmmse", "M", _doubling(8, 6)),
    _weighted("fplinq", "M", _doubling(8, 6)),
    _weighted("exhaustive", "N", _doubling(8, 5), "N^4", M=4),
    _weighted("greedy", "N", _doubling(1024, 6), "N^1", M=32),
    _weighted("auto", "N", _doubling(8, 6), M=8),
    _weighted("local", "N", _doubling(8, 6), M=32),
]
