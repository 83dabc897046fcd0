#!/bin/sh
#SBATCH --cpus-per-task=1
#SBATCH --open-mode=append
#SBATCH --output=logs/collect.log
exec ./arpsearch cluster collect .
