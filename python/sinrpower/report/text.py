"""Draws report sections as plain text, adding no character outside ASCII."""

import math
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

from .escaping import printable
from .layout import Column, Section

_INDENT = "  "
_BETWEEN_COLUMNS = "  "
_BETWEEN_BLOCKS = "  |  "
_ROWS_PER_BLOCK = 12


def render_text(sections: Iterable[Section], width: int) -> str:
    return "\n\n".join("\n".join(_section_lines(section, width)) for section in sections)


def _section_lines(section: Section, width: int) -> list[str]:
    room = width - len(_INDENT)
    label_width = max((len(label) for label, _ in section.facts), default=0) + 2
    lines = []
    for label, text in section.facts:
        lines += _wrap(text, room, label.ljust(label_width), " " * label_width)
    if section.table:
        lines += _table_lines(section.table, room)
    for remark in section.remarks:
        lines += _wrap(remark, room, "", _INDENT)
    return [printable(section.title), *((_INDENT + line).rstrip() for line in lines)]


def _wrap(text: str, width: int, first_indent: str, later_indent: str) -> list[str]:
    return textwrap.wrap(
        printable(text),
        width,
        initial_indent=first_indent,
        subsequent_indent=later_indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table_lines(table: Sequence[Column], width: int) -> list[str]:
    """A long, narrow table continues in blocks side by side."""
    columns = [_padded_cells(column) for column in table]
    heading, *rows = (_BETWEEN_COLUMNS.join(cells) for cells in zip(*columns, strict=True))
    fitting = (width + len(_BETWEEN_BLOCKS)) // (_display_width(heading) + len(_BETWEEN_BLOCKS))
    blocks = max(1, min(fitting, math.ceil(len(rows) / _ROWS_PER_BLOCK)))
    height = max(1, math.ceil(len(rows) / blocks))
    return [
        _BETWEEN_BLOCKS.join([heading] * blocks),
        *(_BETWEEN_BLOCKS.join(rows[row::height]) for row in range(height)),
    ]


def _padded_cells(column: Column) -> list[str]:
    cells = [printable(cell) for cell in (column.heading, *column.cells)]
    widths = [_display_width(cell) for cell in cells]
    widest = max(widths)
    return [
        " " * (widest - used) + cell if column.numeric else cell + " " * (widest - used)
        for cell, used in zip(cells, widths, strict=True)
    ]


def _display_width(text: str) -> int:
    """Terminal cells: accents take none, and East Asian characters two."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(char) in "WF" else 1
        for char in text
        if unicodedata.category(char) not in ("Mn", "Me", "Cf")
    )
