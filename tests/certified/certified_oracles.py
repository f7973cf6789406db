"""Slow, plain solvers that share no code with the package."""

import itertools

import cvxpy as cp
import numpy as np
from scipy.optimize import linprog

import sinrpower as sp

TABLE = sp.McsTable([3, 9, 16, 24], [10, 25, 50, 80])


def random_network(seed, aps, stations_per_ap=1, spread_db=30, **keywords):
    rng = np.random.default_rng(seed)
    serving = np.repeat(np.arange(aps), stations_per_ap)
    gain = 10 ** (rng.uniform(0, spread_db, (len(serving), aps)) / 10)
    gain *= rng.random(gain.shape) < 0.8
    own = rng.uniform(0.5 * spread_db, 1.2 * spread_db, len(serving))
    gain[np.arange(len(serving)), serving] = 10 ** (own / 10)
    keywords.setdefault("weights", rng.uniform(0.3, 2, len(serving)))
    noise, p_max = rng.uniform(0.5, 1, len(serving)), rng.uniform(1, 2, aps)
    return sp.Network(gain, noise, p_max, serving=serving, **keywords)


def link_rates(net, power):
    """Each station's rate while it is served: (..., M) -> (..., S)."""
    stations = np.arange(net.n_stations)
    cross = net.gain.copy()
    cross[stations, net.serving] = 0
    if net.channels is not None:
        cross *= net.channels[net.serving, None] == net.channels
    sinr = net.gain[stations, net.serving] * power[..., net.serving] / (net.noise + power @ cross.T)
    model = net.rate_model
    if isinstance(model, sp.McsTable):
        meets = sinr[..., None] >= 10 ** (np.array(model.min_sinr_db) / 10)
        return (meets * model.rate_mbps).max(axis=-1)
    nats = np.log1p(sinr / 10 ** (model.sinr_gap_db / 10))
    return nats if model.bandwidth_hz is None else nats * model.bandwidth_hz / 1e6 / np.log(2)


def stations_by_ap(net):
    return [np.flatnonzero(net.serving == ap) for ap in range(net.n_aps)]


def grid_powers(net, levels=None):
    axes = []
    for low, high in zip(net.p_min, net.p_max, strict=True):
        steps = net.power_steps if levels is None else high * np.arange(levels + 1) / levels
        axes.append(
            [0, *(step for step in steps if step > 0 and low <= step <= high * (1 + 1e-15))]
        )
    return np.array(list(itertools.product(*axes)))


def slots_of(net, powers):
    """The rate vectors of every choice of stations at each of these powers."""
    rates = link_rates(net, powers)
    picks = itertools.product(*(group for group in stations_by_ap(net) if len(group)))
    return np.vstack([rates * np.isin(np.arange(net.n_stations), pick) for pick in picks])


def mcs_slots(net):
    """Every rate vector that continuous powers can reach, by a linear programme for each."""
    thresholds = 10 ** (np.array(net.rate_model.min_sinr_db) / 10)
    options = [
        [None, *itertools.product(group, range(len(thresholds)))] for group in stations_by_ap(net)
    ]
    feasible, failed = [], set()
    for choice in itertools.product(*options):
        easier = [
            (*choice[:ap], (pick[0], pick[1] - 1) if pick[1] else None, *choice[ap + 1 :])
            for ap, pick in enumerate(choice)
            if pick
        ]
        if failed.intersection(easier) or not _has_powers(net, choice, thresholds):
            failed.add(choice)
            continue
        feasible.append(np.zeros(net.n_stations))
        for station, step in filter(None, choice):
            feasible[-1][station] = net.rate_model.rate_mbps[step]
    return np.array(feasible)


def _has_powers(net, choice, thresholds):
    rows, limits = [np.zeros(net.n_aps)], []
    for ap, pick in enumerate(choice):
        limits.append((net.p_min[ap], net.p_max[ap]) if pick else (0, 0))
        if pick:
            rows.append(net.gain[pick[0]] / net.noise[pick[0]])
            rows[-1][ap] /= -thresholds[pick[1]]
    return linprog(rows[0], rows, [0] + [-1] * (len(rows) - 1), bounds=limits).status == 0


def utility_of(net, utility, rates):
    counted = (net.weights > 0) & (link_rates(net, np.diag(net.p_max)).max(axis=0) > 0)
    weights, rates = net.weights[counted], rates[counted]
    if utility == "max_min":
        return (rates / weights).min()
    if isinstance(utility, sp.AlphaFair):
        return weights @ rates ** (1 - utility.alpha) / (1 - utility.alpha)
    return weights @ {"log1p": np.log1p, "log": np.log, "sum": np.asarray}[utility](rates)


def best_mix(net, utility, slots):
    """The best utility of any mix of these slots, by CVXPY; None if the demands conflict."""
    slots = np.unique(slots, axis=0)
    slots = slots[(slots[:, None] <= slots).all(axis=2).sum(axis=1) == 1]  # Drops dominated ones.
    counted = np.flatnonzero((net.weights > 0) & (slots.max(axis=0) > 0))
    shares = cp.Variable(len(slots), nonneg=True)
    rates = slots.T @ shares
    weights, own = net.weights[counted], rates[counted]
    if utility == "max_min":
        goal = cp.min(own / weights)
    elif isinstance(utility, sp.AlphaFair):
        goal = weights @ cp.power(own, 1 - utility.alpha) / (1 - utility.alpha)
    else:
        goal = weights @ {"log1p": cp.log1p(own), "log": cp.log(own), "sum": own}[utility]
    problem = cp.Problem(cp.Maximize(goal), [cp.sum(shares) == 1, rates >= net.min_rate])
    problem.solve(solver=cp.CLARABEL)
    return None if "infeasible" in problem.status else problem.value


def assert_sound(net, result):
    """The schedule is allowed, and its rates and utility are as reported."""
    assert len(result.shares) <= net.n_stations + 1
    assert (result.shares > 0).all()
    np.testing.assert_allclose(result.shares.sum(), 1, rtol=1e-12)
    sending = result.stations >= 0
    assert ((result.power > 0) == sending).all()
    assert ((result.power >= net.p_min * sending) & (result.power <= net.p_max)).all()
    served = (result.stations[:, net.serving] == np.arange(net.n_stations)) & (net.serving >= 0)
    rates = result.shares @ (link_rates(net, result.power) * served)
    np.testing.assert_allclose(result.rates, rates, rtol=1e-9)
    np.testing.assert_allclose(result.utility, utility_of(net, result.objective, rates), rtol=1e-9)
    assert (rates >= net.min_rate * (1 - 1e-8)).all()
    assert result.utility <= result.upper_bound < np.inf
    assert sp.check_result(net, result) == []
