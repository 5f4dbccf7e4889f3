"""`memetic` under a user's `evaluate` or `violation`: its usual front, evolved by whole routes."""

import math
import random
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from itertools import chain
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.breeding import Child, Family, breed
from lrp_deap.algorithms.context import RunContext
from lrp_deap.algorithms.memetic import memetic
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.run import Run, context_of, give_fitness, take_stock
from lrp_deap.algorithms.settings import GENERATIONS, Settings
from lrp_deap.algorithms.sharing import Sharing
from lrp_deap.genetics.decoding import VIOLATION
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.ranking import crowding, new_generator, ranks
from lrp_deap.genetics.routing.proxies import Proxies
from lrp_deap.genetics.routing.recipes import varied_recipe
from lrp_deap.genetics.toolbox import Toolbox, codec_of, users_operators, with_users_fitness
from lrp_deap.kernels.pareto import nondominated, thin
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.plan import Plan

Gather = Callable[[], list[list[Child]]]  # waits for the batches of a round


class Effort(NamedTuple):
    """The start's shares are of the seconds, or else of the default solver's own effort."""

    first_look: float = 0.004
    start: float = 0.1  # for each of its two searches
    children: int = 6000  # by default, for a scenario of up to `full_size` visits
    full_size: int = 300
    round_seconds: float = 1.0  # at most, under a deadline


class Parents(NamedTuple):
    best_chance: float = 0.85  # that one is from the first rank
    near_partners: int = 6  # among which most find theirs
    near_chance: float = 0.7
    # That one takes a recipe from the proxies: if it has none, and in place of its own.
    proxy_chances: tuple[float, float] = (0.8, 0.2)
    judged: int = 60  # individuals, from which the proxies are found


EFFORT, PARENTS = Effort(), Parents()
PARTS_A_WORKER = 2  # a batch takes one of these parts of what is left of its round
ROUNDS_AT_ONCE = 2
MOST_KEPT = 2000  # non-dominated individuals, beside the population


class Start(NamedTuple):
    """A search by the default solver, for its front or for the cheapest plan."""

    settings: Settings
    plans: Sequence[Plan]
    seed: int
    workers: int


def search_start(
    toolbox: Toolbox, start: Start, run: Run | None = None
) -> tuple[list[Individual], int]:
    """Give the plans that it finds, and its moves."""
    codec = codec_of(toolbox)
    request = Request(settings=start.settings, start=start.plans, workers=start.workers)
    request.stop = context_of(run).request.stop if run else request.stop
    plans = memetic(Run(codec.scenario, context := RunContext(request)), start.seed)
    return list(map(codec.adapt, plans)), context.effort.moves


def memetic_for_own_objectives(run: Run) -> list[Individual]:
    evolution = _Evolution(run)
    evolution.start()
    evolution.evolve()
    return evolution.best + evolution.users_improvements()


