"""Selection, crossover and mutation on whole arrays. Results still need `Genes.repair`."""

import numpy as np
from numpy.random import Generator

from .designs import Floats, Indices
from .genes import Genes

CROSSOVER_INDEX = 15.0
MUTATION_INDEX = 20.0
DIFFERENCE_WEIGHTS = (0.4, 0.9)
NEAREST = 8  # designs in the smallest neighbourhood


def tournament(rng: Generator, size: int, count: int, entrants: int) -> Indices:
    """Winners of `count` tournaments in a population that is sorted best first."""
    return rng.integers(size, size=(entrants, count)).min(axis=0)


def neighbours(rng: Generator, F: Floats, rows: Indices, count: int) -> Indices:
    """`count` mates for each of `rows`, some close by on the front and some far along it."""
    size = len(F)
    order = np.argsort(F[:, rng.integers(F.shape[1])], kind="stable")
    place = np.empty(size, dtype=np.intp)
    place[order] = np.arange(size)
    window = np.minimum(NEAREST * (size / NEAREST) ** rng.random(len(rows)), size)
    start = np.minimum(np.maximum(place[rows] - 0.5 * window, 0), size - window)
    return order[np.minimum(start + window * rng.random((count, len(rows))), size - 1).astype(int)]


def simulated_binary(rng: Generator, genes: Genes, mothers: Floats, fathers: Floats) -> Floats:
    """Simulated binary crossover (Deb and Agrawal 1995) of half the genes.

    A crossed gene lands near either parent's; a crossed choice is the father's.
    """
    children = mothers.copy()
    crossed = np.flatnonzero(rng.random(children.size) < 0.5)
    mother, father = mothers.ravel()[crossed], fathers.ravel()[crossed]
    draw, side = rng.random((2, len(crossed)))
    spread = np.where(draw < 0.5, 2 * draw, 0.5 / (1 - draw)) ** (1 / (CROSSOVER_INDEX + 1))
    blend = 0.5 * (mother + father + np.copysign(spread, side - 0.5) * (mother - father))
    if genes.choice.any():
        blend = np.where(genes.choice[crossed % len(genes)], father, blend)
    children.ravel()[crossed] = blend
    return children


def differential(
    rng: Generator, genes: Genes, bases: Floats, leaders: Floats, differences: Floats
) -> Floats:
    """Move towards a leader and along the difference of two others (Zhang and Sanderson 2009).

    Differences line up with a ridge between constraints, which gene-wise crossover falls off.
    """
    weight = rng.uniform(*DIFFERENCE_WEIGHTS, size=(*bases.shape[:-1], 1))
    return bases + weight * genes.ordered * (leaders - bases + differences)


def mutate(rng: Generator, genes: Genes, X: Floats, rows: Indices) -> None:
    """Change one gene of each of `rows` in place; a row may be listed more than once.

    Ordered genes take a polynomial step (Deb and Goyal 1996), an integer at least one.
    A choice becomes any other.
    """
    free = np.flatnonzero(genes.free)
    if free.size == 0:
        return
    gene = free[rng.integers(free.size, size=len(rows))]
    draw, side = rng.random((2, len(rows)))
    value, lower, span = X[rows, gene], genes.lower[gene], genes.span[gene]
    step = span * (1 - draw ** (1 / (MUTATION_INDEX + 1)))
    step = np.copysign(np.where(genes.discrete[gene], np.ceil(step), step), side - 0.5)
    # At a bound, only the step inwards changes anything.
    blocked = np.where(step < 0, value <= lower, value >= genes.upper[gene])
    other_choice = lower + (value - lower + 1 + np.floor(draw * span)) % (span + 1)
    X[rows, gene] = np.where(
        genes.choice[gene], other_choice, value + np.where(blocked, -step, step)
    )
