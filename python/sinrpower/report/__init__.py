"""Readable accounts of results, for terminals and notebooks."""
