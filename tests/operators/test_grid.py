import numpy as np
import pytest

from thermofront.operators import grid
from thermofront.operators.grid import grid_search, grid_size


def test_every_discrete_value_is_tried_once(decoys):
    problem = decoys()
    X, F, CV = grid_search(problem, 6)
    assert problem.evaluated == grid_size(problem, 6) == 6 * 4 * 7 * 6**3
    np.testing.assert_allclose(X, [[4, 2, 3, 0.2, 0.2, 0.2]])
    assert (F.item(), CV.item()) == pytest.approx((-1.2, 0))


def test_the_front_is_merged_across_chunks(problem_of, monkeypatch):
    monkeypatch.setattr(grid, "CHUNK", 7)
    problem = problem_of(
        lambda X: np.column_stack([X[:, 0], 1 - X[:, 0] + X[:, 1]]), G=lambda X: 0.4 - X[:, 1]
    )
    assert grid_search(problem, 5)[0].tolist() == [[x, 0.5] for x in (0, 0.25, 0.5, 0.75, 1)]


def test_the_least_violating_design_when_none_is_feasible(problem_of):
    X, _, CV = grid_search(problem_of(lambda X: X[:, 0], G=lambda X: 3 - X.sum(axis=1)), 3)
    assert (X.tolist(), CV.tolist()) == ([[1, 1]], [1])


def test_impossible_grids_are_refused(problem_of):
    problem = problem_of(lambda X: X[:, 0], n_var=30)
    assert grid_size(problem, 10) == 10**30
    with pytest.raises(ValueError, match="fewer points"):
        grid_search(problem, 10)
    with pytest.raises(ValueError, match="points must be a whole number of at least 2"):
        grid_size(problem, 1)
