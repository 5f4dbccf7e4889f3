"""A scenario: candidate depots, vehicle types, and each period's customers."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.forecast import Forecast
from lrp_deap.model.history import history_problems, with_todays_open
from lrp_deap.model.inspection import Inspection
from lrp_deap.model.limits import (
    MAX_CUSTOMERS_PER_PERIOD,
    MAX_DEPOTS,
    MAX_PERIODS,
    MAX_VEHICLE_TYPES,
    exceeds,
)
from lrp_deap.model.names import unknown_names
from lrp_deap.model.parts import Customer, Depot, Site, Vehicle
from lrp_deap.model.plan import Route
from lrp_deap.model.proposing import Market, allowing_sites, with_proposed_sites
from lrp_deap.model.roads import ROUNDINGS, RoadMatrix, straight_km
from lrp_deap.model.stages import period_problems, stage_spans
from lrp_deap.model.stated import Derivation, OrderRules, Rows, derive_visits
from lrp_deap.model.supply import Source, Supply, UnitRates, supply_problems, supply_rates

MOST_CV = 5  # a higher one is surely a percentage
_ONE_KIND = "Use one kind; if they are degrees, name them lon and lat."


@dataclass(frozen=True, kw_only=True, repr=False)
class Scenario:
    """A planning problem: the depots, the customers' orders, the vehicles and the rules.

    It is validated when it is made, and cannot be changed. Use `dataclasses.replace` for a changed
    copy, which equals a fresh scenario with the new values and the others as they were stated. The
    attribute `fleet` lists the vehicle types, however they were given.

    The attributes `depots`, `customers`, `periods`, `repeats` and `stages` hold what follows from
    the arguments, such as split orders or drawn samples. `stated` has those five and `demand_cv` as
    they were given. So make a change from `stated.customers` if its orders are to be split or
    drawn anew, and from `customers` if they are to stay as they are.

    Parameters
    ----------
    depots
        The candidate depots. In the attribute, each row of `candidates` has become its sites.
    customers
        One entry for each customer and period. With `combine_orders` or `split_orders`, the
        attribute holds the visits that the orders became.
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
        Whether all periods are one stage. By default they are not.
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
    warnings
        The warnings given while it was read, which go on to its results. `read_scenario` sets them.
    inspection
        What `read_scenario` took each column for, which its page shows. Leave it as it is.
    derivation
        How the attributes followed from what was stated. Leave it as it is, or give None to have a
        copy take them as they stand.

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
        fields.count("sample_seed", least=0)
        fields.count("max_open_depots", optional=True)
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
        for name in ("distances", "durations"):
            if not isinstance(getattr(self, name), RoadMatrix | None):
                fields.complain(name, "must be a RoadMatrix.")
        fields.finish()
        fields.store("periods", tuple(str(label) for label in self.periods))
        self._derive(earlier)
        problems = list(self._size_problems()) or [
            *self._id_problems(),
            *unknown_names(self.depots, self.fleet, self.customers),
            *history_problems(self.depots, self.fleet, self.stated.customers),
            *self._position_problems(),
            *self._matrix_problems(),
            *self._carrier_problems(),
            *period_problems(self.periods, self.repeats, self.stages),
        ]
        if problems := problems or supply_problems(self):
            raise InputError(*problems)

    @property
    def _rows(self) -> Rows:
        return Rows(*(getattr(self, name) for name in Rows._fields))

    @property
    def _order_rules(self) -> OrderRules:
        settings = (getattr(self, name) for name in OrderRules._fields[1:])
        return OrderRules(self.running_fleet, *settings)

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
            made = derive_visits(given, rules, self.forecast)
        vars(self).update(made.derived._asdict(), forecast=made.forecast)
        if any(depot.candidates for depot in self.depots):
            problems = [*self._id_problems(), *self._position_problems(), *self._matrix_problems()]
            if problems:
                raise InputError(*problems)
            market = Market(self.depots, self.customers, self.repeats, self.distances, self.carrier)
            vars(self).update(depots=tuple(with_proposed_sites(market)))
        if any(depot.at_customer for depot in self.depots):
            vars(self).update(customers=tuple(allowing_sites(self.customers, self.depots)))
        vars(self).update(depots=with_todays_open(self.depots, made.stated.customers))
        vars(self).update(derivation=made._replace(derived=self._rows))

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
        vars(self).update({"repeats": {}, "stages": {}, "demand_cv": {}} | state)
        if self.derivation is None:
            assume_derivation(self)

    def with_notes(self, warnings: Sequence[str], inspection: Inspection | None) -> "Scenario":
        """Give a copy with these `warnings` and this `inspection`, without validating it again."""
        vars(noted := copy(self)).update(warnings=tuple(warnings), inspection=inspection)
        return noted

    def __repr__(self) -> str:
        sizes = "/".join(str(len(self.customers_in(period))) for period in self.periods)
        return f"Scenario({self.name!r}, {len(self.depots)} depots, {sizes} customers)"

    @property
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
        if self.keep_depots:
            return [range(len(self.periods))]
        return stage_spans(self.periods, self.stages)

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

        Parameters
        ----------
        period
            The period's label.
        """
        return self._customers_by_period[period]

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

    def _size_problems(self) -> Iterator[str]:
        if len(self.depots) > MAX_DEPOTS:
            yield f"{len(self.depots):,} depots are more than the limit of {MAX_DEPOTS}."
        if len(self.periods) > MAX_PERIODS:
            yield f"{len(self.periods):,} periods are more than the limit of {MAX_PERIODS}."
        for period, count in Counter(row.period for row in self.customers).items():
            if count > MAX_CUSTOMERS_PER_PERIOD:
                yield (
                    f'Period "{period}" has {count:,} customers, more than the limit of '
                    f"{MAX_CUSTOMERS_PER_PERIOD:,}."
                )

    def _id_problems(self) -> Iterator[str]:
        labels = Counter(self.periods)
        yield from (f'periods: "{label}" appears twice.' for label, n in labels.items() if n > 1)
        for customer in self.customers:
            if customer.period not in labels:
                yield f'{customer.place}, period: "{customer.period}" is not listed in periods.'
        yield from duplicate_ids(self.depots, self.customers)

    def _carrier_problems(self) -> Iterator[str]:
        priced = (order for order in self.customers if order.carrier_cost is not None)
        if self.carrier is None and (order := next(priced, None)):
            yield (
                f"{order.place}: has a carrier_cost, but there is no carrier. Set carrier.hours "
                "and carrier.co2_per_unit, or its orders would seem instant and clean."
            )

    def _position_problems(self) -> Iterator[str]:
        geographic = self.geographic
        for site in (*self.depots, *self.customers, *self.sources):
            if site.x is not None and geographic:
                yield f"{site.place}: has x and y, but others have lat and lon. {_ONE_KIND}"
            elif not (site.has_position or self.distances or getattr(site, "candidates", None)):
                yield f"{site.place}: has no position. Give x and y, lat and lon, or distances."

    def _matrix_problems(self) -> Iterator[str]:
        customer_ids = dict.fromkeys(customer.road_id for customer in self.customers)
        depot_ids = dict.fromkeys(depot.road_id for depot in self.depots if not depot.candidates)
        listed = {depot.id for depot in self.depots if not (depot.at_customer or depot.candidates)}
        for name, matrix in (("distances", self.distances), ("durations", self.durations)):
            if matrix is None:
                continue
            for site_id in depot_ids | customer_ids:
                if site_id not in matrix.index:
                    yield f'{name}: the id "{site_id}" is missing.'
                elif site_id in listed and site_id in customer_ids:
                    yield f'{name}: "{site_id}" is both a depot and a customer. Rename one.'


def with_visits(scenario: Scenario, visits: Sequence[Customer], **changes: Any) -> Scenario:
    """Give a changed copy that takes these visits as they stand, and any samples as periods."""
    as_they_stand: dict[str, Any] = {"combine_orders": False, "split_orders": False}
    return replace(
        scenario, customers=visits, forecast=None, derivation=None, **as_they_stand | changes
    )


def assume_derivation(scenario: Scenario, regrouped: Sequence[Customer] = ()) -> Scenario:
    """Work out what a scenario stated, if only its attributes were kept.

    `regrouped` are the stated rows of orders that were combined or split, if those were kept too.
    """
    made = Derivation.assumed(scenario._rows, scenario._order_rules, scenario.forecast, regrouped)
    vars(scenario).update(derivation=made)
    return scenario


def duplicate_ids(depots: Sequence[Depot], customers: Sequence[Customer]) -> Iterator[str]:
    several = len({customer.period for customer in customers}) > 1
    seen: dict[tuple[str | None, str], Site] = {}
    for site in (*depots, *customers):
        period = site.period if isinstance(site, Customer) else None
        if first := seen.get((period, site.id)):
            within = f' in period "{period}"' if period and several else ""
            earlier = f", first used at {first.origin}" if first.origin else ""
            other = ", or set combine_orders to make one visit of them" if period else ""
            yield f"{site.place}: duplicate id{within}{earlier}. Give each its own id{other}."
        seen.setdefault((period, site.id), site)


def require_scenario(given: object) -> None:
    if not isinstance(given, Scenario):
        raise InputError(
            "A Scenario is needed. Pass a file or a name to lrp_deap.read_scenario first."
        )
