"""What a skilled user would write in NumPy: in place, and in pieces that stay in the cache."""

import itertools

import numpy as np

_PIECE_VALUES = 1 << 15


def normalised(network):
    """Cross gains and noise, each divided by the link's own gain."""
    own = np.diag(network.gain)
    return (network.gain - np.diag(own)) / own[:, None], network.noise / own


def rates_whole(network, power):
    """One operation at a time over the whole array."""
    cross, noise = normalised(network)
    return np.log1p(power / (power @ cross.T + noise))


def rates_in_pieces(network, power):
    cross, noise = normalised(network)
    rows = _PIECE_VALUES // network.n_aps
    cross, noise = np.ascontiguousarray(cross.T), np.tile(noise, (rows, 1))
    rates = np.empty_like(power)
    for start in range(0, len(power), rows):
        piece, out = power[start : start + rows], rates[start : start + rows]
        np.matmul(piece, cross, out=out)
        out += noise[: len(out)]
        np.divide(piece, out, out=out)
        np.log1p(out, out=out)
    return rates


def exhaustive(network, levels):
    """The best power vector. The last four APs' interference is computed once."""
    cross, noise = normalised(network)
    outer = network.n_aps - 4
    steps = network.p_max / levels
    inner_power = np.indices([levels + 1] * 4).reshape(4, -1) * steps[outer:, None]
    inner_interference = cross[:, outer:] @ inner_power + noise[:, None]
    work = np.empty_like(inner_interference)
    best_score, best_power = -1, None
    for level in itertools.product(range(levels + 1), repeat=outer):
        power = steps[:outer] * level
        np.add(inner_interference, (cross[:, :outer] @ power)[:, None], out=work)
        np.divide(power[:, None], work[:outer], out=work[:outer])
        np.divide(inner_power, work[outer:], out=work[outer:])
        scores = network.weights @ np.log1p(np.log1p(work, out=work), out=work)
        index = scores.argmax()
        if scores[index] > best_score:
            best_score, best_power = scores[index], np.r_[power, inner_power[:, index]]
    return best_power


def greedy(network, levels, step, iterations, prices):
    """Algorithm 2, with all of a merge's candidates scored in one array."""
    cross, noise = normalised(network)
    steps = network.p_max / levels
    received = (cross * steps).T
    members = np.eye(network.n_aps)
    alone = np.log1p(network.p_max / noise)
    drops = np.arange(levels + 1.0)[:, None]
    closeness = np.r_[0, 1 + np.argsort(-(network.gain[0] + network.gain[:, 0])[1:])]

    def rates(level):
        return np.log1p(level * steps / (level @ received + noise))

    def merge(first, second):
        # A group is its levels, its members, its lowest level and its weighted rate.
        stronger, weaker = (first, second) if first[3] > second[3] else (second, first)
        candidates = first[0] + second[0] - drops[: weaker[2] + 1] * weaker[1]
        values = rates(candidates) @ prices
        best = values.argmax()
        return (
            candidates[best],
            first[1] + second[1],
            min(stronger[2], weaker[2] - best),
            values[best],
        )

    prices = np.array(prices)
    for iteration in range(2 * iterations):
        order = np.argsort(prices, kind="stable") if iteration < iterations else closeness
        groups = [(levels * members[i], members[i], levels, prices[i] * alone[i]) for i in order]
        while len(groups) > 1:
            groups = [*map(merge, groups[::2], groups[1::2]), *groups[len(groups) // 2 * 2 :]]
        prices = prices - step * (rates(groups[0][0]) - network.weights / prices + 1)
    return groups[0][0] * steps
