"""A line that shows a run's gap while someone is watching."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..report.wording import gap_text, utility_text
from ..result import Progress
from ..solvers.options import Callback

_REDRAW_SECONDS = 0.1


@contextmanager
def progress_line(method: str, quiet: bool) -> Iterator[Callback | None]:
    """A callback for `solve`, or None unless standard error is a terminal. Erases its line."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from tqdm import tqdm

    with tqdm(
        desc=f"{method}: starting",
        bar_format="{desc}",
        leave=False,
        dynamic_ncols=True,
        mininterval=_REDRAW_SECONDS,
        miniters=1,
    ) as line:

        def show(now: Progress) -> None:
            line.set_description_str(
                f"{method}: {now.time:.1f} s, gap {gap_text(now.gap)}, "
                f"utility {utility_text(now.utility)} (Ctrl-C keeps the best so far)",
                refresh=False,
            )
            line.update()

        yield show
