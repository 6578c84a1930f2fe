import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from thermofront.operators.genes import repeats
from thermofront.operators.ranking import front_indices, pareto_survivors, thin

quick = settings(max_examples=80, deadline=None, derandomize=True, database=None)


def tables(columns):
    shapes = st.tuples(st.integers(1, 20), columns)
    return arrays(float, shapes, elements=st.integers(-2, 2).map(float), fill=st.nothing())


def split(table):
    return table[:, 1:], np.maximum(table[:, 0], 0)


def dominates(a, b):
    return (a <= b).all() and (a < b).any()


@quick
@given(tables(st.integers(2, 5)))
def test_front_is_the_distinct_undominated_feasible_points(table):
    F, CV = split(table)
    expected = {tuple(f) for f in F[CV == 0] if not any(dominates(g, f) for g in F[CV == 0])}
    assert sorted(map(tuple, F[front_indices(F, CV[:, None])])) == sorted(expected)


@quick
@given(tables(st.integers(3, 5)), st.integers(1, 25))
def test_no_design_is_placed_behind_one_that_it_beats(table, count):
    F, CV = split(table)
    survivors = pareto_survivors(F, CV, count).tolist()
    assert len(set(survivors)) == len(survivors) == min(count, len(F))
    for place, row in enumerate(survivors):
        for other in set(range(len(F))) - set(survivors[:place]):
            assert CV[other] >= CV[row]
            assert CV[row] > 0 or CV[other] > 0 or not dominates(F[other], F[row])


@quick
@given(tables(st.integers(1, 3)))
def test_repeats_are_the_rows_seen_before(X):
    rows = X.tolist()
    assert repeats(X).tolist() == [row in rows[:place] for place, row in enumerate(rows)]


def test_thinning_keeps_the_ends_and_leaves_no_large_hole():
    x = np.random.default_rng(1).random(400)
    kept = np.sort(x[thin(np.column_stack([x, 1 - x]), 200)])
    assert (kept[0], kept[-1]) == (x.min(), x.max())
    assert np.diff(kept).max() < 1.5 * np.diff(np.sort(x)).max()
