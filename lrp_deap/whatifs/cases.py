"""The cases of a comparison: from a file, from Python, or from values to vary."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.memory import require_memory
from lrp_deap.files.problems import Problems, shown
from lrp_deap.files.tables.cells import Numbers, as_text
from lrp_deap.files.tables.grid import Grid, read_delimited
from lrp_deap.files.tables.headers import words
from lrp_deap.files.tables.workbook import Workbook, is_workbook
from lrp_deap.files.text import read_text
from lrp_deap.model.changes import Changes, combinations, spelt
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.scenario import Scenario

BASE = "base"
MOST_CASES = 200
COLUMNS = ("case", "key", "value")
Cases = dict[str, dict[str, Any]]  # the changes, by a case's name
_NUMBER = re.compile(r"([x×]?)\s*(\d[\d.,]*)", re.IGNORECASE)


def gather_cases(cases: Any, vary: Mapping[str, Iterable[Any]] | None) -> Cases:
    """Give the base, the named cases, and then every combination of the values to vary."""
    if not isinstance(vary, Mapping | None):
        raise InputError('vary: give a dict of lists, such as {"detour": [1.2, 1.4]}.')
    varied = [
        (", ".join(f"{key}={spelt(value)}" for key, value in own.items()), own)
        for own in (combinations(vary) if vary else ())
    ]
    gathered, problems = Cases({BASE: {}}), Problems()
    for name, changes in (*_named(cases), *varied):
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            problems.add(f"cases: the name {name!r} is not a line of text.")
        elif not isinstance(changes, Mapping):
            problems.add(f'case "{name}": give its changes as keys with their values.')
        elif name.strip() in gathered and (changes or name.strip() != BASE):
            cause = "is the unchanged scenario" if name.strip() == BASE else "appears twice"
            problems.add(f'case "{name}": {cause}. Give each case a name of its own.')
        else:
            gathered[name.strip()] = dict(_flattened(changes))
    if len(gathered) > MOST_CASES:
        problems.add(f"{len(gathered):,} cases are more than the limit of {MOST_CASES}.")
    problems.finish()
    return gathered


def scenarios_of(base: Scenario, cases: Mapping[str, Changes]) -> dict[str, Scenario]:
    """Apply each case's changes, and report what is wrong with all of them together."""
    scenarios, problems = {}, list[str]()
    for name, changes in cases.items():
        try:
            scenarios[name] = base.with_changes(changes) if changes else base
            require_memory(scenarios[name])
        except InputError as error:
            problems += [f'case "{name}": {problem}' for problem in error.problems[:3]]
    if problems:
        raise InputError(*problems)
    return scenarios


def _named(cases: Any) -> Iterable[tuple[Any, Any]]:
    if isinstance(cases, str | PathLike):
        return _read(Path(cases))
    if isinstance(cases, Mapping):
        return cases.items()
    if not isinstance(cases, Iterable | None):
        raise InputError("cases: give a file, or a dict from each case's name to its changes.")
    return [_entry(f"case {number}", own) for number, own in enumerate(cases or (), 1)]


def _entry(place: str, entry: Any) -> tuple[Any, Any]:
    if not (isinstance(entry, Mapping) and "name" in entry and entry.keys() <= {"name", "set"}):
        raise InputError(f'{place}: give its "name", its changes under "set", and nothing else.')
    return entry["name"], entry.get("set", {})


def _flattened(changes: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML nests a key with dots, unless it is in quotation marks."""
    for key, value in changes.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _read(path: Path) -> list[tuple[Any, Any]]:
    if is_workbook(path):
        book = Workbook(path)
        if not (grid := book.find(["cases"]) or book.only_sheet()):
            raise book.lacks(["cases"])
        found = _from_table(grid)
    elif path.suffix.lower() == ".toml":
        found = _from_toml(path)
    else:
        found = _from_table(read_delimited(path))
    if not found:
        raise InputError(f"{path.name}: has no case.")
    return found


def _from_toml(path: Path) -> list[tuple[Any, Any]]:
    try:
        document = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path.name}: not valid TOML: {error}. A key with * or spaces needs quotation marks."
        ) from None
    entries = document.pop("case", [])
    if document or not isinstance(entries, list):
        raise InputError(f"{path.name}: begin each case with the line [[case]].")
    return [_entry(f"{path.name}, case {number}", own) for number, own in enumerate(entries, 1)]


def _from_table(grid: Grid) -> list[tuple[Any, Any]]:
    rows = grid.rows()
    for _, cells in rows:  # a title may stand above the header
        if set(COLUMNS) <= set(header := [" ".join(words(str(cell))) for cell in cells]):
            break
    else:
        raise InputError(f"{grid.name}: needs the columns {', '.join(COLUMNS)}.")
    if twice := [name for name in COLUMNS if header.count(name) > 1]:
        raise InputError(f"{grid.name}: has two columns {shown(twice[0])}.")
    if others := [name for name in header if name and name not in COLUMNS]:
        warn(f"{grid.name}: ignored the columns {', '.join(map(shown, others))}.")
    cases, problems = Cases(), Problems()
    numbers = Numbers(None, points_are_decimal=grid.separator in (",", ""))
    listed = [(number, [*cells, *[""] * len(header)]) for number, cells in rows]
    for _, cells in listed:
        if found := _NUMBER.fullmatch(str(cells[header.index("value")])):
            numbers.observe(found[2], "number", "value")
    for number, cells in listed:
        with problems.gathering(f"{grid.place(number)}: "):
            if any(cell != "" for cell in cells[len(header) :]):
                raise InputError(
                    "has more cells than the header. Put its value in quotation marks."
                )
            _add(cases, numbers, *(cells[header.index(name)] for name in COLUMNS))
    problems.finish()
    return list(cases.items())


def _add(cases: Cases, numbers: Numbers, name: Any, key: Any, value: Any) -> None:
    name, key = as_text(name), as_text(key)
    if name.startswith(("```", "# ")) and key == value == "":  # a note, and no case
        return
    if not name or (key == "") != (value == ""):
        raise InputError("needs a case, a key and a value.")
    if key in (changes := cases.setdefault(name, {})):
        raise InputError(f"{shown(key)} is set twice for {shown(name)}.")
    if isinstance(value, str) and (found := _NUMBER.fullmatch(value)) and not found[2].isdigit():
        value = f"{found[1]}{spelt(numbers.read(found[2], 'number', 'value'))}"
    if key:
        changes[key] = value if isinstance(value, bool) else as_text(value)
