"""What a study compares: algorithms, each with a label, and perhaps a toolbox and settings."""

import hashlib
import inspect
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.algorithms.registry import load_function
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.problems import suggestion
from lrp_deap.files.tables.cells import as_yes_or_no
from lrp_deap.genetics.toolbox import Toolbox, make_toolbox
from lrp_deap.model.changes import combinations, is_change, key_and_value
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario

BUDGETS = ("generations", "evaluations", "seconds")
# The arguments of `solve` that a study or one of its entries may set, and how each is typed.
SETTINGS: dict[str, Callable[[str], Any]] = {
    **{"generations": int, "evaluations": int, "seconds": float, "population": int},
    **{"refill": str, "improve": as_yes_or_no, "crossover_rate": float, "mutation_rate": float},
    **{"operators": str, "plans": int},
}
_BRACKETS = re.compile(r"([^\[\]]*)\[([^\[\]]*)\](@[^\[\]]+)?")


class Variant:
    """An entry of a study that has a label, a toolbox or settings of its own.

    Parameters
    ----------
    algorithm
        An algorithm as for `solve`.
    label
        What tables, figures and folders call it. By default that is the algorithm with its
        settings, as in "nsga2[population=20]".
    toolbox
        A function from a scenario to its toolbox, or that function's name as "module:function". By
        default it has the study's.
    **settings
        Any of `generations`, `evaluations`, `seconds`, `population`, `crossover_rate`,
        `mutation_rate`, `operators`, `refill`, `improve` and `plans`, in place of the study's. A
        budget takes the place of all the study's budgets.

    Examples
    --------
    >>> Variant("nsga2", population=20)
    Variant('nsga2[population=20]')
    """

    def __init__(
        self,
        algorithm: str | Callable[..., Any],
        *,
        label: str | None = None,
        toolbox: str | Callable[[Scenario], Any] | None = None,
        **settings: Any,
    ) -> None:
        name, own_toolbox = name_of(algorithm), None if toolbox is None else name_of(toolbox)
        if "[" in name or "@" in name:
            raise InputError(f'"{name}": give a Variant its toolbox and settings as keywords.')
        if label is not None and not (
            isinstance(label, str) and label.strip() and label.isprintable()
        ):
            raise InputError(f"{name}: the label {label!r} is not a line of text.")
        entry = Entry("", name, own_toolbox, _checked(name, settings))
        self._entry = entry._replace(label=label.strip() if label else entry.spelt_out)

    def __repr__(self) -> str:
        return f"Variant({self._entry.label!r})"


class Entry(NamedTuple):
    """`toolbox` and `settings` are those that it has in place of the study's."""

    label: str
    algorithm: str
    toolbox: str | None
    settings: dict[str, Any]

    @property
    def is_plain(self) -> bool:
        """Whether its label says all about it."""
        return self == plain_entry(self.label)

    @property
    def spelt_out(self) -> str:
        """How it would be labelled by default."""
        return _with_brackets(
            self.algorithm + f"@{self.toolbox}" * bool(self.toolbox), self.settings
        )


def plain_entry(label: str) -> Entry:
    """Take `ALGORITHM` or `ALGORITHM@module:function`."""
    algorithm, _, toolbox = label.partition("@")
    return Entry(label, algorithm, toolbox or None, {})


def entry_of(given: Variant | str | Callable[..., Any]) -> Entry:
    """A text may have settings and a label in brackets: `nsga2[population=20,label=small]`."""
    if isinstance(given, Variant):
        return given._entry
    if not {"[", "]"} & set(text := name_of(given)):
        return plain_entry(text)
    if not (parts := _BRACKETS.fullmatch(text.strip())):
        raise InputError(f'"{text}" is not of the form NAME[KEY=VALUE,KEY=VALUE].')
    typed: dict[str, str] = {}
    for pair in filter(str.strip, parts[2].split(",")):
        key, value = key_and_value(text, pair)
        if (key := key.replace("-", "_")) in typed:
            raise InputError(f'"{text}" gives {key} twice.')
        typed[key] = value
    stem = plain_entry(parts[1].strip() + (parts[3] or ""))
    label, toolbox = typed.pop("label", None), typed.pop("toolbox", stem.toolbox)
    settings = {key: _parsed(text, key, value) for key, value in typed.items()}
    return Variant(stem.algorithm, label=label, toolbox=toolbox, **settings)._entry


