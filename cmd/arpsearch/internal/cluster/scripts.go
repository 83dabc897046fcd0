package cluster

const (
	taskFile    = "task.sh"
	collectFile = "collect.sh"
)

// useGrantedCores is for --exclusive and for partitions that give whole nodes,
// where Slurm still reports the one core that the script asked for.
const useGrantedCores = `[ "$SLURM_CPUS_PER_TASK" = 1 ] && SLURM_CPUS_PER_TASK=${SLURM_CPUS_ON_NODE:-1}`

// TaskScript runs one task. Under Slurm it is a copy elsewhere, started in the
// job's folder. No user's text is ever put into a script.
const TaskScript = `#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@60
#SBATCH --open-mode=append
#SBATCH --output=logs/task-%a.log
# One task of an arpsearch job. Without Slurm, run: task.sh NUMBER
if [ $# -gt 0 ]; then cd "$(dirname "$0")" || exit; fi
[ $# -eq 0 ] && ` + useGrantedCores + `
exec ./arpsearch cluster task . "${1:-$SLURM_ARRAY_TASK_ID}"
`

const collectScript = `#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --open-mode=append
#SBATCH --output=logs/collect.log
` + useGrantedCores + `
exec ./arpsearch cluster collect .
`
