"""Depots and customers: the sites of a scenario. Each validates itself."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from operator import attrgetter, is_not

from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.limits import MAX_NUMBER, MAX_PATTERNS
from lrp_deap.model.vehicle import Vehicle, _Implied  # noqa: F401  (pickles name both here)

TODAY_KEYS = ("today_depot", "today_route", "today_vehicle", "today_stop")
_AXES = (("x", "y", MAX_NUMBER), ("y", "x", MAX_NUMBER), ("lat", "lon", 90), ("lon", "lat", 180))


@dataclass(frozen=True)
class Site:
    """A place at `x`, `y` (km) or at `lat`, `lon` (degrees).

    `origin` says where it was read, such as 'customers.csv, row 14', for messages.
    """

    id: str
    _: KW_ONLY
    x: float | None = None
    y: float | None = None
    lat: float | None = None
    lon: float | None = None
    origin: str = field(default="", compare=False, repr=False)

    @property
    def place(self) -> str:
        """How a message names this site."""
        if self.origin:
            return f'{self.origin} (id "{self.id}")'
        return f'{type(self).__name__.lower()} "{self.id}"'

    @property
    def road_id(self) -> str:
        """Its id in road matrices."""
        return self.id

    @property
    def position(self) -> tuple[float | None, ...]:
        """Its x, y, lat and lon."""
        return self.x, self.y, self.lat, self.lon

    @property
    def has_position(self) -> bool:
        return self.x is not None or self.lat is not None

    def _check_site(self) -> FieldChecker:
        fields = FieldChecker(self, f"{self.place}, ")
        fields.text("id")
        values = vars(self)
        for name, partner, bound in _AXES:
            if values[name] is not None:
                fields.number(name, low=-bound, high=bound)
            elif values[partner] is not None:
                fields.complain(name, f"is missing, though {partner} is given.")
        if self.x is not None and self.lat is not None:
            fields.complain("x", "give x and y, or lat and lon, not both.")
        return fields


@dataclass(frozen=True, kw_only=True)
class Depot(Site):
    """A candidate depot.

    Parameters
    ----------
    id
        Its name.
    x, y, lat, lon
        Its position, in km or in degrees. It needs none if the road table has its id.
    cost, co2
        The money and the kg of CO2 for each period in which it is open. The defaults are 0.
    cost_per_unit, co2_per_unit
        The money and the kg of CO2 for handling each unit of its throughput. The defaults are 0.
    capacity
        Its most throughput in one period, in the unit of demand. By default there is no limit.
    max_routes
        The most routes that leave it in one period. By default there is no limit.
    radius_km
        The most km from it to a customer that it serves. By default there is no limit.
    opening_cost, closing_cost
        The money for each time that it opens or closes. The defaults are 0.
    open_at_start
        Whether it is open before the first period. By default it is not.
    must_open, must_close
        Whether it is open in every period, or in none. By default the search decides.
    opens_minutes, closes_minutes
        The minutes after midnight before which no route leaves, and by which all are home. By
        default any time will do.
    source
        The id of the only source that supplies it. By default the sources' shares decide, or else
        the nearest one supplies it.
    candidates
        In place of a position: for how many sites it stands, which the scenario then chooses among
        the customers' positions.
    at_customer
        For such a site, the id of the customer whose position and roads it has. The scenario sets
        it.
    origin
        The file and row from which it was read, for messages. The readers set it.

    Examples
    --------
    >>> leeds = Depot("Leeds", lat=53.8, lon=-1.55, cost=300, capacity=4000)
    >>> hubs = Depot("Hub", candidates=10, cost=150)
    """

    cost: float = 0.0
    capacity: float | None = None
    opening_cost: float = 0.0
    closing_cost: float = 0.0
    open_at_start: bool = False
    must_open: bool = False
    must_close: bool = False
    opens_minutes: float | None = None
    closes_minutes: float | None = None
    co2: float = 0.0
    cost_per_unit: float = 0.0
    co2_per_unit: float = 0.0
    source: str | None = None
    candidates: int | None = None
    at_customer: str | None = None
    max_routes: int | None = None
    radius_km: float | None = None

    def __post_init__(self) -> None:
        fields = self._check_site()
        for name in (
            "cost",
            "opening_cost",
            "closing_cost",
            "co2",
            "cost_per_unit",
            "co2_per_unit",
        ):
            fields.number(name)
        fields.text("source", optional=True)
        fields.text("at_customer", optional=True)
        fields.count("candidates", optional=True)
        fields.count("max_routes", optional=True, least=0)
        if self.candidates and self.has_position:
            fields.complain("candidates", "is given beside a position. Keep one of the two.")
        fields.number("capacity", optional=True)
        fields.number("radius_km", positive=True, optional=True)
        for name in ("open_at_start", "must_open", "must_close"):
            fields.yes_or_no(name)
        fields.window("opens_minutes", "closes_minutes")
        if self.must_open is self.must_close is True:
            fields.complain("must_close", "is set, and so is must_open. Choose one.")
        fields.finish()

    @property
    def road_id(self) -> str:
        return self.at_customer or self.id


@dataclass(frozen=True, kw_only=True)
class Customer(Site):
    """One customer's order in one period.

    Parameters
    ----------
    id
        Its name, which is the same in each period.
    x, y, lat, lon
        Its position, in km or in degrees. It needs none if the road table has its id.
    demand, pickup
        The weight that is delivered, and the weight that is taken on, in the unit of the vehicles'
        capacity. One of them must be given, and the other is 0 by default.
    volume
        The volume that is delivered, in the unit of the vehicles' volume. The default is 0.
    service_minutes
        How long the visit takes. The default is 0.
    period
        The label of the order's period. The default is "1".
    earliest_minutes, latest_minutes
        The minutes after midnight between which service must start. By default any time will do.
    depots, vehicles
        The ids of the only depots, and of the only vehicle types, that may serve it. By default any
        may.
    carrier_cost
        The price of handing this order to the scenario's carrier. By default the carrier's rates
        hold.
    order_chance
        The probability that it orders at all. The default is 1.
    demand_sd
        The standard deviation of an order that is placed, whose mean is `demand`. Volume and pickup
        follow in proportion. Without a demand, it is that of the pickup. The default is 0.
    today_depot
        The id of the depot that serves this row today, which is then `open_at_start`. With it,
        `solve` compares its plans with today.
    today_route, today_vehicle, today_stop
        The name of the trip that carries it today, that trip's type, and the row's place in it.
        Rows with the same period, depot and name are one route. By default a route has the cheapest
        type that carries it, and its shortest order.
    may_wait
        By how many periods the order may be delivered late. By default the scenario's setting
        holds.
    patterns
        In place of a period: the sets of periods in which it may be visited, such as
        ``[["Mon", "Thu"], ["Tue", "Fri"]]``. A plan takes one, with the `demand` at each visit.
    visits
        In place of `patterns`: in how many periods it is visited, spread as evenly as can be.
    part_of
        The id of the order from which this one was split. The scenario sets it.
    visit_number
        Which visit of a customer with patterns this is. The scenario sets it.
    origin
        The file and row from which it was read, for messages. The readers set it.

    Examples
    --------
    >>> bakery = Customer("Bakery", lat=53.8, lon=-1.55, demand=120, latest_minutes=9 * 60)
    """

    demand: float = None  # type: ignore[assignment]
    service_minutes: float = 0.0
    period: str = "1"
    volume: float = 0.0
    earliest_minutes: float | None = None
    latest_minutes: float | None = None
    depots: Sequence[str] = ()
    vehicles: Sequence[str] = ()
    part_of: str | None = None
    pickup: float = 0.0
    carrier_cost: float | None = None
    order_chance: float = 1.0
    demand_sd: float = 0.0
    today_depot: str | None = None
    today_route: str | None = None
    today_vehicle: str | None = None
    today_stop: float | None = None
    may_wait: int | None = None
    patterns: Sequence[Sequence[str]] = ()
    visits: int | None = None
    visit_number: int | None = None

    def __post_init__(self) -> None:
        fields = self._check_site()
        if self.demand is None:
            fields.store("demand", 0.0)
            if not self.pickup:
                fields.complain("demand", "is missing, and so is pickup.")
        fields.number("demand")
        fields.number("service_minutes")
        fields.text("period")
        # Most of hundreds of thousands of rows have nothing else.
        if any(map(is_not, _further_fields(self), _FURTHER_DEFAULTS)):
            self._check_further_fields(fields)
        fields.finish()

    def _check_further_fields(self, fields: FieldChecker) -> None:
        fields.number("pickup")
        fields.number("order_chance", high=1)
        fields.number("demand_sd")
        if self.demand_sd and not (self.demand or self.pickup):
            fields.complain("demand_sd", "is given for an order of 0. Give its mean as the demand.")
        fields.number("carrier_cost", optional=True)
        fields.number("volume")
        fields.window("earliest_minutes", "latest_minutes")
        fields.ids("depots")
        fields.ids("vehicles")
        for name in ("part_of", *TODAY_KEYS[:3]):
            fields.text(name, optional=True)
        fields.number("today_stop", optional=True)
        if self.today_route and not self.today_depot:
            fields.complain("today_route", "is given without the today_depot that it left from.")
        for name in TODAY_KEYS[2:] if self.today_route is None else ():
            if getattr(self, name) is not None:
                fields.complain(name, "is given without a today_route.")
        self._check_days(fields)

    def _check_days(self, fields: FieldChecker) -> None:
        fields.count("may_wait", least=0, optional=True)
        fields.id_sets("patterns", most=MAX_PATTERNS)
        for name in ("visits", "visit_number"):
            fields.count(name, optional=True)
        if not (self.patterns or self.visits):
            return
        key = "visits" if self.visits else "patterns"
        others = {
            "patterns": self.patterns and self.visits,
            "a period": self.period != Customer.period and not self.visit_number,
            "may_wait": self.may_wait,
            "today_route": self.today_route,
        }
        for other in filter(others.get, others):
            fields.complain(key, beside_patterns(other))

    @property
    def road_id(self) -> str:
        return self.part_of or self.id

    @property
    def throughput(self) -> float:
        """What passes through a depot for this order."""
        return self.demand + self.pickup

    @property
    def is_uncertain(self) -> bool:
        return self.order_chance < 1 or self.demand_sd > 0

    def allows_depot(self, depot_id: str) -> bool:
        return not self.depots or depot_id in self.depots

    def allows_vehicle(self, vehicle: Vehicle) -> bool:
        """Whether the type is among its vehicles, and can bring any pickup home."""
        listed = not self.vehicles or vehicle.id in self.vehicles
        return listed and (vehicle.returns or not self.pickup)

    def may_get(self, vehicle: Vehicle) -> bool:
        """Whether the type is allowed, and has no home or an allowed one."""
        return self.allows_vehicle(vehicle) and (
            vehicle.depot is None or self.allows_depot(vehicle.depot)
        )


def beside_patterns(other: str) -> str:
    return f"leaves the periods to the plan, but {other} is given too. Keep one of the two."


_USUAL_FIELDS = {*Site.__dataclass_fields__, "demand", "service_minutes", "period"}
_further_fields = attrgetter(*Customer.__dataclass_fields__.keys() - _USUAL_FIELDS)
_FURTHER_DEFAULTS = _further_fields(Customer)
