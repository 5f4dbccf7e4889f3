"""The settings of one run."""

from dataclasses import dataclass
from numbers import Integral

from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.plan import OBJECTIVES

GENERATIONS = 1000
REFILLS = ("children", "best", "random")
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
    plans: int = 200

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "")
        fields.optional_count("generations")
        fields.optional_count("evaluations")
        fields.number("seconds", positive=True, optional=True)
        fields.number("crossover_rate", high=1)
        fields.number("mutation_rate", high=1)
        for name, low, high in (("population", 2, MOST_POPULATION), ("plans", 0, 10**9)):
            value = getattr(self, name)
            if isinstance(value, Integral) and low <= int(value) <= high:
                fields.store(name, int(value))
            else:
                fields.complain(name, f"{value!r} is not a whole number from {low} to {high:,}.")
        for name, choices in (("refill", REFILLS), ("objective", (None, *OBJECTIVES))):
            if (value := getattr(self, name)) not in choices:
                fields.complain(
                    name, f"{value!r} is not one of {', '.join(filter(None, choices))}."
                )
        if self.evaluations and not (self.crossover_rate or self.mutation_rate):
            fields.complain("evaluations", "would never be reached without crossover or mutation.")
        fields.finish()
        fields.store("improve", bool(self.improve))
        if self.generations is self.evaluations is self.seconds is None:
            fields.store("generations", GENERATIONS)
