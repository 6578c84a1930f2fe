"""Builds and caches the tables of the fluids named, while the calling process compiles."""

import contextlib
import sys

from . import FluidError, load_tables

if __name__ == "__main__":
    # The caller meets the same fault, and reports it.
    with contextlib.suppress(FluidError, KeyboardInterrupt):
        load_tables(sys.argv[1:])
