"""The parts that a report is made of, apart from how they are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """Cells hold raw text, which each renderer escapes. Numbers are set flush right."""

    heading: str
    cells: Sequence[str]
    numeric: bool = True


@dataclass(frozen=True)
class Section:
    """A title over labelled facts, a table and remarks, in that order. Any may be empty."""

    title: str
    facts: Sequence[tuple[str, str]] = ()
    table: Sequence[Column] = ()
    remarks: Sequence[str] = ()
