"""The wording of errors and notes.

They write an option's name in `backticks`, which the command line turns into its flag.
"""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

FilePath = str | os.PathLike[str]


class ReadError(ValueError):
    """A file is damaged, ambiguous or past a limit. The message starts with its path."""


@contextmanager
def reading(path: FilePath) -> Iterator[None]:
    """Turns any ValueError into a ReadError that names the file."""
    if not isinstance(path, (str, os.PathLike)):
        raise ValueError(f"path is a {type(path).__name__}, but must be the path of a file")
    try:
        yield
    except ValueError as error:
        raise ReadError(f"{os.fspath(path)}: {error}") from None


@contextmanager
def parsing(form: str) -> Iterator[None]:
    """Wraps a call to a library's parser, which may raise anything for a damaged file."""
    try:
        yield
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ValueError(f"is damaged, or is not {form}: {cause}") from None


def quoted(value: object) -> str:
    """Text from a file, made short and safe to print on one line."""
    text = repr(value)
    return text if len(text) <= 62 else f"{text[:58]}..."


def listing(names: Iterable[object], most: int = 12) -> str:
    texts = [str(name) for name in names]
    cut = texts if len(texts) <= most else [*texts[: most - 2], "...", texts[-1]]
    return ", ".join(t if t.isprintable() and 0 < len(t) <= 60 else quoted(t) for t in cut)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
