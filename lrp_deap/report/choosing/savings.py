"""Where the saving against today comes from, and how far the model's today can be trusted."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from lrp_deap.files.results.result import Result, baseline_checker, checker_of
from lrp_deap.model.comparisons import BETTER_DEPOTS, Saving
from lrp_deap.model.limits import exceeds
from lrp_deap.model.today import in_first_year
from lrp_deap.report.choosing.scope import COST_KINDS, in_a_row
from lrp_deap.report.choosing.words import amount, money, percent_change


class Bar(NamedTuple):
    """A part of the saving in money. Its ends are shares of the chart's width."""

    label: str
    saved: float
    left: float
    width: float


def saving_bars(result: Result) -> list[Bar]:
    """Give a waterfall by the steps from today or, if there is only one, by the kinds of cost."""
    assert result.baseline
    parts = {b.step.capitalize(): a.cost - b.cost for a, b in pairwise(result.savings)}
    if len(parts) < 2:
        today = baseline_checker(result).check(result.baseline).cost_by_kind
        checker, plan = in_first_year(checker_of(result), result.plans[0])
        kinds = checker.check(plan).cost_by_kind
        by_kind = {COST_KINDS[kind]: today[kind] - kinds[kind] for kind in kinds}
        parts = {kind: saved for kind, saved in by_kind.items() if abs(saved) > 1e-9}
        parts = dict(sorted(parts.items(), key=lambda part: -part[1]))
    ends = [math.fsum([*parts.values()][:count]) for count in range(len(parts) + 1)]
    least, span = min(ends), (max(ends) - min(ends)) or 1.0
    spans = [*zip(parts, pairwise(ends), strict=True), ("In all", (0.0, ends[-1]))]
    return [
        Bar(label, end - start, (min(start, end) - least) / span, abs(end - start) / span)
        for label, (start, end) in spans
    ]


def source_in_words(result: Result) -> str:
    """Say how much of the cheapest plan's saving today's depots would give too."""
    if not result.savings or not exceeds(result.savings[0].cost, result.savings[-1].cost):
        return ""
    today, *between, last = result.savings
    understated = "" if gives_routes(result) else (
        "Today's routes are not given, so today gets the cheapest that we found, and the saving is "
        "understated."
    )  # fmt: skip
    if not between:
        return understated
    share = min(1.0, max(0.0, (today.cost - between[-1].cost) / (today.cost - last.cost)))
    steps = in_a_row([row.step.removeprefix("better ") for row in between])
    if share < 0.005:
        return f"All of the saving comes from the change of depots. {understated}".strip()
    part = "All" if share == 1 else f"{min(99, round(100 * share))} %"
    words = f"{part} of the saving needs no change of depots, only better {steps}."
    return f"{words} {understated}".strip()


def gives_routes(result: Result) -> bool:
    rows = result.scenario.stated.customers
    return not result.baseline_is_made or any(row.today_route for row in rows)


def dearer_in_words(result: Result) -> Iterator[str]:
    """Say why a step costs more than the one before, although it has more freedom."""
    for before, row in pairwise(result.savings):
        if exceeds(row.cost, before.cost):
            cause = _why(result, before, row)
            yield f'The step "{row.step}" is dearer than "{before.step}". {cause}'


def _why(result: Result, before: Saving, row: Saving) -> str:
    settings, scenario = result.settings, result.scenario
    is_priced = settings.get("carbon_price") or settings.get("hour_price")
    if before.note:
        return f"That one breaks limits which this one keeps. {before.note}"
    if row.step == BETTER_DEPOTS and scenario.by_year:
        return "It has the first year's orders, and pays for depots that may serve later years."
    if row.step == BETTER_DEPOTS and (is_priced or settings.get("objective") in ("time", "co2")):
        return "Its plan is the best for your goal, which is not cost alone."
    if row.step == BETTER_DEPOTS and any(d.must_open or d.must_close for d in scenario.depots):
        return "It must open or close certain depots, which today need not."
    if len(result.savings) > 2 and (scenario.combine_orders or scenario.split_orders):
        return (
            "It combines or splits the orders in another way, or its search found nothing better."
        )
    return "Its search found nothing better."


def todays_km(result: Result) -> float:
    assert result.baseline
    checker = baseline_checker(result)
    return math.fsum(
        checker.scenario.repeats_of(part.period) * checker.driven(part.period, route).km
        for part in result.baseline.periods
        for route in part.routes
    )


def actuals_in_words(result: Result) -> Iterator[str]:
    """Set the model's totals for today beside the firm's true ones."""
    scenario, today = result.scenario, result.baseline
    if today and scenario.actual_cost:
        yield (
            f"Today costs {money(today.cost, scenario.currency)} in the model, and "
            f"{money(scenario.actual_cost, scenario.currency)} in truth "
            f"({percent_change(today.cost, scenario.actual_cost)}). "
            "All savings compare the model with itself."
        )
    if today and scenario.actual_km and (km := todays_km(result)):
        words = (
            f"Today drives {amount(km)} km in the model, and {amount(scenario.actual_km)} km in "
            f"truth ({percent_change(km, scenario.actual_km)})."
        )
        detour = round(scenario.detour * scenario.actual_km / km, 2)
        if scenario.distances:
            words += " The model's km come from the table of roads, which no detour changes."
        elif detour != round(scenario.detour, 2):
            words += f" A detour of {detour:g} in place of {scenario.detour:g} would match them."
        if not gives_routes(result) and scenario.actual_km > km:
            words += " Part of the difference may be that today's routes are longer than ours."
        yield words
