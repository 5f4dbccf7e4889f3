"""Cases side by side, and their tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.model.plan import depots_of

Table = list[Sequence[Any]]


class CaseRow(NamedTuple):
    """A case's best plan. If it has none, its figures are None, and `note` says why.

    `depots` are open in some period, and `fleet` has the vehicles that are needed of each type.
    """

    case: str
    cost: float | None = None
    time: float | None = None
    co2: float | None = None
    depots: tuple[str, ...] = ()
    fleet: Mapping[str, int] = {}
    note: str = ""


class Regret(NamedTuple):
    """A design, named by the first case that chose it, when it is kept in a case.

    `regret` is the per cent by which it is worse than that case's best plan. It is None if the
    design leaves orders unserved, or breaks the rule that `note` names.
    """

    design: str
    case: str
    cost: float | None
    time: float | None
    co2: float | None
    unserved_orders: float | None
    regret: float | None
    note: str = ""


@dataclass(frozen=True)
class Comparison:
    """What `compare` has found.

    Attributes
    ----------
    folder
        The comparison's folder.
    cases, regrets
        The rows of compare.csv and of regret.csv.
    results
        The `Result` of each case that has a plan, by its name.
    designs
        By case, the name of its design. The property `safest` names the design whose worst regret
        is least.
    changes
        By case, what it changes against the base.
    settings
        The goal and the budget of the searches.
    """

    folder: Path
    cases: Sequence[CaseRow]
    regrets: Sequence[Regret] = field(repr=False)
    results: Mapping[str, Result] = field(repr=False)
    designs: Mapping[str, str] = field(repr=False)
    changes: Mapping[str, Mapping[str, str]] = field(repr=False)
    settings: Settings = field(repr=False)

    def regrets_of(self, design: str) -> list[Regret]:
        """Give a design's rows for the cases that have a plan, from the worst."""
        rows = (row for row in self.regrets if row.design == design and row.case in self.results)
        return sorted(rows, key=_rank, reverse=True)

    @property
    def by_safety(self) -> list[str]:
        """The designs, from the one whose worst regret is least. Their next worst decide a tie."""
        designs = dict.fromkeys(row.design for row in self.regrets)
        return sorted(designs, key=lambda name: list(map(_rank, self.regrets_of(name))))

    @property
    def safest(self) -> str | None:
        return next(iter(self.by_safety), None)


def _rank(row: Regret) -> float:
    return math.inf if row.regret is None else row.regret


def case_row(name: str, result: Result) -> CaseRow:
    plan = result.plans[0]
    depots = tuple(filter(depots_of(plan).__contains__, result.scenario.depots_by_id))
    fleet = {name: count for name, count in checker_of(result).check(plan).fleet.items() if count}
    return CaseRow(name, *plan.objectives, depots, fleet)


def case_table(comparison: Comparison) -> Table:
    rows = (
        [
            *row[:4],
            ";".join(row.depots),
            ";".join(f"{k}:{n}" for k, n in row.fleet.items()),
            row.note,
        ]
        for row in comparison.cases
    )
    return [CaseRow._fields, *rows]


def regret_table(comparison: Comparison) -> Table:
    return [Regret._fields, *comparison.regrets]
