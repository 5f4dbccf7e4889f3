"""Handing a bundle of arrays from kernel to kernel as one pointer.

numba passes a named tuple as all its members, seven words for each array. With dozens of arrays,
that slows each call and the compiling.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
)

_SHELF_WORDS = 256


def by_reference(bundle: Any) -> Any:
    """In a lean kernel: a named tuple that can only be read by name, until that kernel returns."""
    return bundle


def new_shelf(rows: int) -> np.ndarray:
    """Make room for so many bundles of one type, among which a kernel chooses as it runs."""
    return np.empty((rows, _SHELF_WORDS), np.int64)


def _shelf_row(context: Any, builder: Any, kinds: Any, values: Any, bundle: Any) -> Any:
    kind = context.get_value_type(bundle)
    assert context.get_abi_sizeof(kind) <= 8 * _SHELF_WORDS
    row = context.cast(builder, values[1], kinds[1], types.intp)
    data = context.make_array(kinds[0])(context, builder, values[0]).data
    start = builder.gep(data, [builder.mul(row, row.type(_SHELF_WORDS))])
    return builder.bitcast(start, kind.as_pointer())


def _shelve(typing: Any, shelf: Any, row: Any, bundle: Any, like: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _shelf_row(context, builder, signature.args, values, like))
        return context.get_dummy_value()

    return (types.none(shelf, row, bundle, like), store) if bundle == like else None


def _shelved(typing: Any, shelf: Any, row: Any, like: Any) -> Any:
    def point(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _shelf_row(context, builder, signature.args, values, like)

    return Reference(like)(shelf, row, like), point


# In a lean kernel, `shelve(shelf, row, bundle, like)` stores a named tuple with the type of `like`,
# and `shelved(shelf, row, like)` gives it by reference. Nothing there keeps its arrays alive.
shelve: Any = intrinsic(_shelve)
shelved: Any = intrinsic(_shelved)


class Reference(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.fields, self.types, self.bundle = bundle.fields, bundle.types, bundle
        super().__init__(f"Reference({bundle})")


@register_model(Reference)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.bundle).get_value_type().as_pointer())


@type_callable(by_reference)
def _type_reference(context: Any) -> Callable[[Any], Reference]:
    return lambda bundle: Reference(bundle)


@lower_builtin(by_reference, types.BaseNamedTuple)
def _make_reference(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return cgutils.alloca_once_value(builder, values[0])


@infer_getattr
class _MemberTypes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:  # type: ignore[override]
        return kind.types[kind.fields.index(name)] if name in kind.fields else None


@lower_getattr_generic(Reference)
def _read_member(context: Any, builder: Any, kind: Reference, pointer: Any, name: str) -> Any:
    if not builder.function.attributes & {"alwaysinline", "noinline"}:
        # With calls so cheap, LLVM would merge the shared kernels too, which is slow to compile.
        builder.function.attributes.add("noinline")
        _mark_bundles_constant(context, builder)
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.fields.index(name)))


def _mark_bundles_constant(context: Any, builder: Any) -> None:
    """Or any store to an array might change a bundle, and loops would keep reading it again."""
    kinds = context.fndesc.argtypes
    arguments = context.call_conv.decode_arguments(builder, kinds, builder.function)
    for kind, argument in zip(kinds, arguments, strict=True):
        if isinstance(kind, Reference):
            argument.add_attribute("noalias")
            size = context.get_abi_sizeof(context.get_value_type(kind.bundle))
            argument.attributes.dereferenceable = size
