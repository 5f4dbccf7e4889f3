"""The DEAP toolbox for a scenario."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from deap import base

from lrp_deap.genetics import clustering, complete, ranking, rival_selections, similarity, variation
from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.days import ONE_CHOICE_OF_DAYS
from lrp_deap.genetics.improvement import Improver
from lrp_deap.genetics.individual import Individual, clone
from lrp_deap.genetics.penalties import with_known_width
from lrp_deap.genetics.route_operators import RouteOperators
from lrp_deap.genetics.watched import Watched, unwatched, watched
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario, require_scenario


class Toolbox(base.Toolbox):
    """A DEAP toolbox that knows its scenario, and which operators a user has registered."""

    _objective_names: tuple[str, ...] = ()

    def __init__(self, scenario: Scenario, objective_names: tuple[str, ...] = ()) -> None:
        super().__init__()
        self._objective_names = objective_names
        self._codec = codec = Codec(scenario)
        self.register("individual", codec.individual)
        self.register("population", self._population)
        self.register("clone", clone)
        self.register("evaluate", codec.evaluate)
        self.register("decode", codec.decode)
        self.register("encode", codec.encode)
        self.register("mate", variation.mate)
        self.register("mutate", variation.mutate)
        self.register("improve", Improver(codec).improve)
        self._register_for_routes()
        self.register("distance", similarity.distance, codec)
        self.register("select", self._select)
        self.register("refill", clustering.refill, self)
        self.register("select_parents", ranking.select_parents)
        self.register("select_nsga2", ranking.select_nsga2)
        self.register("select_picea_g", rival_selections.select_picea_g)
        self.register("select_leaders", rival_selections.select_leaders)
        self.register("select_moead", rival_selections.select_moead)
        self._stock = {name: value for name, value in vars(self).items() if callable(value)}

    def _register_for_routes(self) -> None:
        operators = RouteOperators(self._codec)
        self.register("measure", self._codec.measure)
        self.register("seeds", operators.seeds, partial(with_users_fitness, self))
        self.register("mate_routes", operators.mate_routes)
        self.register("mutate_routes", operators.mutate_routes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Toolboxes that version 1.1 pickled lack the operators on routes."""
        self.__dict__.update(state)
        if "measure" not in self._stock:
            self._register_for_routes()
            self._stock |= {name: own for name, own in vars(self).items() if name not in state}
            self.__dict__.update(state)

    def register(self, alias: str, function: Callable[..., Any], *args: Any, **kargs: Any) -> None:
        """As in DEAP. What takes the place of a watched operator is watched too."""
        before = getattr(self, alias, None)
        if alias == "evaluate":
            function = with_known_width(function, self._codec.individual)
        super().register(alias, unwatched(function), *args, **kargs)
        if isinstance(before, Watched):
            setattr(self, alias, watched(getattr(self, alias), before.watch))

    # These two look other operators up when they are called, so they follow a user's.

    def _population(self, n: int) -> list[Individual]:
        """Make a list of new individuals.

        Parameters
        ----------
        n
            How many to make.
        """
        return [self.individual() for _ in range(n)]

    def _select(self, pool: Sequence[Individual], k: int) -> list[Individual]:
        """Select by the paper's crowding clusters: the kept centres, and then the best others.

        Parameters
        ----------
        pool
            The evaluated individuals, of which the first `k` are taken as the parents.
        k
            How many to choose.
        """
        if k < 1 or not pool:
            return []
        if self.distance is self._stock["distance"]:
            apart = similarity.distance_matrix(self._codec, pool)
        else:
            apart = np.zeros((len(pool), len(pool)))
            for one, other in combinations(range(len(pool)), 2):
                apart[one, other] = apart[other, one] = self.distance(pool[one], pool[other])
        return clustering.select_clusters(pool, k, apart)


