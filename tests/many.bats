# Numbers with many primes, which are searched from their least primes up.
load helpers

@test "from five primes up, they are those of the ascending search" {
    for d in $(sized "5 1 0 -3 65 999999997" 5); do
        alpsp-large "$(family "$d")" -B 1e11 -X 1 -k 5: --method=ascending >table
        for case in "1e9 5 19" "1e11 6 6" "1e11 7 8" "1e4 5 19" "1e10 19 30"; do
            read -r bound least most <<<"$case"
            awk "\$1 < $bound && NF > $least && NF <= $most + 1" table | tee -a "seen-$least" >expected
            alpsp-tabulate "$(family "$d")" -B "$bound" -k "$least:$most" | diff expected -
        done
    done
    [[ -s seen-5 && -s seen-6 && -s seen-7 ]]
}

# bats test_tags=long
@test "from seven primes up, stems and roots agree" {
    "$ALPSP_BUILD/tests/unit/run" many_primes
}

@test "so they are at high bounds, on every vector path, and in shards" {
    for case in "1 1e24 14" "5 1e22 13" "0 3e20 12" "-7 2^64 11"; do
        read -r d bound least <<<"$case"
        alpsp-large "$(family "$d")" -B "$bound" -X 1 -k "$least:" --method=ascending >truth
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate "$(family "$d")" -B "$bound" -k "$least:" | same_as truth
        done
        for shard in 1 2 3; do
            alpsp-tabulate "$(family "$d")" -B "$bound" -k "$least:" --shard $shard/3
        done | sort -n | same_as truth
    done
}

@test "the counts equal those of Shallue and Webster, and the least with 15 primes is the known one" {
    [ "$(alpsp-tabulate -d 1 -B 1e22 -k 12 | wc -l)" = 10018 ]
    [ "$(alpsp-tabulate -d 1 -B 1e24 -k 14 | wc -l)" = 61 ]
    [ "$(alpsp-tabulate -d 1 -B 1e25 -k 15: | sed -n '1s/ .*//p')" = 6553130926752006031481761 ]
}

@test "their windows, multiples and ranges of largest primes are those parts of the whole" {
    for case in "5 1e17 9" "1 1e17 9" "0 1e17 9" "-7 1e21 12" "1 1e24 14" "1 1e25 15"; do
        ! sanitized || [[ $case == *" 1"[45] ]] || continue
        read -r d bound least <<<"$case"
        options=("$(family "$d")" -k "$least:")
        alpsp-tabulate "${options[@]}" -B "$bound" >table
        for line in 1 '$'; do
            read -r n _ p _ q rest < <(sed -n "${line}p" table)
            largest=${rest##* }
            for width in 1 1e6; do
                grep "^$n " table >expected
                alpsp-tabulate "${options[@]}" --from "$n-$width" -B "$n+1" | same_as expected
            done
            grep " $p " table | grep " $q " >expected
            alpsp-tabulate "${options[@]}" -B "$bound" --multiple-of "$p*$q" | same_as expected
            alpsp-tabulate "${options[@]}" --from "$n" -B "$n+1e5" --multiple-of "$largest" | grep "^$n "
            awk "\$NF >= $largest && \$NF <= 2 * $largest" table >expected
            alpsp-tabulate "${options[@]}" -B "$bound" --largest-prime "$largest:2*$largest" | same_as expected
        done
    done
}
