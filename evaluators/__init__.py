"""Physics and money, compiled. Everything here is in SI units, with time spans in years."""

from .compiling import compilable

__all__ = ["compilable"]
