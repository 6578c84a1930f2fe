"""Studies, searches, campaigns and reports. The names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analyses.api import compare, sensitivity
    from .campaign.running import run
    from .results import Results, Run, load

__all__ = ["Results", "Run", "compare", "load", "run", "sensitivity"]

# Each is imported on first use: the command line lives in this package, and must start at once.
_HOMES = {
    "Results": ".results",
    "Run": ".results",
    "compare": ".analyses.api",
    "load": ".results",
    "run": ".campaign.running",
    "sensitivity": ".analyses.api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
