"""Multi-period location-routing: Pareto fronts of cost, waiting time and CO2.

The names in `__all__` are the public API; the subpackages are internal. Each name is imported
on first use, so that reading a file does not wait for numba, scipy and matplotlib.
"""

from importlib import import_module
from typing import Any

from lrp_deap.version import VERSION as __version__

_HOMES = {
    "Customer": "model.parts",
    "Depot": "model.parts",
    "Vehicle": "model.parts",
    "RoadMatrix": "model.roads",
    "Scenario": "model.scenario",
    "Route": "model.plan",
    "PeriodPlan": "model.plan",
    "Plan": "model.plan",
    "check_plan": "model.check",
    "InputError": "model.errors",
    "InfeasibleError": "model.errors",
    "read_scenario": "files.scenario_reader",
    "generate_scenario": "files.generator",
    "write_template": "files.template",
    "read_plans": "files.plan_reader",
    "Result": "files.result",
    "read_result": "files.result",
    "make_toolbox": "genetics.toolbox",
    "solve": "algorithms.solve",
    "run_study": "study.run_study",
    "StudyError": "study.status",
    "study_status": "study.status",
    "pick_plan": "report.pick",
    "export_plan": "report.export",
    "plot_front": "report.front_figure",
    "plot_routes": "report.route_figure",
    "write_report": "report.write",
}

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'lrp_deap' has no attribute {name!r}")
    return getattr(import_module(f"lrp_deap.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
