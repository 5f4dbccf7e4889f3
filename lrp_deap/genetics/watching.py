"""Watching a user's operators during a run: what they return, and whether they are called."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import Toolbox, codec_of, users_operators
from lrp_deap.genetics.validity import find_fault, invalid
from lrp_deap.model.errors import InputError

# The operators that return individuals, and how many; None is any number.
_RETURNS = {"mate": 2, "mutate": 1, "improve": 1, "population": None, "refill": None}
# These are sent to other processes, so they must stay as they are; a run accounts for them itself.
_UNWRAPPED = ("evaluate", "map")


@contextmanager
def watching(toolbox: Toolbox, algorithm: str, called: set[str]) -> Iterator[None]:
    """Check what users' operators return; at the end, warn of any whose name is not in `called`."""
    theirs = {name: getattr(toolbox, name) for name in users_operators(toolbox)}
    for name, operator in theirs.items():
        if name not in _UNWRAPPED:
            setattr(toolbox, name, _Watched(name, operator, codec_of(toolbox).layout, called))
    try:
        yield
    finally:
        for name, operator in theirs.items():
            setattr(toolbox, name, operator)
    if unused := [f"toolbox.{name}" for name in theirs if name not in called]:
        warnings.warn(f"{algorithm} had no use for {', '.join(unused)}.", stacklevel=4)


class _Watched:
    def __init__(
        self, name: str, operator: Callable[..., Any], layout: Any, called: set[str]
    ) -> None:
        self._name, self._operator, self._layout, self._called = name, operator, layout, called

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        self._called.add(self._name)
        outcome = self._operator(*arguments, **options)
        if self._name in _RETURNS:
            self._check(outcome, _RETURNS[self._name])
        return outcome

    def _check(self, outcome: Any, count: int | None) -> None:
        if not (
            isinstance(outcome, tuple | list)
            and count in (None, len(outcome))
            and all(isinstance(item, Individual) for item in outcome)
        ):
            wanted = {1: "a tuple of one individual: `return (individual,)`", 2: "two individuals"}
            raise InputError(
                f"toolbox.{self._name} must return {wanted.get(count or 0, 'individuals')}."
            )
        for individual in outcome:
            if fault := find_fault(individual.genes, self._layout):
                raise invalid(fault, f"The individual from toolbox.{self._name}")
