"""Running studies as real processes. SCOOP runs only in a network namespace of its own."""

import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil
import pytest

from tests.places import ROOT

SMALL = "--scenarios R-2-3-8/9 --algorithms nsga2-cc moead --runs 3 --generations 5 --population 8"
SMALL = [*SMALL.split(), "--no-report"]
WATCHED = [*SMALL, "--toolbox", "tests.study.operators:watched"]
PATIENCE = 240  # seconds; only a hang comes near it


@cache
def _namespaces_work():
    tools = shutil.which("unshare") and shutil.which("ip")
    return (
        bool(tools)
        and subprocess.run(["unshare", "-rn", "ip", "link", "set", "lo", "up"]).returncode == 0
    )


def isolated(*words):
    if not _namespaces_work():
        pytest.skip("SCOOP listens on all interfaces, and no network namespace can be made here")
    return ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "sh", *words]


def study_command(launcher, *flags):
    if launcher == "scoop":
        return isolated(
            sys.executable, "-m", "scoop", "-n", "2", ROOT / "scripts/run_all.py", *flags
        )
    workers = {"pool": "2", "one": "1"}[launcher]
    return [sys.executable, "-m", "lrp_deap", "study", "--workers", workers, *flags]


@contextmanager
def started(command, **variables):
    """The running command, whose output goes to `job.log`. Its process group is ended after."""
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | variables
    log = Path(f"log-{time.monotonic_ns()}")
    with log.open("w") as file:
        job = subprocess.Popen(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=file, stderr=file,
            env=environment, start_new_session=True,
        )  # fmt: skip
    job.log = log
    try:
        yield job
    finally:
        with suppress(ProcessLookupError, AttributeError):
            os.killpg(job.pid, 9)
        job.wait()


def finish(command, **variables):
    with started(command, **variables) as job:
        return job.wait(PATIENCE), job.log.read_text()


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it hangs"
        time.sleep(0.05)


def gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def plans_in(folder):
    files = Path(folder, "runs").rglob("*.json")
    return {path.relative_to(folder): json.loads(path.read_text())["plans"] for path in files}
