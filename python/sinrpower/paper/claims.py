"""The paper's claims about its experiments, beside what ours measure."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from .reproduction import CROSS_GAIN_SCALES, Experiment


class Claim(NamedTuple):
    links: int
    subject: str
    paper: str
    ours: Callable[[Experiment], str]


def _within_a_fifth(experiment: Experiment) -> str:
    return f"{np.mean(experiment.shortfall('algorithm_1') <= 0.2):.0%}"


def _worst(experiment: Experiment) -> str:
    return f"{experiment.shortfall('algorithm_1').max():.1%}"


def _mean(name: str, reference: str = "optimum") -> Callable[[Experiment], str]:
    return lambda experiment: f"{experiment.shortfall(name, reference).mean():.1%}"


def _greedy_loses(experiment: Experiment) -> str:
    return f"{np.mean(experiment.shortfall('algorithm_2', 'algorithm_1') > 1e-12):.0%}"


def _half_fixed(experiment: Experiment) -> str:
    return f"{np.mean(experiment.column('fixed_powers') >= experiment.links // 2):.0%}"


def _claims(links: int, stated: Sequence[str]) -> list[Claim]:
    subjects = {
        "Algorithm 1: cases within 20% of the optimum": _within_a_fifth,
        "Algorithm 1: worst shortfall": _worst,
        "Algorithm 1: mean shortfall": _mean("algorithm_1"),
        "Algorithm 1: cases that fix floor(M/2) or more": _half_fixed,
        "Algorithm 2: mean shortfall from Algorithm 1": _mean("algorithm_2", "algorithm_1"),
        "Algorithm 2: cases below Algorithm 1": _greedy_loses,
        "Algorithm 2: mean shortfall": _mean("algorithm_2"),
    }
    return [
        Claim(links, subject, paper, ours)
        for (subject, ours), paper in zip(subjects.items(), stated, strict=True)
    ]


_CLAIMS = [
    *_claims(3, ["90%", "under 30%", "", "100%", "20%", "95%", ""]),
    *_claims(8, ["", "", "", "100%", "14%", "almost all", ""]),
]


def claims_table(experiments: Sequence[Experiment]) -> list[list[str]]:
    """Rows of text, the first of them headings. A cell is empty where the paper says nothing."""
    found = {(each.links, each.interference): each for each in experiments}
    rows = [["links", "measure", "paper", *CROSS_GAIN_SCALES]]
    for claim in _CLAIMS:
        if any(each.links == claim.links for each in experiments):
            ours = [claim.ours(found[claim.links, kind]) for kind in CROSS_GAIN_SCALES]
            rows.append([str(claim.links), claim.subject, claim.paper, *ours])
    return rows
