"""Indicators and equipment costs. The names in `__all__` are public."""

from .appraisal import Indicators, Venture, appraise, indicators, levelised_cost
from .costs import (
    Quote,
    air_cooler_cost,
    compressor_cost,
    exchanger_cost,
    price,
    pump_cost,
    screw_cost,
    turbine_cost,
)

__all__ = [
    "Indicators",
    "Quote",
    "Venture",
    "air_cooler_cost",
    "appraise",
    "compressor_cost",
    "exchanger_cost",
    "indicators",
    "levelised_cost",
    "price",
    "pump_cost",
    "screw_cost",
    "turbine_cost",
]
