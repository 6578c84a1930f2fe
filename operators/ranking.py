"""Which designs are better: feasible ones first, then by objective or Pareto rank."""

import moocore
import numpy as np

from .designs import Floats, Indices, Mask

THINNING_ROUNDS = 4


def front_indices(F: Floats, CV: Floats) -> Indices:
    """Rows that are feasible and non-dominated, one for each distinct point; may be empty."""
    rows = np.flatnonzero((np.ravel(CV) <= 0) & np.isfinite(F).all(axis=1))
    if rows.size == 0:
        return rows
    if F.shape[1] == 1:
        return rows[[np.argmin(F[rows, 0])]]
    return rows[moocore.is_nondominated(F[rows])]


def optimum_indices(F: Floats, CV: Floats) -> Indices:
    """The front, or the least violating row if none is feasible."""
    front = front_indices(F, CV)
    return front if front.size else np.argmin(CV, keepdims=True)


def is_better(value: Floats, violation: Floats, than: Floats, than_violation: Floats) -> Mask:
    """Deb's (2000) rule for one objective."""
    return (violation < than_violation) | ((violation == than_violation) & (value < than))


def best_first(values: Floats, CV: Floats) -> Indices:
    """Order by `is_better`, along the last axis."""
    return np.lexsort((values, CV))


def crowding(F: Floats) -> Floats:
    """Crowding distance (Deb et al. 2002): infinite at the ends of each objective."""
    distance = np.zeros(len(F))
    for values in F.T:
        order = np.argsort(values, kind="stable")
        ascending = values[order]
        extent = ascending[-1] - ascending[0]
        if extent > 0:
            distance[order[1:-1]] += (ascending[2:] - ascending[:-2]) / extent
            distance[order[0]] = distance[order[-1]] = np.inf
    return distance


def thin(F: Floats, count: int) -> Indices:
    """`count` well-spread rows of a front.

    Crowding is measured anew between rounds: dropping all crowded rows at once leaves holes.
    """
    kept = np.arange(len(F))
    for rounds_left in reversed(range(THINNING_ROUNDS)):
        size = count + (len(F) - count) * rounds_left // THINNING_ROUNDS
        if size < len(kept):
            kept = kept[np.argsort(-crowding(F[kept]), kind="stable")[:size]]
    return kept


def pareto_survivors(F: Floats, CV: Floats, count: int) -> Indices:
    """The best `count` rows, best first: by rank, then crowding; the infeasible by violation."""
    feasible = np.flatnonzero(CV <= 0)
    if feasible.size:
        rank = moocore.pareto_rank(F[feasible])
        if feasible.size > count:
            last_rank = np.partition(rank, count - 1)[count - 1]
            kept, last = np.flatnonzero(rank < last_rank), np.flatnonzero(rank == last_rank)
            kept = np.concatenate([kept, last[thin(F[feasible[last]], count - len(kept))]])
            feasible, rank = feasible[kept], rank[kept]
        feasible = feasible[np.lexsort((-crowding(F[feasible]), rank))]
    infeasible = np.flatnonzero(CV > 0)
    return np.concatenate([feasible, infeasible[np.argsort(CV[infeasible], kind="stable")]])[:count]
