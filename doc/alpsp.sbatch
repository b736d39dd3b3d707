#!/bin/bash
# One table as a Slurm job array: sbatch alpsp.sbatch [BOUND [FOLDER]] [OPTION...]
# The options go to alpsp-tabulate, as in: sbatch alpsp.sbatch 1e22 run -d 1
# Every node must see FOLDER. If some tasks fail or run out of time, submit the same command again:
# finished work is kept. Then: alpsp-tabulate --merge FOLDER >table.txt
# If that names shards to rerun, give their list to sbatch as --array=LIST.
#
#SBATCH --job-name=alpsp
#SBATCH --array=1-64
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --mem=1500M
#SBATCH --time=4:00:00
#SBATCH --output=alpsp-%A-%a.log
bound=1e21 folder=alpsp-state shard=auto
if [[ ${1:--} != -* ]]; then bound=$1 && shift; fi
if [[ ${1:--} != -* ]]; then folder=$1 && shift; fi

# A step that submitted this job has left its own rank here.
unset "${!PMI@}" "${!OMPI_COMM_WORLD_@}" "${!SLURM_STEP@}"

# A part of an array does not know the size of the whole, but the folder does.
shards=$(sed -n 's/^shards //p' "$folder/job" 2>/dev/null)
if [[ -n $shards && ${SLURM_ARRAY_TASK_COUNT:-$shards} -lt $shards ]]; then
    shard=$SLURM_ARRAY_TASK_ID/$shards
fi
# Not every site binds a task to its cores, so the tool is told how many it has.
exec alpsp-tabulate -B "$bound" --state "$folder" --shard "$shard" -j "${SLURM_CPUS_PER_TASK:-1}" \
    --progress "$@" >/dev/null
