"""The cards of a result's page, each with a plan that answers one question."""

from typing import NamedTuple

from lrp_deap.algorithms.highlights import find_best_buy, highlights
from lrp_deap.files.results.result import Result, baseline_of_horizon, checker_of
from lrp_deap.model.plan import Plan
from lrp_deap.report.choosing.abatement import saving
from lrp_deap.report.choosing.changes import (
    against_today_in_words,
    depots_in_words,
    purchases_in_words,
    setup_of,
    setup_today,
    vehicles_in_words,
)
from lrp_deap.report.choosing.choices import find_better_than
from lrp_deap.report.choosing.resilience import ranges
from lrp_deap.report.choosing.words import amount, co2_amount, money, percent_change

_GOALS = {"cost": "cost", "time": "waiting time", "co2": "CO2"}


class Card(NamedTuple):
    """`figures` are a label, a value and its change. `flags` make `pick` take this plan."""

    key: str
    title: str
    remark: str
    plan_index: int | None = None
    figures: tuple[tuple[str, str, str], ...] = ()
    depots: str = ""
    moves: str = ""
    vehicles: str = ""
    purchases: str = ""
    flags: str = ""
    spread: str = ""


def answer_cards(result: Result) -> list[Card]:
    plans, today = result.plans, baseline_of_horizon(result)
    first = highlights(plans)["cheapest"]
    if len(plans) == 1:
        return [_card(result, Card("only", _only_title(result), ""), 0, today)]
    cards = [_card(result, Card("cheapest", "Cheapest", ""), first, today)]
    best_buy = Card("best-buy", "Best buy in CO2", "The cheapest plan is also the cleanest.")
    if (index := find_best_buy(plans)) != first:
        tonnes, extra = saving(plans[first], plans[index])
        price = money(extra / tonnes, result.scenario.currency)
        remark = f"Emits {amount(tonnes)} t less than the cheapest, at {price} a tonne."
        best_buy = _card(result, best_buy._replace(remark=remark), index, today or plans[first])
    cards.append(best_buy._replace(flags="--best-buy"))
    if today:
        remark = "The cheapest plan that matches today on all three counts."
        card = Card("beat-baseline", "No worse than today", remark, flags="--beat-baseline")
        if (better := find_better_than(plans, today)) is None:
            cards.append(
                card._replace(remark="No plan matches today's routes on all three counts.")
            )
        else:
            cards.append(_card(result, card, better, today))
    return cards


def _only_title(result: Result) -> str:
    settings = result.settings
    prices = [
        " ".join(filter(None, [f"{price:,g}", result.scenario.currency, unit]))
        for key, unit in (("carbon_price", "a tonne of CO2"), ("hour_price", "an hour of waiting"))
        if isinstance(price := settings.get(key), int | float)
    ]
    if prices:
        return f"Best at {' and '.join(prices)}"
    goal = _GOALS.get(str(settings.get("objective")))
    return f"Least {goal}" if goal else "The only plan"


def _card(result: Result, card: Card, index: int, other: Plan | None) -> Card:
    plan, scenario = result.plans[index], result.scenario
    figures = [
        (label, words, percent_change(getattr(plan, name), getattr(other, name, 0)))
        for label, name, words in (
            ("Cost", "cost", money(plan.cost, scenario.currency)),
            ("CO2", "co2", co2_amount(plan.co2)),
            ("Waiting", "time", f"{amount(plan.time)} h"),
        )
    ]
    setup = setup_of(scenario, plan)
    depots = (
        depots_in_words(scenario, setup),
        against_today_in_words(scenario, setup_today(result), setup),
    )
    return card._replace(
        plan_index=index,
        figures=tuple(figures),
        depots=depots[0],
        moves=depots[1],
        vehicles=vehicles_in_words(scenario, setup),
        spread=_spread_in_words(result, plan) if scenario.forecast else "",
        purchases=purchases_in_words(scenario, setup),
    )


def _spread_in_words(result: Result, plan: Plan) -> str:
    (cheapest, dearest), (cleanest, dirtiest) = ranges(checker_of(result), plan)
    cost = f"{amount(cheapest)} to {money(dearest, result.scenario.currency)}"
    return f"{cost}, and {co2_amount(cleanest)} to {co2_amount(dirtiest)} of CO2"
