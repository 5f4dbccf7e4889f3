"""Where pickles find the modules that have moved since an earlier release."""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "files.generator": "files.scenarios.generator",
    "files.plan_reader": "files.results.plan_reader",
    "files.result": "files.results.result",
    "files.scenario_reader": "files.scenarios.reader",
    "files.template": "files.scenarios.template",
    "report.export": "report.exports.plan",
    "report.front_figure": "report.figures.front",
    "report.pick": "report.choosing.pick",
    "report.route_figure": "report.figures.routes",
}
# A toolbox of 1.0 held a search's state, in these classes. It is built afresh.
_DROPPED = {
    "search.horizon": ["Horizon"],
    "search.period": ["Period"],
    "search.period_front": ["PeriodFront", "Finds"],
    "search.routing.network": ["Network", "Roads"],
    "search.switching": ["Switching"],
}


class _Dropped:
    """Takes in whatever a pickle gives it."""

    def __init__(self, *fields: object) -> None:
        pass


def former_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` that serves what the module once held."""
    key = module.removeprefix("lrp_deap.")

    def find(name: str) -> Any:
        if name in _DROPPED.get(key, ()):
            return _Dropped
        if key in _MOVED and not name.startswith("__"):
            return getattr(import_module(f"lrp_deap.{_MOVED[key]}"), name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


def register_former_modules() -> None:
    """Those that are packages now set their own `__getattr__`."""
    for key in (_MOVED | _DROPPED).keys() - {"search.horizon", "search.period"}:
        module = ModuleType(f"lrp_deap.{key}")
        vars(module)["__getattr__"] = former_names(module.__name__)
        sys.modules[module.__name__] = module
