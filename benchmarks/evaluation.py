"""Compiled evaluation against the same model on CoolProp, on feasible designs and one core.

python benchmarks/evaluation.py [PROBLEM ...]
"""

import sys

from timing import fastest, feasible_genomes

from thermofront.problems import get_problem
from thermofront.problems.interpreted import InterpretedRunner
from thermofront.problems.space import Decoder

COMPILED_DESIGNS, EXACT_DESIGNS = 2000, 60
GAS = {"source_flow": 3, "source_temperature": 350, "source_min_temperature": 120}
CASES = [
    ("orc", "biogas", {}),
    ("orc", "3 kg/s of gas at 350 degC", GAS),
    ("liquid_air", "", {}),
    ("bio_lng", "", {}),
    ("sco2", "", {}),
    ("digester", "", {}),
]


def interpreted_time(problem, genomes, backend):
    """Seconds a design for the same decoder and model as plain Python."""
    runner = InterpretedRunner(type(problem), problem.schema(), backend)
    plants, _ = problem._records(runner, {}, 0)
    genes, designs = Decoder(problem.space, runner.fluid_code)(genomes)
    _, errors = runner.run(plants, genes, designs)
    assert not errors, errors
    return fastest(lambda: runner.run(plants, genes, designs), 3) / len(genomes)


def main(names):
    print(
        "| Problem | Compiled [µs] | Backend | Plain Python [µs] | Ratio |\n|---|---|---|---|---|"
    )
    for name, label, parameters in CASES:
        if names and name not in names:
            continue
        problem = get_problem(name, **parameters)
        genomes = feasible_genomes(problem, COMPILED_DESIGNS)
        compiled = fastest(lambda p=problem, g=genomes: p.evaluate(g), 30) / len(genomes)
        for backend in ["HEOS", "BICUBIC&HEOS"] if name == "orc" else ["HEOS"]:
            plain = interpreted_time(problem, genomes[:EXACT_DESIGNS], backend)
            cells = [f"{name} {label}", f"{1e6 * compiled:.2f}", backend, f"{1e6 * plain:,.0f}"]
            print("|", " | ".join(cells), f"| {plain / compiled:,.0f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
