"""Columns whose meaning shows only beside another table."""

import re
from collections.abc import Mapping, Sequence

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import as_text, says_yes
from lrp_deap.files.tables.headers import plain_words
from lrp_deap.files.tables.ids import Ids
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.matching import Question
from lrp_deap.files.tables.questions import offer
from lrp_deap.files.tables.samples import Shape
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer, Depot

_DEPOT = re.compile(r"\b(depot|deposito|warehouse|hub|dc|lager|plant)s?\b")
MOST_KINDS = 4  # of sites in one list


def warn_of_home_depots(fleet: Layout, depots: Sequence[Depot]) -> None:
    """Small numbers are ids by chance, so those need a header that speaks of depots."""
    if len(depots) < 2 or fleet.has("depot"):
        return
    ids = Ids(depot.id for depot in depots)
    for position, name in fleet.unused().items():
        sample = fleet.samples[position]
        is_telling = sample.shape is not Shape.NUMBER or _DEPOT.search(plain_words(name))
        if (
            sample.distinct
            and is_telling
            and all(
                ids.find(as_text(own)) for own in sample.distinct if type(own) in (str, int, float)
            )
        ):
            lines = fleet.answers.use("depot", position), fleet.answers.ignore(position)
            warn(
                f"{fleet.grid.name}: the column {shown(fleet.heading.typed[position])} is ignored, "
                f"but holds depots' ids. Each vehicle may now leave from any depot. {offer(lines)}"
            )


def ask_of_one_list(layouts: Mapping[str, Layout]) -> None:
    """Ask if one table gives the depots and the customers, and a column tells them apart."""
    depots, customers = layouts.get("depots"), layouts.get("customers")
    if not (depots and customers) or depots.grid.name != customers.grid.name:
        return
    if any(own.keep or own.drop for own in depots.reading.preparations.values()):
        return
    for position in sorted(depots.unused().keys() & customers.unused().keys()):
        values, header = customers.samples[position].distinct, customers.heading.typed[position]
        marks = [own for own in values if _DEPOT.search(plain_words(str(own)))]
        marks += filter(says_yes, values) if _DEPOT.search(plain_words(header)) else ()
        if marks and 1 < len(values) <= MOST_KINDS:
            mark = as_text(marks[0])
            customers.ask(
                Question(
                    f"each row is both a depot and a customer, but {shown(header)} seems to say "
                    "which. If all are both, ignore that column.",
                    [
                        depots.answers.condition("keep", position, mark),
                        customers.answers.condition("drop", position, mark),
                    ],
                    "For now, all are both.",
                    takes_all=True,
                )
            )


def clash_of_ids(orders: Layout, depots: Sequence[Depot], customers: Sequence[Customer]) -> str:
    """Say what to do about any id that road tables cannot tell apart, or else give ""."""
    names = {depot.id for depot in depots}
    if not (both := next((row for row in customers if row.id in names), None)):
        return ""
    start = f"{shown(both.id)} is both a depot and a customer, and road tables go by id."
    if both.throughput or "id" not in orders.columns:
        return f"{start} Rename one, such as the depots to D1, D2 and so on."
    line = orders.answers.condition("drop", orders.columns["id"].position, both.id)
    return f"{start} It orders nothing, so leave its row out. {offer([line])}"
