"""Two joblib workers against one, on the ORC: evaluation alone, and whole generations."""

from timing import fastest, feasible_genomes

from thermofront.operators import NSGA2
from thermofront.problems import get_problem

GAS = {"source_flow": 3, "source_temperature": 350, "source_min_temperature": 120}
ROUNDS = 5


def generations(problem, population):
    algorithm = NSGA2(population)
    algorithm.setup(problem, termination=("n_gen", 20), seed=1)
    algorithm.run()


def speed_up(work, problems, repeats):
    """One worker's time over two's. They take turns, so that both meet the same machine."""
    times = [[fastest(lambda p=p: work(p), repeats) for p in problems] for _ in range(ROUNDS)]
    one, two = map(min, zip(*times, strict=True))
    return one / two


def main():
    problems = [get_problem("orc", jobs=jobs, **GAS) for jobs in (1, 2)]
    genomes = feasible_genomes(problems[0], 20_000)
    print("| Population | Evaluation | Whole search |\n|---|---|---|")
    for population in (50, 200, 500, 2000, 20_000):
        evaluation = speed_up(lambda p, n=population: p.evaluate(genomes[:n]), problems, 10)
        search = speed_up(lambda p, n=population: generations(p, n), problems, 1)
        print(f"| {population:,} | {evaluation:.2f} | {search:.2f} |", flush=True)


if __name__ == "__main__":
    main()
