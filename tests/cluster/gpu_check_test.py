#!/usr/bin/env python3
"""The course and the verdict of tools/gpu_check: gpu_check_test.py PROGRAM LAUNCHER.

NVIDIA's tools and ctest are stand-ins, and the CPU plays the GPU on a coarse grid. This shows nothing about a GPU.
"""

import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PROGRAM, LAUNCHER = (sys.argv.pop(1) for _ in range(2))
TOOL = Path(__file__).resolve().parents[2] / "tools/gpu_check"
SPATE = f"""
case $1 in
  info) echo "GPU 0: a stand-in" ;;
  bench) exec {PROGRAM} "$@" --help >/dev/null ;;
  run) exec {PROGRAM} "${{@/#cuda/cpu}}" --threads 1 --set terrain.cell_size=400 $more ;;
esac"""


class GpuCheck(unittest.TestCase):
    def check(self, status, **programs):
        """Returns the file, and the parts that did not pass."""
        programs = {
            "nvidia-smi": "echo 'GPU 0: a stand-in'",
            "compute-sanitizer": "true",
            "ctest": "echo '1/1 Test #1: Cuda.Agrees ....   Passed'",
            "spate": SPATE,
            **programs,
        }
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            for program, text in programs.items():
                (folder / program).write_text(f"#!/usr/bin/env bash\n{text}\n")
                (folder / program).chmod(0o755)
            settings = {**os.environ, "PATH": f"{folder}:{os.environ['PATH']}", "SPATE_LAUNCHER": LAUNCHER}
            done = subprocess.run([TOOL, "--built", "."], cwd=folder, env=settings, capture_output=True, text=True)
            text = (folder / "gpu_check.txt").read_text()
        self.assertEqual(done.returncode, status, text)
        self.assertIn(text.splitlines()[-1], done.stdout)
        return text, re.findall(r"^(FAILED|no use)  (.*) \(\d+ s\)$", text, re.MULTILINE)

    def test_it_fails_at_once_without_a_gpu(self):
        text, _ = self.check(1, **{"nvidia-smi": "exit 9"})
        self.assertIn("Verdict: FAILED. There is no GPU here", text)
        text, _ = self.check(1, spate=f'CUDA_VISIBLE_DEVICES= exec {PROGRAM} "$@"')
        self.assertIn("can use no GPU here", text)

    def test_an_mpi_without_direct_halos_passes(self):
        text, others = self.check(0, spate="[[ $SPATE_HALO == direct ]] && exit 139" + SPATE)
        self.assertEqual(others, [("no use", "2 ranks against one, direct")])
        self.assertIn("The same: maps/max_depth.tif", text)
        self.assertIn("Verdict: PASSED, with staged halos only", text)

    def test_it_goes_on_after_failures_and_names_each(self):
        wrong = '[[ $SPATE_HALO == direct || $* == *"cuda "*=wall* ]] && more=--set=friction.coefficient=0.051'
        text, others = self.check(
            1,
            spate=wrong + SPATE,
            ctest="echo '1/1 Test #1: Cuda.Agrees ....***Skipped'",
            **{"compute-sanitizer": "[[ $2 != racecheck ]]"},
        )
        names = ["the tests", "compute-sanitizer racecheck", "the GPU against the CPU", "2 ranks against one, direct"]
        self.assertEqual(others, [("FAILED", name) for name in names])
        self.assertIn("max_depth.tif differ", text)
        self.assertIn("Verdict: FAILED in 4 of 13 parts.", text)


unittest.main()
