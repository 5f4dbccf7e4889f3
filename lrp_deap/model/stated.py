"""What a scenario stated, and the step that derives its samples and visits from that."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.forecast import Forecast
from lrp_deap.model.growth import original_of
from lrp_deap.model.orders import by_order, combine_orders, split_orders, whole_orders
from lrp_deap.model.outlook import Outlook, Rows, planned_for
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.patterns import placed
from lrp_deap.model.periods import order_periods
from lrp_deap.model.stages import period_problems
from lrp_deap.model.vehicle import Vehicle


class OrderRules(NamedTuple):
    """All else that decides which visits the orders become."""

    fleet: tuple[Vehicle, ...]
    carrier: Carrier | None
    combine_orders: bool
    split_orders: bool
    samples: int
    sample_seed: int
    may_wait: int
    outlook: Outlook | None


class Derivation(NamedTuple):
    """How a scenario came about. `dataclasses.replace` hands it on to the changed copy.

    `orders` are the rows after years, growth and typical periods, and before all else.
    """

    stated: Rows
    orders: Rows
    rules: OrderRules
    derived: Rows
    forecast: Forecast | None

    def restated(self, given: Rows) -> Rows:
        """Give the inputs of a copy: its edited rows as given, and the others as first stated.

        An edit of drawn samples cannot be traced back to their forecast, so it keeps the samples.
        """
        edits: dict[str, Any] = {
            name: value
            for name, value, derived in zip(Rows._fields, given, self.derived, strict=True)
            if value is not derived
        }
        if self.forecast and self._names_samples(edits) and not self.rules.outlook:
            return given._replace(depots=edits.get("depots", self.stated.depots))
        return self.stated._replace(**edits)

    def _names_samples(self, edits: Mapping[str, object]) -> bool:
        drawn = set(self.derived.periods) - set(self.forecast.periods if self.forecast else ())
        named = (
            getattr(item, "period", item) if name == "customers" else str(item)
            for name, value in edits.items()
            if name != "depots" and isinstance(value, Sequence | Mapping)
            for item in value
        )
        return any(isinstance(label, str) and label in drawn for label in named)

    def holds_for(self, stated: Rows, rules: OrderRules) -> bool:
        """Say whether the visits can be kept, as nothing that they follow from has changed.

        Where sites are proposed they cannot, since a visit may name those that serve it.
        """
        proposes = any(depot.candidates for depot in (*stated.depots, *self.stated.depots))
        return not proposes and rules == self.rules and stated[1:] == self.stated[1:]

    def with_depots(self, depots: Sequence[Depot]) -> "Derivation":
        rows = self.stated, self.orders, self.derived
        stated, orders, derived = (own._replace(depots=depots) for own in rows)
        return self._replace(stated=stated, orders=orders, derived=derived)

    def copies(self) -> dict[str, str]:
        """Give the customers that growth has added, with those whose place they have."""
        if self.rules.outlook is None:
            return {}
        known = {row.road_id for row in self.stated.customers}
        names = (row.road_id for row in self.orders.customers)
        return {name: original_of(name) for name in names if name not in known}

    @classmethod
    def assumed(
        cls,
        derived: Rows,
        rules: OrderRules,
        forecast: Forecast | None,
        regrouped: Sequence[Customer],
    ) -> "Derivation":
        """Undo drawing and splitting. Proposed sites count as stated.

        So do combined orders, unless their rows are among the `regrouped`.
        """
        stated = _before_drawing(derived, forecast) if forecast else derived
        if regrouped:
            orders = by_order(stated.customers) | by_order(regrouped)
            stated = stated._replace(customers=tuple(chain.from_iterable(orders.values())))
        elif rules.split_orders and any(order.part_of for order in stated.customers):
            with suppress(InputError):
                stated = stated._replace(customers=whole_orders(stated.customers))
        return cls(stated, stated, rules, derived, forecast)


def _before_drawing(rows: Rows, forecast: Forecast) -> Rows:
    return rows._replace(**{name: getattr(forecast, name) for name in Rows._fields[1:-1]})


def _refuse_days_beside(given: Rows, rules: OrderRules) -> None:
    """Drawn or typical periods do not follow each other, so no order can move among them."""
    row = next((row for row in given.customers if row.may_wait or row.patterns or row.visits), None)
    if not (row or rules.may_wait):
        return
    key = next(k for k in ("may_wait", "patterns", "visits") if not row or getattr(row, k))
    place = f"{row.place}, {key}" if row else key
    uncertain = next((own for own in given.customers if own.is_uncertain), None)
    if uncertain or given.demand_cv:
        cause = f"the order_chance or demand_sd of {uncertain.place}" if uncertain else "demand_cv"
        raise InputError(
            f"{place}: delivery days cannot be chosen for uncertain demand, whose samples do not "
            f"follow each other. Remove {key}, or {cause}."
        )
    if rules.outlook and rules.outlook.typical_periods:
        raise InputError(
            f"{place}: delivery days cannot be chosen among typical periods, which do not follow "
            f"each other. Remove {key}, or typical_periods."
        )


def derive_visits(given: Rows, rules: OrderRules, forecast: Forecast | None) -> Derivation:
    """Place recurring visits, apply the outlook, draw the samples, and combine and split orders.

    A `forecast` says that the given rows are its samples already, unless others are asked for.
    """
    stated, draws, drawn = given, (rules.samples, rules.sample_seed), list[str]()
    _refuse_days_beside(given, rules)
    given = given._replace(customers=placed(given.customers, given.periods))
    periods = given.periods or order_periods(order.period for order in given.customers)
    if rules.outlook:
        if problems := list(period_problems(periods, given.repeats, given.stages, given.demand_cv)):
            raise InputError(*problems)
        given = planned_for(given._replace(periods=periods), rules.outlook)
        periods = given.periods
    orders = given
    rows, is_due = given._replace(periods=periods, demand_cv={}), False
    if given.demand_cv or any(order.is_uncertain for order in given.customers):
        if problems := list(period_problems(periods, given.repeats, given.stages, given.demand_cv)):
            raise InputError(*problems)
        forecast = Forecast(tuple(given.customers), tuple(periods), *given[3:-1], *draws)
        forecast, is_due = (forecast, True) if forecast.labels else (None, False)
    elif forecast:
        stated = orders = _before_drawing(given, forecast)
        is_due = (forecast.samples, forecast.sample_seed) != draws
    if forecast and is_due:
        forecast = forecast.with_draws(*draws)
        rows = rows._replace(**forecast.draw()._asdict())
        drawn = [label for labels in forecast.labels.values() for label in labels]
        if not rows.customers:
            raise InputError("order_chance: nobody orders in any of the samples.")
    if rules.combine_orders:
        rows = rows._replace(
            customers=combine_orders(rows.customers, rules.carrier, rules.may_wait)
        )
    if among := {*(rows.periods if rules.split_orders else drawn)}:
        rows = rows._replace(customers=split_orders(rows.customers, rules.fleet, among))
    return Derivation(stated, orders, rules, rows, forecast)
