"""Which files of a folder belong to its result, and adding to them without mixing two results."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.replacing import replacing, settle
from lrp_deap.files.saving import PathLike
from lrp_deap.model.errors import InputError

FRONT, SCENARIO, PAGE = "front.json", "scenario.json", "report.html"
INSPECTION, STRESS, DAMAGED_STRESS = "inspection.json", "stress.json", "stress.damaged"
SAVINGS, ALTERNATIVES = "savings.csv", "alternatives.json"
COMPARISON = "compare.json"
COMPACT_TABLES = ("plan-routings.csv", "routings.csv")  # in place of routes.csv
FILES = (
    FRONT,
    "front.csv",
    "routes.csv",
    SCENARIO,
    PAGE,
    *COMPACT_TABLES,
    INSPECTION,
    STRESS,
    SAVINGS,
    ALTERNATIVES,
)

_FURTHER_FILES = re.compile(
    r"plan-\d+(\.(csv|xlsx|geojson)|-(customers|depots)\.csv|-design\.geojson)|abatement\.csv|(stress|alternatives)\.damaged"
    r"|scenario\.(distances|durations)\.npy"
)
_FIGURES = re.compile(
    r"(front|own-objectives|abatement|convergence|today|proposed|days|routes-.*)\.png|design\.(png|svg)"
)


def files_of_result(folder: Path) -> list[Path]:
    """List what goes when the folder's result is replaced. A user's own files stay."""
    if not (found := [folder / name for name in FILES if (folder / name).exists()]):
        return []
    found += [path for path in folder.glob("*") if _FURTHER_FILES.fullmatch(path.name)]
    return found + [path for path in folder.glob("figures/*") if _FIGURES.fullmatch(path.name)]


def require_room(folder: Path, force: bool, further: tuple[str, ...] = ()) -> None:
    """Raise unless a result, with the `further` files, may be saved in the folder."""
    settle(folder)
    for name, kind in (("study.json", "study"), (COMPARISON, "comparison")):
        if (folder / name).is_file():
            raise InputError(f"{folder} holds a {kind}. Choose another place.")
    refuse_overwriting([folder / name for name in (*FILES, *further)], force)


class ResultFolder:
    """A folder for as long as it holds the same result. Make it before reading that result."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).parent if Path(path).name == FRONT else Path(path)
        settle(self.path)
        self._stamp = self._front_stamp()

    def _front_stamp(self) -> tuple[int, int] | None:
        if not (front := self.path / FRONT).is_file():
            return None
        return front.stat().st_size, front.stat().st_mtime_ns

    def require_unchanged(self) -> None:
        if self._front_stamp() != self._stamp:
            raise InputError(f"{self.path} was given another result meanwhile.")

    @contextmanager
    def adding(self) -> Iterator[Path]:
        """Give an empty folder to fill, whose files then join the result."""
        with replacing(self.path) as new:
            self.require_unchanged()
            yield new
