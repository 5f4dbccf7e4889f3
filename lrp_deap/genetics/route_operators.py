"""`toolbox.seeds`, `mate_routes` and `mutate_routes`."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.ranking import new_generator
from lrp_deap.model.fields import whole_number

# The search is imported on first use, as the paper's algorithms start sooner without it.
if TYPE_CHECKING:
    from lrp_deap.genetics.routing.draft import Workshop


class RouteOperators:
    def __init__(self, codec: Codec) -> None:
        self._codec = codec

    def __getstate__(self) -> dict[str, Any]:
        return {"_codec": self._codec}

    @cached_property
    def _workshop(self) -> "Workshop":
        from lrp_deap.genetics.routing.draft import Workshop

        return Workshop(self._codec)

    def seeds(
        self, adopt: Callable[[list[Individual]], list[Individual]], n: int
    ) -> list[Individual]:
        """Make n different individuals from a short search of the default solver.

        They are spread over its front, and have no fitness yet. If that has fewer than n plans,
        the rest are its mutants. Only a scenario with hardly any plans gives some twice.

        Parameters
        ----------
        n
            How many to make.
        """
        from lrp_deap.genetics.routing.seeding import seeds

        count = whole_number("n", n, 0)
        return adopt(seeds(self._workshop, count, new_generator()) if count else [])

    def mate_routes(self, one: Individual, other: Individual) -> tuple[Individual, Individual]:
        """Exchange whole periods or neighbouring routes, in place, and repair what that breaks.

        A feasible individual stays feasible. The fitness of one that changes is cleared.

        Parameters
        ----------
        one, other
            The two parents, which become the children.
        """
        from lrp_deap.genetics.routing.crossover import cross

        cross(self._workshop, one, other, new_generator())
        return one, other

    def mutate_routes(self, individual: Individual) -> tuple[Individual]:
        """Search its routes briefly or change its depots, in place, under drawn weights and limits.

        It may get worse, but a feasible individual stays feasible. If it changes, its fitness is
        cleared.

        Parameters
        ----------
        individual
            The individual to change.
        """
        from lrp_deap.genetics.routing.mutation import mutate

        mutate(self._workshop, individual, new_generator())
        return (individual,)
