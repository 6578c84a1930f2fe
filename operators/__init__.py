"""Genetic algorithms that keep their population in arrays, for any bounded pymoo problem."""

from .ga import GA
from .nsga2 import NSGA2

__all__ = ["GA", "NSGA2"]
