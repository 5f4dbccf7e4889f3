"""A solver's result, and the folder that holds one."""

from dataclasses import dataclass, field
from typing import Any

from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario


@dataclass(frozen=True, kw_only=True)
class Result:
    """Checked, mutually non-dominated plans by rising cost, and how they were found.

    `history` has a row for each of some moments of the search: the evaluations and seconds spent,
    then the least value so far of each objective (or of each value of a user's own fitness).
    `baseline` is a scored plan to compare with, such as today's routes.
    """

    scenario: Scenario
    plans: tuple[Plan, ...] = field(repr=False)
    algorithm: str
    seed: int
    settings: dict[str, Any] = field(default_factory=dict)
    evaluations: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    history: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    baseline: Plan | None = field(default=None, repr=False)
