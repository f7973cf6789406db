"""Lets `python -m sinrpower` stand in for the `sinrpower` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
