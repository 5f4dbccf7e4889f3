"""`exact`: the proven front or best plan of a tiny scenario. It takes no notice of a budget."""

from lrp_deap.algorithms.run import Run, context_of
from lrp_deap.algorithms.settings import Settings
from lrp_deap.exact.horizon import proven_plans
from lrp_deap.exact.scope import require_exact
from lrp_deap.genetics.toolbox import Toolbox, judges_plans
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario


def require_provable(scenario: Scenario, toolbox: Toolbox | None, settings: Settings) -> None:
    if judges_plans(toolbox):
        raise InputError(
            "exact knows only cost, time and CO2, and cannot follow a toolbox's own evaluate or "
            "violation. Give that toolbox to the other algorithms alone."
        )
    require_exact(scenario, seeks_front=settings.goal is None)


def exact(run: Run) -> list[Plan]:
    context = context_of(run)

    def on_progress(share: float) -> None:
        if context.request.stop.is_set():  # it has no plan before it has the best
            raise KeyboardInterrupt
        context.on_progress(share)

    plans = proven_plans(run.scenario, run.settings.goal, on_progress)
    context.vouched_for = len(plans)
    return plans
