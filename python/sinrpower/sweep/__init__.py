"""Scenarios x seeds x methods, written to a table that an interrupted run resumes from."""

from .runner import SweepSummary, run_sweep

__all__ = ["SweepSummary", "run_sweep"]
