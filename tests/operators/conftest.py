import numpy as np
import pytest
from pymoo.core.problem import Problem


class Decoys(Problem):
    """24 niches. The best one is feasible only in a small ball, and the others nearly everywhere.

    Genes: two choices, an integer and three reals. The first objective's least value is -2, on
    the ball's surface in niche (4, 2) with the integer at 3. The second prefers small choices.
    """

    radius = 0.08
    optimum = -2.0

    def __init__(self, n_obj=1):
        xl, xu = [-0.499, -0.499, -0.499, 0, 0, 0], [5.499, 3.499, 6.499, 1, 1, 1]
        super().__init__(n_var=6, n_obj=n_obj, n_ieq_constr=1, xl=np.array(xl), xu=np.array(xu))
        self.choice_genes = np.arange(6) < 2
        self.integer_genes = np.arange(6) == 2
        self.evaluated = 0

    def _evaluate(self, X, out):
        self.evaluated += len(X)
        first, second, stages = np.rint(X[:, :3]).T
        reals = X[:, 3:]
        hidden = (first == 4) & (second == 2)
        plain = -1 + 0.01 * (first + second) + ((reals - 0.7) ** 2).sum(axis=1)
        slope = self.optimum + 10 * (reals[:, 0] - 0.2 + self.radius)
        cost = np.where(hidden, slope, plain) + 0.05 * (stages - 3) ** 2
        out["F"] = np.column_stack([cost, first + second + reals[:, 1]])[:, : self.n_obj]
        out["G"] = np.linalg.norm(reals - 0.2, axis=1) - np.where(hidden, self.radius, 1.2)


@pytest.fixture
def decoys():
    return Decoys


@pytest.fixture
def problem_of():
    """Build a vectorised problem on the unit box from functions of X."""

    def build(F, G=None, H=None, n_var=2, xl=0.0, xu=1.0, **options):
        functions = {"F": F, "G": G, "H": H}
        widths = {
            name: np.size(function(np.full((1, n_var), 0.5))) if function else 0
            for name, function in functions.items()
        }

        class Built(Problem):
            def _evaluate(self, X, out):
                out.update({name: function(X) for name, function in functions.items() if function})

        return Built(n_var, *widths.values(), xl=xl, xu=xu, **options)

    return build
