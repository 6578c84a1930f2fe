"""Local refinement of the best designs of a search."""

import contextlib
import warnings
from dataclasses import dataclass

import numpy as np
from pymoo.core.problem import Problem

from .designs import Designs, Floats, Indices
from .genes import Genes
from .ranking import best_first, is_better

FEASIBLE_STARTS, INFEASIBLE_STARTS = 8, 2  # niches polished for each objective
ITERATIONS = 30
PRECISION = 1e-9  # of the objective, relative to its starting value
DIFFERENCE_STEP = 1e-6  # of a gene's range
CLEARANCE = 1e-8  # distance kept from each constraint, in gene ranges
RETREATS = 0.5 ** np.arange(1, 24, 2)  # parts of the way back to the best design
INTEGER_MOVES = 8


def polish(problem: Problem, X: Floats, F: Floats, CV: Floats, budget: int | None = None) -> Floats:
    """Feasible genomes that improve on the best of each objective in the promising niches.

    The result may be empty. `budget` caps the evaluations; the best niches are served first.
    """
    genes = Genes(problem)
    X, CV = genes.repair(np.asarray(X, dtype=float)), np.ravel(CV)
    polisher = _Polisher(problem, genes, np.inf if budget is None else budget)
    starts = [
        (place, objective, row)
        for objective in range(problem.n_obj)
        for place, row in enumerate(_promising(genes, X, F[:, objective], CV))
    ]
    polished = []
    for _, objective, row in sorted(starts):
        start = _Point(X[row], F[row, objective], CV[row])
        best = polisher.refine(start, objective)
        if best.violation <= 0 and best.beats(start):
            polished.append(best.genome)
    return np.array(polished).reshape(-1, len(genes))


def _promising(genes: Genes, X: Floats, values: Floats, CV: Floats) -> Indices:
    """The best row of each of the best niches, best first."""
    order = best_first(values, CV)
    order = order[np.isfinite(CV[order]) & np.isfinite(values[order])]
    leaders = order[np.sort(np.unique(genes.niches(X[order]), return_index=True)[1])]
    feasible = leaders[CV[leaders] <= 0][:FEASIBLE_STARTS]
    spare = FEASIBLE_STARTS + INFEASIBLE_STARTS - len(feasible)
    return np.concatenate([feasible, leaders[CV[leaders] > 0][:spare]])


@dataclass(frozen=True)
class _Point:
    genome: Floats
    value: Floats
    violation: Floats

    def beats(self, other: "_Point") -> bool:
        return bool(is_better(self.value, self.violation, other.value, other.violation))


class _StopError(Exception):
    """The budget is spent, or the model fails here."""


class _Polisher:
    """Remembers the best design evaluated, so that no step of a solver can lose it."""

    best: _Point
    objective: int

    def __init__(self, problem: Problem, genes: Genes, budget: float) -> None:
        self.problem, self.genes, self.budget = problem, genes, budget

    def refine(self, start: _Point, objective: int) -> _Point:
        self.best, self.objective = start, objective
        self._descend(start.genome)
        for _ in range(INTEGER_MOVES):
            before = self.best
            for neighbour in self._integer_neighbours(before.genome):
                self._descend(neighbour)
            if np.array_equal(*(p.genome[self.genes.discrete] for p in (before, self.best))):
                break
        return self.best

    def _integer_neighbours(self, genome: Floats) -> Floats:
        genes = self.genes
        steps = np.eye(len(genes))[genes.ordered & genes.discrete]
        moved = genome + np.concatenate([steps, -steps])
        return moved[((moved >= genes.lower) & (moved <= genes.upper)).all(axis=1)]

    def _evaluate(self, X: Floats) -> Designs:
        if len(X) > self.budget:
            raise _StopError
        self.budget -= len(X)
        designs = Designs.evaluate(self.problem, X)
        values = designs.F[:, self.objective]
        row = best_first(values, designs.CV)[0]
        found = _Point(X[row], values[row], designs.CV[row])
        if found.beats(self.best):
            self.best = found
        return designs

    def _descend(self, genome: Floats) -> None:
        with contextlib.suppress(_StopError):
            if not self.genes.real.any():
                self._evaluate(genome[None])
                return
            end = self._slsqp(genome)
            # The solver may end a hair outside a constraint.
            if np.array_equal(end[self.genes.discrete], self.best.genome[self.genes.discrete]):
                self._evaluate(
                    self.genes.repair(end + RETREATS[:, None] * (self.best.genome - end))
                )

    def _slsqp(self, genome: Floats) -> Floats:
        """Sequential quadratic programming on the real genes, each scaled to 0..1."""
        from scipy.optimize import minimize  # slow to import

        genes, real = self.genes, self.genes.real
        known: dict[bytes, tuple[Floats, Floats]] = {}

        def genomes(points: Floats) -> Floats:
            X = np.tile(genome, (len(points), 1))
            X[:, real] = genes.lower[real] + genes.span[real] * points
            return genes.repair(X)

        def linearise(point: Floats) -> tuple[Floats, Floats]:
            """Objective and constraints with their slopes, from one call of the problem."""
            if (key := point.tobytes()) not in known:
                steps = np.where(point + DIFFERENCE_STEP > 1, -DIFFERENCE_STEP, DIFFERENCE_STEP)
                columns = self._evaluate(
                    genomes(np.vstack([point, point + np.diag(steps)]))
                ).columns
                outputs = np.column_stack(
                    [columns["F"][:, self.objective], columns["G"], columns["H"]]
                )
                if not np.isfinite(outputs).all():
                    raise _StopError
                known[key] = outputs[0], (outputs[1:] - outputs[0]).T / steps
            return known[key]

        start = (genome[real] - genes.lower[real]) / genes.span[real]
        scale = np.linalg.norm(linearise(start)[1], axis=1)
        clearance = np.where(scale > 0, CLEARANCE, 0.0)
        scale[scale == 0] = 1.0

        def constraint(kind: str, rows: slice, margin: Floats | float) -> dict[str, object]:
            return {
                "type": kind,
                "fun": lambda point: -linearise(point)[0][rows] / scale[rows] - margin,
                "jac": lambda point: -linearise(point)[1][rows] / scale[rows, None],
            }

        inequalities = slice(1, 1 + self.problem.n_ieq_constr)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")
            result = minimize(
                lambda point: linearise(point)[0][0] / scale[0],
                start,
                jac=lambda point: linearise(point)[1][0] / scale[0],
                method="SLSQP",
                bounds=[(0.0, 1.0)] * len(start),
                constraints=[
                    constraint("ineq", inequalities, clearance[inequalities]),
                    constraint("eq", slice(inequalities.stop, None), 0.0),
                ],
                options={"maxiter": ITERATIONS, "ftol": PRECISION},
            )
        return genomes(result.x[None])[0]
