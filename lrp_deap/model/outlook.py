"""Years, growth and typical periods: from the orders as stated to those that are planned for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import chain
from typing import NamedTuple

from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.growth import grown
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_PERIODS
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.patterns import is_unplaced, placed, unplaced
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.stages import stage_spans
from lrp_deap.model.typical import typical


@dataclass(frozen=True)
class Year:
    """A copy of a scenario's periods and stages, with more or heavier orders.

    Parameters
    ----------
    id
        Its name, without a slash. Its periods are labelled as in "2028/Spring".
    demand
        A factor on each order's demand, volume and pickup. The default is 1.
    order_growth
        A factor on the number of orders, on top of the scenario's own. The default is 1. Both
        factors are against the stated orders, and not against the year before.

    Examples
    --------
    >>> years = [Year("2027"), Year("2028", order_growth=1.2)]
    """

    id: str
    _: KW_ONLY
    demand: float = 1.0
    order_growth: float = 1.0

    def __post_init__(self) -> None:
        fields = FieldChecker(self, f'year "{self.id}", ')
        fields.text("id")
        if "/" in str(self.id):
            fields.complain("id", 'has a "/", which parts it from a period. Write "-" instead.')
        fields.number("demand", positive=True)
        fields.number("order_growth", positive=True)
        fields.finish()


class Rows(NamedTuple):
    """Those of a scenario's arguments whose attributes may hold something derived from them."""

    depots: Sequence[Depot]
    customers: Sequence[Customer]
    periods: Sequence[str]
    repeats: Mapping[str, float]
    stages: Mapping[str, str]
    demand_cv: Mapping[str, float]
    by_year: bool = False


class Outlook(NamedTuple):
    """The settings that decide the periods and their orders."""

    order_growth: float
    typical_periods: int | None
    years: Sequence[Year]
    keep_depots: bool
    sample_seed: int
    roads: RoadMatrix | None  # only if they must stand in for positions


def year_of(label: str) -> str:
    return label.partition("/")[0]


def year_spans(periods: Sequence[str]) -> list[range]:
    """Give the indices of each year's periods, which are labelled by year."""
    return stage_spans(periods, {label: year_of(label) for label in periods})


def in_year(rows: Rows, year: Year) -> Rows:
    """Label the periods and the stages as those of this year, and apply its factor on demand."""

    def moved(row: Customer) -> Customer:
        names = ("demand", "volume", "pickup", "demand_sd") * (year.demand != 1)
        sizes = {name: float(f"{year.demand * getattr(row, name):.13g}") for name in names}
        period = row.period if is_unplaced(row) else f"{year.id}/{row.period}"
        patterns = tuple(tuple(f"{year.id}/{label}" for label in own) for own in row.patterns)
        return replace(row, period=period, patterns=patterns, **sizes)  # type: ignore[arg-type]

    return Rows(
        rows.depots,
        tuple(map(moved, rows.customers)),
        tuple(f"{year.id}/{label}" for label in rows.periods),
        {f"{year.id}/{label}": times for label, times in rows.repeats.items()},
        {f"{year.id}/{label}": f"{year.id}/{name}" for label, name in rows.stages.items()},
        {f"{year.id}/{label}": spread for label, spread in rows.demand_cv.items()},
        by_year=True,
    )


def only(rows: Rows, repeats: Mapping[str, float]) -> Rows:
    """Keep the periods that have these repeats."""
    return rows._replace(
        customers=tuple(row for row in rows.customers if row.period in repeats or is_unplaced(row)),
        periods=tuple(label for label in rows.periods if label in repeats),
        repeats={label: times for label, times in repeats.items() if times != 1},
        stages={label: name for label, name in rows.stages.items() if label in repeats},
        demand_cv={label: own for label, own in rows.demand_cv.items() if label in repeats},
    )


def planned_for(stated: Rows, outlook: Outlook) -> Rows:
    """Grow the orders, choose the typical periods, and do that for each year."""
    if not outlook.years:
        return _one_year(stated, outlook, outlook.order_growth)
    if len(outlook.years) > MAX_PERIODS:
        raise InputError(f"years: there are more than the limit of {MAX_PERIODS} periods.")
    factors = dict.fromkeys(year.order_growth for year in outlook.years)
    made = {own: _one_year(stated, outlook, own * outlook.order_growth) for own in factors}
    if (count := sum(len(made[year.order_growth].periods) for year in outlook.years)) > MAX_PERIODS:
        raise InputError(too_many_periods(count))
    years = [in_year(made[year.order_growth], year) for year in outlook.years]
    return Rows(
        stated.depots,
        tuple(chain.from_iterable(year.customers for year in years)),
        tuple(chain.from_iterable(year.periods for year in years)),
        dict(chain.from_iterable(year.repeats.items() for year in years)),
        dict(chain.from_iterable(year.stages.items() for year in years)),
        dict(chain.from_iterable(year.demand_cv.items() for year in years)),
        by_year=True,
    )


def too_many_periods(count: int) -> str:
    return (
        f"{count:,} periods are more than the limit of {MAX_PERIODS}. With keep_depots or stages, "
        "the setting typical_periods lets a few stand for the others."
    )


def _one_year(stated: Rows, outlook: Outlook, growth: float) -> Rows:
    customers, repeats = list[Customer](), dict[str, float]()
    ids = {site.id for site in (*stated.depots, *stated.customers)}
    recurring: Sequence[Customer] = [row for row in stated.customers if row.patterns]
    dated = stated._replace(customers=[row for row in stated.customers if not row.patterns])
    for orders in _stages(dated, outlook.keep_depots):
        if growth != 1:
            rows = _grown(orders, growth, outlook.sample_seed, ids)
            orders = by_period(rows, [*orders])
        own = {label: stated.repeats.get(label, 1.0) for label in orders}
        if outlook.typical_periods and len(orders) > outlook.typical_periods:
            own = typical(orders, own, outlook.typical_periods, outlook.roads)
        customers += chain.from_iterable(map(orders.__getitem__, own))
        repeats |= own
    if recurring and growth != 1:  # they grow in number, and keep their patterns
        rows = _grown({Customer.period: unplaced(recurring)}, growth, outlook.sample_seed, ids)
        recurring = placed(rows, stated.periods)
    if not (customers := [*customers, *recurring]):
        raise InputError(f"order_growth: at {growth:g} no order is left.")
    return only(stated._replace(customers=customers), repeats)


def _grown(
    orders: Mapping[str, list[Customer]], growth: float, seed: int, ids: set[str]
) -> list[Customer]:
    if growth * max(map(len, orders.values())) > 2 * MAX_CUSTOMERS_PER_PERIOD:
        raise InputError(
            f"order_growth: {growth:g} times the orders are more than the limit of "
            f"{MAX_CUSTOMERS_PER_PERIOD:,} a period. Write 20 % more as 1.2."
        )
    return grown([*chain(*orders.values())], [*orders], growth, seed, ids)


def _stages(rows: Rows, is_one: bool) -> Iterator[dict[str, list[Customer]]]:
    orders = by_period(rows.customers, rows.periods)
    for span in [range(len(rows.periods))] if is_one else stage_spans(rows.periods, rows.stages):
        yield {label: orders[label] for label in rows.periods[span.start : span.stop]}


def by_period(rows: Sequence[Customer], labels: Sequence[str]) -> dict[str, list[Customer]]:
    orders: dict[str, list[Customer]] = {label: [] for label in labels}
    for row in rows:
        if row.period not in orders:
            raise InputError(f'{row.place}, period: "{row.period}" is not listed in periods.')
        orders[row.period].append(row)
    return orders
