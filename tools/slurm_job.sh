#!/usr/bin/env bash
# A Slurm job that puts itself back in the queue until its work is done. Any arguments go to spate:
#
#   sbatch --nodes=4 tools/slurm_job.sh run valley.toml
#   sbatch --array=0-5 --ntasks-per-node=1 --gpus-per-node=1 tools/slurm_job.sh sweep valley.toml --vary ... --vary ...
#
# A study takes an array as a sweep does. Set the partition, the account and the modules for your site, SPATE if the
# program is not on the PATH, and SLURM_MPI_TYPE if its MPI does not speak PMIx.
#SBATCH --job-name=spate
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

arguments=("$@")
if [[ " $* " == *" --overwrite "* ]]; then
  echo "Leave out --overwrite: a job that is requeued would start again each time. Remove the old results first." >&2
  exit 2
fi
job=${SLURM_JOB_ID:?Start this script with sbatch.}
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID # one task's own id is also that of the whole array
fi
if [[ ${1:-} == run ]]; then
  arguments+=(--resume)
elif [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  arguments+=(--member "$SLURM_ARRAY_TASK_ID")
fi

options=(--kill-on-bad-exit=1)
# Slurm 22.05 does not hand this on from sbatch to srun.
options+=(--cpus-per-task="${SLURM_CPUS_PER_TASK:-1}")
if [[ -z ${SLURM_MPI_TYPE:-} && $(srun --mpi=list 2>&1) =~ pmix(_v[0-9]+)? ]]; then
  options+=(--mpi="${BASH_REMATCH[0]}")
fi

srun "${options[@]}" "${SPATE:-spate}" "${arguments[@]}"
status=$?
if ((status == 75)); then
  scontrol requeue "$job" || echo "The work is not done, and the job could not be requeued. Submit it again." >&2
fi
exit "$status"
