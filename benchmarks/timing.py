"""What the evaluator's benchmarks share."""

import time

import numpy as np


def fastest(work, repeats):
    """The least time [s] that `work` takes."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def feasible_genomes(problem, count):
    """Random genomes of feasible designs: an infeasible one may end early and flatter the time."""
    rng, found = np.random.default_rng(1), np.empty((0, problem.n_var))
    while len(found) < count:
        genomes = rng.uniform(problem.xl, problem.xu, (50_000, problem.n_var))
        found = np.concatenate([found, genomes[(problem.evaluate(genomes)[1] <= 0).all(axis=1)]])
    return found[:count]


def taking_turns(works, rounds):
    """Each work's median time [s]. They take turns, so that all meet the same machine."""
    return np.median([[fastest(work, 1) for work in works] for _ in range(rounds)], axis=0)
