"""Files: networks and results in and out, and the check of a saved schedule."""

from .check import check_result
from .messages import ReadError
from .networks import read_network, read_networks
from .result_csv import spreadsheet_text as spreadsheet_text
from .result_json import result_to_dict as result_to_dict
from .results import read_result, write_result
from .scenario import write_network

__all__ = [
    "ReadError",
    "check_result",
    "read_network",
    "read_networks",
    "read_result",
    "write_network",
    "write_result",
]
