"""From a request to a study's design: new, or an earlier one that the request may only extend."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.memory import require_memory
from lrp_deap.algorithms.registry import ALGORITHMS, find_algorithm
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import check_toolbox
from lrp_deap.files.places import refuse_overwriting, require_writable
from lrp_deap.files.saving import PathLike, safe_name
from lrp_deap.files.scenarios.generator import PAPER_SCENARIOS
from lrp_deap.files.scenarios.reader import read_source
from lrp_deap.files.scenarios.stored import fingerprint, store_scenario
from lrp_deap.locking import holding
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.fields import whole_number
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import build_toolbox, split_entry
from lrp_deap.study.folder import BUDGETS, SETTINGS, Design, StudyFolder

RUNS, SEED = 10, 1

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """What is None or absent is as the earlier study has it, or else takes its default."""

    scenarios: Sequence[Scenario | PathLike] | None = None
    algorithms: Sequence[str] | None = None
    runs: int | None = None
    seed: int | None = None
    toolbox: str | None = None
    solomon: PathLike | None = None
    settings: dict[str, Any] = field(default_factory=dict)


def plan_study(request: Request, earlier: StudyFolder | None) -> tuple[Design, list[Scenario]]:
    """A checked design, and the scenarios that were asked for. Nothing is written."""
    old = earlier.design() if earlier and earlier.design_file.is_file() else None
    sources = request.scenarios or (PAPER_SCENARIOS if request.solomon or not old else ())
    plain = old is not None and old.format == 1
    scenarios = [
        source if isinstance(source, Scenario) else read_source(source, request.solomon, plain)
        for source in sources
    ]
    _require_own_folders("scenarios", [scenario.name for scenario in scenarios])
    for scenario in scenarios:
        require_memory(scenario)
        try:
            require_possible(scenario)
        except InfeasibleError as error:
            raise InfeasibleError(*(f"{scenario.name}: {p}" for p in error.problems)) from None

    inherited = old.settings if old else {}
    if request.settings.keys() & BUDGETS:
        inherited = {key: value for key, value in inherited.items() if key not in BUDGETS}
    settings = Settings(**inherited | request.settings)
    design = Design(
        scenarios={scenario.name: fingerprint(scenario) for scenario in scenarios},
        algorithms=list(
            dict.fromkeys(request.algorithms or (old.algorithms if old else ALGORITHMS))
        ),
        runs=whole_number("runs", _first(request.runs, old and old.runs, RUNS), 1),
        seed=whole_number("seed", _first(request.seed, old and old.seed, SEED), 0),
        settings={key: getattr(settings, key) for key in SETTINGS},
        toolbox=request.toolbox or (old.toolbox if old else None),
    )
    if earlier and old:
        design = _extend(old, design, earlier.path)
    sample = (
        scenarios[0] if scenarios or not earlier else earlier.scenario(next(iter(design.scenarios)))
    )
    return _with_usable_algorithms(design, sample), scenarios


def store_study(folder: StudyFolder, design: Design, scenarios: list[Scenario]) -> Design:
    """Write the design. Another job may have written one meanwhile, so it is compared again."""
    refuse_overwriting([folder.design_file], force=True)
    require_writable(folder.path)
    with holding(folder.work / "design.lock", wait=True):
        if folder.design_file.is_file():
            design = _extend(folder.design(), design, folder.path)
        else:
            for name in ("runs", "report.html", "front.json", "c-metric.csv", "indicators.csv"):
                if (folder.path / name).exists():
                    raise InputError(
                        f"{folder.path} holds other results ({name}). Choose another folder."
                    )
        for scenario in scenarios:
            store_scenario(scenario, folder.scenario_file(scenario.name))
        folder.store_design(design)
    return design


def _first(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def _extend(old: Design, new: Design, path: Path) -> Design:
    before = old.settings | {"seed": old.seed, "toolbox": old.toolbox}
    now = new.settings | {"seed": new.seed, "toolbox": new.toolbox}
    differences = [
        f"{key} was {_shown(before.get(key))}, and is now {_shown(value)}."
        for key, value in now.items()
        if before.get(key) != value
    ]
    differences += [
        f'The scenario "{name}" differs from {StudyFolder(path).scenario_file(name)}.'
        for name, digest in new.scenarios.items()
        if old.scenarios.get(name, digest) != digest
    ]
    if differences:
        raise InputError(
            f"{path} holds a different study. Undo the change, or use another folder:", *differences
        )
    merged = replace(
        old,
        scenarios=old.scenarios | new.scenarios,
        algorithms=list(dict.fromkeys(old.algorithms + new.algorithms)),
        runs=max(old.runs, new.runs),
    )
    _require_own_folders("scenarios", merged.scenarios)
    return merged


def _shown(value: Any) -> str:
    return "not set" if value is None else str(value)


def _require_own_folders(kind: str, names: Iterable[str]) -> None:
    """Some systems take names that differ only in case for the same."""
    seen: dict[str, str] = {}
    for name in names:
        if (key := safe_name(name).casefold()) in seen:
            raise InputError(
                f'The {kind} "{seen[key]}" and "{name}" would share a folder. Rename one.'
            )
        seen[key] = name


def _with_usable_algorithms(design: Design, sample: Scenario) -> Design:
    usable = []
    for entry in design.algorithms:
        algorithm, toolbox_name = split_entry(entry, design.toolbox)
        find_algorithm(algorithm)
        toolbox = build_toolbox(toolbox_name, sample) if toolbox_name else None
        if algorithm == "memetic" and design.settings["evaluations"]:
            _log.warning("memetic is left out: its moves cannot be compared with evaluations.")
        else:
            check_toolbox(sample, toolbox)
            usable.append(entry)
    if not usable:
        raise InputError("No algorithm is left to run.")
    _require_own_folders("algorithms", usable)
    return replace(design, algorithms=usable)
