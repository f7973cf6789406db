"""Drives C++ searches in chunks, and owns the clock, Ctrl-C, the callback and the history."""

import math
import time
from collections.abc import Callable

from .. import _core
from .._arguments import as_number
from ..result import Progress, Status

CHUNK_SECONDS = 0.015


def as_time_limit(time_limit: float | None) -> float:
    limit = math.inf if time_limit is None else as_number("time_limit", time_limit, 0)
    if limit == 0:
        raise ValueError("time_limit is 0, but must be positive, or None for no limit")
    return limit


class Run:
    """One call of a solver, which may drive several searches under one time limit."""

    def __init__(
        self,
        time_limit: float | None,
        callback: Callable[[Progress], object] | None = None,
        started: float | None = None,
    ) -> None:
        self._start = time.perf_counter() if started is None else started
        self._limit = as_time_limit(time_limit)
        if callback is not None and not callable(callback):
            raise ValueError(f"callback is {callback!r}, but must be callable")
        self._callback = callback
        self.history: list[Progress] = []
        self.stopped: Status | None = None

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return self._limit - self.elapsed

    def drive(
        self,
        search: _core.Search,
        progress: Callable[[], _core.Certificate] | None = None,
        until: float = math.inf,
        chunk: float = CHUNK_SECONDS,
    ) -> bool:
        """Advances `search` to its end, or returns False with the reason in `stopped`.

        `progress` gives the utility, the upper bound and the gap so far. Reaching `until`
        elapsed seconds ends this search, with False, but not the run.
        """
        try:
            while self.stopped is None and (until == math.inf or self.elapsed < until):
                finished = search.advance(min(chunk, self.remaining))
                if progress is not None:
                    self.report(progress())
                if finished:
                    return True
                if self.stopped is None and self.remaining <= 0:
                    self.stopped = "time_limit"
        except KeyboardInterrupt:
            self.stopped = "interrupted"
        return False

    def ended(self, finished: bool) -> Status:
        """Why a search stopped, given what `drive` returned, as `_core.certify` takes it."""
        return "heuristic" if finished else self.stopped or "interrupted"

    def report(self, proved: _core.Certificate) -> None:
        """Records any change, and lets the callback stop the run by returning a true value."""
        now = self.record(proved)
        if self._callback is not None and self._callback(now):
            self.stopped = "interrupted"

    def record(self, proved: _core.Certificate) -> Progress:
        now = Progress(self.elapsed, proved.utility, proved.upper_bound, proved.gap)
        if not self.history or self.history[-1][1:] != now[1:]:
            self.history.append(now)
        return now
