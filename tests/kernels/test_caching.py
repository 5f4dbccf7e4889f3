import subprocess
import sys
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path

import numba
import pytest
from numba.core import event

from lrp_deap import read_scenario, solve
from lrp_deap.algorithms.preparation import compile_days, compile_for_own_objectives
from lrp_deap.kernels import caching
from lrp_deap.locking import holding
from lrp_deap.model.rules import Form
from tests.study.jobs import PATIENCE


@pytest.mark.parametrize(
    "line",
    ["from lrp_deap.c import X", "from lrp_deap import c", "from lrp_deap import (\n    X,\n    c as d,\n)", "import lrp_deap.c"],
)  # fmt: skip
def test_a_change_in_an_imported_file_gives_kernels_a_new_cache(tmp_path, monkeypatch, line):
    package = tmp_path / "lrp_deap"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "a.py").write_text("from lrp_deap.b import X\n")
    (package / "b.py").write_text(f"{line}\n")
    monkeypatch.setattr(caching, "_SOURCES", tmp_path)
    digests = set()
    for value in (1, 2):
        (package / "c.py").write_text(f"X = {value}\n")
        digests.add(caching._digest.__wrapped__("lrp_deap.a"))
    assert len(digests) == 2


def double(number):
    return 2 * number


@pytest.fixture
def loads(tmp_path, monkeypatch):
    """Runs `double` as a new process would, and says whether it came from the cache."""
    monkeypatch.setattr(caching, "cache_root", lambda: tmp_path)
    monkeypatch.setattr(caching, "_digest", lambda _: "own")

    def run():
        caching.enable_caching(compiled := numba.njit(double))
        assert compiled(4) == 8
        return bool(compiled.stats.cache_hits)

    return run


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc", "*.nb?"])
def test_emptied_files_are_written_again(loads, pattern):
    assert (loads(), loads()) == (False, True)
    for path in Path().rglob(pattern):
        path.write_bytes(b"")
    assert (loads(), loads()) == (False, True)


def test_a_full_disk_does_not_end_the_run(loads, monkeypatch, caplog):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.core.caching.IndexDataCacheFile, "_save_data", full)
    assert (loads(), loads()) == (False, False)
    assert "cannot be written" in caplog.text


def test_only_a_kernel_that_must_be_compiled_takes_the_lock(loads, monkeypatch):
    events = []

    @contextmanager
    def noted(path, wait):
        events.append("taken")
        yield True
        events.append("freed")

    monkeypatch.setattr(caching, "holding", noted)
    for _ in range(2):
        with caching.compiling_in_turn():
            events.append("loaded" if loads() else "compiled")
    assert events == ["taken", "compiled", "freed", "loaded"]


@pytest.mark.slow
def test_eight_workers_load_a_warm_cache_while_another_process_holds_the_lock():
    command = [
        sys.executable,
        "-c",
        "from lrp_deap.algorithms.preparation import *; compile_kernels('nsga2')",
    ]
    subprocess.run(command, check=True)
    with holding(caching.cache_root() / "compiling.lock", wait=True):
        workers = [subprocess.Popen(command) for _ in range(8)]
        assert [worker.wait(PATIENCE) for worker in workers] == [0] * 8


@pytest.mark.slow
def test_every_form_of_the_kernels_is_compiled_before_a_search_begins(monkeypatch):
    # This takes minutes, in which the tests' other worker would wait for its turn.
    monkeypatch.setattr(caching, "holding", lambda *_, **__: nullcontext())
    scenario = read_scenario("R-1-2-4")
    changes = [{}, {"vehicle.max_stops": 3}, {"vehicle.max_trips": 2}]
    for form, own in zip(Form, changes, strict=True):
        compile_for_own_objectives(form)
        with event.install_recorder("numba:compile") as recorder:
            solve(scenario.with_changes(own), generations=5, workers=1)
        assert recorder.buffer == []
        compile_days(form)
        waiting = replace(scenario, periods=["1", "2"], keep_depots=True, may_wait=1)
        with event.install_recorder("numba:compile") as recorder:
            solve(waiting.with_changes(own), generations=5, workers=1)
        assert recorder.buffer == []
