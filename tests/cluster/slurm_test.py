#!/usr/bin/env python3
"""Jobs under a real Slurm with two nodes: isolated.sh slurm_test.py PROGRAM MPIEXEC MPICH_PROGRAM|none [TEST]..."""

import contextlib
import os
import re
import signal
import sys
import unittest
from pathlib import Path

from slurm_daemons import start_slurm, wait_for
from two_hosts import HERE, OnTwoHosts

PROGRAM, MPIEXEC, WITH_MPICH = (sys.argv.pop(1) for _ in range(3))
SCRIPT = HERE.parents[1] / "tools/slurm_job.sh"
ONE_RANK_A_NODE = ("--ntasks-per-node=1", "--gpus-per-node=1")
ALONE, SHARED = (" ".join([PROGRAM, *OnTwoHosts.flood(out)]) for out in ("one", "out"))
LONG = "--set=time.end=200"  # enough to be caught on the way


def setUpModule():
    os.environ["SPATE"] = PROGRAM
    start_slurm()


def ranks_of(job_id):
    """This /proc shows only the test's own processes."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):
            is_rank = (process / "comm").read_text().strip() == Path(PROGRAM).name
            if is_rank and f"SLURM_JOB_ID={job_id}".encode() in (process / "environ").read_bytes().split(b"\0"):
                found.append(int(process.name))
    return found


class UnderSlurm(OnTwoHosts):
    def submit(self, *words):
        return self.call("sbatch", "--parsable", "--output=job.log", *words).strip()

    def write_script(self, name, text):
        path = self.folder / name
        path.write_text(f"#!/bin/bash\n{text}\n")
        path.chmod(0o755)
        return path

    def in_terminal(self, command):
        self.call("script", "--quiet", "--return", "--command", command, "/dev/null")

    def field(self, job, name):
        return re.search(rf"\b{name}=(\S+)", self.call("scontrol", "show", "job", job))[1]

    def log(self):
        return (self.folder / "job.log").read_text()

    def assert_ends(self, job, state="COMPLETED", restarts=0):
        wait_for(lambda: self.field(job, "JobState") not in ("PENDING", "RUNNING", "COMPLETING"), pause=0.3)
        self.assertEqual((self.field(job, "JobState"), int(self.field(job, "Restarts"))), (state, restarts), self.log())

    def hold(self, job_id, out):
        """Stops the ranks once the run has begun, so that it neither ends nor takes a core before Slurm's signal."""
        wait_for((self.folder / out / "snapshots.h5").exists, pause=0.005)
        ranks = ranks_of(job_id)
        self.assertTrue(ranks, self.log())
        for rank in ranks:
            os.kill(rank, signal.SIGSTOP)


