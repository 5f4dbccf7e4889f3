"""A vehicle type: its limits, and what its routes cost and emit."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from lrp_deap.model.fields import FieldChecker

if TYPE_CHECKING:
    from lrp_deap.model.parts import Customer

FUEL_KEYS = ("fuel_empty", "fuel_full", "co2_per_litre")
ELECTRIC_KEYS = ("kwh_empty", "kwh_full", "co2_per_kwh")
PRICE_KEYS = ("fuel_price", "kwh_price")


class _Implied(float):
    """A `co2_per_km` that was not given, but follows from a vehicle's fuel or electric keys."""


@dataclass(frozen=True)
class Vehicle:
    """A vehicle type. The defaults for fuel and CO2 are the paper's, and count the tailpipe alone.

    Parameters
    ----------
    id
        Its name. A scenario's only type needs none.
    capacity, volume
        The most weight, and the most volume, that it carries on one trip, in the units of the
        orders. By default volume has no limit.
    count
        The most vehicles of this type that a stage may need, each of which runs one route in a
        period. 0 switches it off. By default there is no limit.
    fixed_cost, cost_per_km, cost_per_hour
        The money for each route, for each km, and for each hour from leaving to coming home. The
        defaults are 0, 1 and 0.
    cost_per_stop
        The money for each customer on a route. The default is 0.
    fuel_price, kwh_price
        The money for each litre, or for an electric vehicle each kWh, on top of `cost_per_km`. The
        defaults are 0. Neither goes with `co2_per_km`, which counts no energy.
    ownership_cost
        The money for each vehicle that has to be bought or leased: once for the whole horizon, or
        once in each of the scenario's `years`. The default is 0.
    owned
        How many the firm has already, at no further cost. The default is 0.
    speed_kmh
        Its speed in km/h, unless the scenario has `durations`. The default is 60.
    duration_factor
        What the scenario's `durations` are multiplied by for this type. The default is 1.
    max_hours, max_km, max_stops
        The limits on one route, which is a vehicle's whole day. By default there are none.
    max_trips, reload_minutes
        How often it may leave its depot in one route, and how long it stays between two trips. The
        defaults are 1 and 0.
    returns
        Whether it drives home after its last customer, as it does by default. If not, it takes no
        pickups.
    shift_start_minutes, shift_end_minutes
        The minutes after midnight before which it does not leave, and by which its route ends. By
        default any time will do.
    depot
        The id of the only depot that it may leave from. By default it may leave from any.
    stays_at_depot
        Whether a vehicle changes its depot only between stages, so that each depot needs as many
        as in its own busiest period. By default it may leave from another depot in each period.
    fuel_empty, fuel_full, co2_per_litre
        The litres for a km driven empty and full, and the kg of CO2 for a litre. The defaults are
        0.165, 0.377 and 2.63.
    kwh_empty, kwh_full, co2_per_kwh
        For an electric vehicle, the kWh for a km driven empty and full, and the kg of CO2 for a
        kWh. Give all three, in place of the fuel keys.
    co2_per_km
        The kg of CO2 for a km whatever the load, in place of the fuel or electric keys. If it is
        not given, the attribute is what those make of a km driven empty.

    Examples
    --------
    >>> van = Vehicle("van", capacity=1200, fixed_cost=90, cost_per_km=0.4, max_hours=9)
    """

    id: str | None = None
    _: KW_ONLY
    capacity: float
    count: int | None = None
    fixed_cost: float = 0.0
    cost_per_km: float = 1.0
    speed_kmh: float = 60.0
    max_hours: float | None = None
    fuel_empty: float = 0.165
    fuel_full: float = 0.377
    co2_per_litre: float = 2.63
    cost_per_hour: float = 0.0
    max_km: float | None = None
    max_stops: int | None = None
    volume: float | None = None
    depot: str | None = None
    duration_factor: float = 1.0
    kwh_empty: float | None = None
    kwh_full: float | None = None
    co2_per_kwh: float | None = None
    co2_per_km: float | None = None
    ownership_cost: float = 0.0
    owned: int = 0
    max_trips: int = 1
    reload_minutes: float = 0.0
    returns: bool = True
    shift_start_minutes: float | None = None
    shift_end_minutes: float | None = None
    stays_at_depot: bool = False
    cost_per_stop: float = 0.0
    fuel_price: float = 0.0
    kwh_price: float = 0.0

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "vehicle." if self.id is None else f'vehicle "{self.id}", ')
        for name in ("id", "depot"):
            fields.text(name, optional=True)
        for name in ("capacity", "speed_kmh", "duration_factor"):
            fields.number(name, positive=True)
        fields.count("count", least=0, optional=True)
        fields.count("owned", least=0)
        fields.count("max_stops", optional=True)
        fields.count("max_trips")
        fields.number("reload_minutes")
        fields.yes_or_no("returns")
        fields.yes_or_no("stays_at_depot")
        fields.window("shift_start_minutes", "shift_end_minutes")
        for name in ("max_hours", "max_km", "volume"):
            fields.number(name, positive=True, optional=True)
        costs = ("fixed_cost", "cost_per_km", "cost_per_hour", "cost_per_stop", "ownership_cost")
        for name in (*costs, *PRICE_KEYS, *FUEL_KEYS):
            fields.number(name)
        lacking = [name for name in ELECTRIC_KEYS if getattr(self, name) is None]
        for name in ELECTRIC_KEYS:
            fields.number(name, optional=True)
            if name in lacking and len(lacking) < len(ELECTRIC_KEYS):
                fields.complain(
                    name, f"is missing. Give all of {', '.join(ELECTRIC_KEYS)}, or none."
                )
        if self.has_flat_co2:
            fields.number("co2_per_km")
            keys = (*FUEL_KEYS, *ELECTRIC_KEYS, *PRICE_KEYS)
            if other := [key for key in keys if getattr(self, key) != getattr(Vehicle, key)]:
                fields.complain("co2_per_km", both_kinds_of_co2(other[0]))
        fields.finish()
        self._imply_co2_per_km()
        empty, full, _ = self._energy
        if full < empty:
            kind = "kwh" if self.electric else "fuel"
            cause = f"{full:g} is less than {self.key(f'{kind}_empty')} ({empty:g})."
            fields.complain(f"{kind}_full", cause)
            fields.finish()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of version 1.1 lack `co2_per_km`."""
        vars(self).update(state)
        self._imply_co2_per_km()

    def _imply_co2_per_km(self) -> None:
        if not self.has_flat_co2:
            object.__setattr__(self, "co2_per_km", _Implied(self.co2_per_empty_km))

    def key(self, name: str) -> str:
        """How a message names one of its keys."""
        return f"vehicle.{name}" if self.id is None else f'the {name} of "{self.id}"'

    @property
    def name(self) -> str:
        """Its id, or "vehicle" if it has none."""
        return self.id or "vehicle"

    @property
    def electric(self) -> bool:
        return self.co2_per_kwh is not None

    @property
    def has_flat_co2(self) -> bool:
        """Whether `co2_per_km` was given."""
        return not isinstance(self.co2_per_km, _Implied | None)

    @property
    def has_shift(self) -> bool:
        return (self.shift_start_minutes, self.shift_end_minutes) != (None, None)

    @property
    def shift(self) -> tuple[float, float]:
        """Its first and last hour, from midnight."""
        end = self.shift_end_minutes
        return (self.shift_start_minutes or 0) / 60, math.inf if end is None else end / 60

    @property
    def is_off(self) -> bool:
        """Whether a `count` of 0 has switched it off."""
        return self.count == 0

    @property
    def _energy(self) -> tuple[float, float, float]:
        """What a km takes empty and full, and the kg of CO2 for each unit of that."""
        if self.has_flat_co2:
            return 1.0, 1.0, self.co2_per_km or 0.0
        if self.electric:
            return self.kwh_empty or 0.0, self.kwh_full or 0.0, self.co2_per_kwh or 0.0
        return self.fuel_empty, self.fuel_full, self.co2_per_litre

    @property
    def co2_per_empty_km(self) -> float:
        """The kg of CO2 for a km driven empty."""
        empty, _, co2 = self._energy
        return co2 * empty

    @property
    def co2_per_load_km(self) -> float:
        """The further kg of CO2 for each unit of load carried a km."""
        empty, full, co2 = self._energy
        return co2 * (full - empty) / self.capacity

    @property
    def energy_price(self) -> float:
        """The money for a unit of the energy that it uses."""
        return self.kwh_price if self.electric else self.fuel_price

    @property
    def cost_per_empty_km(self) -> float:
        """The money for a km driven empty, with its energy."""
        return self.cost_per_km + self.energy_price * self._energy[0]

    @property
    def cost_per_load_km(self) -> float:
        """The further money for each unit of load carried a km."""
        empty, full, _ = self._energy
        return self.energy_price * (full - empty) / self.capacity

    def energy(self, leg_km: Sequence[float], leg_loads: Sequence[float]) -> float:
        """The litres or kWh that these legs take. With `co2_per_km`, their km stand in."""
        empty, full, _ = self._energy
        extra = (full - empty) / self.capacity
        legs = zip(leg_km, leg_loads, strict=True)
        return math.fsum([km * (empty + extra * load) for km, load in legs])

    def co2_of(self, energy: float) -> float:
        return energy * self._energy[2]

    def co2(self, leg_km: Sequence[float], leg_loads: Sequence[float]) -> float:
        return self.co2_of(self.energy(leg_km, leg_loads))

    def costs(
        self, km: float, hours: float, stops: int = 0, energy: float = 0.0
    ) -> dict[str, float]:
        """A route's, by kind."""
        costs = {"vehicles": self.fixed_cost, "distance": self.cost_per_km * km}
        if self.cost_per_hour:
            costs["hours"] = self.cost_per_hour * hours
        if self.cost_per_stop:
            costs["stops"] = self.cost_per_stop * stops
        if self.energy_price:
            costs["energy"] = self.energy_price * energy
        return costs

    def to_buy(self, needed: int) -> int:
        """Say how many must be bought or leased, if so many are needed."""
        return max(0, needed - self.owned)

    def share_carried(self, order: "Customer") -> float:
        """How much of the order one vehicle takes: 1 or more is all."""
        shares = ((self.capacity, max(order.demand, order.pickup)), (self.volume, order.volume))
        return min((room / size for room, size in shares if room and size), default=math.inf)


def both_kinds_of_co2(key: str) -> str:
    """Say what is wrong with a vehicle that has `co2_per_km` and this fuel or electric key."""
    return f"replaces the fuel and electric keys, but {key} is given too. Keep one of the two."
