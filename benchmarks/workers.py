"""Two joblib workers against one, on the ORC: evaluation alone, and whole generations."""

from functools import partial

from timing import feasible_genomes, taking_turns

from thermofront.operators import NSGA2
from thermofront.problems import get_problem

GAS = {"source_flow": 3, "source_temperature": 350, "source_min_temperature": 120}


def generations(problem, population):
    algorithm = NSGA2(population)
    algorithm.setup(problem, termination=("n_gen", 20), seed=1)
    algorithm.run()


def speed_up(works, rounds):
    one, two = taking_turns(works, rounds)
    return one / two


def main():
    problems = [get_problem("orc", jobs=jobs, **GAS) for jobs in (1, 2)]
    genomes = feasible_genomes(problems[0], 20_000)
    print("| Population | Evaluation | Whole search |\n|---|---|---|")
    for population in (50, 200, 500, 2000, 20_000):
        evaluation = speed_up([partial(p.evaluate, genomes[:population]) for p in problems], 101)
        search = speed_up([partial(generations, p, population) for p in problems], 7)
        print(f"| {population:,} | {evaluation:.2f} | {search:.2f} |", flush=True)


if __name__ == "__main__":
    main()
