"""Refusing a scenario that cannot fit into memory, before any of it is spent."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from lrp_deap.kernels.locations import locations_by_period
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario

BYTES_A_VISIT = 1500  # for the default solver's lists, routings and plans
# Of km and minutes: as they are fetched and as the scenario has them, between all ids of all
# periods; and as the search has them.
FETCHED_MATRICES, SEARCHED_MATRICES = 4, 2
BYTES_A_GENE, POPULATIONS_HELD = 4, 2
# Where a container or a cluster's job has its limit.
_GROUP_LIMITS = (("sys/fs/cgroup", "memory.max"), ("sys/fs/cgroup/memory", "memory.limit_in_bytes"))


def require_memory(
    scenario: Scenario, algorithm: str = "memetic", population: int = 0, fetches_roads: bool = False
) -> None:
    """The estimate leaves out what is small or uncertain, so that nothing which fits is refused."""
    sizes = [own.size for own in set(locations_by_period(scenario))]
    matrices = 8 * sum(size**2 for size in sizes)
    matrices *= SEARCHED_MATRICES if fetches_roads or scenario.durations else 1
    if fetches_roads:
        sizes = [len(scenario.depots) + len({order.road_id for order in scenario.customers})]
        matrices += 8 * FETCHED_MATRICES * sizes[0] ** 2
    genes = population * POPULATIONS_HELD * BYTES_A_GENE
    others = len(scenario.customers) * (BYTES_A_VISIT if algorithm == "memetic" else genes)
    used, limit = max(_uses_and_limits(), key=lambda pair: pair[0] - pair[1])
    if (needed := used + matrices + others) > limit:
        held = f"{len(sizes)} matrices of up to" if len(sizes) > 1 else "a matrix of"
        raise InputError(
            f"{scenario.name} needs at least {needed / 1e9:,.1f} GB of memory, and only "
            f"{limit / 1e9:,.1f} GB can be had here. Of that, {matrices / 1e9:,.1f} GB are for "
            f"{held} {max(sizes):,} places. Solve fewer periods or a smaller region at a time. "
            "Periods share a matrix if a place has the same id and position in each."
        )


def _uses_and_limits() -> Iterator[tuple[int, int]]:
    """Each limit counts another size. That of `ulimit -v` also counts what is only reserved."""
    used = psutil.Process().memory_info()
    yield used.rss, memory_limit()
    if sys.platform != "win32":
        import resource

        data = getattr(used, "data", used.rss)
        for size, kind in ((used.vms, resource.RLIMIT_AS), (data, resource.RLIMIT_DATA)):
            if (limit := resource.getrlimit(kind)[0]) > 0:
                yield size, limit


def memory_limit(root: Path = Path("/")) -> int:
    """The machine's memory, or less if this process's container or job is allowed less."""
    limits = [psutil.virtual_memory().total]
    groups = [Path()]
    with suppress(OSError):
        lines = (root / "proc/self/cgroup").read_text().splitlines()
        groups += [Path(line.split(":", 2)[-1].lstrip("/")) for line in lines]
    for group in {folder for own in groups for folder in (own, *own.parents)}:
        for mount, name in _GROUP_LIMITS:
            with suppress(OSError, ValueError):
                limits.append(int((root / mount / group / name).read_text()))
    return min(limit for limit in limits if limit > 0)
