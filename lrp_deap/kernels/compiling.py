"""The decorators that compile kernels."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import types
from numba.core import event

from lrp_deap.kernels.always_compiled import njit
from lrp_deap.kernels.caching import enable_caching

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, **_OPTIONS}


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays."""
    return _compile(function)


def lean_kernel(function: Function) -> Function:
    """Compile a function that allocates nothing.

    It counts no references to its arrays. Counting costs more than the work of a small function,
    and makes threads that share an array wait for each other.
    """
    return _compile(function, _nrt=False)


def inner_kernel(function: Function) -> Function:
    """A lean kernel that only other kernels call, and that is merged into them."""
    return _compile_once(function, forceinline=True)


def folding_kernel(function: Function) -> Function:
    """An inner kernel whose terms drop out where a caller passes a constant 0.

    The compiler may do that only if it can ignore NaN and the sign of zero. Unlike the rest of
    `fastmath`, this changes no result. Never multiply infinity by 0 in such a kernel.
    """
    return _compile_once(function, forceinline=True, fastmath={"nnan", "nsz"})


def shared_kernel(function: Function) -> Function:
    """An inner kernel too large to merge into each caller, which would slow compiling."""
    return _compile_once(function, forceinline=False)


def uncompiled(function: Function) -> Function:
    """Give an inner kernel's plain Python, so that its formula can be applied to whole arrays."""
    return function.py_func  # type: ignore[attr-defined]


def _compile_once(function: Function, **options: Any) -> Function:
    """numba would compile it again for each constant and each width of integer that it is given."""
    options.setdefault("fastmath", False)  # an option left out would go by the first caller
    compiled = njit(function, **options, **_INNER_OPTIONS)
    template = compiled.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        kinds = map(types.unliteral, arguments)
        wide = [types.int64 if isinstance(kind, types.Integer) else kind for kind in kinds]
        return template(tuple(wide), keywords)

    compiled.get_call_template = widened
    return cast(Function, compiled)


def _compile(function: Function, **options: Any) -> Function:
    compiled = njit(function, **options, **_OPTIONS)
    enable_caching(compiled)
    return cast(Function, compiled)


class _CompileNotice(event.Listener):
    """Says once why the first run is slow."""

    said = False

    def on_start(self, started: Any) -> None:
        # A jitclass's constructor has no module.
        module = getattr(started.data["dispatcher"].py_func, "__module__", None) or ""
        if not self.said and module.startswith("lrp_deap."):
            self.said = True
            log = logging.getLogger(__name__)
            # Where a script has not set up logging, only warnings are shown.
            log.log(
                logging.INFO if log.hasHandlers() else logging.WARNING,
                "Compiling the search for this machine. It takes up to a minute, once.",
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
