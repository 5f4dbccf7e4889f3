"""What an algorithm is handed: the toolbox, the settings, and the budget's bookkeeping."""

import math
import random
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import count
from typing import Any

import numpy as np
from deap.algorithms import varAnd

from lrp_deap.algorithms.context import RunContext
from lrp_deap.algorithms.snapshots import feasible_members, front_points
from lrp_deap.genetics.constraints import penalty_of
from lrp_deap.genetics.fitness import Fitness, signs
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import (
    Toolbox,
    codec_of,
    has_stock_evaluation,
    make_toolbox,
    objective_names_of,
    with_users_fitness,
)
from lrp_deap.genetics.watching import counting_map
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario

IMPROVED_SHARE = 0.02  # of each generation's children; one search costs hundreds of evaluations
IDLE_LIMITS = ((2000, 0), (20, 10))  # generations and seconds


class Run:
    """The argument of an algorithm, which is a function that returns individuals or plans.

    Attributes
    ----------
    scenario
        The problem.
    settings
        `population`, `crossover_rate`, `mutation_rate`, `seed` and the other settings of `solve`.
    """

    def __init__(self, scenario: Scenario, context: RunContext) -> None:
        self.scenario = scenario
        self.settings = context.request.settings
        self._context = context
        self._objectives = len(objective_names_of(context.request.toolbox))

    @cached_property
    def toolbox(self) -> Toolbox:
        """The toolbox that `solve` was given, or else the stock one."""
        return self._context.request.toolbox or make_toolbox(self.scenario)

    def first_population(self) -> list[Individual]:
        """Make and evaluate the first individuals, which include any plans to start from."""
        size, starts = self.settings.population, self._context.request.start
        if len(starts) > size:
            starts = [starts[index * len(starts) // size] for index in range(size)]
        adapted = [codec_of(self.toolbox).adapt(plan) for plan in starts]
        population = with_users_fitness(self.toolbox, adapted)
        return self.evaluate(population + list(self.toolbox.population(n=size - len(population))))

    def generations(self) -> Iterator[int]:
        """Count from 1 until the budget is spent or the run is stopped."""
        context, settings = self._context, self.settings
        context.followed_budget = True
        counted = 0, context.evaluations, context.seconds  # when the evaluations last grew
        for done in count():
            if context.evaluations > counted[1]:
                counted = done, context.evaluations, context.seconds
            elif not (settings.generations or settings.seconds):
                _refuse_endless(done - counted[0], context.seconds - counted[2])
            share = max(
                done / (settings.generations or math.inf),
                context.evaluations / (settings.evaluations or math.inf),
                context.seconds / (settings.seconds or math.inf),
            )
            self._take_stock(share, after_generation=done > 0)
            if share >= 1 or context.request.stop.is_set():
                return
            yield done + 1

    def report(self, population: Sequence[Individual]) -> None:
        """Say what the algorithm would return if it stopped now, for `callback` and for studies.

        Parameters
        ----------
        population
            Evaluated individuals.
        """
        self._context.population, self._context.reports = population, True

    def _take_stock(self, share: float, after_generation: bool) -> None:
        """Note the front, now that this share of the budget is spent, and tell any callback."""
        context, request = self._context, self._context.request
        context.on_progress(min(share, 1.0))
        if context.history_is_due and len(values := feasible_members(context.population)[1]):
            context.record(values.min(axis=0).tolist())
        if context.population and context.moment_is_due(share):
            front = (self.toolbox, context.population, self.settings.plans, request.own_fitness)
            context.keep_moment(partial(front_points, *front))
        if after_generation and request.callback:
            request.callback(self, list(context.population))

    def breed(
        self, parents: Sequence[Individual], *partners: Sequence[Individual]
    ) -> list[Individual]:
        """Make an evaluated child for each parent, by crossover and mutation at the set rates.

        Parameters
        ----------
        parents
            The individuals to breed from. Neighbours are crossed, as in DEAP's `varAnd`.
        *partners
            Lists as long as `parents`. Each parent is then crossed with its partner from each list
            in turn, and one of the two children goes on.
        """
        toolbox, settings = self.toolbox, self.settings
        if partners:
            children = [self._cross(*family) for family in zip(parents, *partners, strict=True)]
        else:
            children = varAnd(parents, toolbox, settings.crossover_rate, settings.mutation_rate)
        if settings.improve:
            for index in random.sample(
                range(len(children)), math.ceil(IMPROVED_SHARE * len(children))
            ):
                (children[index],) = toolbox.improve(children[index])
                del children[index].fitness.values
        return self.evaluate(children)

    def _cross(self, parent: Individual, *partners: Individual) -> Individual:
        toolbox, child = self.toolbox, self.toolbox.clone(parent)
        for partner in partners:
            if random.random() < self.settings.crossover_rate:
                child = toolbox.mate(child, toolbox.clone(partner))[random.getrandbits(1)]
                del child.fitness.values
        if random.random() < self.settings.mutation_rate:
            (child,) = toolbox.mutate(child)
            del child.fitness.values
        return child

    def evaluate(self, individuals: list[Individual]) -> list[Individual]:
        """Give a fitness to those that have none, through `toolbox.map`, and count them.

        Parameters
        ----------
        individuals
            A list of individuals, which is returned.
        """
        toolbox, context = self.toolbox, self._context
        new = [individual for individual in individuals if not individual.fitness.valid]
        context.guess_population(individuals)
        if not new:
            return individuals
        if has_stock_evaluation(toolbox):
            context.count(len(new))
            outcomes = codec_of(toolbox).evaluate_all(new)
        else:
            outcomes = counting_map(toolbox, context.called, context.count)(toolbox.evaluate, new)
        self._give_fitness(new, outcomes)
        return individuals

    def _give_fitness(self, new: list[Individual], outcomes: Iterable[Any]) -> None:
        """A plan that breaks a rule or the user's constraint ranks last, whatever its values."""
        toolbox, own = self.toolbox, self._context.request.own_fitness
        is_judged = own or hasattr(toolbox, "violation")
        for individual, values in zip(new, outcomes, strict=True):
            if type(individual.fitness) is not Fitness:
                _require_fit(individual, values, own)
            if is_judged:
                values = self._checked(values) if own else values
                stock = codec_of(toolbox).evaluate(individual) if own else values
                if penalty := penalty_of(toolbox, individual, stock[0]):
                    values = (penalty * np.resize(signs(individual.fitness), len(values))).tolist()
            individual.fitness.values = values

    def _checked(self, values: Sequence[float]) -> Sequence[float]:
        try:
            row = np.array(values, dtype=float)
        except (TypeError, ValueError):
            row = np.empty(0)
        self._objectives = self._objectives or row.size
        if row.shape != (self._objectives,) or not row.size or not np.isfinite(row).all():
            names = objective_names_of(self.toolbox)
            wanted = (
                f" for the names {names}" if names else f" after {self._objectives} values before"
            )
            raise InputError(
                "toolbox.evaluate must return a tuple of finite numbers, always as many, "
                f"but returned {values!r}{wanted * (row.size != self._objectives)}."
            )
        return row.tolist()


def _require_fit(individual: Individual, values: Any, own: bool) -> None:
    """That a user's kind of fitness can take the values."""
    kind: Any = type(individual.fitness)
    if isinstance(weights := kind.weights, property):
        return
    if len(weights) != np.size(values):
        raise InputError(
            f"{kind.__name__} has {len(weights)} weights, but toolbox.evaluate returned {values!r}."
        )
    if not own and max(weights) > 0:
        raise InputError(
            f"{kind.__name__} would maximise cost, time or CO2. Give it negative weights, or "
            "register an evaluate whose values are to be maximised."
        )


def _refuse_endless(generations: int, seconds: float) -> None:
    """After so many without an evaluation."""
    if any(generations >= most and seconds >= longest for most, longest in IDLE_LIMITS):
        raise InputError(
            f"No evaluation was counted in {generations} generations, so the budget of evaluations "
            "would never be spent. Evaluate with run.evaluate, run.toolbox.evaluate or "
            "run.toolbox.map, or give generations or seconds too."
        )


def context_of(run: Run) -> RunContext:
    return run._context


def take_stock(run: Run, share: float) -> None:
    """End a generation of an algorithm that keeps to the budget without `run.generations`."""
    run._take_stock(share, after_generation=True)


def give_fitness(run: Run, individuals: list[Individual], outcomes: Iterable[Any]) -> None:
    """Check and store what `toolbox.evaluate` has returned elsewhere."""
    run._give_fitness(individuals, outcomes)
