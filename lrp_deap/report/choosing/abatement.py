"""The abatement curve: the least cost for each cap on CO2, and what each step down changes."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from lrp_deap.algorithms.highlights import find_best_buy
from lrp_deap.files.results.result import Result
from lrp_deap.model.limits import exceeds
from lrp_deap.model.plan import Plan
from lrp_deap.report.choosing.changes import changes, design_of, setup_of, setup_today
from lrp_deap.report.choosing.choices import least_costs
from lrp_deap.report.choosing.words import amount, money

LEAST_WORTH = 0.01  # of the cheapest plan's CO2: if no plan saves as much, no step is advised
LEAST_STEP = 0.04  # of the whole saving: a smaller main step is joined to the next


class Step(NamedTuple):
    """To the plan with this index. `tonnes` and `extra_cost` are against the step before."""

    plan_index: int
    tonnes: float
    extra_cost: float
    changes: str

    @property
    def price(self) -> float:
        return self.extra_cost / self.tonnes


class Curve(NamedTuple):
    """From the plan `start`, the cheapest. The `main_steps` lead from design to design."""

    start: int
    steps: list[Step]
    main_steps: list[Step]


def abatement_curve(result: Result) -> Curve:
    plans, scenario = result.plans, result.scenario
    indices, today = least_costs(plans, "co2"), setup_today(result)
    setups = {index: setup_of(scenario, plans[index]) for index in indices}

    def step(before: int, after: int) -> Step:
        what = changes(scenario, today, setups[before], setups[after])
        return Step(after, *saving(plans[before], plans[after]), what)

    designs = {index: design_of(scenario, setup) for index, setup in setups.items()}
    paths = (indices, _main_path(plans, indices, designs))
    return Curve(indices[0], *([step(*pair) for pair in pairwise(path)] for path in paths))


def saving(before: Plan, after: Plan) -> tuple[float, float]:
    """The tonnes saved, and the extra cost."""
    extra = after.cost - before.cost if exceeds(after.cost, before.cost) else 0.0
    return (before.co2 - after.co2) / 1000, extra


def _main_path(
    plans: Sequence[Plan], indices: list[int], designs: Mapping[int, object]
) -> list[int]:
    """Step to the other design that has the lowest price of a tonne, again and again.

    What new routes alone would save goes with the step. No step passes the best buy.
    """
    least = LEAST_STEP * saving(plans[indices[0]], plans[indices[-1]])[0]
    best_buy, path, ahead = find_best_buy(plans), indices[:1], indices[1:]
    while ahead:
        within = ahead[: ahead.index(best_buy) + 1] if best_buy in ahead else ahead
        offers = {index: saving(plans[path[-1]], plans[index]) for index in within}
        prices = {k: cost / tonnes for k, (tonnes, cost) in offers.items() if tonnes >= least}
        others = {k: price for k, price in prices.items() if designs[k] != designs[path[-1]]}
        prices = others or {k: price for k, price in prices.items() if price}
        path.append(min(reversed(prices), key=prices.__getitem__, default=within[-1]))
        ahead = ahead[ahead.index(path[-1]) + 1 :]
    return path


def first_step_in_words(result: Result, curve: Curve) -> str:
    """Say what the first main step changes, costs and saves. There must be one."""
    step, currency = curve.main_steps[0], result.scenario.currency
    start, cleanest = (result.plans[index] for index in (curve.start, curve.steps[-1].plan_index))
    if start.co2 - cleanest.co2 < LEAST_WORTH * start.co2:
        return (
            "The cheapest plan is nearly the cleanest: no other emits over "
            f"{100 * LEAST_WORTH:g} % less CO2."
        )
    return (
        f"The first step from the cheapest plan is to plan {step.plan_index + 1}: {step.changes}. "
        f"It costs {money(step.extra_cost, currency)} more and saves "
        f"{amount(step.tonnes)} t of CO2, which is {money(step.price, currency)} a tonne."
    )


def abatement_rows(result: Result, curve: Curve) -> Iterator[list[Any]]:
    yield [
        *("plan", "co2", "cost", "time", "tonnes_saved", "extra_cost"),
        *("step_price_per_tonne", "mean_price_per_tonne", "main_step", "changes"),
    ]
    start, main = result.plans[curve.start], {step.plan_index for step in curve.main_steps}
    yield [curve.start + 1, start.co2, start.cost, start.time, 0, 0, *[None] * 4]
    for step in curve.steps:
        plan = result.plans[step.plan_index]
        tonnes, extra = saving(start, plan)
        yield [
            *(step.plan_index + 1, plan.co2, plan.cost, plan.time),
            *(float(f"{value:.7g}") for value in (tonnes, extra, step.price, extra / tonnes)),
            *("yes" if step.plan_index in main else "no", step.changes),
        ]
