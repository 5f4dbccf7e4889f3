"""A user's constraint, `toolbox.violation`, and how it enters the fitness.

Every selection compares only fitness values. So a plan that breaks the constraint gets values far
above any real ones, which grow with its violation. One that breaks the model's own rules gets
values above those.
"""

import math
from numbers import Real
from typing import Any

import numpy as np

from lrp_deap.genetics.individual import INFEASIBLE, Individual
from lrp_deap.genetics.toolbox import Toolbox
from lrp_deap.model.errors import InputError

_PER_VIOLATION, _MOST_VIOLATION = 1e90, 1e25  # tiny violations differ too, and squares stay finite


def violation_of(toolbox: Toolbox, individual: Individual) -> float:
    if (constraint := getattr(toolbox, "violation", None)) is None:
        return 0.0
    try:
        amount: Any = constraint(individual)
    except Exception as error:
        raise InputError(f"toolbox.violation raised {type(error).__name__}: {error}") from error
    if not isinstance(amount, Real | np.bool_) or math.isnan(amount) or float(amount) < 0:
        raise InputError(
            f"toolbox.violation returned {amount!r}. It must return 0 if the constraint is met, "
            "and else one number above 0, as max(0, hours - limit) does."
        )
    return float(amount)


def penalty_of(toolbox: Toolbox, individual: Individual, stock_value: float) -> float:
    """Give what replaces each of the individual's values, or 0 if it keeps all rules.

    `stock_value` is the first of what the stock `evaluate` gives it.
    """
    is_constrained = hasattr(toolbox, "violation")
    if stock_value >= INFEASIBLE:
        return stock_value * (INFEASIBLE if is_constrained else 1)
    amount = violation_of(toolbox, individual)
    return amount and INFEASIBLE + _PER_VIOLATION * min(amount, _MOST_VIOLATION)
