"""Where property tables and compiled code are kept between runs."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The user's cache folder, or `THERMOFRONT_CACHE_DIR`. It may be missing or read-only."""
    chosen = os.environ.get("THERMOFRONT_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("thermofront")
