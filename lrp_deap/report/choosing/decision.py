"""What a plan asks the firm to do, what that saves against today, and what comes second."""

from typing import NamedTuple

from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.model.limits import exceeds
from lrp_deap.model.outlook import year_of
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.today import in_first_year
from lrp_deap.report.choosing.changes import (
    depot_moves,
    few,
    setup_of,
    setup_today,
    to_buy,
    vehicles_in_words,
)
from lrp_deap.report.choosing.patience import patience_in_words
from lrp_deap.report.choosing.savings import source_in_words
from lrp_deap.report.choosing.scope import in_a_row
from lrp_deap.report.choosing.sureness import runner_up_in_words
from lrp_deap.report.choosing.words import (
    amount,
    co2_amount,
    counted_types,
    money,
    sentence,
    share_of,
)


class Decision(NamedTuple):
    """Each is one or more sentences, or empty if there is nothing to say."""

    depots: str
    vehicles: str
    phases: str
    outcome: str
    source: str
    patience: str
    runner_up: str


def decision_for(result: Result, index: int) -> Decision:
    plan = result.plans[index]
    return Decision(
        _depots(result, plan),
        _vehicles(result, plan),
        phases_in_words(result.scenario, plan),
        _outcome(result, plan),
        source_in_words(result) if index == 0 else "",
        patience_in_words(result) if index == 0 else "",
        runner_up_in_words(result, index),
    )


def decision_lines(result: Result, index: int) -> list[str]:
    """Give the decision as a terminal prints it."""
    depots, vehicles, phases, outcome, source, patience, runner_up = decision_for(result, index)
    lines = [f"What plan {index + 1} does: {depots}", outcome, source, patience]
    lines += [vehicles, phases, runner_up]
    return list(filter(None, lines))


def what_if_in_words(result: Result) -> str:
    """Name the changes that were imposed on the scenario, which are no advice."""
    phrases = []
    for key, value in result.changes.items():
        depot, _, rule = key.removeprefix("depots.").rpartition(".")
        words = {"must_open": "is forced open", "must_close": "is forced to close"}.get(rule)
        words = words if key.startswith("depots.") and depot != "*" else None
        phrases.append(f"{depot} {words}" if words and value == "yes" else f"{key} is {value}")
    return f"This is a what-if, in which {in_a_row(phrases)}." if phrases else ""


def phases_in_words(scenario: Scenario, plan: Plan) -> str:
    """Say what opens and closes in each year, and which vehicles it needs."""
    before, sentences = [depot.id for depot in scenario.depots if depot.open_at_start], []
    for year in scenario.year_spans if scenario.by_year else ():
        labels = scenario.periods[year.start : year.stop]
        setup = setup_of(scenario, Plan([part for part in plan.periods if part.period in labels]))
        moves = {
            "open": [name for name in setup.depots if name not in before],
            "close": [name for name in before if name not in setup.depots],
        }
        phrases = [f"{verb} {few(names)}" for verb, names in moves.items() if names]
        vehicles, before = vehicles_in_words(scenario, setup, "vehicle"), list(setup.depots)
        words = "; ".join([*(phrases or ["keep the depots"]), f"run {vehicles}"])
        sentences.append(f"In {year_of(labels[0])}, {words}.")
    return " ".join(sentences)


def _depots(result: Result, plan: Plan) -> str:
    scenario = result.scenario
    moves = depot_moves(scenario, setup_today(result), setup_of(scenario, plan))
    phrases = [f"{verb} {names}" for verb, names in moves.items() if names]
    if list(filter(moves.get, moves)) == ["keep"]:
        return f"{sentence(phrases[0])[:-1]}, as today."
    return " ".join(map(sentence, phrases)) or "Open no depot."


def _vehicles(result: Result, plan: Plan) -> str:
    scenario, setups = result.scenario, (setup_of(result.scenario, plan), setup_today(result))
    needs, today = (vehicles_in_words(scenario, own, "vehicle") for own in setups)
    buys, paid = (counted_types(to_buy(scenario, own), "vehicle") for own in setups)
    words = f"It needs {needs}"
    if result.baseline:
        words += ", as today does" if needs == today else f", where today needs {today}"
    if scenario.by_year:
        return f"Today needs {today}." if result.baseline else ""
    if not to_buy(scenario, setups[0]):
        return f"{words}."
    counted = f". Today's cost includes that of {'its own' if paid == today else paid}" * bool(paid)
    if not buys:
        return f"{words}. None has to be bought{counted}."
    return f"{words}. {'All' if buys == needs else buys} must be bought or leased{counted}."


def _outcome(result: Result, plan: Plan) -> str:
    currency = result.scenario.currency
    if (today := result.baseline) is None:
        return f"That costs {money(plan.cost, currency)}, and emits {co2_amount(plan.co2)} of CO2."
    plan = in_first_year(checker_of(result), plan)[1]
    subject = "its first year" if result.scenario.by_year else "that"
    extra, kg, hours = plan.cost - today.cost, plan.co2 - today.co2, plan.time - today.time
    if plan.objectives == today.objectives:
        return "No cheaper plan than today's was found."
    cost = money(abs(extra), currency) + share_of(extra, today.cost)
    cost = f"costs {cost} more" if exceeds(plan.cost, today.cost) else f"saves {cost}"
    co2 = (
        f"{co2_amount(abs(kg), today.co2)}{share_of(kg, today.co2)} {'more' if kg > 0 else 'less'}"
    )
    co2 = co2 if abs(kg) > 1e-9 else "as much"
    waiting = share_of(hours, today.time).strip(" ()") or f"{amount(abs(hours))} h"
    waiting = f"{waiting} {'longer' if hours > 0 else 'less'}" if abs(hours) > 1e-9 else "as long"
    return f"Against today {subject} {cost}, and emits {co2} CO2. Customers wait {waiting}."
