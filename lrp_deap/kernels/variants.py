"""Choosing between two forms of a kernel while compiling, by the records that it is given."""

from collections.abc import Callable, Collection
from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from lrp_deap.kernels.compiling import Function


def unless_given(
    fields: Collection[str], other: Callable[..., Any]
) -> Callable[[Function], Function]:
    """Let `other` take the decorated kernel's place, if an argument has a record with such a field.

    `other` may itself have been decorated so.
    """

    def decorate(usual: Function) -> Function:
        def choose(arguments: Any) -> Any:
            chosen: Any = other if any(_has_field(own, fields) for own in arguments) else usual
            return chosen.choose(arguments) if hasattr(chosen, "choose") else chosen

        def compiled(typing: Any, *arguments: Any) -> Any:
            callee: Any = types.Dispatcher(choose(arguments))
            signature = callee.get_call_type(typing, arguments, {})

            def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
                given = zip(
                    cgutils.unpack_tuple(builder, values[0]), arguments, signature.args, strict=True
                )
                passed = [context.cast(builder, *each) for each in given]
                return context.get_function(callee, signature)(builder, passed)

            return signature.return_type(types.StarArgTuple.from_types(arguments)), call

        chooser: Any = intrinsic(compiled)
        chooser.choose = choose
        return cast(Function, chooser)

    return decorate


def _has_field(kind: Any, fields: Collection[str]) -> bool:
    """Look through the type that numba has for a record, an array, or a bundle of those."""
    kind = kind.dtype if isinstance(kind, types.Array) else kind
    if isinstance(kind, types.Record):
        return any(name in kind.fields for name in fields)
    return any(_has_field(member, fields) for member in getattr(kind, "types", ()))
