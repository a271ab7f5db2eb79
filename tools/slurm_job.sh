#!/usr/bin/env bash
# A Slurm job that puts itself back in the queue until its work is done. Any arguments go to spate:
#
#   sbatch --nodes=4 tools/slurm_job.sh run valley.toml
#   sbatch --array=0-5 --ntasks-per-node=1 tools/slurm_job.sh sweep valley.toml --vary ... --vary ...
#
# Set the partition, the account and the modules for your site, and SPATE if the program is not on the PATH.
#SBATCH --job-name=spate
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-task=1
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
if [[ ${1:-} == run ]]; then
  arguments+=(--resume)
elif [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  arguments+=(--member "$SLURM_ARRAY_TASK_ID")
fi

srun --kill-on-bad-exit=1 "${SPATE:-spate}" "${arguments[@]}"
status=$?
if ((status == 75)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
