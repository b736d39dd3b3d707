# shellcheck disable=SC2154
load helpers

@test "every way to write a number means the same" {
    alpsp-tabulate -B 1000000 >expected
    for bound in 1e6 1E+6 0.1e7 10^6 '10**6' 2^20-48576 1_000_000 '8*125*1000'; do
        alpsp-tabulate --bound "$bound" | same_as expected
    done
}

@test "discriminants: negative ones work, and a wrong one gets the hint" {
    alpsp-tabulate -d -7 -B 1e5 >expected
    alpsp-tabulate --discriminant=-7 -B 1e5 | same_as expected
    refuses 2 "28 has the same symbols" alpsp-tabulate -d 7 -B 1e5
    refuses 2 "-4 has the same symbols" alpsp-check -d -1 3
    refuses 2 nonzero alpsp-tabulate -d 0 -B 1e5
}

@test "limits and bad values are refused by name" {
    refuses 2 "B <= 10^27" alpsp-tabulate -B 1e27+1
    refuses 2 "B <= 10^27" alpsp-tabulate -B 2^128+1000
    refuses 2 "1 <= B" alpsp-tabulate -B 0
    refuses 2 "|d| <= 10^9" alpsp-tabulate -B 9 -d 1e9+1
    refuses 2 "whole number" alpsp-tabulate -B 1.5
    refuses 2 ambiguous alpsp-tabulate -B 1,000,000
    refuses 2 "X >= 1" alpsp-large -B 9 -X 0
    refuses 2 "X <= 10^18" alpsp-preproducts -X 1e18+1
    refuses 2 "at least 2 primes" alpsp-large -B 9 -k 1
    refuses 2 "empty range" alpsp-large -B 9 -k 5:4
    refuses 2 "1 <= I <= N" alpsp-large -B 9 --shard 0/4
    refuses 2 "1 <= N" alpsp-large -B 9 -j 0
    refuses 2 "hybrid|cd|ddelta" alpsp-complete --method=fast 7
    ALPSP_SIMD=sse refuses 2 "avx512|avx2|portable" alpsp-complete 7
}

