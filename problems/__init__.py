"""One pymoo Problem for each design question. The names in `__all__` are public."""

from .base import PlantProblem
from .common import cost_basis, financial_terms
from .details import Details, diagram, profile, state_point
from .errors import InputError
from .fields import Choice, FluidChoice, Integer, Limit, Metric, Note, Real
from .registry import get_problem
from .scoring import Design

__all__ = [
    "Choice",
    "Design",
    "Details",
    "FluidChoice",
    "InputError",
    "Integer",
    "Limit",
    "Metric",
    "Note",
    "PlantProblem",
    "Real",
    "cost_basis",
    "diagram",
    "financial_terms",
    "get_problem",
    "profile",
    "state_point",
]
