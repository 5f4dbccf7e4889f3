"""DEAP's penalty decorators, which ask a fitness for its weights before it has any values.

Our fitness takes any number of values, so without this a penalty would be cut or padded to three.
"""

import inspect
from collections.abc import Callable, Iterator, Sized
from contextlib import suppress
from functools import wraps
from itertools import chain, islice
from typing import Any

from deap import tools

from lrp_deap.genetics.fitness import Fitness
from lrp_deap.genetics.individual import Individual, clone

MOST_PROBES = 100


def with_known_width(evaluate: Callable[..., Any], new: Callable[[], Individual]) -> Any:
    """If `evaluate` has a penalty, each fitness first learns how many values it will get."""
    penalties, unpenalised = _penalties_of(evaluate)
    if not penalties:
        return evaluate
    delta = getattr(penalties[0], "delta", None)
    width = len(delta) if isinstance(delta, Sized) else 0

    @wraps(evaluate)
    def sized(individual: Individual, *arguments: Any, **options: Any) -> Any:
        nonlocal width
        if isinstance(fitness := individual.fitness, Fitness):
            samples = chain([individual], iter(new, None))
            width = width or _probe(lambda one: unpenalised(one, *arguments, **options), samples)
            fitness._width = width
        return evaluate(individual, *arguments, **options)

    return sized


def feasibility_tests(evaluate: Any) -> list[Callable[[Individual], bool]]:
    """List the functions by which a registered `evaluate` decides on its penalties."""
    return [penalty.fbty_fct for penalty in _penalties_of(getattr(evaluate, "func", evaluate))[0]]


def without_penalties(function: Any) -> Any:
    return _penalties_of(function)[1]


def _penalties_of(function: Any) -> tuple[list[Any], Any]:
    """The penalties from the outermost on, and the function within them all."""
    penalties: list[Any] = []
    unpenalised = function
    while function is not None:
        if inspect.isfunction(function) and function.__closure__:
            with suppress(ValueError):  # an empty cell
                own = inspect.getclosurevars(function).nonlocals.get("self")
                if isinstance(own, tools.DeltaPenalty | tools.ClosestValidPenalty):
                    penalties, unpenalised = [*penalties, own], function.__wrapped__  # type: ignore[attr-defined]
        function = getattr(function, "__wrapped__", None)
    return penalties, unpenalised


def _probe(evaluate: Callable[[Individual], Any], samples: Iterator[Individual]) -> int:
    """A function that has a penalty may well fail on what breaks its constraint."""
    for sample in islice(samples, MOST_PROBES):
        with suppress(Exception):
            return len(evaluate(clone(sample)))
    return Fitness._width
