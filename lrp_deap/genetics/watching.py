"""Watching a user's operators during a run: what they return, and whether they are called."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import Toolbox, codec_of, users_operators
from lrp_deap.genetics.validity import find_fault, invalid
from lrp_deap.model.errors import InputError

_SELECTIONS = ("select", "select_parents", "select_nsga2", "select_leaders")
# The operators that return individuals, and how many; None is any number.
_RETURNS = {"mate": 2, "mutate": 1, "improve": 1} | dict.fromkeys(
    ("population", "refill", *_SELECTIONS)
)


@contextmanager
def watching(
    toolbox: Toolbox, algorithm: str, called: set[str], count: Callable[[int], None]
) -> Iterator[None]:
    """Check what users' operators return; at the end, warn of any whose name is not in `called`.

    `count` is told of evaluations through `toolbox.map`, which is how DEAP's loops make them.
    """
    theirs = {name: getattr(toolbox, name) for name in users_operators(toolbox)}
    own_map = toolbox.map
    for name, operator in theirs.items():
        if name != "evaluate":  # it may be sent to other processes, so it must stay as it is
            setattr(toolbox, name, _Watched(name, operator, codec_of(toolbox).layout, called))
    toolbox.map = counting_map(toolbox, called, count)
    try:
        yield
    finally:
        for name, operator in (theirs | {"map": own_map}).items():
            setattr(toolbox, name, operator)
    if unused := [f"toolbox.{name}" for name in theirs if name not in called]:
        warnings.warn(f"{algorithm} had no use for {', '.join(unused)}.", stacklevel=4)


def counting_map(
    toolbox: Toolbox, called: set[str], count: Callable[[int], None]
) -> Callable[..., Any]:
    """The toolbox's `map`, which tells `count` of each evaluation once."""
    if isinstance(toolbox.map, _CountingMap):
        return toolbox.map
    return _CountingMap(toolbox, toolbox.map, called, count)


@dataclass(frozen=True)
class _CountingMap:
    toolbox: Toolbox
    map: Callable[..., Any]
    called: set[str]
    on_evaluations: Callable[[int], None]

    def __call__(self, function: Callable[..., Any], *columns: Any) -> Any:
        self.called.add("map")
        if function is self.toolbox.evaluate:
            self.called.add("evaluate")
            columns = tuple(map(list, columns))
            self.on_evaluations(len(columns[0]))
        return self.map(function, *columns)


class _Watched:
    def __init__(
        self, name: str, operator: Callable[..., Any], layout: Any, called: set[str]
    ) -> None:
        self._name, self._operator, self._layout, self._called = name, operator, layout, called

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        self._called.add(self._name)
        try:
            outcome = self._operator(*arguments, **options)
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
            self._check(outcome, arguments[1] if asked else _RETURNS[self._name])
        return outcome

    def _check(self, outcome: Any, count: int | None) -> None:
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
            raise InputError(f"toolbox.{self._name} must return {wanted}.")
        for individual in () if self._name in _SELECTIONS else outcome:
            if fault := find_fault(individual.genes, self._layout):
                raise invalid(fault, f"The individual from toolbox.{self._name}")
