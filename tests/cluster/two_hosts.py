"""What the tests on the two hosts of isolated.sh share: a small flood, and its comparison with one rank's."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ON_NODE2 = HERE / "on_node2.sh"
PATIENCE = 120  # s

os.environ.update(
    OMP_NUM_THREADS="1",
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_hwloc_base_binding_policy="none",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader,tcp",
    OMPI_MCA_btl_vader_single_copy_mechanism="none",
    OMPI_MCA_mpi_yield_when_idle="1",
    UCX_TLS="self,tcp",  # MPICH would find that the hosts share their memory
)


def bytes_from_node2():
    link = json.loads(subprocess.check_output(["ip", "-json", "-statistics", "link", "show", "wire"]))
    return link[0]["stats64"]["rx"]["bytes"]


class OnTwoHosts(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp())
        shutil.copy(HERE / "s.toml", self.folder)
        shutil.copy(HERE.parent / "fixtures/format-1/dem.asc", self.folder)

    def call(self, *words, status=0):
        """Returns all that it prints."""
        done = subprocess.run(
            words,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=PATIENCE,
        )
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    @staticmethod
    def flood(out, *options):
        return ["run", "s.toml", "--backend=cpu", "--out", out, *options]

    def summary(self, out):
        return json.loads((self.folder / out / "summary.json").read_text())

    def assert_same_results(self, out, reference, ranks):
        self.assertEqual((self.summary(out)["status"], self.summary(out)["ranks"]), ("finished", ranks))
        maps = [path.relative_to(self.folder / reference) for path in (self.folder / reference).glob("maps/*.tif")]
        self.assertTrue(maps)
        for name in ("gauges.csv", "sections.csv", "dams.csv", "mass_balance.csv", "flooded_area.csv", *maps):
            self.assert_same_bytes(out, reference, name)

    def assert_same_bytes(self, out, reference, name):
        ours, theirs = ((self.folder / run / name).read_bytes() for run in (out, reference))
        self.assertTrue(ours == theirs, f"{name} differs")
