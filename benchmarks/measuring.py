"""What the benchmarks share: their options, timing a whole process, and printing a table."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import psutil


@dataclass(frozen=True)
class Options:
    data: Path
    jobs: int
    seed: int
    runs: int

    def map(self, task: Callable[..., Any], *columns: Iterable[Any]) -> list[Any]:
        """Each task gets one core; `jobs` of them run at once."""
        with ProcessPoolExecutor(self.jobs, get_context("spawn")) as pool:
            return list(pool.map(task, *columns))


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak resident memory of the process itself, without its children


def run_python(*words: object, one_core: bool = False, env: dict[str, str] | None = None) -> Usage:
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL, env=env)
    if one_core and hasattr(process, "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:1])
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    if process.returncode:
        raise RuntimeError(f"{words} ended with {process.returncode}")
    return Usage(time.perf_counter() - began, peak / 1e6)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
