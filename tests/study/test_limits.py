import sys
from pathlib import Path

import pytest
from threadpoolctl import threadpool_info

import lrp_deap
from lrp_deap.study import pool
from tests.study.jobs import SMALL, finish, study_command


def noting_threads(scenario):
    counts = {library["num_threads"] for library in threadpool_info()}
    Path(f"threads-{max(counts)}").touch()
    return lrp_deap.make_toolbox(scenario)


def test_windows_gets_at_most_61_workers(monkeypatch):
    assert pool.usable_workers(64) == 64
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        assert (pool.usable_workers(64), pool.usable_workers(8)) == (61, 8)


@pytest.mark.slow
def test_scoops_workers_keep_to_one_thread_without_inheriting_that(monkeypatch):
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        monkeypatch.delenv(name, raising=False)
    flags = (*SMALL, "--toolbox", f"{__name__}:noting_threads", "--out", "s")
    assert finish(study_command("scoop", *flags))[0] == 0
    assert [path.name for path in Path().glob("threads-*")] == ["threads-1"]
