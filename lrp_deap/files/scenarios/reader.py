"""`read_scenario`: tells the kinds of scenario apart by their content."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lrp_deap.files.replacing import settle
from lrp_deap.files.saving import PathLike
from lrp_deap.files.scenarios.assembling import CHANGES
from lrp_deap.files.scenarios.benchmarks.challenge import read_challenge
from lrp_deap.files.scenarios.benchmarks.others import other_kind
from lrp_deap.files.scenarios.benchmarks.periodic import FIRST_LINE, read_periodic
from lrp_deap.files.scenarios.benchmarks.prodhon import read_prodhon
from lrp_deap.files.scenarios.benchmarks.schneider import read_schneider
from lrp_deap.files.scenarios.benchmarks.solomon import read_solomon
from lrp_deap.files.scenarios.benchmarks.vrplib import read_vrplib
from lrp_deap.files.scenarios.generator import generate_scenario, is_paper_name
from lrp_deap.files.scenarios.opening import read_mapping, read_toml, read_workbook
from lrp_deap.files.scenarios.plausibility.defaults import warn_of_other_spans
from lrp_deap.files.scenarios.stored import KIND, read_stored_scenario
from lrp_deap.files.tables.frames import is_parquet
from lrp_deap.files.tables.workbook import is_workbook
from lrp_deap.files.text import read_text
from lrp_deap.model.changes import Changes
from lrp_deap.model.errors import InputError
from lrp_deap.model.inspection import inspecting
from lrp_deap.model.notices import keeping_warnings
from lrp_deap.model.scenario import Scenario

_OUR_KEYS = "[\"']?(customers|depots|vehicles?)"
# Each file type has a pattern for the start of its text, and a reader. The first match is used, so
# a narrow pattern goes above a wide one.
FILE_TYPES: dict[str, tuple[str, Callable[[Path, str], Scenario]]] = {
    "a result's scenario.json": (rf'\A\s*{{\s*"kind":\s*"{KIND}"', read_stored_scenario),
    "Schneider": (r"\A\s*{", read_schneider),
    "Prodhon": (r"\A\s*\d+[ \t]*\n\s*\d+[ \t]*$", read_prodhon),
    "PVRP": (FIRST_LINE, read_periodic),
    "VRPLIB": (r"^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:", read_vrplib),
    "SMIO-Hexaly": (r"^[ \t]*(ROUTE_FIXED_COST|DISTANCE_FORMAT)[ \t]*:", read_challenge),
    "Solomon": (r"^[ \t]*VEHICLE\s+NUMBER\s+CAPACITY", read_solomon),
    "TOML": (rf"^[ \t]*(\[+ *{_OUR_KEYS}\b|{_OUR_KEYS}[\"']? *(= *[\"'\[{{]|\.\w))", read_toml),
}


# These have windows and fleets, which they can leave out.
_WITH_WINDOWS = {"VRPLIB": read_vrplib, "Solomon": read_solomon}


def read_scenario(
    source: PathLike | Mapping[str, Any],
    *,
    unrounded: bool = False,
    solomon: PathLike | None = None,
    rounding: str | None = None,
    ignore_windows: bool = False,
) -> Scenario:
    """Read a scenario from a file or a mapping, or generate one from a paper-style name.

    Parameters
    ----------
    source
        The path of a TOML file, a workbook, a benchmark file or a result's scenario.json, or a name
        such as "R-3-5-20/30/25". It may also be a mapping with the settings of a TOML file. Each of
        its tables is then a path, a list of rows, or a pandas, Polars or Arrow frame.
    unrounded
        Whether to drop the file's rule for rounding distances. By default it is kept.
    solomon
        A folder with Solomon's files r101, c101, c201 and rc101, from which a paper-style scenario
        takes its customers. By default they are generated.
    rounding
        A rule for rounding straight distances, in place of the file's: "none", "nearest", "up",
        "down", "tenths" or "nearest_tenth".
    ignore_windows
        Whether to drop customers' windows and depots' hours and, from a benchmark file, what it
        says of its fleet. By default they are kept.

    Returns
    -------
    Scenario
        The validated problem.

    Raises
    ------
    InputError
        If the input is wrong. The message names each place and cause.

    Examples
    --------
    >>> read_scenario("R-3-5-20/30/25").periods
    ('1', '2', '3')
    >>> shops = [{"Shop": "Alder", "x": 3, "y": 4, "Qty": 2}]
    >>> yard = [{"id": "Yard", "x": 0, "y": 0}]
    >>> scenario = read_scenario({"customers": shops, "depots": yard, "vehicle": {"capacity": 5}})
    """
    if unrounded and rounding not in (None, "none"):
        raise InputError("Give unrounded or rounding, not both.")
    scenario = read_source(source, solomon, plain_benchmarks=ignore_windows)
    if ignore_windows and scenario.has_clock:
        scenario = _without_windows(scenario)
    rule = "none" if unrounded else rounding
    return replace(scenario, rounding=rule) if rule is not None else scenario


def read_changed(source: PathLike, changes: Changes, **options: Any) -> Scenario:
    """Read a scenario with these changes, which may mend what would make it invalid."""
    token = CHANGES.set(changes)
    try:
        scenario = read_scenario(source, **options)
    finally:
        CHANGES.reset(token)
    return scenario.with_changes(changes) if changes and not scenario.changes else scenario


def read_source(
    source: PathLike | Mapping[str, Any], solomon: PathLike | None, plain_benchmarks: bool
) -> Scenario:
    """With `plain_benchmarks`, a benchmark file is read without its windows and its fleet."""
    with keeping_warnings() as kept, inspecting() as inspector:
        if isinstance(source, Mapping):
            scenario = read_mapping(source)
        elif isinstance(source, str | os.PathLike):
            scenario = _read(Path(source), solomon, plain_benchmarks)
        else:
            raise InputError(
                f"A {type(source).__name__} is not a scenario. Give a path, or a mapping such as "
                '{"customers": frame, "depots": rows, "vehicle": {"capacity": 70}}.'
            )
        inspection = inspector.inspection()
        warn_of_other_spans(inspection.tables, scenario.periods)
    return scenario.with_notes(kept, inspection if inspection.tables else None)


def _read(path: Path, solomon: PathLike | None, plain_benchmarks: bool) -> Scenario:
    name = path.as_posix()
    # A near miss goes to the generator too, which says what is wrong with the name.
    if (is_paper_name(name) or re.fullmatch(r"\w+-\d+-\d+-[\d/]+", name)) and not path.is_file():
        return generate_scenario(name, solomon=solomon)
    settle(path.parent)
    if is_workbook(path):
        return read_workbook(path)
    text = "" if is_parquet(path) else read_text(path)
    if path.suffix.lower() == ".toml":
        return read_toml(path, text)
    if f'"{KIND}"' not in text[:100] and (other := other_kind(text)):
        raise InputError(f"{path.name}: not a scenario, but looks like {other}.")
    for kind, (pattern, reader) in FILE_TYPES.items():
        if re.search(pattern, text[:20_000], re.MULTILINE) and not text.startswith("sep="):
            if plain_benchmarks and kind in _WITH_WINDOWS:
                return _WITH_WINDOWS[kind](path, text, ignore_windows=True)
            return reader(path, text)
    raise InputError(
        f"{path.name}: not a scenario. Give a workbook, or one of these: {', '.join(FILE_TYPES)}. "
        "A lone table needs a TOML file that names it: `lrp-deap init DIR --from FILE` writes "
        "one. Benchmark files of other problems are not supported."
    )


def _without_windows(scenario: Scenario) -> Scenario:
    """The day still starts when it did."""
    stated = scenario.stated
    return replace(
        scenario,
        depots=[replace(d, opens_minutes=None, closes_minutes=None) for d in stated.depots],
        customers=[
            replace(c, earliest_minutes=None, latest_minutes=None) for c in stated.customers
        ],
        day_start_minutes=scenario.start_minutes,
    )
