"""`toolbox.improve`: the default solver's search, on one individual."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.effort import spend
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import new_generator
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import Plan

# The search is imported on first use, as the paper's algorithms start sooner without it.
if TYPE_CHECKING:
    from lrp_deap.search.horizon.horizon import Horizon


class Improver:
    def __init__(self, codec: Codec) -> None:
        self._codec = codec

    def __getstate__(self) -> dict[str, Any]:
        return {"_codec": self._codec}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Version 1.0 pickled the horizon too. It is built afresh."""
        self._codec = state["_codec"]

    @cached_property
    def _horizon(self) -> "Horizon":
        from lrp_deap.search.horizon.horizon import Horizon
        from lrp_deap.search.threads import Threads

        return Horizon(self._codec.scenario, (1, 0, 0), Threads(on_moves=spend))

    def improve(
        self,
        individual: Individual,
        weights: Sequence[float] | None = None,
        moves_per_customer: float = 15,
    ) -> tuple[Individual]:
        """Search every period for a weighted sum of cost, time and CO2, in place.

        The individual changes only if it gets better for the weights. Its fitness is then cleared.

        Parameters
        ----------
        individual
            The individual to improve.
        weights
            What a unit of money, an hour and a kg each count for. By default they are drawn at
            random, relative to the individual's own objectives.
        moves_per_customer
            The length of the search. The default is 15.
        """
        from lrp_deap.search.design.improving import design_to_keep, improved_period

        codec, rng = self._codec, new_generator()
        plan = codec.decode(individual)
        if weights is None:
            vector = rng.dirichlet(np.full(3, 0.5)) / np.maximum(plan.objectives, 1e-9)
        else:
            vector = np.array(weights, dtype=float)
            if vector.shape != (3,) or not (vector.min() >= 0 and 0 < vector.max() < np.inf):
                raise InputError("weights must be three numbers of 0 or more, not all 0.")
        parts, kept = list(plan.periods), design_to_keep(self._horizon, plan, vector)
        for index in self._horizon.busy:
            parts[index] = improved_period(
                self._horizon, index, parts[index], vector, kept, moves_per_customer, rng
            )
        improved = codec.adapt(Plan(parts))
        if vector @ codec.evaluate(improved) < vector @ codec.evaluate(individual):
            individual.genes[:] = improved.genes
            del individual.fitness.values
        return (individual,)
