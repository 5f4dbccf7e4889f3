"""What a result's figures stand for: their span, their currency, and what the CO2 leaves out."""

from collections.abc import Sequence

from lrp_deap.files.results.result import Result
from lrp_deap.model.objectives import bill_kinds
from lrp_deap.model.outlook import year_of
from lrp_deap.model.periods import order_periods
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

MOST_NAMED_PERIODS = 6
COST_KINDS = {
    "depots": "Running depots",
    "opening": "Opening depots",
    "closing": "Closing depots",
    "handling": "Handling at depots",
    "supply": "Supplying depots",
    "ownership": "Owning vehicles",
    "vehicles": "Sending vehicles out",
    "distance": "Distance",
    "energy": "Fuel and electricity",
    "hours": "Hours on the road",
    "stops": "Stops",
    "carrier": "The carrier",
}
CO2_KINDS = {"routes": "Delivery routes"} | {
    kind: COST_KINDS[kind] for kind in ("depots", "handling", "supply", "carrier")
}
_SOURCES_OF_CO2 = {
    "routes": "the delivery routes",
    "depots": "the depots' own energy",
    "handling": "handling",
    "supply": "the supply of the depots",
    "carrier": "the carrier",
}


def span_in_words(scenario: Scenario) -> str:
    """Say what a total covers, as in "the 299 periods from 2021-01-04 to 2021-12-31"."""
    span = _outlook_span(scenario) or _stated_span(scenario)
    return (
        f"{span}, as the mean of {scenario.samples} samples of demand"
        if scenario.forecast
        else span
    )


def _outlook_span(scenario: Scenario) -> str:
    """Give "" unless there are years, or typical periods that stand for others."""
    if not (scenario.by_year or scenario.typical_periods):
        return ""
    stated = scenario.stated.periods or order_periods(c.period for c in scenario.stated.customers)
    count = len(scenario.stated_periods) // len(scenario.year_spans)
    typical = f", as {count} typical ones stand for them" * (count < len(stated))
    if not scenario.by_year:
        return typical and f"the {len(stated)} periods from {stated[0]} to {stated[-1]}{typical}"
    years = [year_of(scenario.periods[own.start]) for own in scenario.year_spans]
    span = f"the {len(years)} years from {years[0]} to {years[-1]}" if years[1:] else years[0]
    times = sum(map(scenario.repeats_of, scenario.periods)) / len(years)
    return f"{span}, each of {times:,.6g} periods{typical}"


def _stated_span(scenario: Scenario) -> str:
    labels = list(scenario.stated_periods)
    times = [
        round(sum(map(scenario.repeats_of, own)), 9) for own in scenario.stated_periods.values()
    ]
    names = [f"period {label}" if label.isdigit() else label for label in labels]
    if set(times) != {1} and len(labels) <= MOST_NAMED_PERIODS:
        return in_a_row([f"{n:,.4g} × {name}" for n, name in zip(times, names, strict=True)])
    if len(labels) == 1:
        return "one round of deliveries" + f" ({labels[0]})" * (labels[0] != "1")
    span = f"the {len(labels)} periods from {labels[0]} to {labels[-1]}"
    return span if set(times) == {1} else f"{span}, which happen {sum(times):,.6g} times in all"


def left_out_in_words(scenario: Scenario) -> str:
    """Say which rows of its tables the totals do not cover, or give "" if they cover all."""
    tables = scenario.inspection.tables if scenario.inspection else ()
    return " ".join(table.left_out_in_words() for table in tables if table.left_out)


def scope_in_words(scenario: Scenario) -> str:
    span = f"The totals are for {span_in_words(scenario)}."
    return " ".join(filter(None, [span, left_out_in_words(scenario), co2_in_words(scenario)]))


def co2_in_words(scenario: Scenario) -> str:
    """Say what the CO2 figure counts, and what it leaves out."""
    counted = bill_kinds(scenario)[1]
    left_out = [
        words for kind, words in _SOURCES_OF_CO2.items() if kind not in (*counted, "carrier")
    ]
    sentences = [
        f"The CO2 figure counts {in_a_row([_SOURCES_OF_CO2[kind] for kind in counted])}.",
        f"It leaves out {in_a_row([*left_out, 'the making of vehicles and buildings'])}.",
    ]
    chooses = sum(not depot.must_open for depot in scenario.usable_depots) > 0
    if chooses and len(scenario.depots) > 1 and not {"depots", "supply"} <= set(counted):
        sentences.append("So plans with more depots may look cleaner than they are.")
    burning = [k for k in scenario.running_fleet if not (k.electric or k.has_flat_co2)]
    factors = [vehicle.co2_per_litre for vehicle in burning]
    factors += [scenario.supply.co2_per_litre] if scenario.supply else []
    if Vehicle.co2_per_litre in factors:
        sentences.append(
            f"At {Vehicle.co2_per_litre} kg a litre, fuel counts only at the tailpipe, without "
            "its production."
        )
    return " ".join(sentences)


def in_a_row(items: Sequence[str]) -> str:
    """Join words as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def proof_in_words(result: Result) -> str:
    """Say what `exact` has proved of its result."""
    settings = result.settings
    if any(settings.get(key) is not None for key in ("objective", "carbon_price", "hour_price")):
        return "This plan is proven to be the best for its goal."
    if len(result.plans) == settings.get("plans"):
        return (
            "These plans are proven to lie on the Pareto front. With --plans 0 you get all of it."
        )
    return "This is proven to be the whole Pareto front."
