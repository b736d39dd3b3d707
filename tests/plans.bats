# Each plan and each kind of unit, whichever the model of costs would choose.
# shellcheck disable=SC2154
load helpers

@test "every candidate plan for a seeded question gives that part of the ascending search's table" {
    QUESTIONS=$(sized 12 3) "$ALPSP_BUILD/tests/unit/run" plans
}

@test "numbers planted near 10^27 are found by the unit that owns them, in each family" {
    "$ALPSP_BUILD/tests/unit/run" planted
}

@test "the tight form of a question has the same answers, and rules out none of their primes" {
    "$ALPSP_BUILD/tests/unit/run" scopes
}

# The scope, the choices and the units that a question gets.
plan_of() {
    rm -rf run
    alpsp-tabulate "$@" --shard 1000000/1000000 --state run
    sed -n '/^tight-/p; /^kinds/,/^plan/p' run/job
}

@test "equal questions get the same plan" {
    while IFS='|' read -r common first second; do
        read -ra words <<<"$common $first"
        plan_of "${words[@]}" >expected
        grep '^plan [1-9]' expected
        read -ra words <<<"$common $second"
        plan_of "${words[@]}" | same_as expected
    done <<'END'
-d 1 -B 1e27 --least-prime 9.99e8:||-k 3:
-d 1 -B 1e16|--least-prime 79:82|--least-prime 79
-d 1 -B 1e27 -k 3 --multiple-of 1009||--least-prime :1009
-d 5 -B 1e20 --largest-prime 1e6:|--from 1e11|
-d 5 -B 1e18 --largest-prime 1009||--multiple-of 1009
-d 1 -B 1e18 --prime-residue 3mod4 --residue 1mod4|-k 3:5|-k 4
END
}

@test "--first ends at once where the filters plainly allow nothing" {
    local first=(timeout 60 alpsp-tabulate --first 1)
    refuses 0 "no prime lies from 24 to 28" "${first[@]}" -d 1 --least-prime 24:28
    for family in -d1 -d5 --family=lucas-carmichael; do
        refuses 0 contradict "${first[@]}" $family --prime-residue 1mod4 --residue 3mod4
    done
    refuses 0 contradict "${first[@]}" -d 1 -k 4 --residue 3mod4
    refuses 0 contradict "${first[@]}" -d 1 --multiple-of 7 --residue 2mod3
    refuses 0 "no such number" "${first[@]}" -d 1 --multiple-of 3 --prime-residue 1,3mod6
    refuses 0 "could be the least" "${first[@]}" -d 1 --least-prime 3 --multiple-of 7
}

# Without the bisection, each would search far past its answer.
@test "--first finds where the cost of a question jumps" {
    for filter in --least-prime --largest-prime; do
        run -0 --separate-stderr alpsp-tabulate -d 5 --first 1 $filter 1e12: --stats
        [ "$output" = "1000000001576000000620943 1000000000787 1000000000789" ]
        [[ $stderr =~ candidates:\ [0-9]{1,7}$'\n' ]]
    done
}

@test "a question that is cheap for its bound gets few units" {
    plan_of -d 13 -B 8e25 -k 4 --largest-prime :6e7 --prime-residue 702mod821 | grep -E '^plan [0-9]{2,3}:'
}
