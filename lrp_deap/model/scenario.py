"""A scenario: candidate depots, vehicle types, and each period's customers."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from dataclasses import fields as dataclass_fields
from functools import cached_property, partial
from itertools import groupby
from typing import Any

from lrp_deap.model.carrier import Carrier
from lrp_deap.model.changes import changed_arguments
from lrp_deap.model.days import Days
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.forecast import Forecast
from lrp_deap.model.history import history_problems, with_todays_open
from lrp_deap.model.inspection import Inspection
from lrp_deap.model.limits import (
    MAX_VEHICLE_TYPES,
    exceeds,
)
from lrp_deap.model.names import unknown_names
from lrp_deap.model.notebooks import html_table
from lrp_deap.model.outlook import Outlook, Rows, Year, by_period, year_spans
from lrp_deap.model.parts import Customer, Depot, Site
from lrp_deap.model.patterns import placed
from lrp_deap.model.plan import Route
from lrp_deap.model.proposing import Market, allowing_sites, with_proposed_sites
from lrp_deap.model.roads import ROUNDINGS, RoadMatrix, straight_km
from lrp_deap.model.soundness import (
    carrier_problems,
    crowding_problems,
    id_problems,
    matrix_problems,
    position_problems,
    size_problems,
)
from lrp_deap.model.stages import period_problems, stage_spans
from lrp_deap.model.stated import Derivation, OrderRules, derive_visits
from lrp_deap.model.supply import Source, Supply, UnitRates, supply_problems, supply_rates
from lrp_deap.model.vehicle import Vehicle

MOST_CV = 5  # a higher one is surely a percentage
_ROADS = ("distances", "durations")


@dataclass(frozen=True, kw_only=True, repr=False)
class Scenario:
    """A planning problem: the depots, the customers' orders, the vehicles and the rules.

    It is validated when it is made, and cannot be changed. Use `dataclasses.replace` for a changed
    copy, which equals a fresh scenario with the new values and the others as they were stated. The
    attribute `fleet` lists the vehicle types, however they were given.

    The attributes `depots`, `customers`, `periods`, `repeats` and `stages` hold what follows from
    the arguments, such as split orders or drawn samples. `stated` has those five and `demand_cv` as
    they were given. So make a change from `stated.customers` if its orders are to be split or
    drawn anew, and from `customers` if they are to stay as they are. Years, growth and typical
    periods always apply to the customers that a copy is given. `with_changes` needs no such care.

    Parameters
    ----------
    depots
        The candidate depots. In the attribute, each row of `candidates` has become its sites.
    customers
        One entry for each customer and period. With `combine_orders` or `split_orders`, the
        attribute holds the visits that the orders became. A row with `patterns` or `visits` has
        become the visits of one of its patterns, which binds no plan.
    vehicle, vehicles
        The only vehicle type, without an id; or several types, with ids.
    name
        What its results are called. The default is "scenario".
    currency
        A label for money on pages and in tables, such as "GBP". By default there is none.
    periods
        The labels in running order. By default they are taken from the customers. Give them to set
        the order, or to have a period without customers.
    repeats
        How often a period happens, by its label. The default is 1.
    stages
        A period's stage, by its label. Periods of one stage must follow each other, and have the
        same open depots. By default each period is a stage of its own.
    keep_depots
        Whether all periods, or all of each year, are one stage. By default they are not.
    territories
        Whether all of a customer's driven orders in a stage leave from one depot. By default each
        order may leave from any.
    service_minutes_per_unit
        What each visit takes for each unit of its throughput, on top of its own service. The
        default is 0.
    max_open_depots
        The most depots that may be open in one period. By default there is no limit.
    sources, supply
        The plants or ports that restock the depots, and the trunk vehicle. Give both or neither. By
        default goods reach the depots at no cost and with no CO2.
    demand_cv
        By a period's label, the standard deviation of a factor with mean 1 that all its orders
        share, such as 0.15. The default is 0.
    samples, sample_seed
        Into how many drawn periods each period with uncertain demand turns, and the seed of those
        draws. The defaults are 20 and 1. The attributes `customers`, `periods`, `repeats` and
        `stages` hold what was drawn.
    forecast
        What was stated before that, from which other `samples` are drawn. Leave it as it is.
    carrier
        Who may take single orders in place of a route. By default nobody does.
    day_start_minutes
        The minutes after midnight before which no route leaves. By default it is the earliest time
        at which a depot opens, or else midnight.
    combine_orders
        Whether the entries with one id and period are one visit. By default they are an error.
    split_orders
        Whether an order that is too large for any vehicle becomes several. By default it does not.
    distances, durations
        A `RoadMatrix` of km, and one of minutes of driving. By default they come from the positions
        and the vehicles' speed.
    detour, rounding
        Without `distances`, a leg is the straight line times `detour`, rounded by this rule:
        "none", "nearest", "up", "down", "tenths" or "nearest_tenth". The defaults are 1 and
        "none".
    actual_km, actual_cost
        Today's true totals for the horizon. A result with a baseline sets the model's beside them.
        By default they are not known.
    order_growth
        A factor on the number of orders in each period, which gains orders drawn from its stage or
        loses some. The draws follow `sample_seed`. The default is 1.
    typical_periods
        To how many periods each longer stage is reduced. They include its peak, and their `repeats`
        are set so that they stand for all. By default every period is planned.
    years
        A `Year` for each copy of the periods and stages. Depots open and close between years, and
        each year pays the `ownership_cost` of its own fleet. By default there are no such copies.
    may_wait
        By how many periods an order may be delivered late, unless it says so itself. It stays
        within its stage, and comes before its customer's next order. The default is 0.
    period_hours
        What each period of such waiting adds to `time`, for each order. The default is 24.
    by_year
        Whether the periods are labelled by year. The scenario sets it.
    changes
        What `with_changes` has changed, which goes on to its results.
    warnings
        The warnings given while it was read, which go on to its results. `read_scenario` sets them.
    inspection
        What `read_scenario` took each column for, which its page shows. Leave it as it is.
    derivation
        How the attributes followed from what was stated. Leave it as it is.

    Examples
    --------
    >>> scenario = Scenario(
    ...     depots=[Depot("D", x=0, y=0, cost=100)],
    ...     customers=[Customer("a", x=3, y=4, demand=2)],
    ...     vehicle=Vehicle(capacity=5),
    ... )
    >>> scenario.periods
    ('1',)
    """

    depots: Sequence[Depot]
    customers: Sequence[Customer]
    vehicle: Vehicle | None = None
    vehicles: Sequence[Vehicle] = ()
    name: str = "scenario"
    periods: Sequence[str] = ()
    max_open_depots: int | None = None
    keep_depots: bool = False
    day_start_minutes: float | None = None
    combine_orders: bool = False
    split_orders: bool = False
    detour: float = 1.0
    rounding: str = "none"
    distances: RoadMatrix | None = None
    durations: RoadMatrix | None = None
    warnings: Sequence[str] = field(default=(), compare=False)
    currency: str | None = None
    repeats: Mapping[str, float] = field(default_factory=dict, hash=False)
    stages: Mapping[str, str] = field(default_factory=dict, hash=False)
    sources: Sequence[Source] = ()
    supply: Supply | None = None
    inspection: Inspection | None = field(default=None, compare=False)
    carrier: Carrier | None = None
    demand_cv: Mapping[str, float] = field(default_factory=dict, hash=False)
    samples: int = 20
    sample_seed: int = 1
    forecast: Forecast | None = None
    territories: bool = False
    service_minutes_per_unit: float = 0.0
    derivation: Derivation | None = field(default=None, compare=False)
    actual_km: float | None = None
    actual_cost: float | None = None
    order_growth: float = 1.0
    typical_periods: int | None = None
    years: Sequence[Year] = ()
    by_year: bool = False
    changes: Mapping[str, str] = field(default_factory=dict, compare=False, hash=False)
    may_wait: int = 0
    period_hours: float = 24.0

    def __post_init__(self) -> None:
        fields, earlier = FieldChecker(self, ""), self.derivation
        if not isinstance(earlier, Derivation) or earlier.forecast is not self.forecast:
            earlier = None
        else:
            vars(self).update(earlier.restated(self._rows)._asdict(), forecast=None)
        fields.text("name")
        fields.store("warnings", tuple(map(str, self.warnings)))
        fields.text("currency", optional=True)
        fields.by_label("repeats", partial(FieldChecker.number, positive=True))
        fields.by_label("stages", FieldChecker.text)
        fields.by_label("demand_cv", partial(FieldChecker.number, high=MOST_CV))
        fields.count("samples")
        for name in ("sample_seed", "may_wait"):
            fields.count(name, least=0)
        fields.number("period_hours")
        for name in ("max_open_depots", "typical_periods"):
            fields.count(name, optional=True)
        fields.number("order_growth", positive=True)
        fields.store("years", tuple(self.years or ()))
        if not all(isinstance(year, Year) for year in self.years):
            fields.complain("years", "each must be a Year.")
        elif len({year.id for year in self.years}) < len(self.years):
            fields.complain("years", "two have the same id.")
        for name in ("keep_depots", "territories", "combine_orders", "split_orders"):
            fields.yes_or_no(name)
        fields.number("day_start_minutes", optional=True)
        fields.number("service_minutes_per_unit")
        fields.number("detour", positive=True)
        for name in ("actual_km", "actual_cost"):
            fields.number(name, positive=True, optional=True)
        if self.rounding not in tuple(ROUNDINGS):
            fields.complain("rounding", f"{self.rounding!r} is not one of {', '.join(ROUNDINGS)}.")
        for name, kind in (("depots", Depot), ("customers", Customer)):
            fields.store(name, tuple(getattr(self, name)))
            if not getattr(self, name):
                fields.complain(name, "there are none; a scenario needs at least one.")
            elif not all(isinstance(site, kind) for site in getattr(self, name)):
                fields.complain(name, f"each must be a {kind.__name__}.")
        self._check_fleet(fields)
        fields.store("sources", tuple(self.sources or ()))
        if not all(isinstance(source, Source) for source in self.sources):
            fields.complain("sources", "each must be a Source.")
        if not isinstance(self.supply, Supply | None):
            fields.complain("supply", "must be a Supply.")
        if not isinstance(self.carrier, Carrier | None):
            fields.complain("carrier", "must be a Carrier.")
        for name in _ROADS:
            if not isinstance(getattr(self, name), RoadMatrix | None):
                fields.complain(name, "must be a RoadMatrix.")
        fields.finish()
        fields.store("periods", tuple(str(label) for label in self.periods))
        self._derive(earlier)
        problems = list(size_problems(self)) or [
            *id_problems(self),
            *unknown_names(self.depots, self.fleet, self.customers),
            *history_problems(self.depots, self.fleet, self.stated.customers),
            *position_problems(self),
            *matrix_problems(self),
            *carrier_problems(self),
            *period_problems(self.periods, self.repeats, self.stages),
        ]
        if problems := problems or supply_problems(self) or list(crowding_problems(self)):
            raise InputError(*problems)

    @property
    def _rows(self) -> Rows:
        return Rows(*(getattr(self, name) for name in Rows._fields))

    @property
    def _order_rules(self) -> OrderRules:
        settings = {name: getattr(self, name) for name in OrderRules._fields[1:-1]}
        return OrderRules(self.running_fleet, **settings, outlook=self._outlook)

    @property
    def _outlook(self) -> Outlook | None:
        if not has_outlook(self):
            return None
        settings = {name: getattr(self, name) for name in Outlook._fields[:-1]}
        is_placed = all(order.has_position for order in self.customers)
        return Outlook(**settings, roads=None if is_placed else self.distances)

    def with_changes(self, changes: Mapping[str, Any]) -> "Scenario":
        """Give the scenario that its file would be after these edits.

        Parameters
        ----------
        changes
            A value for each key. A key is a setting of the model, such as "detour" or
            "carrier.fixed_cost", or else TABLE.ID.COLUMN, where the id * is every row. A value may
            be text, as in a file. "x1.3" multiplies the value in force.

        Raises
        ------
        InputError
            If a key is unknown or matches no row, or if a value is wrong.

        Examples
        --------
        >>> dearer = read_scenario("R-1-3-12").with_changes({"depots.*.cost": "x1.5"})
        """
        stated = {own.name: getattr(self, own.name) for own in dataclass_fields(self)}
        arguments = changed_arguments(stated | self.stated._asdict(), changes)
        arguments |= {"forecast": None, "derivation": None}
        arguments |= _roads_without_copies(self, self.derivation)
        return Scenario(**arguments)

    @property
    def stated(self) -> Rows:
        """The depots, customers, periods, repeats, stages and demand_cv, as they were given."""
        assert self.derivation
        return self.derivation.stated

    def _derive(self, earlier: Derivation | None) -> None:
        """Turn what is stated into visits and sites. A copy keeps visits whose causes it keeps."""
        given, rules = self._rows, self._order_rules
        if earlier and earlier.holds_for(given, rules):
            made = earlier.with_depots(given.depots)
        else:
            vars(self).update(_roads_without_copies(self, earlier))
            made = derive_visits(given, self._order_rules, self.forecast)
        vars(self).update(made.derived._asdict(), forecast=made.forecast)
        self._add_roads_of(made.copies() if self.distances or self.durations else {})
        if any(depot.candidates for depot in self.depots):
            problems = [*id_problems(self), *position_problems(self), *matrix_problems(self)]
            if problems:
                raise InputError(*problems)
            market = Market(self.depots, self.customers, self.repeats, self.distances, self.carrier)
            vars(self).update(depots=tuple(with_proposed_sites(market)))
        if any(depot.at_customer for depot in self.depots):
            vars(self).update(customers=tuple(allowing_sites(self.customers, self.depots)))
        vars(self).update(depots=with_todays_open(self.depots, made.stated.customers))
        vars(self).update(derivation=made._replace(derived=self._rows))

    def _add_roads_of(self, copies: Mapping[str, str]) -> None:
        for name in _ROADS:
            if roads := getattr(self, name):
                new = {k: v for k, v in copies.items() if k not in roads.index and v in roads.index}
                if new:
                    vars(self)[name] = roads.with_copies({own: own for own in roads.ids} | new)

    @cached_property
    def stated_periods(self) -> dict[str, list[str]]:
        """Each period as it was stated, with the labels of its samples or else its own."""
        samples = self.forecast.labels if self.forecast else {}
        names = {label: name for name, labels in samples.items() for label in labels}
        grouped: dict[str, list[str]] = {}
        for label in self.periods:
            grouped.setdefault(names.get(label, label), []).append(label)
        return grouped

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of version 1.1 lack the mappings, and those of 1.2 what was stated."""
        vars(self).update({"repeats": {}, "stages": {}, "demand_cv": {}, "changes": {}} | state)
        if self.derivation is None:
            assume_derivation(self)

    def with_notes(
        self,
        warnings: Sequence[str],
        inspection: Inspection | None,
        changes: Mapping[str, str] | None = None,
    ) -> "Scenario":
        """Give a copy with these notes on how it came about, without validating it again."""
        vars(noted := copy(self)).update(warnings=tuple(warnings), inspection=inspection)
        vars(noted).update(changes=changes or self.changes)
        return noted

    def __repr__(self) -> str:
        sizes = "/".join(str(len(self.dated_in(period))) for period in self.periods)
        return f"Scenario({self.name!r}, {len(self.depots)} depots, {sizes} customers)"

    def _repr_html_(self) -> str:
        dated = {period: self.dated_in(period) for period in self.periods}
        rows = [[k, len(own), math.fsum(row.demand for row in own)] for k, own in dated.items()]
        sizes = {"depot": len(self.depots), "vehicle type": len(self.fleet), "period": len(rows)}
        caption = ", ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in sizes.items())
        return html_table(f"{self.name}: {caption}", ["period", "orders", "demand"], rows)

    @cached_property
    def geographic(self) -> bool:
        """Whether positions are latitudes and longitudes."""
        return any(site.lat is not None for site in (*self.depots, *self.customers, *self.sources))

    @cached_property
    def depots_by_id(self) -> dict[str, Depot]:
        return {depot.id: depot for depot in self.depots}

    @property
    def fleet(self) -> tuple[Vehicle, ...]:
        """The vehicle types, named or not."""
        return (self.vehicle,) if self.vehicle else tuple(self.vehicles)

    @property
    def running_fleet(self) -> tuple[Vehicle, ...]:
        """The vehicle types that are not switched off."""
        return tuple(vehicle for vehicle in self.fleet if not vehicle.is_off)

    def repeats_of(self, period: str) -> float:
        """Say how often the period with this label happens."""
        return self.repeats.get(period, 1.0)

    @cached_property
    def stage_spans(self) -> list[range]:
        """The indices of each stage's periods."""
        return self.year_spans if self.keep_depots else stage_spans(self.periods, self.stages)

    @cached_property
    def year_spans(self) -> list[range]:
        """The indices of each year's periods. Without years, all are one."""
        return year_spans(self.periods) if self.by_year else [range(len(self.periods))]

    @cached_property
    def supply_rates(self) -> dict[str, UnitRates]:
        """By depot, the cost and the CO2 of restocking it with one unit."""
        return {depot.id: supply_rates(self, depot) for depot in self.depots}

    def vehicle_of(self, route: Route) -> Vehicle | None:
        """The route's type, if there is such a one. The only type need not be named."""
        if route.vehicle is None and len(self.fleet) == 1:
            return self.fleet[0]
        return next((vehicle for vehicle in self.vehicles if vehicle.id == route.vehicle), None)

    @cached_property
    def start_minutes(self) -> float:
        """When the day starts: as given, else when the first depot opens, else at midnight."""
        if self.day_start_minutes is not None:
            return self.day_start_minutes
        return min((d.opens_minutes for d in self.depots if d.opens_minutes is not None), default=0)

    @cached_property
    def has_clock(self) -> bool:
        """Whether any time of day is given."""
        times = [(d.opens_minutes, d.closes_minutes) for d in self.depots]
        times += [(c.earliest_minutes, c.latest_minutes) for c in self.customers]
        times += [(k.shift_start_minutes, k.shift_end_minutes) for k in self.fleet]
        return self.day_start_minutes is not None or set(times) != {(None, None)}

    def window(self, site: Depot | Customer) -> tuple[float, float]:
        """A site's first and last hour, from midnight. The first is not before the day starts."""
        if isinstance(site, Depot):
            first, last = site.opens_minutes, site.closes_minutes
        else:
            first, last = site.earliest_minutes, site.latest_minutes
        return max(first or 0, self.start_minutes) / 60, math.inf if last is None else last / 60

    def windows(self, sites: Sequence[Customer]) -> tuple[Sequence[float], Sequence[float]]:
        """The first hours of their `window`, and the last."""
        if not self.has_clock or not sites:
            return [0.0] * len(sites), [math.inf] * len(sites)
        first, last = zip(*map(self.window, sites), strict=True)
        return first, last

    @cached_property
    def has_pickups(self) -> bool:
        return any(order.pickup for order in self.customers)

    def service_minutes_of(self, order: Customer) -> float:
        """Say how long the visit for this order takes in all."""
        return order.service_minutes + self.service_minutes_per_unit * order.throughput

    def is_within_radius(self, depot: Depot, order: Customer) -> bool:
        return depot.radius_km is None or depot.id not in self.too_far_from(order)

    def too_far_from(self, order: Customer) -> frozenset[str]:
        """Give the ids of the depots whose `radius_km` does not reach this order."""
        if (place := (order.road_id, order.position)) not in self._too_far:
            self._too_far[place] = frozenset(
                depot.id
                for depot in self.depots
                if depot.radius_km and exceeds(self.leg(depot, order)[0], depot.radius_km)
            )
        return self._too_far[place]

    @cached_property
    def _too_far(self) -> dict[object, frozenset[str]]:
        return {}

    def may_serve(self, depot: Depot, order: Customer) -> bool:
        """Say whether the order allows this depot, and lies within its radius."""
        return order.allows_depot(depot.id) and self.is_within_radius(depot, order)

    def may_go_by_carrier(self, order: Customer) -> bool:
        return self.carrier is not None and self.carrier.price(order) is not None

    def path(self, period: str, route: Route) -> list[Depot | Customer]:
        """List the sites that a route passes, with its depot at each reload and any way home."""
        depot, vehicle = self.depots_by_id[route.depot], self.vehicle_of(route)
        sites: list[Depot | Customer] = [depot]
        for trip in route.trips:
            sites += [*map(self.customers_in(period).__getitem__, trip), depot]
        return sites[:-1] if vehicle and not vehicle.returns else sites

    @cached_property
    def usable_depots(self) -> tuple[Depot, ...]:
        """The depots that may open: those that must, and others if the limit leaves room."""
        forced = tuple(depot for depot in self.depots if depot.must_open)
        if len(forced) == self.max_open_depots:
            return forced
        return tuple(depot for depot in self.depots if not depot.must_close)

    def customers_in(self, period: str) -> dict[str, Customer]:
        """Give a dict from id to `Customer` for one period, in the scenario's order.

        Where delivery days are chosen, it has each order that may be delivered in that period.

        Parameters
        ----------
        period
            The period's label.
        """
        return self._customers_by_period[period]

    def dated_in(self, period: str) -> list[Customer]:
        """List those of the `customers` whose own period this is."""
        return self._dated_by_period[period]

    @cached_property
    def _dated_by_period(self) -> dict[str, list[Customer]]:
        return by_period(self.customers, self.periods)

    def fixed_in(self, period: str) -> list[Customer]:
        """List the visits that every plan makes in this period."""
        movable = self.days.numbers[period]
        return [row for row in self.customers_in(period).values() if row.id not in movable]

    @cached_property
    def days(self) -> Days:
        """The orders whose delivery days a plan chooses."""
        runs = (
            list(run)
            for stage in self.stage_spans
            for _, run in groupby(stage, lambda index: self.repeats_of(self.periods[index]))
        )
        spans = [range(run[0], run[-1] + 1) for run in runs]
        return Days(self.customers, self.periods, spans, self.may_wait)

    def leg(self, start: Site, end: Site, vehicle: Vehicle | None = None) -> tuple[float, float]:
        """The km and the hours of driving from one site to the next; inf if there is no road.

        Without `vehicle`, the first type drives.
        """
        (km,), (hours,) = self.legs((start, end), vehicle or self.fleet[0])
        return km, hours

    def legs(
        self, sites: Sequence[Site], vehicle: Vehicle
    ) -> tuple[tuple[float, ...], list[float]]:
        """The km and the hours of each `leg` along the sites."""
        if self.distances is None:
            km = list(map(straight_km, sites, sites[1:]))
            km = km if self.detour == 1 else [straight * self.detour for straight in km]
            km = km if self.rounding == "none" else list(map(ROUNDINGS[self.rounding], km))
        else:
            km = self.distances.along([site.road_id for site in sites])
        if self.durations is None:
            return tuple(km), [length / vehicle.speed_kmh for length in km]
        minutes = self.durations.along([site.road_id for site in sites])
        return tuple(km), [length * vehicle.duration_factor / 60 for length in minutes]

    @cached_property
    def _customers_by_period(self) -> dict[str, dict[str, Customer]]:
        grouped: dict[str, dict[str, Customer]] = {period: {} for period in self.periods}
        for customer in self.customers:
            grouped[customer.period][customer.id] = customer
        for period, customer in self.days.visits():
            grouped[period].setdefault(customer.id, customer)
        return grouped

    def _check_fleet(self, fields: FieldChecker) -> None:
        fields.store("vehicles", tuple(self.vehicles or ()))
        if not self.vehicles:
            if not isinstance(self.vehicle, Vehicle):
                fields.complain("vehicle", "must be a Vehicle, unless vehicles is given.")
            elif self.vehicle.id is not None:
                fields.complain("vehicle", "has an id. Give named types as the list vehicles.")
        elif self.vehicle is not None:
            fields.complain("vehicles", "give them or vehicle, not both. Set the other to None.")
        elif not all(isinstance(vehicle, Vehicle) and vehicle.id for vehicle in self.vehicles):
            fields.complain("vehicles", "each must be a Vehicle with an id.")
        elif len(self.vehicles) > MAX_VEHICLE_TYPES:
            fields.complain(
                "vehicles", f"there are more types than the limit of {MAX_VEHICLE_TYPES}."
            )
        elif (most := Counter(vehicle.id for vehicle in self.vehicles).most_common(1)[0])[1] > 1:
            fields.complain("vehicles", f'the id "{most[0]}" appears {most[1]} times.')


