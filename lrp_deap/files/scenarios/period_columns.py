"""Demand given as a column for each period, and how that differs from several kinds of demand."""

import re
from collections.abc import Collection, Mapping

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed, shown, suggestion
from lrp_deap.files.scenarios.columns import CUSTOMER_WORDS, DASHES, DEMAND
from lrp_deap.files.tables.headers import Field, split_brackets, words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.loads import measure_of
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.units import is_unit
from lrp_deap.model.calendar import MONTHS, SEASONS, month_number, weekday_numbers
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

Labelled = dict[int, tuple[str, str]]  # by a column's position: its label and its unit

_DEMAND_WORD = re.compile(r"^(demand|quantity|qty)[\s_:.-]*|[\s_:.-]+(demand|quantity|qty)$", re.I)
_OTHER_WORDS = {
    key: re.compile(rf"^{key}[\s_:.-]*|[\s_:.-]+{key}$", re.I) for key in ("volume", "pickup")
}
_NUMBERED = re.compile(r"(period|month|week|quarter|day|year|[pqwt])?[\d q w]*\d")
_COUNTED = re.compile(r"(wk|kw|cw|fy|[dhmsy]|season|shift|stage) \d+|weekdays?|weekends?")
_DESCRIBED = re.compile(r".+ (day|week|month|quarter|year|season|period|shift)")  # "Peak day"
# Words that say what a column measures, and so never name a period.
_MEASURES = set(
    f"{CUSTOMER_WORDS} sum rate weight mass volume vol cube size count value price cost unit type "
    "class id mean avg average median std sd stdev dev var variance min max share pct percent "
    "per of uom linehaul daily weekly monthly yearly annual".split()
)


def period_out_of_brackets(header: str) -> str:
    """In "Demand (Jan)" the brackets hold a period, not a unit."""
    name, inside = split_brackets(header)
    is_period = _looks_like_period(inside) and not is_unit("load", " ".join(words(inside)))
    return f"{name} {inside}" if is_period and not _DEMAND_WORD.sub("", name) else header


def add_period_columns(layout: Layout, given: Collection[str]) -> dict[str, str]:
    """Take up such columns, and return their keys and labels. `given` is the setting periods."""
    plain = {claim.key: claim for claim in reversed(layout.plain_claims)}
    if "period" in plain:
        return {}
    named, bare = _named(layout), _bare(layout, given)
    periods = _periods_among(named, given) if named else bare
    if "demand" in plain:
        sure = [label for label, _ in named.values() if _is_period(label, given)]
        if len(sure) > 1:
            raise InputError(
                f"{layout.grid.name}: has a column {shown(plain['demand'].header)} and "
                "columns of demand for each period. Keep one or the other."
            )
        return {}
    unsure = [k for k, (label, _) in periods.items() if not _is_period(label, given)]
    unsure = [position for position in unsure if position not in layout.heading.chosen]
    if (
        named
        and (len(periods) == 1 or len(unsure) == len(periods))
        and _is_no_label(layout, periods, unsure)
    ):
        return {}
    if len(periods) > 1 and unsure:
        headers = listed([layout.heading.typed[position] for position in periods], 6)
        warn(
            f"{layout.grid.name}: each of the columns {headers} was read as a period. If that is "
            "right, list their labels in the setting periods. If one alone is the demand, name it "
            "in the setting columns.customers.demand."
        )
    keys = {}
    for position, (label, unit) in periods.items():
        if (key := f"demand in {label}") in keys:
            raise InputError(f"{layout.grid.name}: period {shown(label)} has two columns.")
        layout.add_column(position, Field(key, "load", blanks=DASHES), unit)
        keys[key] = label
    return keys


def _is_no_label(layout: Layout, periods: Labelled, unsure: list[int]) -> bool:
    """Say whether the word beside "demand" merely describes it, as in requested_quantity.

    It does if other columns give the days or the demand, or if it is an ending, as in demanda.
    """
    if not layout.heading.chosen.isdisjoint(periods):
        return False
    rivals = [c for c in layout.claims if c.position not in periods and not c.strange_words]
    if any(c.key == "period" or (unsure and c.key == "demand" and c.is_named) for c in rivals):
        return True
    return any(len(words(layout.heading.names[position])) == 1 for position in unsure)


def ask_of_other_measures(layout: Layout, loads: Mapping[str, str]) -> None:
    """Beside monday, monday_cbm may be the load. It likely is if the capacity has that measure."""
    others = {}
    for key, label in loads.items():
        own, start = layout.columns[key], len(words(label))
        for position, name in layout.unused().items():
            unit = " ".join(words(name)[start:])
            is_open = not own.unit and own.position not in layout.heading.chosen
            if is_open and words(name)[:start] == words(label) and measure_of(unit, unit):
                others[key] = position, measure_of(unit, unit)
    if not others or len(others) < len(loads):
        return
    first, (position, measure) = next(iter(others.items()))
    headers = shown(layout.columns[first].header), shown(layout.heading.typed[position])
    lines = [layout.answers.use(f"demand {loads[key]}", own) for key, (own, _) in others.items()]
    doubt = (
        "each period has two columns, such as {} and {}. If the first are the demand, ignore the "
        "others.".format(*headers)
    )
    layout.discussed.update(position for position, _ in others.values())
    if measure in layout.reading.loads:
        layout.ask(Question(doubt, lines, "For now, the first are used.", takes_all=True))
    else:
        warn(f"{layout.place}: {doubt} If not: {layout.answers.offer(lines, every=True)}")


