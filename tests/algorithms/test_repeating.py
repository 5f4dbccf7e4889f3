"""A seed gives the same plans whichever vector instructions numpy has."""

import ast
import hashlib
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest

from lrp_deap import InfeasibleError, read_scenario, solve
from lrp_deap.algorithms.registry import BUILT_IN
from tests.algorithms.objectives import cost_and_most_stops, fair_toolbox
from tests.places import ROOT
from tests.random_scenarios import any_scenario
from tests.study.jobs import finish

GENETIC = [name for name in BUILT_IN if name not in ("memetic", "exact")]


def on_a_grid(name):
    """Many distances are then equal, and so are the depots."""
    scenario = read_scenario(name)
    return replace(scenario, rounding="nearest", detour=0.1)


def print_digests(drawn):
    warnings.simplefilter("ignore")
    real = ("scenarios/yorkshire-electric.xlsx", "scenarios/new-firm/scenario.toml")
    scenarios = [
        on_a_grid("R-2-20-25/30"),
        on_a_grid("C1-1-3-160"),
        *(read_scenario(ROOT / n) for n in real),
    ]
    for scenario in (*scenarios, *map(any_scenario, range(drawn))):
        toolbox = fair_toolbox(scenario)
        toolbox.register("evaluate", cost_and_most_stops, toolbox.measure)
        runs = [(name, {"generations": 5, "population": 30}) for name in GENETIC]
        runs += [
            ("memetic", {"generations": 10}),
            ("memetic", {"evaluations": 80, "toolbox": toolbox}),
        ]
        for name, settings in runs:
            try:
                plans = [
                    plan.periods for plan in solve(scenario, name, workers=1, **settings).plans
                ]
            except InfeasibleError:
                plans = []
            print(
                "plans",
                scenario.name,
                name,
                len(plans),
                hashlib.md5(repr(plans).encode()).hexdigest(),
            )


@pytest.mark.slow
def test_all_algorithms_give_the_same_plans_without_vector_instructions():
    if not (features := np.show_config(mode="dicts")["SIMD Extensions"].get("found")):
        pytest.skip("numpy uses no optional instructions on this processor")
    command = [sys.executable, "-c", f"import {__name__} as own; own.print_digests(0)"]
    logs = [finish(command, NPY_DISABLE_CPU_FEATURES=" ".join(off)) for off in ([], features)]
    usual, plain = (
        [line for line in log.splitlines() if line.startswith("plans")] for _, log in logs
    )
    assert len(usual) == 4 * (len(GENETIC) + 2), logs[0][1]
    assert usual == plain


def test_no_search_calls_what_differs_between_processors():
    unsteady = {
        "exp",
        "log",
        "log1p",
        "log2",
        "log10",
        "power",
        "arcsin",
        "geomspace",
        "argpartition",
    }
    found = []
    for package in ("algorithms", "genetics", "search", "kernels", "costs", "model", "stress"):
        for path in (ROOT / "lrp_deap" / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and isinstance(called := node.func, ast.Attribute):
                    unstable = called.attr == "argsort" and "stable" not in ast.unparse(node)
                    if unstable or (ast.unparse(called.value) == "np" and called.attr in unsteady):
                        found.append(f"{path.name}:{node.lineno}")
    assert not found
