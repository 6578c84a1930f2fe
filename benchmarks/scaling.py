"""How the search's CPU time and peak memory grow with ten times the generations or population."""

import time
import tracemalloc

from pymoo.core.termination import NoTermination
from pymoo.problems import get_problem

from thermofront.operators import GA, NSGA2
from thermofront.operators.convergence import Convergence

CASES = [(GA, "g7"), (NSGA2, "zdt1"), (NSGA2, "osy"), (NSGA2, "dtlz2")]
POPULATION, GENERATIONS = 200, 100
REPEATS = 3


def search(kind, problem, population, generations):
    start = time.process_time()
    algorithm = kind(population).setup(problem, termination=NoTermination(), seed=1)
    convergence = Convergence(problem.n_obj)
    for generation in range(1, generations + 1):
        algorithm.next()
        convergence.record(generation, algorithm.evaluator.n_eval, *algorithm.arrays()[1:])
    return time.process_time() - start


def seconds(*case):
    return min(search(*case) for _ in range(REPEATS))


def peak_memory(*case):
    tracemalloc.start()
    search(*case)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main():
    print("| Search | Time, 10x generations | Time, 10x population | Memory, 10x generations |")
    print("|---|---|---|---|")
    for kind, name in CASES:
        problem = get_problem(name)
        base = kind, problem, POPULATION, GENERATIONS
        longer = kind, problem, POPULATION, 10 * GENERATIONS
        larger = kind, problem, 10 * POPULATION, GENERATIONS
        unit = seconds(*base)
        print(
            f"| {kind.__name__} on {name} | {seconds(*longer) / unit:.1f} "
            f"| {seconds(*larger) / unit:.1f} | {peak_memory(*longer) / peak_memory(*base):.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
