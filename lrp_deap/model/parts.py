"""Depots, customers and the vehicle: the parts of a scenario. Each validates itself."""

from dataclasses import KW_ONLY, dataclass, field

from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.limits import MAX_NUMBER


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

    def _check_site(self) -> FieldChecker:
        fields = FieldChecker(self, f"{self.place}, ")
        fields.text("id")
        for name, bound in (("x", MAX_NUMBER), ("y", MAX_NUMBER), ("lat", 90), ("lon", 180)):
            fields.number(name, low=-bound, high=bound, optional=True)
        for name, partner in (("x", "y"), ("y", "x"), ("lat", "lon"), ("lon", "lat")):
            if getattr(self, name) is None and getattr(self, partner) is not None:
                fields.complain(name, f"is missing, though {partner} is given.")
        if self.x is not None and self.lat is not None:
            fields.complain("x", "give x and y, or lat and lon, not both.")
        return fields


@dataclass(frozen=True, kw_only=True)
class Depot(Site):
    """A candidate depot. `cost` is paid for each period in which it is open.

    With `must_open` it is open in every period, and with `must_close` in none.
    """

    cost: float = 0.0
    capacity: float | None = None
    opening_cost: float = 0.0
    closing_cost: float = 0.0
    open_at_start: bool = False
    must_open: bool = False
    must_close: bool = False

    def __post_init__(self) -> None:
        fields = self._check_site()
        for name in ("cost", "opening_cost", "closing_cost"):
            fields.number(name)
        fields.number("capacity", optional=True)
        for name in ("open_at_start", "must_open", "must_close"):
            fields.yes_or_no(name)
        if self.must_open is self.must_close is True:
            fields.complain("must_close", "is set, and so is must_open. Choose one.")
        fields.finish()


@dataclass(frozen=True, kw_only=True)
class Customer(Site):
    """One customer's order in one period."""

    demand: float
    service_minutes: float = 0.0
    period: str = "1"

    def __post_init__(self) -> None:
        fields = self._check_site()
        fields.number("demand")
        fields.number("service_minutes")
        fields.text("period")
        fields.finish()


@dataclass(frozen=True, kw_only=True)
class Vehicle:
    """The one vehicle type. Fuel is in litres per km; the fuel and CO2 defaults are the paper's."""

    capacity: float
    count: int | None = None
    fixed_cost: float = 0.0
    cost_per_km: float = 1.0
    speed_kmh: float = 60.0
    max_hours: float | None = None
    fuel_empty: float = 0.165
    fuel_full: float = 0.377
    co2_per_litre: float = 2.63

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "vehicle.")
        fields.number("capacity", positive=True)
        fields.optional_count("count")
        fields.number("speed_kmh", positive=True)
        fields.number("max_hours", positive=True, optional=True)
        for name in ("fixed_cost", "cost_per_km", "fuel_empty", "fuel_full", "co2_per_litre"):
            fields.number(name)
        fields.finish()
        if self.fuel_full < self.fuel_empty:
            cause = f"{self.fuel_full:g} is less than vehicle.fuel_empty ({self.fuel_empty:g})."
            fields.complain("fuel_full", cause)
            fields.finish()

    @property
    def co2_per_km(self) -> float:
        """The kg of CO2 for a km driven empty."""
        return self.co2_per_litre * self.fuel_empty

    @property
    def co2_per_load_km(self) -> float:
        """The further kg of CO2 for each unit of load carried a km."""
        return self.co2_per_litre * (self.fuel_full - self.fuel_empty) / self.capacity