class Launching(UnderSlurm):
    def test_srun_shares_a_run_between_nodes(self):
        self.call(PROGRAM, *self.flood("one"))
        self.call("srun", "--mpi=pmix", "--nodes=2", "--ntasks=3", PROGRAM, *self.flood("out"))
        self.assert_same_results("out", "one", ranks=3)

    def test_srun_without_pmix_is_refused(self):
        text = self.call("srun", "--ntasks=2", PROGRAM, *self.flood("out"), status=2)
        self.assertIn("--mpi=pmix", text)
        self.assertFalse((self.folder / "out").exists())

    def test_a_batch_script_runs_one_rank_alone_and_all_with_mpirun(self):
        self.assert_ends(self.submit("--nodes=2", "--ntasks=2", f"--wrap={ALONE} && {MPIEXEC} {SHARED}"))
        self.assertEqual(self.summary("one")["ranks"], 1)
        self.assert_same_results("out", "one", ranks=2)

    def test_the_shell_of_salloc_runs_one_rank_alone_and_all_with_srun(self):
        shell = self.write_script("shell", f"{ALONE} && srun {SHARED}")
        # The shell is itself a step of the job.
        self.in_terminal(f"SHELL={shell} SLURM_MPI_TYPE=pmix salloc --nodes=2 --ntasks=2")
        self.assertEqual(self.summary("one")["ranks"], 1)
        self.assert_same_results("out", "one", ranks=2)

    def test_a_command_typed_into_the_shell_of_srun_runs_alone(self):
        # Only the first task has the terminal; the other shells end at once.
        shell = self.write_script("shell", f"[ -t 0 ] || exit 0\nset -m\n{ALONE}")
        self.in_terminal(f"srun --mpi=pmix --ntasks=2 --pty {shell}")
        self.assertEqual(self.summary("one")["ranks"], 1)
        self.in_terminal(f"srun --mpi=pmix --ntasks=2 --pty {SHARED}")
        self.assert_same_results("out", "one", ranks=2)

    def test_a_job_with_gpus_that_it_cannot_use_fails_and_is_not_requeued(self):
        blind = self.write_script("blind", f'CUDA_VISIBLE_DEVICES= exec {PROGRAM} "$@"')  # also on a machine with a GPU
        job = self.submit(f"--export=ALL,SPATE={blind}", SCRIPT, "run", "s.toml")
        self.assert_ends(job, "FAILED")
        self.assertIn("This job was given GPUs", self.log())

    @unittest.skipIf(WITH_MPICH == "none", "there is no MPICH")
    def test_the_script_takes_pmi2_for_mpich(self):
        self.call(PROGRAM, *self.flood("one"))
        settings = f"--export=ALL,SPATE={WITH_MPICH},SLURM_MPI_TYPE=pmi2"
        self.assert_ends(self.submit("--nodes=2", *ONE_RANK_A_NODE, settings, SCRIPT, *self.flood("out")))
        self.assert_same_results("out", "one", ranks=2)


class Requeueing(UnderSlurm):
    def test_one_task_of_an_array_is_requeued_alone(self):
        study = ("study", "s.toml", "--backend=cpu", "--out=out", LONG, "--vary=friction.coefficient=0.04")
        # One after the other, so that each can be caught on its way.
        array = self.submit("--array=0-1", "--hold", *ONE_RANK_A_NODE, SCRIPT, *study)
        first, last = f"{array}_0", f"{array}_1"
        for task, out in ((first, "out/sunny-day"), (last, "out/variants/member-0000")):
            self.call("scontrol", "release", task)
            self.hold(self.field(task, "JobId"), out)
        self.assertEqual(self.field(last, "JobId"), array, "the last task has the id of the whole array")
        self.call("scancel", "--signal=USR1", last)
        self.call("scancel", "--signal=CONT", last)
        wait_for(lambda: self.field(last, "Restarts") == "1", pause=0.3)
        self.assertEqual((self.field(first, "JobState"), self.field(first, "Restarts")), ("RUNNING", "0"))
        self.call("scancel", "--signal=CONT", first)
        self.assert_ends(last, restarts=1)
        self.assert_ends(first)
        self.assertEqual((self.folder / "out/members.csv").read_text().count(",finished,"), 2)
        self.assertTrue((self.folder / "out/report.html").exists())

    def test_the_signal_before_the_limit_leads_to_a_requeue_and_the_same_results(self):
        job = self.submit("--nodes=2", *ONE_RANK_A_NODE, SCRIPT, *self.flood("out", LONG))
        self.hold(job, "out")
        # The script's last ten minutes begin now. Slurm looks at the limits every 30 s, and sends SIGCONT first.
        self.call("scontrol", "update", f"JobId={job}", "TimeLimit=10")
        self.call(PROGRAM, *self.flood("one", LONG))
        wait_for(lambda: self.field(job, "Restarts") == "1", pause=0.3)
        self.call("scontrol", "update", f"JobId={job}", "TimeLimit=240")
        self.assert_ends(job, restarts=1)
        self.assertIn("Resuming", self.log())
        self.assert_same_results("out", "one", ranks=2)


unittest.main()
