"""Three compiled forms of one search, so that a scenario pays only for the rules that it has.

A *basic* scenario has one vehicle type, whose only limits are on its load, count and hours. A
*rich* one has several types, windows or other rules on routes. Its state has larger nodes, and the
kernels of `routing.rich` stand in for some of the basic ones. Those of `routing.day` stand in
for some of either, if a scenario has rules of the working day (see `costs.days`).
"""

from functools import partial

from lrp_deap.costs.days import unless_day
from lrp_deap.kernels.compiling import inner_kernel
from lrp_deap.kernels.variants import unless_given
from lrp_deap.search.routing.state import State

unless_rich = partial(unless_given, ("head",))


@inner_kernel
def _yes(state: State) -> bool:
    return True


@unless_rich(_yes)
@inner_kernel
def is_rich(state: State) -> bool:
    """Say which form this is. The answer is a constant, so the other form's branch drops out."""
    return False


@unless_day(_yes)
@inner_kernel
def is_day(state: State) -> bool:
    """Say whether this is the form for the working day. That too is a constant."""
    return False
