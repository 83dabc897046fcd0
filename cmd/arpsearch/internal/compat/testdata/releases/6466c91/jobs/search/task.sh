#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
#SBATCH --output=logs/task-%a.log
# One task of an arpsearch job. Without Slurm, run: task.sh NUMBER
if [ $# -gt 0 ]; then cd "$(dirname "$0")" || exit; fi
exec ./arpsearch cluster task . "${1:-$SLURM_ARRAY_TASK_ID}"
