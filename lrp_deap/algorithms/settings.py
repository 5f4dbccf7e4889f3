"""The settings of one run."""

from dataclasses import dataclass
from numbers import Integral

from lrp_deap.model.fields import FieldChecker, whole_number
from lrp_deap.model.plan import OBJECTIVES, price_weights

GENERATIONS = 1000
REFILLS = ("children", "best", "random")
OPERATORS = ("paper", "complete", "routes")
MOST_POPULATION = 10_000


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A run ends at the first of `generations`, `evaluations` and `seconds` that is given."""

    generations: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    population: int = 100
    crossover_rate: float = 0.7
    mutation_rate: float = 0.7
    refill: str = "children"
    improve: bool = False
    objective: str | None = None
    carbon_price: float | None = None
    hour_price: float | None = None
    plans: int = 200
    operators: str = "paper"
    seed: int = 1

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "")
        fields.count("generations", optional=True)
        fields.count("evaluations", optional=True)
        fields.number("seconds", positive=True, optional=True)
        fields.number("carbon_price", optional=True)
        fields.number("hour_price", optional=True)
        if self.objective and self.priced:
            fields.complain("objective", "give it, or carbon_price and hour_price, not both.")
        fields.number("crossover_rate", high=1)
        fields.number("mutation_rate", high=1)
        for name, low, high in (("population", 2, MOST_POPULATION), ("plans", 0, 10**9)):
            value = getattr(self, name)
            if isinstance(value, Integral) and low <= int(value) <= high:
                fields.store(name, int(value))
            else:
                fields.complain(name, f"{value!r} is not a whole number from {low} to {high:,}.")
        for name, choices in (
            ("refill", REFILLS),
            ("operators", OPERATORS),
            ("objective", (None, *OBJECTIVES)),
        ):
            if (value := getattr(self, name)) not in choices:
                fields.complain(
                    name, f"{value!r} is not one of {', '.join(filter(None, choices))}."
                )
        if self.evaluations and not (self.crossover_rate or self.mutation_rate):
            fields.complain("evaluations", "would never be reached without crossover or mutation.")
        fields.finish()
        fields.store("seed", whole_number("seed", self.seed, 0))
        fields.store("improve", bool(self.improve))
        if self.generations is self.evaluations is self.seconds is None:
            fields.store("generations", GENERATIONS)

    @property
    def priced(self) -> bool:
        return self.carbon_price is not None or self.hour_price is not None

    @property
    def goal(self) -> tuple[float, ...] | None:
        """The weights on cost, time and CO2, if one plan is sought and not a front."""
        if self.priced:
            return price_weights(self.carbon_price, self.hour_price)
        if self.objective:
            return tuple(float(name == self.objective) for name in OBJECTIVES)
        return None
