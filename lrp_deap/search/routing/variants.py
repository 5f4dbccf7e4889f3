"""Two compiled forms of one search, so that a scenario pays only for the rules that it has.

A *basic* scenario has one vehicle type, whose only limits are on its load, count and hours. A
*rich* one has several types, windows or other rules on routes. Its state has larger nodes, and the
kernels of `routing.rich` stand in for some of the basic ones.
"""

from collections.abc import Callable
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lrp_deap.kernels.compiling import Function, inner_kernel
from lrp_deap.search.routing.state import State


def unless_rich(rich: Callable[..., Any]) -> Callable[[Function], Function]:
    """Let `rich` take the place of the decorated kernel. The choice is made while compiling."""

    def decorate(basic: Function) -> Function:
        def compiled(typing: Any, *arguments: Any) -> Any:
            chosen: Any = rich if any(map(_is_rich_state, arguments)) else basic
            callee: Any = types.Dispatcher(chosen)
            signature = callee.get_call_type(typing, arguments, {})

            def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
                given = zip(
                    cgutils.unpack_tuple(builder, values[0]), arguments, signature.args, strict=True
                )
                passed = [context.cast(builder, *each) for each in given]
                return context.get_function(callee, signature)(builder, passed)

            return signature.return_type(types.StarArgTuple.from_types(arguments)), call

        return cast(Function, intrinsic(compiled))

    return decorate


def _is_rich_state(argument: Any) -> bool:
    """Look at the type that numba has for an argument."""
    fields = getattr(argument, "fields", ())
    return "nodes" in fields and "head" in argument.types[fields.index("nodes")].dtype.fields


@inner_kernel
def _yes(state: State) -> bool:
    return True


@unless_rich(_yes)
@inner_kernel
def is_rich(state: State) -> bool:
    """Say which form this is. The answer is a constant, so the other form's branch drops out."""
    return False
