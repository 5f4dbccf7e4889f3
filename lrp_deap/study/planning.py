"""From a request to a study's design: new, or an earlier one that the request may only extend."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.algorithms.exact import require_provable
from lrp_deap.algorithms.memory import require_memory
from lrp_deap.algorithms.registry import ALGORITHMS, find_algorithm
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import check_toolbox
from lrp_deap.files.places import refuse_overwriting, require_writable
from lrp_deap.files.replacing import replacing
from lrp_deap.files.saving import PathLike, safe_name
from lrp_deap.files.scenarios.generator import PAPER_SCENARIOS
from lrp_deap.files.scenarios.reader import read_source
from lrp_deap.files.scenarios.stored import fingerprint, store_scenario
from lrp_deap.genetics.identity import STOCK, evaluate_digest
from lrp_deap.genetics.toolbox import Toolbox, judges_plans, objective_names_of
from lrp_deap.locking import holding
from lrp_deap.model.changes import Changes, combinations, is_change, spelt
from lrp_deap.model.errors import InfeasibleError, InputError
from lrp_deap.model.feasibility import require_possible
from lrp_deap.model.fields import whole_number
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import SETTINGS, Entry, build_toolbox, overridden, plain_entry, varied
from lrp_deap.study.folder import FIRST_SETTINGS, Design, StudyFolder, with_defaults
from lrp_deap.study.reference import Reference, find_reference, read_reference, write_reference
from lrp_deap.study.scoring import share_objectives

RUNS, SEED = 10, 1

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Request:
    """What is None or absent is as the earlier study has it, or else takes its default."""

    scenarios: Sequence[Scenario | PathLike] | None = None
    algorithms: Sequence[Entry] = ()
    runs: int | None = None
    seed: int | None = None
    toolbox: str | None = None
    solomon: PathLike | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    vary: Mapping[str, Iterable[Any]] = field(default_factory=dict)
    reference: PathLike | None = None
    changes: Changes = field(default_factory=dict)


class Planned(NamedTuple):
    """A checked design, with the scenarios and the references that were asked for."""

    design: Design
    scenarios: list[Scenario]
    references: dict[str, Reference]


def plan_study(request: Request, earlier: StudyFolder | None) -> Planned:
    """Nothing is written."""
    old = earlier.design() if earlier and earlier.design_file.is_file() else None
    of_scenarios = {key: own for key, own in request.vary.items() if is_change(key)}
    request = replace(request, vary={k: v for k, v in request.vary.items() if not is_change(k)})
    scenarios, changes = _varied(_scenarios(request, old, bool(of_scenarios)), of_scenarios)
    require_own_folders("scenarios", [scenario.name for scenario in scenarios])
    for scenario in scenarios:
        require_memory(scenario)
        try:
            require_possible(scenario)
        except InfeasibleError as error:
            raise InfeasibleError(*(f"{scenario.name}: {p}" for p in error.problems)) from None

    settings = Settings(**overridden(old.settings if old else {}, request.settings))
    stated = {*FIRST_SETTINGS, *request.settings, *(old.settings if old else ())}
    entries = _entries(request, old)
    design = Design(
        scenarios={scenario.name: fingerprint(scenario) for scenario in scenarios},
        algorithms=list(entries),
        variants={
            label: {key: getattr(entry, key) for key in Entry._fields[1:]}
            for label, entry in entries.items()
            if not entry.is_plain
        },
        fixed_reference=request.reference is not None,
        changes=changes,
        runs=whole_number("runs", _first(request.runs, old and old.runs, RUNS), 1),
        seed=whole_number("seed", _first(request.seed, old and old.seed, SEED), 0),
        settings={key: getattr(settings, key) for key in SETTINGS if key in stated},
        toolbox=request.toolbox or (old.toolbox if old else None),
    )
    if earlier and old:
        design = _extend(old, design, earlier.path)
    given = {scenario.name: scenario for scenario in scenarios}
    load = cache(lambda name: given.get(name) or earlier.scenario(name))  # type: ignore[union-attr]
    design, toolboxes = _with_usable_entries(design, load)
    references = _references(design, request.reference, earlier, toolboxes)
    return Planned(design, scenarios, references)


def _scenarios(request: Request, old: Design | None, are_varied: bool) -> list[Scenario]:
    if old and (are_varied or request.changes) and not request.scenarios:
        if not {name.partition("[")[0] for name in old.scenarios} <= set(PAPER_SCENARIOS):
            raise InputError("To change or vary the scenarios of a study that exists, name them.")
        old = None
    sources = request.scenarios or (PAPER_SCENARIOS if request.solomon or not old else ())
    plain = old is not None and (old.format == 1 or old.plain_benchmarks)
    scenarios = (
        source if isinstance(source, Scenario) else read_source(source, request.solomon, plain)
        for source in sources
    )
    return [own.with_changes(request.changes) if request.changes else own for own in scenarios]


def _varied(
    scenarios: list[Scenario], grid: Mapping[str, Iterable[Any]]
) -> tuple[list[Scenario], dict[str, dict[str, str]]]:
    """Give each scenario under every combination, and by name its changes and its former name."""
    if not grid:
        return scenarios, {}
    varied, changes = [], {}
    for scenario, own in product(scenarios, combinations(grid)):
        texts = {key: spelt(value) for key, value in own.items()}
        name = f"{scenario.name}[{','.join(map('='.join, texts.items()))}]"
        try:
            varied.append(scenario.with_changes(own | {"name": name}))
        except InputError as error:
            raise InputError(*(f"{name}: {problem}" for problem in error.problems)) from None
        changes[name] = {"name": scenario.name} | texts
    return varied, changes


def _entries(request: Request, old: Design | None) -> dict[str, Entry]:
    entries = list(request.algorithms)
    if not entries:
        entries = list(
            map(old.stated_entry, old.algorithms) if old else map(plain_entry, ALGORITHMS)
        )
    if request.vary:
        entries = varied(entries, request.vary, anew=not request.algorithms)
    by_label: dict[str, Entry] = {}
    for entry in entries:
        if by_label.setdefault(entry.label, entry) != entry:
            raise InputError(f'Two different entries have the label "{entry.label}". Rename one.')
    return by_label


def store_study(folder: StudyFolder, planned: Planned) -> Design:
    """Write the design. Another job may have written one meanwhile, so it is compared again."""
    design = planned.design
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
        for scenario in planned.scenarios:
            store_scenario(scenario, folder.scenario_file(scenario.name))
        if planned.references:
            with replacing(folder.path) as new:
                for name, reference in planned.references.items():
                    write_reference(reference, StudyFolder(new).reference_file(name))
        folder.store_design(design)
    return design


def _first(*values: Any) -> Any:
    return next(value for value in values if value is not None)


def _extend(old: Design, new: Design, path: Path) -> Design:
    before = with_defaults(old.settings) | {"seed": old.seed, "toolbox": old.toolbox}
    now = with_defaults(new.settings) | {"seed": new.seed, "toolbox": new.toolbox}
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
    for label in (own for own in new.algorithms if own in old.algorithms):
        if (was := old.stated_entry(label)) != (entry := new.stated_entry(label)):
            differences.append(f'"{label}" was {was.spelt_out}, and is now {entry.spelt_out}.')
    if differences:
        raise InputError(
            f"{path} holds a different study. Undo the change, or use another folder:", *differences
        )
    merged = replace(
        old,
        scenarios=old.scenarios | new.scenarios,
        algorithms=list(dict.fromkeys(old.algorithms + new.algorithms)),
        runs=max(old.runs, new.runs),
        variants={k: v for k, v in old.variants.items() if k not in new.algorithms} | new.variants,
        fixed_reference=old.fixed_reference or new.fixed_reference,
        changes=old.changes | new.changes,
    )
    require_own_folders("scenarios", merged.scenarios)
    return merged


def _shown(value: Any) -> str:
    return "not set" if value is None else str(value)


def require_own_folders(
    kind: str, names: Iterable[str], folder_of: Callable[[str], str] = safe_name
) -> None:
    """Some systems take names that differ only in case for the same."""
    seen: dict[str, str] = {}
    for name in names:
        if (key := folder_of(name).casefold()) in seen:
            raise InputError(
                f'The {kind} "{seen[key]}" and "{name}" would share a folder. Rename one.'
            )
        seen[key] = name


def _with_usable_entries(
    design: Design, load: Callable[[str], Scenario]
) -> tuple[Design, list[Toolbox | None]]:
    """Check each entry, and give its toolbox for the first scenario too."""
    sample, usable = load(next(iter(design.scenarios))), {}
    build = cache(lambda name: build_toolbox(name, sample) if name else None)
    for entry in map(design.entry, design.algorithms):
        find_algorithm(entry.algorithm)
        check_toolbox(sample, toolbox := build(entry.toolbox))
        settings = Settings(**entry.settings)
        for name in design.scenarios if entry.algorithm == "exact" else ():
            require_provable(load(name), toolbox, settings)
        if entry.algorithm == "memetic" and settings.evaluations and not judges_plans(toolbox):
            _log.warning(
                "%s is left out: its moves cannot be compared with evaluations.", entry.label
            )
        else:
            usable[entry.label] = toolbox
    if not usable:
        raise InputError("No algorithm is left to run.")
    require_own_folders("algorithms", usable)
    return replace(design, algorithms=list(usable)), list(usable.values())


def _references(
    design: Design,
    source: PathLike | None,
    earlier: StudyFolder | None,
    toolboxes: list[Toolbox | None],
) -> dict[str, Reference]:
    """Read those of `source`. Without it, see that any which the study has fixed will still do."""
    if not design.fixed_reference:
        return {}
    kinds = {(objective_names_of(own), evaluate_digest(own)) for own in toolboxes}
    names, digest = min(kinds) if share_objectives(kinds) else ((), STOCK)
    references = {}
    for scenario, expected in design.scenarios.items():
        path = find_reference(Path(source if source is not None else earlier.path), scenario)  # type: ignore[union-attr]
        if not names and digest != STOCK:  # how many values they have shows only in a run
            found = [own for own in read_reference(path, None).names if own.startswith("fitness_")]
            reference = read_reference(path, found or ["fitness_1"])
        else:
            reference = read_reference(path, names or OBJECTIVES)
        if reference.fingerprint not in ("", expected):
            raise InputError(f'{path}: is for a scenario that differs from this "{scenario}".')
        references[scenario] = reference._replace(fingerprint=expected)
    return references if source is not None else {}
