"""The scale of a scenario's indicators, the front that IGD+ is measured from, and their files."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.results.result_tables import fitness_columns
from lrp_deap.files.saving import safe_name, write_json
from lrp_deap.files.tables.cells import Numbers
from lrp_deap.files.tables.grid import read_delimited
from lrp_deap.files.tables.writer import unguard, write_csv
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.kernels.pareto import nondominated
from lrp_deap.model.errors import InputError

FORMAT = 1  # of the scale's file


class Reference(NamedTuple):
    """`least` is scaled to 0 and `worst` to 1. `fingerprint` is the scenario's, if it is known."""

    names: Sequence[str]
    front: np.ndarray
    least: np.ndarray
    worst: np.ndarray
    fingerprint: str = ""

    def scaled(self, points: np.ndarray) -> np.ndarray:
        span = self.worst - self.least
        return (points - self.least) / np.where(span > 0, span, 1)


def objective_names(names: Sequence[str], width: int) -> tuple[str, ...]:
    """Give the names of a user's values, or else number them."""
    return tuple(names if len(names) == width else fitness_columns((), width))


def reference_of(fronts: Sequence[np.ndarray], names: Sequence[str]) -> Reference:
    if not (filled := [front for front in fronts if len(front)]):
        return Reference(names, np.empty((0, len(names))), *np.zeros((2, len(names))))
    everything = np.vstack(filled)
    best = everything[nondominated(everything)]
    return Reference(
        names, best[np.lexsort(best.T[::-1])], everything.min(axis=0), everything.max(axis=0)
    )


def _scale_file(path: Path) -> Path:
    return path.with_suffix(".scale.json")


def write_reference(reference: Reference, path: Path) -> None:
    write_csv(path, [reference.names, *reference.front.tolist()])
    scale = {name: getattr(reference, name).tolist() for name in ("least", "worst")}
    known = {"objectives": reference.names, "fingerprint": reference.fingerprint}
    write_json(_scale_file(path), {"format": FORMAT, **known, **scale})


def find_reference(folder: Path, scenario: str) -> Path:
    """Look in a study's folder, or in a folder of fronts."""
    is_study, stem = (folder / "study.json").is_file(), safe_name(scenario)
    folder = folder / "reference" if is_study else folder
    for path in (folder / f"{stem}.csv", folder / f"{stem}.front.csv"):
        if path.is_file():
            return path
    advice = " If that study has the scenario, `lrp-deap report` on it writes the file." * is_study
    raise InputError(f'reference: there is no {folder / stem}.csv for "{scenario}".{advice}')


def read_reference(path: Path, names: Sequence[str] | None) -> Reference:
    """Take the columns of these objectives, or all. A front without a scale gives its own."""
    names, points = _read_points(path, names)
    reference = reference_of([points], names)
    if not (file := _scale_file(path)).is_file():
        return reference
    content = parse_json(read_stored(file), str(file))
    try:
        require_known_format(content["format"], FORMAT, str(file))
        columns = [list(content["objectives"]).index(name) for name in names]
        least, worst = np.array([content["least"], content["worst"]], float)[:, columns]
        if not (np.isfinite(worst - least) & (worst >= least)).all():
            raise ValueError("the worst is below the least")
        return reference._replace(least=least, worst=worst, fingerprint=str(content["fingerprint"]))
    except InputError:
        raise
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(f"{file}: is not the scale of {path.name} ({error}).") from None


def _read_points(path: Path, names: Sequence[str] | None) -> tuple[Sequence[str], np.ndarray]:
    grid = read_delimited(path)
    (_, header), *rows = list(grid.rows()) or [(0, [])]
    header = list(map(unguard, header))
    names = names or [name for name in header if name not in ("", "plan")]
    known, positions = [name.casefold() for name in header], []
    for name in names:
        # A result's front.csv marks a user's value that has the name of one of ours.
        found = [own for own in (f"{name} (own)".casefold(), name.casefold()) if own in known]
        if not found or known.count(found[0]) > 1:
            raise InputError(
                f"{path}: needs one column {shown(name)}, as {listed(names)} are compared. Its "
                f"first row has {listed(header) or 'nothing'}."
            )
        positions.append(known.index(found[0]))
    if not rows:
        raise InputError(f"{path}: has no points.")
    numbers, points = Numbers(None, grid.separator == ","), []
    for number, cells in rows:
        if any(cells[len(header) :]) or len(cells) <= max(positions):
            raise InputError(f"{grid.place(number)}: has not as many cells as the header.")
        for position in positions:
            numbers.observe(cells[position], "number", header[position])
    for number, cells in rows:
        try:
            points.append([numbers.read(cells[k], "number", header[k]) for k in positions])
        except InputError as error:
            raise InputError(f"{grid.place(number)}: {error}") from None
    return names, np.array(points)
