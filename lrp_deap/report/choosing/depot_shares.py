"""How many of a front's plans open each depot, which tells safe choices from close calls."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from lrp_deap.files.results.result import Result
from lrp_deap.model.plan import Plan
from lrp_deap.report.choosing.choices import find_best_buy

NEARLY_CHEAPEST = 1.1  # times the least cost; the best buy counts too
USUALLY = 0.9


class DepotShare(NamedTuple):
    """The shares of plans that open it in some period."""

    depot: str
    of_cheap: float
    of_all: float
    verdict: str


class Shares(NamedTuple):
    """The verdicts go by so many `cheap` plans, which cost at most `bound`."""

    rows: list[DepotShare]
    cheap: int
    bound: float


def depot_shares(result: Result) -> Shares:
    plans = result.plans
    bound = max(NEARLY_CHEAPEST * min(p.cost for p in plans), plans[find_best_buy(plans)].cost)
    cheap = [plan for plan in plans if plan.cost <= bound]
    periods = Counter(depot for plan in cheap for part in plan.periods for depot in part.depots)
    in_cheap, in_all, rows = _opening(cheap), _opening(plans), []
    for name in sorted(result.scenario.depots_by_id, key=lambda d: (-periods[d], -in_all[d])):
        shares = in_cheap[name] / len(cheap), in_all[name] / len(plans)
        of_time = periods[name] / len(cheap) / len(result.scenario.periods)
        rows.append(DepotShare(name, *shares, _verdict(*shares, of_time)))
    return Shares(rows, len(cheap), bound)


def _opening(plans: Sequence[Plan]) -> Counter[str]:
    return Counter(d for plan in plans for d in {d for part in plan.periods for d in part.depots})


def _verdict(of_cheap: float, of_all: float, of_time: float) -> str:
    if of_cheap >= USUALLY:
        return "safe choice" if of_time >= USUALLY else "safe for some periods"
    if of_cheap > 1 - USUALLY:
        return "close call"
    return "for dearer plans" if of_all > 1 - USUALLY else "seldom worth it"
