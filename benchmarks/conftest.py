import pytest
from threadpoolctl import threadpool_limits

import sinrpower as sp

_LINES = pytest.StashKey[list[str]]()


@pytest.fixture(autouse=True)
def one_blas_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture
def report(request):
    """Adds a line to the table of ratios that ends the run."""
    return request.config.stash.setdefault(_LINES, []).append


def pytest_terminal_summary(terminalreporter, config):
    if lines := config.stash.get(_LINES, []):
        terminalreporter.section(f"ratios of best times ({sp.instruction_set()})")
        for line in lines:
            terminalreporter.line(line)
