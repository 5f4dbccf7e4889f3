"""Watching a user's operators during a run: what they return, and whether they are called."""

import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from operator import call
from typing import Any

from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import Toolbox, codec_of, users_operators
from lrp_deap.genetics.validity import find_fault, invalid
from lrp_deap.genetics.watched import Watched, unwatched, watched
from lrp_deap.model.errors import InputError

_SELECTIONS = ("select", "select_parents", "select_nsga2", "select_leaders")
# The operators that return individuals, and how many; None is any number.
_RETURNS: dict[str, int | None] = {
    "mate": 2,
    "mutate": 1,
    "improve": 1,
    "mate_routes": 2,
    "mutate_routes": 1,
}
_RETURNS |= dict.fromkeys(("seeds", "population", "refill", *_SELECTIONS))


@contextmanager
def watching(
    toolbox: Toolbox, algorithm: str, called: set[str], count: Callable[[int], None], own: bool
) -> Iterator[None]:
    """Check what users' operators return; at the end, warn of any whose name is not in `called`.

    `count` is told of evaluations through `toolbox.map`, which is how DEAP's loops make them. For
    a user's `own` algorithm, it is also told of each direct call.
    """
    theirs = {name: getattr(toolbox, name) for name in users_operators(toolbox)}
    counter, layout = _Counter(toolbox, called, count), codec_of(toolbox).layout
    watches: dict[str, Callable[..., Any]] = {
        name: _Checking(name, layout, called) for name in theirs if name != "evaluate"
    }
    watches |= {"map": counter.mapping} | ({"evaluate": counter.evaluating} if own else {})
    before = {name: getattr(toolbox, name) for name in watches}
    for name, watch in watches.items():
        setattr(toolbox, name, watched(before[name], watch))
    try:
        yield
    finally:
        for name, operator in (before | theirs).items():
            setattr(toolbox, name, operator)
    if unused := [f"toolbox.{name}" for name in theirs if name not in called]:
        warnings.warn(f"{algorithm} had no use for {', '.join(unused)}.", stacklevel=9)


@contextmanager
def noting_survivors(toolbox: Toolbox, note: Callable[[Any], None]) -> Iterator[None]:
    """Tell `note` what each selection of survivors returns."""

    def noting(select: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        note(survivors := select(*arguments, **options))
        return survivors

    before = {name: getattr(toolbox, name) for name in ("select", "select_nsga2")}
    for name, select in before.items():
        inner = select.watch if isinstance(select, Watched) else call
        setattr(toolbox, name, watched(unwatched(select), partial(noting, inner)))
    try:
        yield
    finally:
        toolbox.__dict__.update(before)


def counting_map(
    toolbox: Toolbox, called: set[str], count: Callable[[int], None]
) -> Callable[..., Any]:
    """The toolbox's `map`, which tells `count` of each evaluation once."""
    if isinstance(toolbox.map, Watched):
        return toolbox.map
    return partial(_Counter(toolbox, called, count).mapping, toolbox.map)


class _Counter:
    """An evaluation within another, as when one `evaluate` wraps the last, does not count."""

    def __init__(self, toolbox: Toolbox, called: set[str], count: Callable[[int], None]) -> None:
        self._toolbox, self._called, self._count = toolbox, called, count
        self._mapping, self._thread = False, threading.local()

    def mapping(
        self,
        own_map: Callable[..., Any],
        function: Callable[..., Any],
        /,
        *columns: Any,
        **options: Any,
    ) -> Any:
        self._called.add("map")
        if function is not self._toolbox.evaluate:
            return own_map(function, *columns, **options)
        self._called.add("evaluate")
        columns, self._mapping = tuple(map(list, columns)), True
        self._count(len(columns[0]))
        try:
            values = own_map(unwatched(function), *columns, **options)
            return iter(list(values)) if isinstance(values, Iterator) else values
        finally:
            self._mapping = False

    def evaluating(self, evaluate: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self._mapping or getattr(self._thread, "busy", False):
            return evaluate(*arguments, **options)
        self._called.add("evaluate")
        self._count(1)
        self._thread.busy = True
        try:
            return evaluate(*arguments, **options)
        finally:
            self._thread.busy = False


class _Checking:
    def __init__(self, name: str, layout: Any, called: set[str]) -> None:
        self._name, self._layout, self._called = name, layout, called

    def __call__(self, operator: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        self._called.add(self._name)
        try:
            outcome = operator(*arguments, **options)
        except Exception as error:
            if self._name in ("mate", "mutate") and isinstance(error, TypeError | AttributeError):
                error.add_note(
                    f"In toolbox.{self._name}. An individual is a sequence of periods, whose "
                    "vectors are changed in place: individual[0].customers[:] = ..."
                )
            raise
        if self._name in _RETURNS:
            asked = (
                self._name in _SELECTIONS
                and len(arguments) == 2
                and arguments[1] <= len(arguments[0])
            )
            count = arguments[1] if asked else _RETURNS[self._name]
            require_individuals(self._name, outcome, count, self._layout)
        return outcome


def require_individuals(name: str, outcome: Any, count: int | None, layout: Any) -> None:
    """Check what an operator has returned: so many sound individuals, or with None any number."""
    if not (
        isinstance(outcome, tuple | list)
        and count in (None, len(outcome))
        and all(isinstance(item, Individual) for item in outcome)
    ):
        wanted = (
            "a tuple of one: `return (individual,)`"
            if count == 1
            else f"{count or 'a list of'} individuals"
        )
        raise InputError(f"toolbox.{name} must return {wanted}.")
    for individual in () if name in _SELECTIONS else outcome:
        if fault := find_fault(individual.genes, layout):
            raise invalid(fault, f"The individual from toolbox.{name}")
