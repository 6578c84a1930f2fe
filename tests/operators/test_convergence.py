import numpy as np
import pytest

from thermofront.operators.convergence import MOST_ROWS, Convergence


def fed(convergence, populations, first=1):
    for generation, (F, CV) in enumerate(populations, first):
        convergence.record(generation, 10 * generation, np.array(F), np.array(CV))
    return convergence


def test_history_is_the_best_feasible_value():
    convergence = fed(Convergence(1), [([[1], [2]], [3, 1]), ([[1], [5], [4]], [[1], [0], [0]])])
    np.testing.assert_equal(convergence.history(), [[1, 10, np.nan], [2, 20, 4]])


def test_stagnation_counts_from_the_last_gain_in_violation_or_value():
    steps = [(9, 2), (9, 1), (9, 1), (9, 1), (20, 0), (19, 0), (19 - 1e-9, 0), (19 - 2e-9, 0)]
    convergence, verdicts = Convergence(1), []
    for generation, (value, violation) in enumerate(steps, 1):
        verdicts.append(fed(convergence, [([[value]], [violation])], generation).stagnant(2))
    assert verdicts == [False, False, False, True, False, False, False, True]


def test_a_value_that_tends_to_zero_stagnates():
    assert fed(Convergence(1), [([[0.5**n]], [0]) for n in range(60)]).stagnant(10)


def test_hypervolume_keeps_its_first_reference():
    ends = [[0, 10], [10, 0]]
    convergence = fed(Convergence(2), [(ends, [0, 0]), ([*ends, [5, 5]], [0, 0, 0])])
    assert convergence.history()[:, 2] == pytest.approx([21 / 121, 46 / 121])
    assert not convergence.stagnant(1)


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_a_single_point_has_a_volume_that_grows(n_obj):
    populations = [(np.full((1, n_obj), value), [0]) for value in (2.0, 1.0)]
    first, second = fed(Convergence(n_obj), populations).history()[:, 2]
    assert 0 < first < second


def test_long_histories_are_thinned_evenly_and_resume_exactly():
    populations = [([[1 / generation]], [0]) for generation in range(1, 3000)]
    whole, resumed = fed(Convergence(1), populations), Convergence(1)
    resumed.restore(fed(Convergence(1), populations[:1234]).state())
    np.testing.assert_equal(fed(resumed, populations[1234:], 1235).state(), whole.state())
    generations = whole.history()[:, 0]
    assert MOST_ROWS / 2 <= len(generations) <= MOST_ROWS
    assert (generations[0], generations[-1]) == (1, 2999)
    assert len(set(np.diff(generations[:-1]))) == 1
