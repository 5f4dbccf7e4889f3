import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.places import ROOT


@pytest.mark.skipif(not shutil.which("bash"), reason="the script needs bash")
@pytest.mark.parametrize(
    ("flags", "asked"), [([], False), (["--workers", "6"], True), (["--workers=6"], True)]
)
def test_a_shard_uses_the_cores_that_slurm_gives_it(flags, asked):
    """A mock of sbatch runs the job at once, with the variables that SLURM always sets."""
    mocks = {
        "sbatch": 'echo "$@" >>asked; while [ "$1" != /dev/stdin ]; do shift; done; shift\n'
        'SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_ON_NODE=6 bash -s "$@"; echo 1',
        "python": 'echo "$@" >>ran',
    }
    for name, text in mocks.items():
        Path(name).write_text(f"#!/usr/bin/env bash\n{text}\n")
        Path(name).chmod(0o755)
    path = {"PATH": f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(
        ["bash", ROOT / "scripts/slurm_array.sh", "4", "s", *flags], env=path, check=True
    )
    assert Path("ran").read_text().startswith("-m lrp_deap study --shard 1/4 --workers 6 --out s")
    assert ("--cpus-per-task=6" in Path("asked").read_text()) == asked
