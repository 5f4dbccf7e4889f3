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
@pytest.mark.parametrize("name", ["study", "compare"])
def test_a_shard_uses_the_cores_that_slurm_gives_it(flags, asked, name):
    """A mock of sbatch runs the job at once, with the variables that SLURM always sets."""
    mocks = {
        "sbatch": 'echo "$@" >>asked; while [ "$1" != /dev/stdin ]; do shift; done; shift\n'
        'SLURM_ARRAY_TASK_ID=1 SLURM_CPUS_ON_NODE=6 bash -s "$@"; echo 1',
        "python": 'echo "$@" >>ran',
    }
    for program, text in mocks.items():
        Path(program).write_text(f"#!/usr/bin/env bash\n{text}\n")
        Path(program).chmod(0o755)
    path = {"PATH": f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}"}
    words = [*["--compare"] * (name == "compare"), "4", "s", *flags]
    subprocess.run(["bash", ROOT / "scripts/slurm_array.sh", *words], env=path, check=True)
    shard, merge = Path("ran").read_text().splitlines()
    assert shard.startswith(f"-m lrp_deap {name} --shard 1/4 --workers 6 --out s")
    assert merge.startswith(f"-m lrp_deap {name} --merge --out s")
    assert ("--cpus-per-task=6" in Path("asked").read_text()) == asked
