"""From what an algorithm returns to a front of checked plans."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress

import numpy as np

from lrp_deap.algorithms.run import Run, context_of
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.snapshots import has_penalty
from lrp_deap.genetics.constraints import violation_of
from lrp_deap.genetics.fitness import fitness_matrix
from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.toolbox import codec_of, judges_plans, with_users_fitness
from lrp_deap.kernels.pareto import best_row, nondominated, thin
from lrp_deap.model.check import Checker
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.feasibility import none_found
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import counted


def as_plans(run: Run, found: Iterable[Individual | Plan]) -> list[Plan]:
    """Decode any individuals. With a user's `evaluate`, each plan gets those values too."""
    request, plans = context_of(run).request, []
    if judges_plans(request.toolbox):
        encoded = [
            with_users_fitness(run.toolbox, [run.toolbox.encode(item)])[0]
            if isinstance(item, Plan)
            else item
            for item in found
        ]
        found = _within_constraints(run, encoded)
    for item in found:
        if isinstance(item, Plan):
            plans.append(replace(_with_types_named(run.scenario, item), fitness=None))
        elif request.own_fitness:
            (values,) = fitness_matrix(run.evaluate([item])).tolist()
            plans.append(replace(run.toolbox.decode(item), fitness=tuple(values)))
        else:
            plans.append(run.toolbox.decode(item))
    return plans


def _within_constraints(run: Run, individuals: list[Individual]) -> list[Individual]:
    """Where none keeps the model's own rules, all are left for the checker to explain."""
    toolbox, in_study = run.toolbox, context_of(run).request.in_study
    sound = [own for own in individuals if codec_of(toolbox).evaluate(own)[0] < INFEASIBLE]
    if not sound:
        return individuals
    amounts = np.array([violation_of(toolbox, own) for own in sound])
    if amounts.min() > 0:
        raise InfeasibleError(
            "No plan was found that meets toolbox.violation. The least violation was "
            f"{amounts.min():.6g}. Loosen the constraint, or search for longer."
        )
    kept = (amounts == 0) & ~has_penalty(toolbox, sound) if in_study else amounts == 0
    if not kept.any():
        raise InfeasibleError("No plan was found that is free of the penalty.")
    return list(compress(sound, kept))


def _with_types_named(scenario: Scenario, plan: Plan) -> Plan:
    """A plan to start from need not name the only type, but a front does."""
    routes = (route for part in plan.periods for route in part.routes)
    if len(scenario.vehicles) != 1 or all(route.vehicle for route in routes):
        return plan
    name = scenario.vehicles[0].id
    parts = [
        replace(part, routes=[replace(r, vehicle=r.vehicle or name) for r in part.routes])
        for part in plan.periods
    ]
    return replace(plan, periods=parts)


def checked_front(
    checker: Checker, candidates: list[Plan], vouched_for: int, settings: Settings, solver: str
) -> tuple[Plan, ...]:
    """Keep the plans that pass the checker, with its values, and filter, thin and sort them.

    A genetic algorithm may well end with infeasible plans, and so may an earlier front. But our
    own solvers have `vouched_for` the first candidates, so none of those should fail.
    """
    checks = [checker.check(plan) for plan in counted(candidates, "Checking the plans")]
    if faulty := [check for check in checks[:vouched_for] if not check.feasible]:
        warn(
            f"{len(faulty)} of the {solver}'s {vouched_for} plans failed the checker and "
            "were dropped. That is a bug in lrp-deap, so please report it with the scenario and "
            f"the seed. The first fault: {faulty[0].violations[0]}"
        )
    plans = [
        check.score(plan) for plan, check in zip(candidates, checks, strict=True) if check.feasible
    ]
    if not plans:
        raise none_found(checker.scenario, min((check.violations for check in checks), key=len))
    points = np.array([plan.fitness or plan.objectives for plan in plans])
    rows = nondominated(points)
    if settings.goal:
        objectives = np.array([plans[row].objectives for row in rows])
        rows = rows[[best_row(np.column_stack([objectives @ settings.goal, objectives]), 0)]]
    rows = rows[thin(points[rows], settings.plans)]
    return tuple(sorted((plans[row] for row in rows), key=lambda plan: plan.objectives))
