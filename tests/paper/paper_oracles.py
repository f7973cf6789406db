"""The paper's algorithms as plain Python, written from its text with no thought of speed."""

import itertools
import math

import numpy as np

import sinrpower as sp


def random_network(seed, links, **keywords):
    """By turns strong and weak interference, low and high SNR, and gains over 100 dB."""
    random = np.random.default_rng(seed)
    gain = random.uniform(0.1, 1, (links, links))
    off_diagonal = ~np.eye(links, dtype=bool)
    gain[off_diagonal] *= [1, 0.05, 0.3, 10 ** random.uniform(-9, 1, links * (links - 1))][seed % 4]
    noise = random.uniform(0.1, 1, links) * np.diag(gain) * [1, 1, 0.01][seed % 3]
    keywords.setdefault("weights", random.uniform(0.3, 1, links))
    return sp.Network(gain, noise, random.uniform(5, 15, links), **keywords)


def rates(network, power):
    gain, links = network.gain.tolist(), range(network.n_aps)
    model = network.rate_model
    unit = 1 if model.bandwidth_hz is None else model.bandwidth_hz / 1e6 / math.log(2)
    result = []
    for i in links:
        heard = network.noise[i] + sum(gain[i][j] * power[j] for j in links if j != i)
        sinr = gain[i][i] * power[i] / heard
        result.append(unit * math.log1p(sinr / 10 ** (model.sinr_gap_db / 10)))
    return np.array(result)


def utility(network, link_rates, kind="log1p"):
    weights = network.weights
    with np.errstate(divide="ignore"):
        if isinstance(kind, sp.AlphaFair):
            return weights @ link_rates ** (1 - kind.alpha) / (1 - kind.alpha)
        if kind == "max_min":
            return min(link_rates / weights)
        return weights @ {"log1p": np.log1p, "log": np.log, "sum": np.array}[kind](link_rates)


def grid(network, levels, fixed=()):
    axes = [[levels] if ap in fixed else range(levels + 1) for ap in range(network.n_aps)]
    return [network.p_max * np.array(point) / levels for point in itertools.product(*axes)]


def best_on_grid(network, levels, score, fixed=()):
    return max(grid(network, levels, fixed), key=lambda power: score(rates(network, power)))


def next_prices(network, prices, link_rates, step):
    return prices - step * (link_rates - network.weights / prices + 1)


def dual_iteration(network, levels, prices, steps):
    """Eq. 8 on a grid: the prices from the start on, and the powers that they called for."""
    points = grid(network, levels)
    table = np.array([rates(network, power) for power in points])
    course, powers = [np.array(prices)], []
    for step in steps:
        best = np.argmax(table @ course[-1])
        powers.append(points[best])
        course.append(next_prices(network, course[-1], table[best], step))
    return np.array(course), np.array(powers)


def algorithm_1(network, levels, prices, steps):
    prices = dual_iteration(network, 1, prices, steps)[0][-1]
    corner = best_on_grid(network, 1, lambda link_rates: prices @ link_rates)
    fixed = []
    for ap in np.flatnonzero(corner):
        lowered = corner.copy()
        lowered[ap] -= network.p_max[ap] / levels
        if prices @ rates(network, corner) > prices @ rates(network, lowered):
            fixed.append(ap)
    return best_on_grid(network, levels, lambda each: utility(network, each), fixed), fixed


def greedy_pass(network, levels, prices, order):
    def power(group):
        return network.p_max * [group.get(ap, 0) for ap in range(network.n_aps)] / levels

    def value(group):
        return prices @ rates(network, power(group))

    def merge(first, second):
        stronger, weaker = (first, second) if value(first) > value(second) else (second, first)
        best = stronger | weaker
        while all(weaker.values()):
            weaker = {ap: level - 1 for ap, level in weaker.items()}
            if value(stronger | weaker) > value(best):
                best = stronger | weaker
        return best

    groups = [{ap: levels} for ap in order]
    while len(groups) > 1:
        odd_one = groups[-1:] if len(groups) % 2 else []
        groups = list(map(merge, groups[::2], groups[1::2])) + odd_one
    return power(groups[0])


def algorithm_2(network, levels, prices, steps, closeness):
    for stage in (1, 2):
        for step in steps:
            order = np.argsort(prices, kind="stable") if stage == 1 else closeness
            power = greedy_pass(network, levels, prices, order)
            prices = next_prices(network, prices, rates(network, power), step)
    return power, prices


def wmmse(network, prices, iterations):
    channel, amplitude = np.sqrt(network.gain), np.sqrt(network.p_max)
    own = np.diag(channel)
    for _ in range(iterations):
        receiver = own * amplitude / (network.gain @ amplitude**2 + network.noise)
        weight = prices / (1 - receiver * own * amplitude)
        wanted = weight * receiver * own / (network.gain.T @ (weight * receiver**2))
        amplitude = np.minimum(wanted, np.sqrt(network.p_max))
    return amplitude**2


def fplinq(network, prices, iterations):
    received = network.gain * network.p_max
    own, on = np.diag(received), np.ones(network.n_aps)
    for _ in range(iterations):
        total = received @ on + network.noise
        sinr = own * on / (total - own * on)
        auxiliary = np.sqrt(prices * (1 + sinr) * own * on) / total
        benefit, cost = auxiliary * np.sqrt(prices * (1 + sinr) * own), received.T @ auxiliary**2
        on = np.minimum(1, (benefit / cost) ** 2)
    return network.p_max * (2 * benefit > cost)
