"""Machines and heat exchangers. The names in `__all__` are public."""

from .exchangers import Exchanger, cool, exchange, side, warm
from .machines import compress, expand, least_superheat, throttle
from .pinch import largest_duty, largest_flow

__all__ = [
    "Exchanger",
    "compress",
    "cool",
    "exchange",
    "expand",
    "largest_duty",
    "largest_flow",
    "least_superheat",
    "side",
    "throttle",
    "warm",
]
