"""The distributions of `sinrpower paper`, at any size."""

import numpy as np

import sinrpower as sp
from sinrpower.paper.reproduction import CROSS_GAIN_SCALES


def network_of(links, interference="strong", p_max=10, **keywords):
    random = np.random.default_rng(links)
    gain = random.uniform(0.1, 1, (links, links))
    gain *= np.where(np.eye(links), 1, CROSS_GAIN_SCALES[interference])
    noise = random.uniform(0.1, 1, links) * np.diag(gain)
    return sp.Network(gain, noise, p_max, **keywords)