@test "a mistyped option or a missing bound gets one line with the fix" {
    refuses 2 "did you mean --bound?" alpsp-tabulate --bonud 1e6
    [ ${#stderr_lines[@]} = 1 ]
    refuses 2 "did you mean -B?" alpsp-tabulate -b 1e6
    refuses 2 "did you mean --largest-prime?" alpsp-tabulate --largest 7
    refuses 2 "-B needs a value" alpsp-tabulate -B
    refuses 2 "-B 1e12" alpsp-tabulate
    refuses 2 "-B 1e12" alpsp-large
    refuses 2 "give the bound with -B" alpsp-tabulate 1e12
    refuses 2 "give -X" alpsp-preproducts
    refuses 2 "write -d -7" alpsp-complete -7
}

@test "every tool has a version, and help that ends with an example" {
    for tool in "${TOOLS[@]}"; do
        "$tool" --version | grep -E "^$tool \(alpsp\) [0-9.]+$"
        "$tool" --help >help
        [[ $(tail -2 help) == $'Example:\n'*$tool* ]]
        run -1 grep '.\{81\}' help
    done
}

@test "--stats names the vector path that ALPSP_SIMD forces" {
    for path in "${PATHS[@]}"; do
        ALPSP_SIMD=$path run -0 --separate-stderr alpsp-tabulate -B 1e6 --stats
        said "vector path: $path"
        said "records: 34"
        said "candidates: "
    done
}

@test "progress is off in a pipe, on when asked for, and off when quiet" {
    for command in "tabulate -B 1e9" "large -B 1e9" "preproducts -X 1e5" "complete 7"; do
        read -ra words <<<"alpsp-$command"
        run -0 --separate-stderr "${words[@]}"
        [ -z "$stderr" ]
        run -0 --separate-stderr "${words[@]}" --progress
        said "100%, 0s left"
        run -0 --separate-stderr "${words[@]}" --progress -q
        [ -z "$stderr" ]
    done
}

@test "on a terminal, progress is on by default, and a reader says that it waits" {
    needs script
    run script -qc 'timeout --foreground 4 alpsp-tabulate -j1 -B 1e16 >/dev/null' /dev/null
    [[ $output =~ [0-9]+\.[0-9]%,\ [0-9dhms]+\ left ]]
    for tool in alpsp-complete alpsp-check alpsp-count; do
        run -0 script -qec $tool /dev/null </dev/null
        [[ ${lines[0]} == "$tool: reading "*"from the terminal"* ]]
    done
}

@test "--estimate predicts the size, and makes no state" {
    alpsp-tabulate -B 1e11 >table
    alpsp-tabulate -B 1e11 --estimate --state folder >estimate
    [ ! -e folder ]
    awk -v lines="$(wc -l <table)" -v bytes="$(wc -c <table)" '
        $1 == "records" && $2 > lines / 2 && $2 < lines * 2 { good++ }
        $1 == "output-bytes" && $2 > bytes / 2 && $2 < bytes * 2 { good++ }
        END { exit good != 2 }' estimate
}

# Both times come from this machine in the same minute, and the margin is wide.
# bats test_tags=long
@test "--estimate predicts the time of a job that it only samples" {
    alpsp-tabulate -d 1 -B 3e16 --shard 1/7 --estimate >estimate
    spent=$(alpsp-tabulate -d 1 -B 3e16 --shard 1/7 --stats 2>&1 >/dev/null | sed -n 's/.*CPU time: \(.*\) s/\1/p')
    awk -v spent="$spent" '$1 == "cpu-seconds" { exit !($2 > spent / 4 && $2 < spent * 4) }' estimate
}

# bats test_tags=long
@test "--estimate gives the records of tables that take hours within a factor of 1.5" {
    for case in "6862974 -B 1e27 -k 13:" "20138200 -B 1e21"; do
        read -ra words <<<"$case"
        alpsp-tabulate -d 1 "${words[@]:1}" --estimate | awk -v truth="${words[0]}" '
            $1 == "records" && $2 > truth / 1.5 && $2 < truth * 1.5 { good++ } END { exit !good }'
    done
}

@test "--estimate sizes a filtered job, and a window" {
    for filter in "-d 1 -B 1e19 -k 11" "-B 1e16 --multiple-of 1309" "-d -7 --from 1e14 -B 1e14+1e12"; do
        ! sanitized || [[ $filter == *from* ]] || continue
        read -ra words <<<"$filter"
        alpsp-tabulate "${words[@]}" --estimate | awk -v lines="$(alpsp-tabulate "${words[@]}" | wc -l)" '
            $1 == "records" && $2 > lines / 2 && $2 < lines * 2 { good++ } END { exit !good }'
    done
}

@test "--estimate meets each root once where it can run them all" {
    alpsp-tabulate -d -7 -B 1e6 >table
    alpsp-tabulate -d -7 -B 1e6 --estimate | sed -n 2,3p >estimate
    printf 'records %d\noutput-bytes %d\n' "$(wc -l <table)" "$(wc -c <table)" | same_as estimate
}

@test "a range with a dash points to the colon, and an empty window is noted" {
    refuses 2 "':'" alpsp-tabulate -B 1e6 -k 3-5
    refuses 2 "':'" alpsp-tabulate -B 1e6 --largest-prime 100-200
    refuses 0 "range is empty" alpsp-tabulate -B 1e6 --from 1e7
}

@test "an option that is given twice keeps its last value, with a note" {
    for case in '--multiple-of 7 --multiple-of 13' '-k 3 -k 4' '--from 1e5 --from 1e4' '-d 1 -d 5' \
        '--format list --format numbers' '--family lucas --family carmichael'; do
        read -ra words <<<"$case"
        alpsp-tabulate -B 1e7 "${words[@]:2}" >expected
        run -0 --separate-stderr alpsp-tabulate -B 1e7 "${words[@]}"
        same_as expected <<<"$output"
        said "only its last value counts"
    done
    for bound in 300 1e3; do alpsp-tabulate -B $bound --state $bound; done
    refuses 0 "--merge was given more than once" alpsp-tabulate --merge 1e3 --merge 300
    refuses 0 "" alpsp-test -j 1 -j 1 --test fermat --test strong --base 2 --base 3 9
    [ -z "$stderr" ]
}

@test "--format=hex writes n alone, in every tool that has formats" {
    [ "$(alpsp-tabulate -d 1 -B 2000 --format=hex | paste -s -d ' ')" = "0x231 0x451 0x6c1" ]
    [ "$(alpsp-large -B 400 -X 1 --format=hex)" = 0x143 ]
    [ "$(alpsp-complete -d 1 3 --format=hex)" = 0x231 ]
    [ "$(alpsp-test --test=fermat --format=hex 2^128+1)" = 0x100000000000000000000000000000001 ]
    alpsp-check --format=hex "$DATA/beyond-2to64-5.txt" | alpsp-check | same_as "$DATA/beyond-2to64-5.txt"
}

@test "--base primes:B is every prime up to B, beside other bases" {
    [ "$(alpsp-test --test=strong --base primes:7 2047 25326001 3215031751)" = 3215031751 ]
    [ "$(alpsp-test --test=strong --base primes:6,4 2047 25326001 | paste -s)" = 25326001 ]
    refuses 0 "" alpsp-test --test=strong --base 11,primes:7 3215031751
    refuses 2 "2 <= B" alpsp-test --test=strong --base primes:1 9
}

@test "--estimate counts the units, and refuses --first" {
    alpsp-tabulate -B 1e9 --state run >/dev/null
    [ "$(alpsp-tabulate -B 1e9 --estimate | sed -n 5p)" = "$(sed -n 's/^plan \([0-9]*\).*/units \1/p' run/job)" ]
    refuses 2 "where --first will stop" alpsp-tabulate --first 3 -B 1e18 --estimate
}

@test "a search ends when the reader of its socket has gone" {
    needs python3
    run -0 python3 -c '
import socket, subprocess
ours, theirs = socket.socketpair()
run = subprocess.Popen(["alpsp-tabulate", "-j1", "-B", "1e20"], stdout=theirs)
ours.close()
try:
    print(run.wait(60))
finally:
    run.kill()'
    [ "$output" = -13 ]
}

@test "a largest prime that is not prime gets a note" {
    refuses 0 "100 is not prime" alpsp-tabulate -B 1e7 --largest-prime 100
    said "100: or :100"
}

@test "a bad TMPDIR is found before the search" {
    TMPDIR=/nonexistent refuses 2 TMPDIR timeout 60 alpsp-tabulate -B 1e22
}

threads() {
    env "$@" alpsp-tabulate -B 1e3 --estimate 2>&1 | grep -o 'with -j [0-9]*'
}

@test "the default threads heed OMP_NUM_THREADS, and not OMP_PROC_BIND" {
    [ "$(threads OMP_NUM_THREADS=7)" = "with -j 7" ]
    [ "$(threads OMP_PROC_BIND=true)" = "$(threads)" ]
}

@test "one large preproduct shows progress" {
    timeout 100 alpsp-complete --progress --method=ddelta 100000007 2>log >/dev/null &
    until grep -q '% *,.* left' log || ! kill -0 $!; do sleep 0.1; done
    kill $!
    grep -E ' [0-9]{1,2}\.[0-9]%, ' log
}

@test "the default threads keep within the memory, and --estimate gives its peak" {
    needs_memory_cap
    estimate() { OMP_NUM_THREADS=16 bash -c "ulimit -v $1; alpsp-tabulate -B 1e6 --estimate ${2:-} 2>&1 >/dev/null"; }
    [[ $(estimate unlimited) =~ "with -j 16; then "[0-9]+" MB of memory at the peak" ]]
    [[ $(estimate 300000) =~ "with -j "[2-4]";" && $(estimate 300000 -j9) == *"with -j 9;"* ]]
    refuses 2 "give -j 2" bash -c 'ulimit -v 60000; alpsp-tabulate -j4 -d 1 -k 64 -B 5e147'
    refuses 2 "out of memory" bash -c 'ulimit -v 20000; exec timeout 60 alpsp-construct -d 1 --bits 4096 -j1'
}