def speaks_of_demand(layout: Layout) -> bool:
    return bool(_named(layout))


def add_only_demand(layout: Layout) -> None:
    """Take the one column left that speaks of demand, such as avg_demand. Of several, ask."""
    named = _named(layout)
    headers = [layout.heading.typed[position] for position in named]
    if len(named) > 1:
        lines = [layout.answers.use("demand", position) for position in named]
        raise InputError(
            f"{layout.place}: which of the columns {listed(headers)} is the demand? "
            f'Name it "demand"{layout.or_choose("demand")}. {layout.answers.offer(lines)}'
        )
    for position, (label, unit) in named.items():
        layout.add_column(position, DEMAND, unit)
        if need := named_need(label):
            warn(f"{layout.grid.name}: {shown(headers[0])} was read as what is delivered.{need}")


def add_beside_periods(layout: Layout, kind: str, labels: Collection[str]) -> dict[str, str]:
    """Take up a column of volume or of pickup for each period. Returns their keys and labels."""
    keys = {}
    for position, (label, unit) in _labelled(layout, _OTHER_WORDS[kind]).items():
        if label in labels:
            keys[key := f"{kind} in {label}"] = label
            own = Field(key, "load" if kind == "pickup" else kind, blanks=DASHES)
            layout.add_column(position, own, unit)
    return keys


def periods_of_pickups(layout: Layout, given: Collection[str]) -> list[str]:
    """List the periods that have a column of pickups, in a table with no other loads."""
    if {claim.key for claim in layout.plain_claims} & {"period", "demand", "pickup"}:
        return []
    labelled = _labelled(layout, _OTHER_WORDS["pickup"]).values()
    return [label for label, _ in labelled if _is_period(label, given)]


def _named(layout: Layout) -> Labelled:
    """The unused columns that have a word for demand and a label."""
    return _labelled(layout, _DEMAND_WORD)


def _labelled(layout: Layout, word: re.Pattern[str]) -> Labelled:
    found = {}
    for position, header in layout.unclaimed().items():
        name, unit = split_brackets(header)
        if (label := word.sub("", name)) != name and label:
            found[position] = (label, " ".join(words(unit)))
    return found


def _bare(layout: Layout, given: Collection[str]) -> Labelled:
    """The unused columns whose whole header is a period."""
    found = {}
    for position, header in layout.unclaimed().items():
        name, unit = split_brackets(header)
        if layout.reading.format > 2 and _OTHER_WORDS["pickup"].search(name):
            continue
        if name in given or _looks_like_period(name):
            found[position] = (name, " ".join(words(unit)))
        elif hint := suggestion(name, MONTHS, 0.85):
            raise InputError(
                f"{layout.grid.name}: the column {shown(header)} is nearly a month.{hint}"
            )
    # One weekday alone may be anything, and a header of two letters more so.
    days = {k: name for k, name in layout.unclaimed().items() if weekday_numbers([name])}
    if len(days) > 1 and weekday_numbers(list(days.values())) and not found:
        return {position: (name, "") for position, name in days.items()}
    return found


def _periods_among(named: Labelled, given: Collection[str]) -> Labelled:
    """Labels of unknown meaning may be periods, unless all others say what they measure."""
    sure = {k for k, (label, _) in named.items() if _is_period(label, given)}
    measures = {k for k, (label, _) in named.items() if k not in sure and _is_measure(label)}
    others = named.keys() - sure - measures
    if not sure and measures and len(others) < 2:
        return {}
    return {position: own for position, own in named.items() if position not in measures}


def _is_measure(label: str) -> bool:
    parts = words(label)
    return (
        "per" in parts
        or bool(named_need(label))
        or all(w in _MEASURES or is_unit("volume", w) for w in parts)
    )


def _is_period(label: str, given: Collection[str]) -> bool:
    counted = _COUNTED.fullmatch(text := " ".join(words(label))) and not is_unit("volume", text)
    described = _DESCRIBED.fullmatch(text) and not _MEASURES & set(text.split())
    worded = counted or described or weekday_numbers([label])
    return label in given or _looks_like_period(label) or bool(worded)


def _looks_like_period(header: str) -> bool:
    parts = words(header)
    named = any(month_number(word) or word in SEASONS for word in parts)
    return (named and len(parts) <= 3) or bool(_NUMBERED.fullmatch(" ".join(parts)))
