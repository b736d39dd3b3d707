# shellcheck disable=SC2154,SC2016
load helpers

TABLE=$DATA/table-5-1e10.txt

shard() {
    alpsp-tabulate -B 1e10 --shard "$1" --state "${2:-state}" >/dev/null
}

# auto I/N VARIABLE=VALUE...: --shard auto means I/N in that environment.
auto() {
    alpsp-preproducts -X 500 --shard "$1" >expected
    env "${@:2}" alpsp-preproducts -X 500 --shard auto 2>note | same_as expected
    grep "this is shard $1$" note
}

@test "shards are disjoint and complete, in every tool that has them" {
    for command in "preproducts -B 1e12" "tabulate -B 1e9" "large -B 1e9" "large -B 1e9 -X 1 --method=ascending"; do
        read -ra words <<<"alpsp-$command"
        "${words[@]}" >expected
        for count in $(sized "2 7 100" 7); do
            for ((i = 1; i <= count; i++)); do "${words[@]}" --shard "$i/$count"; done | sort -n | same_as expected
        done
    done
}

@test "parts of one root are disjoint and complete" {
    alpsp-tabulate -B 1e20 --largest-prime 300:320 --stats 2>/dev/null | awk 'length($1) <= 13' >high
    alpsp-tabulate -B 1e13 --largest-prime 300:320 | same_as high
}

