"""Reads networks from files."""

import csv
from typing import Any

from ..network import Network
from .limits import MAX_TEXT_BYTES, read_bytes
from .messages import FilePath, reading
from .text import decode


def read_network(path: FilePath, **keywords: Any) -> Network:
    """A network from an RSS table with a header and a first column of station names."""
    with reading(path):
        text = decode(read_bytes(path, MAX_TEXT_BYTES), None, [])
        header, *rows = csv.reader(text.splitlines())
        rss = [[float(cell or "nan") for cell in row[1:]] for row in rows]
        return Network.from_rss(rss, names=(header[1:], [row[0] for row in rows]), **keywords)
