"""What the benchmarks share: their options, timing a whole process, and printing a table."""

import json
import os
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
    seeds: range
    effort: float  # times the usual seconds, in the tables of gaps
    runs: int
    keep: Path | None  # a folder for the results that beat a record
    against: Path | None = None  # another checkout, to compare with
    networks: int | None = None  # how many to draw, in place of a benchmark's own number

    @property
    def seed(self) -> int:
        return self.seeds[0]

    def map(self, task: Callable[..., Any], *columns: Iterable[Any]) -> list[Any]:
        """Each task gets one core; `jobs` of them run at once."""
        with ProcessPoolExecutor(self.jobs, get_context("spawn")) as pool:
            return list(pool.map(task, *columns))


_SERVING = """
import importlib, json, sys, lrp_deap
sys.path.insert(0, sys.argv[1])
for line in sys.stdin:
    module, name, arguments = json.loads(line)
    print(json.dumps(getattr(importlib.import_module(module), name)(*arguments)), flush=True)
"""


class Checkout(subprocess.Popen):
    """A process that has the `lrp_deap` of some checkout, and these benchmarks."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            [sys.executable, "-P", "-c", _SERVING, str(Path(__file__).parents[1])],
            env=os.environ | {"PYTHONPATH": str(folder.resolve())},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def ask(self, function: Callable[..., Any], *arguments: object) -> Any:
        """Call a function there. Its arguments and its result travel as JSON."""
        request = function.__module__, function.__name__, arguments
        print(json.dumps(request), file=self.stdin, flush=True)
        return json.loads(self.stdout.readline())


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak resident memory of the process itself, without its children


def run_python(*words: object, one_core: bool = False, env: dict[str, str] | None = None) -> Usage:
    began, peak = time.perf_counter(), 0
    process = _start(words, env)
    if one_core and hasattr(process, "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:1])
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.02)
    if process.returncode:
        raise RuntimeError(f"{words} ended with {process.returncode}")
    return Usage(time.perf_counter() - began, peak / 1e6)


def run_in_turns(commands: Sequence[Sequence[object]], turns: Sequence[float]) -> list[float]:
    """The seconds that each Python command takes, when they have the machine by turns.

    Each runs for its `turns` seconds while the others are suspended. A shared machine's speed
    drifts by tens of per cent over minutes, and this way all commands meet the same drift.
    """
    running: dict[int, psutil.Popen] = {}
    seconds, waiting = [0.0] * len(commands), list(range(len(commands)))
    try:
        while waiting:
            index, began = waiting.pop(0), time.perf_counter()
            if index in running:
                _tell_family(running[index], psutil.Process.resume)
            else:
                running[index] = _start(commands[index])
            try:
                code = running[index].wait(turns[index])
            except psutil.TimeoutExpired:
                _tell_family(running[index], psutil.Process.suspend)
                waiting.append(index)
            else:
                del running[index]
                if code:
                    raise RuntimeError(f"{commands[index]} ended with {code}")
            seconds[index] += time.perf_counter() - began
    finally:
        for process in running.values():
            _tell_family(process, psutil.Process.kill)
    return seconds


def _start(words: Sequence[object], env: dict[str, str] | None = None) -> psutil.Popen:
    return psutil.Popen([sys.executable, *map(str, words)], stdout=subprocess.DEVNULL, env=env)


def _tell_family(parent: psutil.Process, order: Callable[[psutil.Process], None]) -> None:
    with suppress(psutil.NoSuchProcess):
        for process in (parent, *parent.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                order(process)


def print_table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
