"""The distinct routings and routes of some plans. Those of a front share most of them."""

from collections.abc import Iterable

from lrp_deap.model.plan import PeriodPlan, Plan, Route

# A result with more visits than this, over all its plans, takes the compact form.
COMPACT_ABOVE = 3_000_000


class Routings:
    """`parts` are the distinct periods of the plans, and `chosen` has each plan's, by number."""

    def __init__(self, plans: Iterable[Plan]) -> None:
        self.parts: list[PeriodPlan] = []
        self._numbers: dict[PeriodPlan, int] = {}
        # Comparing routes takes long, and equal ones are mostly the same object.
        self._seen: dict[tuple[object, ...], tuple[int, PeriodPlan]] = {}
        self.chosen = [[self._number(part) for part in plan.periods] for plan in plans]

    def _number(self, part: PeriodPlan) -> int:
        if (key := part.identity) not in self._seen:
            if (number := self._numbers.setdefault(part, len(self.parts))) == len(self.parts):
                self.parts.append(part)
            self._seen[key] = number, part
        return self._seen[key][0]

    def routes(self) -> tuple[list[tuple[str, Route]], list[list[int]]]:
        """The distinct routes with their periods, and each part's by number."""
        numbers: dict[tuple[str, Route], int] = {}
        by_part = [
            [numbers.setdefault((part.period, route), len(numbers)) for route in part.routes]
            for part in self.parts
        ]
        return list(numbers), by_part
