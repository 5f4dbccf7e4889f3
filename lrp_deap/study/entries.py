"""What a study compares. An entry is `ALGORITHM`, or `ALGORITHM@module:function` with a toolbox."""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.registry import load_function
from lrp_deap.genetics.toolbox import Toolbox, make_toolbox
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario


def split_entry(entry: str, default_toolbox: str | None) -> tuple[str, str | None]:
    """The names of an entry's algorithm and of its toolbox, if it has one."""
    algorithm, _, toolbox = entry.partition("@")
    return algorithm, toolbox or default_toolbox


def name_of(function: str | Callable[..., Any]) -> str:
    """The name by which every worker can import a user's function."""
    if isinstance(function, str):
        return function
    name = getattr(function, "__qualname__", "<>")
    if not name.isidentifier():
        raise InputError(
            f"{function!r} cannot reach the workers. Define it at the top of a module."
        )
    if function.__module__ not in ("__main__", "__mp_main__"):
        return f"{function.__module__}:{name}"
    script = Path(inspect.getfile(function))
    if not script.is_file():
        raise InputError(f"{name} cannot reach the workers. Define it in a file, and import it.")
    if script.resolve().is_relative_to(Path.cwd()):
        script = script.resolve().relative_to(Path.cwd())
    return f"{script.as_posix()}:{name}"


def build_toolbox(name: str | None, scenario: Scenario) -> Toolbox:
    toolbox = load_function(name)(scenario) if name else make_toolbox(scenario)
    if not isinstance(toolbox, Toolbox):
        raise InputError(f'"{name}" must return a toolbox from lrp_deap.make_toolbox(scenario).')
    return toolbox


def code_digest(entry: str, default_toolbox: str | None) -> str:
    """A digest of the files that define an entry's own functions; empty if it has none."""
    names = [name for name in split_entry(entry, default_toolbox) if name and ":" in name]
    modules = [inspect.getmodule(load_function(name)) for name in names]
    files = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
    return "".join(hashlib.sha256(file.read_bytes()).hexdigest()[:8] for file in files)
