import pytest

import sinrpower as sp


@pytest.fixture
def read(tmp_path):
    """Reads a network from text or bytes, saved under the given name."""

    def save_and_read(content, name="site.csv", **keywords):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return sp.read_network(path, **keywords)

    return save_and_read
