import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.places import ROOT
from tests.study.jobs import PATIENCE, WATCHED, gone, plans_in, started, wait_until
from tests.study.operators import notes

pytestmark = pytest.mark.slow


@pytest.fixture
def two_hosts():
    sshd = shutil.which("sshd", path=os.pathsep.join([os.environ["PATH"], "/usr/sbin"]))
    if not (sshd and shutil.which("ssh") and shutil.which("ip") and shutil.which("unshare")):
        pytest.skip("sshd, ssh, ip and unshare are needed")
    if subprocess.run(["unshare", "-nmu", "true"]).returncode:
        pytest.skip("no network namespace can be made here; sshd needs one made by root")
    Path("hold").write_text("0")
    script = ["bash", ROOT / "tests/study/two_hosts.sh", sshd, sys.executable]
    with started(
        ["unshare", "-nmu", *script, ROOT / "scripts/run_all.py", *WATCHED, "--out", "s"]
    ) as job:
        wait_until(lambda: len(set(notes("held"))) == 2 or job.poll() is not None)
        assert job.poll() is None, job.log.read_text()
        yield job


def test_a_study_runs_over_two_hosts(two_hosts, undisturbed):
    Path("hold").unlink()
    assert two_hosts.wait(PATIENCE) == 0
    assert plans_in("s") == undisturbed
    assert "1 on first_10.77.0.1, 1 on second_10.77.0.2" in two_hosts.log.read_text()


def test_sigterm_to_the_launcher_ends_the_workers_on_both_hosts(two_hosts):
    workers = [psutil.Process(int(pid)) for pid in set(notes("held"))]
    next(p for p in psutil.Process(two_hosts.pid).children() if "scoop" in p.cmdline()).terminate()
    wait_until(lambda: all(map(gone, workers)))
    assert two_hosts.wait(PATIENCE) != 0
