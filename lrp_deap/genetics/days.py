"""The one choice of delivery days on which a toolbox works, as its individuals have no others."""

from lrp_deap.model.dating import days_in, on_days
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.scenario import Scenario

MOVES_PER_VISIT, MOST_MOVES, LEAST_PER_VISIT = 3000, 600_000, 40
ONE_CHOICE_OF_DAYS = (
    "The toolbox and the genetic algorithms do not choose delivery days. They keep those that a "
    "short search for least cost has chosen."
)


def days_for_toolbox(scenario: Scenario) -> list[int]:
    """Give the same choice every time, whatever a run's seed is. The scenario keeps it."""
    if scenario.days.movable and "_toolbox_days" not in vars(scenario):
        vars(scenario)["_toolbox_days"] = _searched(scenario)
    return vars(scenario).get("_toolbox_days", [])


def _searched(scenario: Scenario) -> list[int]:
    from lrp_deap.search.budget import Budget
    from lrp_deap.search.day_solver import DaySearch
    from lrp_deap.search.horizon.horizon import Horizon
    from lrp_deap.search.solver import explaining_failure
    from lrp_deap.search.threads import Threads

    require_possible(scenario)
    horizon = Horizon(on_days(scenario), (1, 0, 0))
    moves = max(min(MOVES_PER_VISIT * horizon.size, MOST_MOVES), LEAST_PER_VISIT * horizon.size)
    with explaining_failure(scenario):
        plan = DaySearch(scenario, horizon, 1).last_level(Budget(Threads(), moves))
    return days_in(scenario, plan)