def has_outlook(scenario: Scenario) -> bool:
    return scenario.order_growth != 1 or bool(scenario.typical_periods or scenario.years)


def _roads_without_copies(scenario: Scenario, made: Derivation | None) -> dict[str, RoadMatrix]:
    """Give those of its matrices that growth has added customers to, as they were before."""
    matrices = {name: roads for name in _ROADS if (roads := getattr(scenario, name))}
    copies = made.copies() if made and matrices else {}
    return {
        name: roads.with_copies({own: own for own in roads.ids if own not in copies})
        for name, roads in matrices.items()
        if copies.keys() & roads.index.keys()
    }


def orders_of(scenario: Scenario) -> Rows:
    """Give the rows after years, growth and typical periods, but not drawn, combined or split."""
    assert scenario.derivation
    return scenario.derivation.orders


def assume_derivation(
    scenario: Scenario,
    regrouped: Sequence[Customer] = (),
    stated: Rows | None = None,
    **outlook: Any,
) -> Scenario:
    """Work out what a scenario stated, if only its attributes were kept.

    `regrouped` are the rows of orders that were combined or split, if those were kept too. So may
    all that was `stated` be, with the settings of the `outlook` that led from there.
    """
    vars(scenario).update(outlook)
    made = Derivation.assumed(scenario._rows, scenario._order_rules, scenario.forecast, regrouped)
    if stated:
        placed_rows = stated._replace(customers=placed(stated.customers, stated.periods))
        made = made._replace(stated=stated, orders=made.orders if outlook else placed_rows)
    vars(scenario).update(derivation=made)
    return scenario


def require_scenario(given: object) -> None:
    if not isinstance(given, Scenario):
        raise InputError(
            "A Scenario is needed. Pass a file or a name to lrp_deap.read_scenario first."
        )
