"""Saves results and reads them back."""

from pathlib import Path

from ..result import Result
from .atomic import atomic_write
from .documents import parse_document, write_document
from .limits import MAX_TEXT_BYTES, read_bytes
from .messages import FilePath, reading
from .result_csv import result_to_csv
from .result_json import result_from_dict, result_to_dict
from .text import decode


def write_result(result: Result, path: FilePath) -> None:
    """Writes atomically: CSV if `path` ends in .csv, and otherwise JSON, which reads back whole."""
    if _is_csv(path):
        with atomic_write(path) as file:
            file.write(result_to_csv(result))
    else:
        write_document(result_to_dict(result), path)


def read_result(path: FilePath) -> Result:
    """A result that this or an earlier release saved as JSON."""
    with reading(path):
        if _is_csv(path):
            raise ValueError("a CSV holds only part of a result; save it as .json to read it back")
        return result_from_dict(parse_document(decode(read_bytes(path, MAX_TEXT_BYTES), None, [])))


def _is_csv(path: FilePath) -> bool:
    return Path(path).suffix.lower() == ".csv"
