#!/usr/bin/env python3
"""Ranks on two hosts: isolated.sh hosts_test.py PROGRAM MPIEXEC ONE_RANK_PROGRAM OpenMpi|Mpich."""

import sys
import unittest

from two_hosts import ON_NODE2, OnTwoHosts, bytes_from_node2

PROGRAM, MPIEXEC, REFERENCE = (sys.argv.pop(1) for _ in range(3))


class AnyMpi:
    def test_three_ranks_give_the_bytes_of_one(self):
        self.assertIn(f"MPI: {self.mpi_name}", self.call(PROGRAM, "info"))
        self.call(REFERENCE, *self.flood("one"))
        before = bytes_from_node2()
        self.call(*self.launcher, "-n", "3", PROGRAM, *self.flood("out"))
        self.assert_same_results("out", "one", ranks=3)
        self.assert_same_bytes("out", "one", "snapshots.h5")
        least_halo = 48 * 3 * 4  # a column of three fields
        self.assertGreater(bytes_from_node2() - before, self.summary("out")["steps"] * least_halo)

    def test_an_error_on_the_other_host_ends_all_with_one_message(self):
        good = [PROGRAM, *self.flood("out")]
        text = self.call(*self.launcher, "-n", "2", *good, ":", "-n", "1", "env", "SPATE_HALO=fast", *good, status=2)
        self.assertEqual(text.count("Error: "), 1, text)
        self.assertIn("SPATE_HALO is 'fast'", text)
        self.assertIn("(on rank 2)", text)


class OpenMpi(AnyMpi, OnTwoHosts):
    mpi_name = "Open MPI"
    launcher = (MPIEXEC, "--mca", "plm_rsh_agent", ON_NODE2, "--host", "node1:2,node2:1")


class Mpich(AnyMpi, OnTwoHosts):
    mpi_name = "MPICH"
    launcher = (MPIEXEC, "-launcher", "rsh", "-launcher-exec", ON_NODE2, "-hosts", "node1:2,node2:1")

    def test_the_launcher_of_another_mpi_is_refused(self):
        text = self.call(*self.launcher, "-n", "2", REFERENCE, *self.flood("out"), status=2)
        self.assertIn("started 2 processes, but they cannot reach one another", text)
        self.assertFalse((self.folder / "out").exists())


unittest.main()
