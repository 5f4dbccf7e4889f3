"""Guessing which of our own figures a user's objectives follow, so that recipes can start there."""

from collections.abc import Sequence

import numpy as np

from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.decoding import VIOLATION
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.routing.limits import KINDS, peaks
from lrp_deap.genetics.routing.recipes import TRACE, Recipe, varied_recipe

# A figure is drawn in proportion to (1 + `_SLACK` - its rank correlation) to the power of -2.
_SLACK = 0.002


class Proxies:
    """For each objective, the chances of the figures: cost, time and CO2; then for each kind of
    limit the highest of all periods; then for each the sum of the periods' highest."""

    def __init__(self, codec: Codec, individuals: Sequence[Individual], points: np.ndarray) -> None:
        figures = np.array([_figures(codec, individual) for individual in individuals])
        correlations = _standard_ranks(points).T @ _standard_ranks(figures)
        chances = 1 / (1 + _SLACK - correlations) ** 2
        self._chances = (chances / chances.sum(axis=1, keepdims=True)).cumsum(axis=1)

    def recipe(self, objectives: np.ndarray, rng: np.random.Generator) -> Recipe:
        """Draw one for an individual with this cost, time and CO2."""
        draws = rng.random((len(self._chances), 1))
        chosen = (self._chances[:, :-1] < draws).sum(axis=1)
        stock, others = chosen[chosen < VIOLATION], chosen[chosen >= VIOLATION] - VIOLATION
        recipe = varied_recipe(objectives, rng)
        if len(stock):
            shares = np.bincount(stock, rng.dirichlet(np.ones(len(stock))), VIOLATION)
            weights = (shares + TRACE * bool(stock.any())) / np.where(objectives > 0, objectives, 1)
            recipe = recipe._replace(weights=tuple((weights / weights.sum()).tolist()))
        limits = tuple(dict.fromkeys(KINDS[figure % len(KINDS)] for figure in others))
        return recipe._replace(limits=limits, by_period=bool((others >= len(KINDS)).any()))


def _figures(codec: Codec, individual: Individual) -> np.ndarray:
    _, values, routes = codec.decode_routes(individual)
    highest = np.array([peaks(routes, kind, len(codec.layout)) for kind in KINDS])
    return np.concatenate([values[:VIOLATION], highest.max(axis=1), highest.sum(axis=1)])


def _standard_ranks(table: np.ndarray) -> np.ndarray:
    """Give each column's ranks, with a mean of 0 and a length of 1, or all 0 if they are alike."""
    fractions, exponents = np.frexp(table.T)  # a penalty is too large for a float32
    rounded = np.ldexp(fractions.astype(np.float32).astype(float), exponents)
    ranks = np.column_stack([np.sort(own).searchsorted(own) for own in rounded])
    centred = ranks - ranks.mean(axis=0)
    return centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-9)
