"""Files: networks in, results out and back, and the check of a saved schedule."""

from .messages import ReadError
from .networks import read_network
from .result_csv import spreadsheet_text
from .result_json import result_to_dict
from .results import read_result, write_result

__all__ = [
    "ReadError",
    "read_network",
    "read_result",
    "result_to_dict",
    "spreadsheet_text",
    "write_result",
]
