"""Starts Slurm on the two hosts of isolated.sh, whose end is also theirs."""

import os
import shutil
import subprocess
import time
from pathlib import Path

from two_hosts import HERE, ON_NODE2, PATIENCE

STATE = Path("/run/slurm")


def wait_for(condition, pause=0.1):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            logs = [f"{path}:\n{path.read_text()[-3000:]}" for path in sorted(Path("/run").glob("*/*.log"))]
            raise TimeoutError("\n".join(logs))
        time.sleep(pause)
    return value


def start_slurm():
    STATE.mkdir(mode=0o755)
    for node in ("node1", "node2"):
        (STATE / f"tmp-{node}").mkdir()
    os.environ["SLURM_CONF"] = shutil.copy(HERE / "slurm.conf", STATE)
    # Slurm hands out any file as a GPU.
    for number in range(4):
        (STATE / f"gpu{number}").touch()
    (STATE / "gres.conf").write_text(f"Name=gpu File={STATE}/gpu[0-3]\n")
    # No plug-in in use makes a cgroup, but that for version 2 would ask systemd for one as it loads.
    (STATE / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")
    (STATE / "munge.key").touch(mode=0o600)
    (STATE / "munge.key").write_bytes(os.urandom(128))

    files = [f"--{kind}-file={STATE}/munge.{kind}" for kind in ("key", "log", "pid", "seed")]
    for command in (
        ["munged", f"--socket={STATE}/munge.socket", *files],
        ["slurmctld"],
        ["slurmd"],
        [ON_NODE2, "node2", "slurmd"],
    ):
        subprocess.run(command, check=True, timeout=PATIENCE)
    wait_for(lambda: subprocess.check_output(["sinfo", "--noheader", "--format=%D %t"], text=True) == "2 idle\n")
