# Real Slurm, several hosts and a second MPI.
