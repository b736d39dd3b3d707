# shellcheck disable=SC2154,SC2119,SC2120
load helpers

TABLE=$DATA/table-5-1e10.txt
JOURNAL=state/shard-1-of-1

resume() {
    alpsp-tabulate -B 1e10 --state state "$@"
}

@test "a finished folder prints the table again without searching" {
    resume | same_as "$TABLE"
    run -0 --separate-stderr resume --stats
    same_as "$TABLE" <<<"$output"
    said "candidates: 0"$'\n'
    alpsp-tabulate --merge state | same_as "$TABLE"
}

@test "many seeded kills, with changing threads and vector paths, give the same bytes" {
    alpsp-tabulate -B 2e12 >expected
    local signals=(KILL INT TERM) kills=0
    RANDOM=1729
    for round in 1 2 3 4; do
        rm -rf state
        for ((try = 0; try < 12; try++)); do
            ALPSP_SIMD=${PATHS[RANDOM % ${#PATHS[@]}]} timeout -s "${signals[RANDOM % 3]}" \
                "0.0$((RANDOM % 60 + 10))" alpsp-tabulate -B 2e12 --state state -j $((RANDOM % 3 + 1)) \
                >/dev/null || kills=$((kills + 1))
        done
        alpsp-tabulate -B 2e12 --state state -j $round | same_as expected
    done
    ((kills >= 4))
}

@test "a journal cut anywhere loses only its end" {
    resume >/dev/null
    cp $JOURNAL whole
    RANDOM=561
    for size in 0 1 55 56 57 $(for _ in {1..12}; do echo $((RANDOM % $(wc -c <whole))); done); do
        head -c "$size" whole >$JOURNAL
        refuses 2 "rerun --shard 1/1" alpsp-tabulate --merge state
        resume | same_as "$TABLE"
        [ "$(wc -c <$JOURNAL)" = "$(wc -c <whole)" ]
    done
}

@test "an altered byte is found, and only its unit is redone" {
    resume >/dev/null
    cp $JOURNAL whole
    units=$(sed -n 's/^plan \([0-9]*\):.*/\1/p' state/job)
    RANDOM=323
    for _ in {1..20}; do
        cp whole $JOURNAL
        overwrite $JOURNAL $((RANDOM % $(wc -c <whole)))
        refuses 2 "rerun --shard 1/1" alpsp-tabulate --merge state
        run -0 --separate-stderr resume --stats
        same_as "$TABLE" <<<"$output"
        said damaged
        said "units from the folder: $((units - 1)),"
        run -0 --separate-stderr resume
        [ -z "$stderr" ]
    done
}

@test "a damaged or lost job file is written again, but only for the same job" {
    resume >/dev/null
    cp state/job whole
    for damage in "overwrite state/job 3" "overwrite state/job 12" "overwrite state/job 40" \
        "truncate -s 50 state/job" "truncate -s 5 state/job" "rm state/job"; do
        $damage
        refuses 2 "missing or damaged" alpsp-tabulate --merge state
        refuses 2 "another discriminant" resume -d 13
        resume | same_as "$TABLE"
        cmp whole state/job
    done
}

@test "a full disk is status 2, and the run resumes after it" {
    refuses 2 "cannot write $JOURNAL" bash -c 'ulimit -f 4; alpsp-tabulate -B 1e10 --state state'
    run -0 --separate-stderr resume --stats
    same_as "$TABLE" <<<"$output"
    [[ $stderr =~ "units from the folder: "[1-9] ]]
}

@test "another question is refused by name, and the folder is left alone" {
    resume >/dev/null
    cp -r state before
    refuses 2 "discriminant 5, not discriminant -7" resume -d -7
    refuses 2 "bound 10000000000, not bound 1000" resume -B 1000
    refuses 2 "factors 2:19, not factors 3:3" resume -k 3
    refuses 2 "not largest-prime 7:9" resume --largest-prime 7:9
    refuses 2 "not from 5" resume --from 5
    refuses 2 "shards 1, not shards 2" resume --shard 1/2
    refuses 2 "not discriminant 13" alpsp-tabulate --merge state -d 13
    diff -r before state
}

# The fixture was made by a build with another formula in its model of the flips.
@test "a finished folder merges with no plan" {
    cp -r "$DATA/replanned-v4" run
    chmod -R u+w run
    refuses 2 "--merge prints it if it is finished" alpsp-tabulate --state run
    alpsp-tabulate -d 1 -k 20 -B 1e36 >table
    alpsp-tabulate --merge run | same_as table
}

@test "a folder in use is locked" {
    resume >/dev/null
    refuses 2 locked flock $JOURNAL alpsp-tabulate -B 1e10 --state state
}

@test "a later format, a stranger's file and a bad path are refused" {
    resume >/dev/null
    sed -i 's/^alpsp-state 4/alpsp-state 5/' state/job
    refuses 2 "later alpsp" resume
    echo "my own notes on this job" | tee notes >state/job
    refuses 2 "not a file of alpsp" resume
    cmp notes state/job
    refuses 2 "Not a directory" alpsp-tabulate -B 1e10 --state notes
    refuses 2 "No such file" alpsp-tabulate --merge absent
}

# The fixture has shard 1 whole, and shard 2 cut off in a frame.
@test "a folder of format 1 opens, resumes and merges" {
    cp -r "$DATA/state-v1" state
    chmod -R u+w state
    run -0 --separate-stderr alpsp-tabulate -d -7 -B 1e7 --shard 1/2 --state state --stats
    said "candidates: 0"$'\n'
    alpsp-tabulate -d -7 -B 1e7 --shard 2/2 --state state >/dev/null
    sieve -7 10000000 >truth
    alpsp-tabulate --merge state | same_as truth
}

@test "so does one of format 2" {
    cp -r "$DATA/state-v2" state
    chmod -R u+w state
    alpsp-tabulate --family=lucas-carmichael -B 2e9 --shard 2/2 --state state >/dev/null
    alpsp-large --family=lucas-carmichael -B 2e9 -X 1 --method=ascending >truth
    alpsp-tabulate --merge state | same_as truth
    refuses 2 "family lucas-carmichael, not family lucas" alpsp-tabulate -B 2e9 --state state
}

# resume_halves FIXTURES COUNT: each folder has shard 1 of 2, made by the release of its
# format. So the parts of one root, scan, stem or seed come from two releases, and must fit together.
resume_halves() {
    cp -r "$DATA/$1" runs
    chmod -R u+w runs
    [ "$(wc -l <runs/cases.tsv)" = "$2" ]
    while IFS=$'\t' read -r name count digest options; do
        echo "$name"
        read -ra words <<<"$options"
        refuses 2 "rerun --shard 2/2" alpsp-tabulate --merge "runs/$name"
        alpsp-tabulate "${words[@]}" --shard 2/2 --state "runs/$name" >second
        cmp "runs/$name/job" "$DATA/$1/$name/job"
        alpsp-tabulate --merge "runs/$name" >table
        [[ -s second && $(wc -l <table) == "$count" && $(sha256sum <table) == "$digest  -" ]]
    done <runs/cases.tsv
}

@test "half-done folders of format 2 resume to the right bytes" {
    resume_halves half-done-v2 8
}

@test "so do those of format 3, with pairs and with pruned sets of primes" {
    resume_halves pruned-v3 7
}

# The first was made by a build with one rule of pruning less, and the second by one that read a
# stored rule in another way.
@test "a folder of format 4 keeps its set of primes, and is refused if that cannot be made again" {
    resume_halves pruned-v4 1
    cp -r "$DATA/misread-v4" other
    chmod -R u+w other
    refuses 2 "cannot make again" alpsp-tabulate --state other
}

@test "a folder of an earlier format that has lost its job file is refused, and left alone" {
    cp -r "$DATA/state-v1" state
    chmod -R u+w state
    rm state/job
    cp -r state before
    refuses 2 "a release that cut it otherwise" alpsp-tabulate -d -7 -B 1e7 --shard 2/2 --state state
    diff -r before state
}

# tests/data/half-done-v3 holds choices that the present model would not make.
@test "a folder of format 3 keeps its choices" {
    cp -r "$DATA/half-done-v3" state
    chmod -R u+w state
    grep -x 'slice-multipliers 40' state/job
    alpsp-tabulate -d -7 -B 1e12 -k 4: --shard 2/2 --state state >second
    alpsp-tabulate -d -7 -B 1e12 -k 4: >expected
    [ -s second ]
    alpsp-tabulate --merge state | same_as expected
}

@test "the choice of units is the same on every vector path, and with any threads" {
    for options in "-B 1e20" "-B 1e16 -k 7:" "-d 1 -B 1e18 --multiple-of 3" "-B 1e22 --from 1e22-1e20 -k 9"; do
        read -ra words <<<"$options"
        rm -rf first
        for path in "${PATHS[@]}"; do
            rm -rf state
            ALPSP_SIMD=$path alpsp-tabulate "${words[@]}" -j ${#path} --shard 1000000/1000000 --state state
            [ -d first ] || cp -r state first
            cmp first/job state/job
        done
    done
}

@test "of two jobs that start together in a new folder, one wins" {
    for round in {1..25}; do
        alpsp-tabulate -d 5 -B 1e6 --state "$round" >5.out 2>/dev/null &
        alpsp-tabulate -d 1 -B 1e6 --state "$round" >1.out 2>/dev/null || true
        wait $! || true
        [ "$(cat 5.out 1.out | wc -l)" = "$(alpsp-tabulate --merge "$round" | wc -l)" ]
        [ "$(ls "$round")" = $'job\nshard-1-of-1' ]
    done
}

@test "the folder is synced after each new name in it" {
    needs strace
    strace -o /dev/null true || skip "cannot trace"
    ASAN_OPTIONS=detect_leaks=0 strace -y -o calls -e trace=fsync,link,linkat,openat \
        alpsp-tabulate -B 1e4 -j1 --state state >/dev/null
    grep -A9 -E '^link' calls | grep "^fsync(.*<$(pwd -P)/state>)"
    grep -A9 'shard-1-of-1.*O_CREAT' calls | grep "^fsync(.*<$(pwd -P)/state>)"
    grep "^fsync(.*<$(pwd -P)>)" calls
}

@test "a closed standard stream does not become the journal" {
    resume --stats 2>&- <&- | same_as "$TABLE"
    run -0 --separate-stderr resume
    [ -z "$stderr" ]
    refuses 2 "write error" bash -c 'alpsp-tabulate -B 1e10 --state other >&-'
    alpsp-tabulate --merge other | same_as "$TABLE"
}

@test "Ctrl-C says how to resume, and ends the run by its signal" {
    needs python3
    run -0 python3 -c '
import os, signal, subprocess, time
run = subprocess.Popen(["alpsp-tabulate", "-B", "1e20", "--state", "long"],
                       preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
while not os.path.exists("long/job"):
    time.sleep(0.05)
run.send_signal(signal.SIGINT)
print(run.wait())'
    [[ $output == *"To resume, run the same command again, with --state long"$'\n-2' ]]
}

@test "a read error in a folder is an error, and never taken for another job" {
    needs strace
    window=(--from 1e10-1e8 -B 1e10 --state window)
    alpsp-tabulate "${window[@]}" >expected
    cp window/job job
    failing() { ASAN_OPTIONS=detect_leaks=0 strace -f -o /dev/null -P "$PWD/$1" -e inject=read,pread64:error=EIO:when=1 "${@:2}"; }
    refuses 2 "cannot read window/job" failing window/job alpsp-tabulate "${window[@]}"
    rm window/job
    refuses 2 "cannot read window/shard" failing window/shard-1-of-1 alpsp-tabulate "${window[@]}"
    alpsp-tabulate "${window[@]}" | same_as expected
    cmp job window/job
}