def split_vary(texts: Iterable[str]) -> dict[str, list[str]]:
    """Take each `KEY=VALUE,VALUE` of the flag --vary."""
    grid: dict[str, list[str]] = {}
    for key, values in (key_and_value("--vary", text) for text in texts):
        grid.setdefault(key, []).extend(value.strip() for value in values.split(","))
    return grid


def parse_vary(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Do that for a study, whose own settings get values of their types."""
    grid: dict[str, list[Any]] = {}
    for key, values in split_vary(texts).items():
        if not is_change(key):
            key = key.replace("-", "_")
            values = [_parsed("--vary", key, value) for value in values]
        grid.setdefault(key, []).extend(values)
    return grid


def varied(entries: Sequence[Entry], grid: Mapping[str, Iterable[Any]], anew: bool) -> list[Entry]:
    """Give each entry with every combination of the values.

    Entries that a study already has are varied `anew`: a key in their brackets gets the new values.
    """
    found, checked = [], [_checked("vary", own) for own in combinations(grid)]
    for entry, changes in product(entries, checked):
        parts = _BRACKETS.fullmatch(entry.label)
        keys = [pair.partition("=")[0] for pair in parts[2].split(",")] if parts else []
        if not (parts and set(keys) <= entry.settings.keys()):  # brackets in a label of the user's
            parts, keys = None, []
        if fixed := sorted(grid.keys() & entry.settings.keys() - set(keys if anew else ())):
            if anew:
                continue
            raise InputError(f'"{entry.label}" has its own {fixed[0]}, which is also to be varied.')
        shown = {key: entry.settings[key] for key in keys} | changes
        label = _with_brackets(parts[1] if parts else entry.label, shown)
        found.append(entry._replace(label=label, settings=entry.settings | changes))
    return found


def overridden(settings: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """One budget among the changes takes the place of all."""
    cleared = dict.fromkeys(BUDGETS) if changes.keys() & BUDGETS else {}
    return {**settings, **cleared, **changes}


def _with_brackets(stem: str, settings: Mapping[str, Any]) -> str:
    pairs = (f"{key}={str(value).lower().removesuffix('.0')}" for key, value in settings.items())
    return f"{stem}[{','.join(pairs)}]" if settings else stem


def _parsed(place: str, key: str, text: str) -> Any:
    _require_setting(place, key)
    try:
        return SETTINGS[key](text)
    except ValueError:
        kind = {int: "a whole number", float: "a number"}.get(SETTINGS[key], "yes or no")  # type: ignore[call-overload]
        raise InputError(f'{place}: {key} is "{text}", which is not {kind}.') from None


def _require_setting(place: str, key: str) -> None:
    if key not in SETTINGS:
        raise InputError(
            f'{place}: "{key}" is not a setting.{suggestion(key, SETTINGS)} Choose among '
            f"{', '.join(SETTINGS)}." + " Or give a scenario's key." * place.endswith("vary")
        )


def _checked(place: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    for key in settings:
        _require_setting(place, key)
    given = {key: value for key, value in settings.items() if value is not None}
    try:
        checked = Settings(**given)
    except InputError as error:
        raise InputError(*(f"{place}, {problem}" for problem in error.problems)) from None
    return {key: getattr(checked, key) for key in given}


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


def code_digest(entry: Entry) -> str:
    """A digest of the files that define an entry's own functions; empty if it has none."""
    names = [name for name in (entry.algorithm, entry.toolbox) if name and ":" in name]
    modules = [inspect.getmodule(load_function(name)) for name in names]
    files = [Path(file) for module in modules if (file := getattr(module, "__file__", None))]
    return "".join(hashlib.sha256(file.read_bytes()).hexdigest()[:8] for file in files)
