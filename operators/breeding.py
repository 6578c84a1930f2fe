"""Children of the main population, by whichever of two crossovers has lately done better."""

import numpy as np
from numpy.random import Generator

from .designs import Designs, Floats
from .genes import Genes, repeats
from .variation import differential, mutate, neighbours, simulated_binary, tournament

LEAST_SHARE = 0.1  # of either crossover, so that it can prove itself again
MEMORY = 0.8  # weight of the past in the running success of a crossover
MUTATIONS_PER_CHILD = 0.9
REMUTATIONS = 3  # attempts to make a repeated genome new
LED_SHARE = 0.3  # of the differential children, which also move towards a mate


class Breeder:
    """Mixes simulated binary crossover, for separable genes, with differential steps."""

    def __init__(
        self, genes: Genes, tournament_size: int, crossover_fraction: float | None
    ) -> None:
        self.genes = genes
        self.tournament_size = tournament_size
        self.crossover_fraction = crossover_fraction
        self.success = np.full(2, 0.25)  # of binary and of differential children
        self._counts = (0, 0)

    def breed(self, rng: Generator, population: Designs, count: int) -> Floats:
        """`count` children of a population that is sorted best first."""
        genes, parents, size = self.genes, population.X, len(population)
        crossed = (
            count if self.crossover_fraction is None else round(self.crossover_fraction * count)
        )
        weights = self.success**2 + np.finfo(float).tiny
        binary = round(crossed * min(max(weights[0] / weights.sum(), LEAST_SHARE), 1 - LEAST_SHARE))
        if population.F.shape[1] > 1 and population.CV[0] > 0:
            # Differential steps would contract the future front onto a local minimum of violation.
            binary = crossed
        self._counts = binary, crossed

        mothers, fathers = tournament(rng, size, 2 * count, self.tournament_size).reshape(2, -1)
        children = parents[mothers]
        children[:binary] = simulated_binary(
            rng, genes, children[:binary], parents[fathers[:binary]]
        )
        bases = mothers[binary:crossed]
        if population.F.shape[1] == 1:
            leaders = np.where(rng.random(len(bases)) < LED_SHARE, fathers[binary:crossed], bases)
            first, second = rng.integers(size, size=(2, len(bases)))
        else:
            leaders, first, second = neighbours(rng, population.F, bases, 3)
            leaders = np.where(rng.random(len(bases)) < LED_SHARE, leaders, bases)
        children[binary:crossed] = differential(
            rng, genes, parents[bases], parents[leaders], parents[first] - parents[second]
        )
        if self.crossover_fraction is not None:
            mutants = np.arange(crossed, count)
        else:
            mutants = rng.integers(max(binary, 1), size=round(MUTATIONS_PER_CHILD * binary))
        mutate(rng, genes, children, mutants)
        children = genes.repair(children)

        for _ in range(REMUTATIONS):
            repeated = np.flatnonzero(repeats(np.concatenate([parents, children]))[size:])
            if repeated.size == 0:
                break
            mutate(rng, genes, children, repeated)
            children[repeated] = genes.repair(children[repeated])
        return children

    def learn(self, standing: Floats) -> None:
        """Take in how each child of the last brood did: 1 for the best design, 0 if it died."""
        binary, crossed = self._counts
        for crossover, children in enumerate((standing[:binary], standing[binary:crossed])):
            if children.size:
                self.success[crossover] += (1 - MEMORY) * (
                    children.mean() - self.success[crossover]
                )
