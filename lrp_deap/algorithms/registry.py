"""Algorithms by name, and users' functions by `module:function`."""

import sys
from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.exact import exact
from lrp_deap.algorithms.moead import moead
from lrp_deap.algorithms.mopso import mopso
from lrp_deap.algorithms.nsga2 import nsga2
from lrp_deap.algorithms.nsga2_cc import nsga2_cc
from lrp_deap.algorithms.nsga3 import nsga3
from lrp_deap.algorithms.picea_g import picea_g
from lrp_deap.algorithms.run import Run, context_of
from lrp_deap.algorithms.sms_emoa import sms_emoa
from lrp_deap.algorithms.spea2 import spea2
from lrp_deap.files.problems import suggestion
from lrp_deap.genetics.individual import Individual
from lrp_deap.genetics.toolbox import judges_plans
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import Plan

Algorithm = Callable[[Run], Iterable[Individual | Plan]]


def memetic(run: Run) -> Iterable[Individual | Plan]:
    """Run the default solver. It is imported only now, as the others start sooner without it."""
    from lrp_deap.algorithms import memetic as solver
    from lrp_deap.algorithms.own_objectives import memetic_for_own_objectives

    own = judges_plans(context_of(run).request.toolbox)
    return memetic_for_own_objectives(run) if own else solver.memetic(run)


# Those of the default study.
ALGORITHMS: dict[str, Algorithm] = {
    "nsga2-cc": nsga2_cc,
    "nsga2": nsga2,
    "picea-g": picea_g,
    "mopso": mopso,
    "moead": moead,
    "memetic": memetic,
}
GENETIC = tuple(name for name in ALGORITHMS if name != "memetic")
BUILT_IN: dict[str, Algorithm] = {
    **ALGORITHMS,
    "nsga3": nsga3,
    "spea2": spea2,
    "sms-emoa": sms_emoa,
    "exact": exact,
}


def find_algorithm(name: str) -> Algorithm:
    if name in BUILT_IN:
        return BUILT_IN[name]
    if ":" in name:
        return load_function(name)
    raise InputError(
        f'Unknown algorithm "{name}".{suggestion(name, BUILT_IN)} Choose one of '
        f"{', '.join(BUILT_IN)}, or give your own as module:function."
    )


def load_function(name: str) -> Callable[..., Any]:
    """`module:function`, from the path or the working folder, or `folder/file.py:function`."""
    source, _, function = name.rpartition(":")
    if not source:
        raise InputError(f'"{name}" is not of the form module:function.')
    folder, module = (
        (Path(source).parent, Path(source).stem) if source.endswith(".py") else (Path(), source)
    )
    if (place := str(folder.resolve())) not in sys.path:
        sys.path.append(place)
    try:
        found = getattr(import_module(module), function, None)
    except Exception as error:
        raise InputError(f'"{name}" cannot be imported: {type(error).__name__}: {error}') from error
    if (
        source.endswith(".py")
        and Path(sys.modules[module].__file__ or "").resolve() != Path(source).resolve()
    ):
        raise InputError(f'"{name}": another module is already named {module}. Rename the file.')
    if not callable(found):
        raise InputError(f'"{name}": {module} has no function named "{function}".')
    return found