@test "shards share a folder, or are copied into one" {
    shard 1/3
    shard 3/3
    shard 2/3 elsewhere
    cp elsewhere/* state/
    alpsp-tabulate --merge state | same_as "$TABLE"
    alpsp-tabulate --merge state -B 1e10 --format=bfile | tail -1 | grep '^1711 '
    refuses 2 "cannot number a b-file" alpsp-tabulate -B 1e10 --shard 1/3 --format=bfile
}

@test "--merge prints nothing, and names the shards to rerun" {
    shard 1/4
    shard 2/4
    shard 4/4
    truncate -s -1 state/shard-4-of-4
    refuses 2 "rerun --shard 3/4" alpsp-tabulate --merge state
    said "rerun --shard 4/4"
    [[ $stderr != *"shard 1/4"* && $stderr != *"shard 2/4"* ]]
    shard 3/4
    shard 4/4
    alpsp-tabulate --merge state | same_as "$TABLE"
}

@test "--merge refuses a unit that is there twice, or one of another job" {
    shard 1/2
    shard 2/2
    cp state/shard-2-of-2 "state/shard-2-of-2 (copy)"
    refuses 2 "repeats a unit of shard 2/2" alpsp-tabulate --merge state
    cat "state/shard-2-of-2 (copy)" >>state/shard-2-of-2
    rm "state/shard-2-of-2 (copy)"
    refuses 2 "repeats a unit of shard 2/2" alpsp-tabulate --merge state
    shard 2/2
    alpsp-tabulate --merge state | same_as "$TABLE"
    alpsp-tabulate -d 13 -B 1e10 --shard 2/2 --state other >/dev/null
    cp other/shard-2-of-2 state/
    refuses 2 "another discriminant" alpsp-tabulate --merge state
}

@test "--merge tells a running shard from a lost one, and its advice ends" {
    shard 1/3
    shard 2/3
    truncate -s 100 state/shard-2-of-3
    refuses 2 "shard 2/3 is still running" flock state/shard-2-of-3 alpsp-tabulate --merge state
    said "rerun --shard 3/3"
    [[ $stderr != *"rerun --shard 2/3"* ]]
    shard 3/3
    cp state/shard-1-of-3 state/shard-2-of-3
    refuses 2 "rerun --shard 2/3" alpsp-tabulate --merge state
    shard 2/3
    alpsp-tabulate --merge state | same_as "$TABLE"
    rm state/shard-1-of-3
    alpsp-tabulate --merge state | same_as "$TABLE"
}

@test "shards that share a pipe write whole lines" {
    alpsp-tabulate -B 1e12 >expected
    { for i in 1 2 3 4; do alpsp-tabulate -B 1e12 -j1 --shard $i/4 & done; wait; } |
        { sleep 0.5 && dd bs=512 status=none; } | sort -n | same_as expected
}

@test "--shard auto reads each launcher's numbering" {
    local array=(SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_ARRAY_TASK_COUNT=4)
    auto 1/4 OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=4
    auto 4/4 PMI_RANK=3 PMI_SIZE=4
    auto 3/4 SLURM_PROCID=2 SLURM_NTASKS=4
    auto 2/2 SLURM_JOB_ID=9 SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2 SLURM_NTASKS=8
    auto 2/2 SLURM_{JOB_ID=9,STEP_ID=0,PROCID=1,NTASKS=2} PMIX_RANK=1
    auto 1/1 SLURM_{JOB_ID=9,STEP_ID=-5,PROCID=0,NTASKS=1,STEP_NUM_TASKS=4}
    auto 2/4 OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=1
    auto 3/4 "${array[@]}" SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=0 SLURM_ARRAY_TASK_MAX=3
    auto 2/4 "${array[@]}" SLURM_ARRAY_TASK_ID=2 SLURM_ARRAY_TASK_MIN=1 SLURM_ARRAY_TASK_MAX=4
    auto 3/4 "${array[@]}" SLURM_ARRAY_TASK_{ID=25,MIN=5,MAX=35,STEP=10}
    auto 4/8 "${array[@]}" SLURM_ARRAY_TASK_{ID=2,MIN=1,MAX=4} SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=2
}

@test "--shard auto refuses whatever would lose a part" {
    local tool=(alpsp-preproducts -X 500 --shard auto)
    refuses 2 "found none" "${tool[@]}"
    refuses 2 gaps env SLURM_ARRAY_TASK_{ID=3,MIN=1,MAX=7,COUNT=3,STEP=1} "${tool[@]}"
    refuses 2 srun env SLURM_JOB_ID=9 SLURM_PROCID=0 SLURM_NTASKS=4 "${tool[@]}"
    local job=(env SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=4)
    for step in SLURM_STEP_ID=-5 SLURM_STEPID=4294967291 SLURM_STEP_ID=batch; do
        refuses 2 srun "${job[@]}" "$step" "${tool[@]}"
        refuses 2 srun "${job[@]}" "$step" SLURM_STEP_NUM_TASKS=1 "${tool[@]}"
    done
    refuses 2 srun "${job[@]}" SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=8 "${tool[@]}"
    echo 'SLURM_TASK_PID=$$ "$@"; exit $?' >slurm_script
    refuses 2 srun "${job[@]}" SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2 bash ./slurm_script "${tool[@]}"
    refuses 2 PMIX_RANK env PMIX_RANK=1 "${tool[@]}"
    refuses 2 PMIX_RANK env SLURM_{JOB_ID=7,PROCID=0,NTASKS=1,STEP_ID=0} PMIX_RANK=0 "${tool[@]}"
    refuses 2 "PMI_SIZE is not set" env PMI_RANK=1 "${tool[@]}"
    refuses 2 "part 5 of 4" env PMI_RANK=4 PMI_SIZE=4 "${tool[@]}"
}

@test "GNU parallel fills one folder" {
    needs parallel
    HOME=$PWD parallel -j4 'alpsp-tabulate -B 1e10 -j1 --shard {}/12 --state state >/dev/null' ::: {1..12}
    alpsp-tabulate --merge state | same_as "$TABLE"
}

@test "mpirun fills one folder" {
    needs mpirun
    mpirun --allow-run-as-root --oversubscribe --host localhost --mca oob_tcp_if_include lo -n 3 \
        alpsp-tabulate -B 1e10 -j1 --shard auto --state state >/dev/null
    [ -f state/shard-3-of-3 ]
    alpsp-tabulate --merge state | same_as "$TABLE"
}

@test "--shard auto refuses the rank of an MPI step that submitted the job" {
    local tool=(alpsp-preproducts -X 500 --shard auto)
    local task=(SLURM_JOB_ID=9 SLURM_ARRAY_TASK_{ID=2,MIN=1,MAX=64,COUNT=64})
    refuses 2 "PMI_RANK seems" env "${task[@]}" SLURM_PROCID=0 PMI_RANK=0 PMI_SIZE=4 "${tool[@]}"
    local step=(SLURM_{STEP_ID=0,STEP_NUM_TASKS=4,NTASKS=4} PMI_SIZE=4)
    refuses 2 "PMI_RANK seems" env "${task[@]}" "${step[@]}" SLURM_PROCID=0 PMI_{RANK=0,JOBID=8.0} "${tool[@]}"
    refuses 2 "PMI_RANK seems" env "${task[@]}" "${step[@]}" SLURM_PROCID=1 PMI_RANK=0 "${tool[@]}"
    echo 'SLURM_TASK_PID=$$ "$@"; exit $?' >slurm_script
    local ranks=(OMPI_COMM_WORLD_{RANK=1,SIZE=4})
    refuses 2 "OMPI_COMM_WORLD_RANK seems" env "${task[@]}" "${ranks[@]}" bash ./slurm_script "${tool[@]}"
    # Ranks that the task starts itself do multiply the shards.
    auto 6/256 "${task[@]}" bash ./slurm_script env "${ranks[@]}"
    auto 6/256 "${task[@]}" "${step[@]}" SLURM_PROCID=1 PMI_{RANK=1,JOBID=9.0}
    auto 6/256 "${task[@]}" SLURM_PROCID=0 PMI_{RANK=1,SIZE=4} MPI_LOCALRANKID=1
}

@test "the Slurm script passes on its options, and takes the list of --merge as its array" {
    task() {
        env SLURM_{JOB_ID=9,PROCID=0,NTASKS=1,STEP_ID=0,STEP_NUM_TASKS=4} PMI_{RANK=0,SIZE=4} \
            SLURM_ARRAY_TASK_{ID="$1",MIN="$2",MAX="$3",COUNT="$4"} bash "$TOP/doc/alpsp.sbatch" 1e9 run -d 1 -q
    }
    mkdir mock && printf '#!/bin/sh\necho "$@" >&2\n' >mock/alpsp-tabulate && chmod +x mock/*
    [[ $(PATH=mock:$PATH SLURM_CPUS_PER_TASK=3 task 1 1 9 9 2>&1) == *" -j 3 "* ]]
    for id in 1 2 4 9; do task $id 1 9 9; done
    refuses 2 "I/N, are 3,5-8"$'\n' alpsp-tabulate --merge run
    for id in 3 5 6 7 8; do task $id 3 8 5; done
    [ "$(alpsp-tabulate --merge run --count -d 1)" = 646 ]
}

@test "--merge says in a few lines how much of a run of many shards is done" {
    alpsp-tabulate -B 1e21 --shard 5000/20000 --state run >/dev/null
    refuses 2 "are 1-4999,5001-20000"$'\n' alpsp-tabulate --merge run
    [[ ${#stderr_lines[@]} == 2 && $stderr =~ "19999 of its 20000 shards; "[12]" of its " ]]
}