class _Evolution:
    """`best` are the non-dominated individuals so far."""

    def __init__(self, run: Run) -> None:
        self._run, self._context, self._settings = run, context_of(run), run.settings
        self._toolbox, self._sharing = run.toolbox, Sharing(run.toolbox)
        self._rng = new_generator()
        self._population: list[Individual] = []
        self._known: tuple[int, Proxies] | None = None
        self.best: list[Individual] = []
        self._context.called.update(("evaluate", "clone", "mate_routes", "mutate_routes"))

    def start(self) -> None:
        """A quick first look shows faults in `evaluate` at once, and leaves a front for Ctrl-C."""
        request, toolbox = self._context.request, self._toolbox
        self._admit(list(map(codec_of(toolbox).adapt, request.start)))
        with suppress(InfeasibleError):
            self._admit_found([search_start(toolbox, self._start(EFFORT.first_look, 4))])
        if request.stop.is_set() and self.best:
            return
        size = self._settings.population
        starts = [self._start(EFFORT.start, size), self._start(EFFORT.start, 1)]
        if self._sharing.workers == 1 and "map" not in users_operators(toolbox):
            found = [search_start(toolbox, start, self._run) for start in starts]
        else:
            found = self._sharing.map(search_start, [own._replace(workers=1) for own in starts])
        self._admit_found(found)

    def _admit_found(self, searches: Sequence[tuple[list[Individual], int]]) -> None:
        self._context.effort.moves += sum(moves for _, moves in searches)
        self._admit([individual for found, _ in searches for individual in found])

    def _start(self, share: float, plans: int) -> Start:
        given, request = self._settings, self._context.request
        generations = given.generations or GENERATIONS
        if given.evaluations:
            generations = min(generations, GENERATIONS * given.evaluations // EFFORT.children)
        effort = math.ceil(share * generations) if given.generations or not given.seconds else None
        settings = Settings(
            generations=effort and max(1, effort), seconds=given.seconds and share * given.seconds,
            objective="cost" if plans == 1 else None, plans=plans,
        )  # fmt: skip
        return Start(settings, request.start, random.getrandbits(63), request.workers)

    def evolve(self) -> None:
        settings, context = self._settings, self._context
        size = len(self._run.scenario.customers)
        usual = EFFORT.children * min(1.0, EFFORT.full_size / size) ** 0.5
        children = usual * (settings.generations or math.inf) / GENERATIONS
        most = min(context.evaluations + children, settings.evaluations or math.inf)
        if settings.seconds:
            self._evolve_until_deadline(most, settings.seconds)
        else:
            self._evolve_overlapping(most)

    def _evolve_overlapping(self, most: float) -> None:
        """Each round is handed out before the last is taken in, so that no worker waits."""
        context, bred = self._context, self._context.evaluations
        rounds: deque[Gather] = deque()
        while (bred < most or rounds) and not context.request.stop.is_set():
            while bred < most and len(rounds) < ROUNDS_AT_ONCE:
                count = math.ceil(min(self._settings.population / ROUNDS_AT_ONCE, most - bred))
                rounds.append(self._begin(self._families(count)))
                bred += count
            self._take_in(rounds.popleft())
            take_stock(self._run, context.evaluations / most)

    def _evolve_until_deadline(self, most: float, seconds: float) -> None:
        """Rounds start small, and then follow the pace, so that the last ends in time."""
        context, workers = self._context, self._sharing.workers
        count: float = workers
        while (began := context.seconds) < seconds and context.evaluations < most:
            if context.request.stop.is_set():
                return
            count = math.ceil(min(count, most - context.evaluations))
            self._take_in(self._begin(self._families(int(count))))
            take_stock(self._run, max(context.evaluations / most, context.seconds / seconds))
            pace = count / (context.seconds - began)
            in_time = pace * min(EFFORT.round_seconds, seconds - context.seconds)
            count = max(workers, min(self._settings.population, 4 * count, in_time))

    def _families(self, count: int) -> list[Family]:
        """Parents are mostly non-dominated and lonely, and partners mostly near them."""
        population, rng = self._population, self._rng
        points = fitness_matrix(population)
        rank = ranks(points)
        order = np.lexsort((-crowding(points, rank), rank))
        among = np.where(rng.random(count) < PARENTS.best_chance, (rank == 0).sum(), len(order))
        parents = order[rng.integers(among, size=(2, count)).min(axis=0)]
        places = points.argsort(axis=0, kind="stable").argsort(axis=0, kind="stable")
        apart = np.abs(places[parents, None] - places).sum(axis=2).argsort(axis=1, kind="stable")
        near = np.where(rng.random(count) < PARENTS.near_chance, PARENTS.near_partners, len(order))
        partners = apart[np.arange(count), (1 + rng.integers(near)) % len(order)]
        seeds = rng.integers(2**63, size=count).tolist()
        return [
            Family(
                self._with_recipe(population[parent], self._proxies()), population[partner], seed
            )
            for parent, partner, seed in zip(parents, partners, seeds, strict=True)
        ]

    def _with_recipe(self, parent: Individual, proxies: Proxies) -> Individual:
        """A plan of the default solver's has none, and tries another one for each child."""
        by_proxy = self._rng.random() < PARENTS.proxy_chances[bool(parent.recipe)]
        if parent.recipe and not by_proxy:
            return parent
        own, objectives = copy(parent), codec_of(self._toolbox).values_of(parent)[:VIOLATION]
        own.recipe = tuple((proxies.recipe if by_proxy else varied_recipe)(objectives, self._rng))
        return own

    def _proxies(self) -> Proxies:
        """They settle soon, so they are found again only once the evaluations have doubled."""
        if self._known is None or self._context.evaluations >= 2 * self._known[0]:
            pool = self._population
            pool = [pool[k] for k in self._rng.permutation(len(pool))[: PARENTS.judged]]
            proxies = Proxies(codec_of(self._toolbox), pool, fitness_matrix(pool))
            self._known = self._context.evaluations, proxies
        return self._known[1]

    def _admit(self, individuals: list[Individual]) -> None:
        if own := with_users_fitness(self._toolbox, individuals):
            self._take_in(self._begin([Family(one, None, random.getrandbits(63)) for one in own]))

    def _begin(self, families: list[Family]) -> Gather:
        return self._sharing.begin(breed, self._batches(families))

    def _take_in(self, gather: Gather) -> None:
        outcomes = [*chain(*gather())]
        children = [child.individual for child in outcomes]
        self._context.count(len(children))
        self._context.effort.moves += sum(child.moves for child in outcomes)
        give_fitness(self._run, children, [child.values for child in outcomes])
        # Of two with the same values the younger stays, so that a search can cross a plateau.
        pool = _distinct(children + self._population)
        chosen = self._toolbox.select_nsga2(pool, min(len(pool), self._settings.population))
        self._population = list(chosen)
        pool = _distinct(children + self.best)
        points = fitness_matrix(pool)
        rows = nondominated(points)
        if len(rows) > MOST_KEPT:
            rows = rows[thin(points[rows], MOST_KEPT // 2, roughly=True)]
        self.best = [pool[row] for row in rows]
        self._run.report(self.best)

    def _batches(self, families: list[Family]) -> list[list[Family]]:
        """Batches shrink towards the end of a round, so that all workers finish together.

        The first look is one batch, or the root would wait for the others to load their kernels.
        """
        if self._sharing.workers == 1 or not self._population:
            return [families]
        batches, parts = [], PARTS_A_WORKER * self._sharing.workers
        while families:
            size = math.ceil(len(families) / parts)
            batches.append(families[:size])
            families = families[size:]
        return batches

    def users_improvements(self) -> list[Individual]:
        """A user's `improve` gets its turn on each final plan, as under the stock objectives."""
        toolbox = self._toolbox
        if "improve" not in users_operators(toolbox) or self._context.request.stop.is_set():
            return []
        improved = [toolbox.improve(toolbox.clone(individual))[0] for individual in self.best]
        for individual in improved:
            del individual.fitness.values
        return improved


def _distinct(individuals: list[Individual]) -> list[Individual]:
    """Many different plans may break a constraint by as much, and the search needs them."""
    first: dict[object, Individual] = {}
    for individual in individuals:
        values = tuple(individual.fitness.values)
        is_feasible = abs(values[0]) < INFEASIBLE
        first.setdefault(values if is_feasible else individual.genes.tobytes(), individual)
    return list(first.values())
