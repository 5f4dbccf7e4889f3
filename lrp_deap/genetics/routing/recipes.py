"""Recipes: the weights and the kinds of limit under which an individual's routes are searched.

A user's objective is far too slow to steer single moves. So each individual carries a recipe,
which its children inherit with small changes. Those that suit the objective spread by selection.
"""

from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.routing.limits import KINDS


class Recipe(NamedTuple):
    weights: tuple[float, ...]  # on cost, time and CO2
    limits: tuple[str, ...]
    by_period: bool  # whether each period has limits of its own
    blind: bool  # whether it mostly makes moves that no weights guide


class Chances(NamedTuple):
    pure: tuple[float, ...] = (0.4, 0.1, 0.15)  # that new weights are on one objective alone
    limits: tuple[float, ...] = (0.3, 0.6, 0.1)  # of none, one and two
    first_limits: float = 0.2  # that an individual's first recipe draws any
    by_period: float = 0.25
    blind: float = 0.1
    # For an inherited recipe:
    new_weights: float = 0.08
    new_limits: float = 0.08
    nudge: float = 0.6


CHANCES = Chances()
TRACE, CONCENTRATION, NUDGE = 1e-4, 0.6, 0.6


def recipe_of(individual: Individual) -> Recipe | None:
    """An individual holds it as a bare tuple, so that a pickle does not depend on this class."""
    return Recipe(*individual.recipe) if individual.recipe else None


def next_recipe(parents: Recipe | None, objectives: np.ndarray, rng: np.random.Generator) -> Recipe:
    """Weights are drawn relative to the individual's `objectives`."""
    draws = rng.random(5).tolist()
    if parents is None:
        return Recipe(
            _weights(objectives, rng), _limits(rng) if draws[2] < CHANCES.first_limits else (),
            draws[0] < CHANCES.by_period, False,
        )  # fmt: skip
    recipe = parents
    if draws[0] < CHANCES.new_weights:
        recipe = recipe._replace(weights=_weights(objectives, rng))
    elif draws[0] < CHANCES.nudge:
        nudged = recipe.weights * rng.lognormal(0, NUDGE, 3)
        recipe = recipe._replace(weights=tuple((nudged / nudged.sum()).tolist()))
    if draws[1] < CHANCES.new_limits:
        recipe = recipe._replace(limits=_limits(rng))
    if draws[2] < CHANCES.new_limits:
        recipe = recipe._replace(by_period=draws[3] < CHANCES.by_period)
    if draws[4] < CHANCES.new_limits:
        recipe = recipe._replace(blind=rng.random() < CHANCES.blind)
    return recipe


def varied_recipe(objectives: np.ndarray, rng: np.random.Generator) -> Recipe:
    """Draw one for an individual that is good already, where the objectives are not ours."""
    by_period, blind = (rng.random(2) < (CHANCES.by_period, CHANCES.blind)).tolist()
    return Recipe(_weights(objectives, rng), _limits(rng), by_period, blind)


def _weights(objectives: np.ndarray, rng: np.random.Generator) -> tuple[float, ...]:
    pure = np.searchsorted(np.cumsum(CHANCES.pure), rng.random())
    shares = rng.dirichlet(np.full(3, CONCENTRATION)) if pure == 3 else np.eye(3)[pure]
    # With a trace of the others, a plan is never dominated. Cost alone keeps the fast path.
    shares = shares + TRACE * (pure != 0)
    weights = shares / np.where(objectives > 0, objectives, 1)
    return tuple((weights / weights.sum()).tolist())


def _limits(rng: np.random.Generator) -> tuple[str, ...]:
    count = np.searchsorted(np.cumsum(CHANCES.limits[:-1]), rng.random())
    return tuple(KINDS[kind] for kind in rng.permutation(len(KINDS))[:count])
