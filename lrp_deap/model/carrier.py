"""The carrier, who takes single orders at a price, in place of a route."""

from dataclasses import dataclass

from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.parts import Customer


@dataclass(frozen=True, kw_only=True)
class Carrier:
    """A parcel or pallet carrier. An order that it takes uses no depot, vehicle or supply.

    It may take every order if it has either rate, and otherwise those with a `carrier_cost`.

    Parameters
    ----------
    co2_per_unit
        The kg of CO2 for each unit of an order's throughput.
    hours
        The hours that each of its orders adds to the waiting time.
    fixed_cost, cost_per_unit
        The money for each order, and for each unit of its throughput. By default it has no rates.

    Examples
    --------
    >>> carrier = Carrier(fixed_cost=8, cost_per_unit=0.1, co2_per_unit=0.12, hours=24)
    """

    co2_per_unit: float
    hours: float
    fixed_cost: float | None = None
    cost_per_unit: float | None = None

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "carrier.")
        for name in ("co2_per_unit", "hours", "fixed_cost", "cost_per_unit"):
            fields.number(name, optional="cost" in name)
        fields.finish()

    def price(self, order: Customer) -> float | None:
        """Give what it charges for an order, or None if it does not take it."""
        if order.carrier_cost is not None or self.fixed_cost is self.cost_per_unit is None:
            return order.carrier_cost
        return (self.fixed_cost or 0.0) + (self.cost_per_unit or 0.0) * order.throughput

    def objectives(self, order: Customer) -> tuple[float, float, float]:
        """Give the cost, the time and the CO2 of an order that it takes."""
        return self.price(order) or 0.0, self.hours, self.co2_per_unit * order.throughput
