import signal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import sinrpower as sp

# A background job inherits an ignored SIGINT, and the Ctrl-C tests would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def outside_data():
    """The folder of other people's measurements, which is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the outside data sets are not in ../shared/data")
    return folder


@pytest.fixture
def table_one():
    """Table I of the paper, whose tau is noise divided by the link's own gain."""
    gain = np.array([[0.9, 0.8, 0.5], [0.2, 0.9, 0.4], [0.2, 0.3, 0.7]])
    return sp.Network(gain, np.diag(gain) * [0.9, 0.7, 0.3], 10, weights=[0.8, 0.6, 0.4])
