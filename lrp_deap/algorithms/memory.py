"""Refusing a scenario that cannot fit into memory, before any of it is spent."""

import sys
from contextlib import suppress
from pathlib import Path

import psutil

from lrp_deap.kernels.locations import locations_by_period
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario

BYTES_A_VISIT = 1500  # for the default solver's lists, routings and plans
ROAD_MATRICES = 6  # km and minutes: as the scenario has them, and as the search does, both ways
BYTES_A_GENE, POPULATIONS_HELD = 4, 2
# Where a container or a cluster's job has its limit.
_GROUP_LIMITS = (("sys/fs/cgroup", "memory.max"), ("sys/fs/cgroup/memory", "memory.limit_in_bytes"))


def require_memory(
    scenario: Scenario, algorithm: str = "memetic", population: int = 0, fetches_roads: bool = False
) -> None:
    """The estimate leaves out what is small or uncertain, so that nothing which fits is refused."""
    sizes = [own.size for own in set(locations_by_period(scenario))]
    matrices = 8 * sum(size**2 for size in sizes)
    matrices *= ROAD_MATRICES if fetches_roads else 1 + bool(scenario.durations)
    genes = population * POPULATIONS_HELD * BYTES_A_GENE
    others = len(scenario.customers) * (BYTES_A_VISIT if algorithm == "memetic" else genes)
    needed = psutil.Process().memory_info().rss + matrices + others
    if needed > (limit := memory_limit()):
        held = f"{len(sizes)} matrices of up to" if len(sizes) > 1 else "a matrix of"
        raise InputError(
            f"{scenario.name} needs at least {needed / 1e9:,.1f} GB of memory, and only "
            f"{limit / 1e9:,.1f} GB can be had here. Of that, {matrices / 1e9:,.1f} GB are for "
            f"{held} {max(sizes):,} places. Solve fewer periods or a smaller region at a time. "
            "Periods share a matrix if a place has the same id and position in each."
        )


def memory_limit(root: Path = Path("/")) -> int:
    """The machine's memory, or less if this process is allowed less."""
    limits = [psutil.virtual_memory().total]
    if sys.platform != "win32":
        import resource

        limits += [
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        ]
    groups = [Path()]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += [Path(line.split(":", 2)[-1].lstrip("/")) for line in lines]
    for group in {folder for own in groups for folder in (own, *own.parents)}:
        for mount, name in _GROUP_LIMITS:
            with suppress(OSError, ValueError):
                limits.append(int((root / mount / group / name).read_text()))
    return min(limit for limit in limits if limit > 0)