def make_toolbox(scenario: Scenario, *, objective_names: Sequence[str] = ()) -> Toolbox:
    """Make a `deap.base.Toolbox` with the paper's operators, and those that work on whole routes.

    Parameters
    ----------
    scenario
        The problem. The toolbox serves no other. If it has delivery days to choose, a short search
        chooses them now, and all individuals keep them.
    objective_names
        A name for each value of the `evaluate` that you will register, for tables, figures and
        pages. By default they are called fitness 1, fitness 2 and so on.

    Returns
    -------
    deap.base.Toolbox
        The toolbox. Each operator has a docstring, as in ``help(toolbox.mate_routes.func)``.

    Examples
    --------
    >>> toolbox = make_toolbox(read_scenario("R-3-5-20/30/25"))
    >>> (child,) = toolbox.mutate_routes(toolbox.individual())
    >>> longest_route = toolbox.measure(child).hours.max()
    """
    require_scenario(scenario)
    names = tuple(objective_names) if isinstance(objective_names, Iterable) else (objective_names,)
    if (
        isinstance(objective_names, str)
        or not all(isinstance(name, str) and name.strip() for name in names)
        or len({name.strip().casefold() for name in names}) < len(names)
    ):
        raise InputError(
            f"objective_names: {objective_names!r} is not a list of different names, such as "
            '("cost", "longest day").'
        )
    if scenario.days.movable:
        warn(ONE_CHOICE_OF_DAYS)
    return Toolbox(scenario, tuple(name.strip() for name in names))


def objective_names_of(toolbox: Toolbox | None) -> tuple[str, ...]:
    """Give the names of the values of the user's `evaluate`, if there are both."""
    return toolbox._objective_names if toolbox and "evaluate" in users_operators(toolbox) else ()


def judges_plans(toolbox: Toolbox | None) -> bool:
    """Say whether a user's `evaluate` or `violation` has a say in which plans are best."""
    return toolbox is not None and bool({"evaluate", "violation"} & set(users_operators(toolbox)))


@contextmanager
def with_operators(toolbox: Toolbox, name: str) -> Iterator[None]:
    """Make a set of `operators` the stock `mate` and `mutate` for a while. A user's own stay."""
    sets: dict[str, dict[str, Any]] = {
        "paper": {},
        "complete": {"mutate": complete.mutate},
        "routes": {own: partial(_call, toolbox, f"{own}_routes") for own in ("mate", "mutate")},
    }
    chosen, theirs = sets[name], users_operators(toolbox)
    before = {own: getattr(toolbox, own) for own in chosen if own not in theirs}
    try:
        for own in before:
            toolbox.register(own, chosen[own])
            toolbox._stock[own] = getattr(toolbox, own)
        yield
    finally:
        toolbox.__dict__.update(before)
        toolbox._stock.update(before)


def _call(toolbox: Toolbox, name: str, *individuals: Individual) -> Any:
    return getattr(toolbox, name)(*individuals)


def codec_of(toolbox: Toolbox) -> Codec:
    return toolbox._codec


def users_operators(toolbox: Toolbox) -> list[str]:
    """The names of the operators that were registered after the toolbox was made."""
    return [
        name
        for name, value in vars(toolbox).items()
        if callable(value) and unwatched(value) is not toolbox._stock.get(name)
    ]


def has_stock_evaluation(toolbox: Toolbox) -> bool:
    """Say whether `evaluate` and `map` are still ours, so that a batch may skip them both."""
    return all(unwatched(getattr(toolbox, n)) is toolbox._stock[n] for n in ("evaluate", "map"))


def with_users_fitness(toolbox: Toolbox, individuals: list[Individual]) -> list[Individual]:
    """Give individuals that were made from plans the kind of fitness that new ones have."""
    if individuals and {"individual", "population"} & set(users_operators(toolbox)):
        (model,) = toolbox.population(n=1)
        for individual in individuals:
            individual.fitness = deepcopy(model.fitness)
            del individual.fitness.values
    return individuals
