#!/bin/bash
# One table as a Slurm job array: sbatch alpsp.sbatch [BOUND [FOLDER]]
# Every node must see FOLDER. If some tasks fail or run out of time, submit the same array again:
# finished work is kept. Then: alpsp-tabulate --merge FOLDER >table.txt
#
#SBATCH --job-name=alpsp
#SBATCH --array=1-64
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
#SBATCH --time=4:00:00
#SBATCH --output=alpsp-%A-%a.log
exec alpsp-tabulate -B "${1:-1e21}" --state "${2:-alpsp-state}" --shard auto --progress >/dev/null
