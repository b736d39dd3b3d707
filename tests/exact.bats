# Every method and vector path against the sieve oracle, and the split at any crossover.
load helpers

# Square, even, non-fundamental, with roots of unity, on both sides of each edge of the symbol
# tables, and the largest; then a seeded spread.
discriminants() {
    sized "1 4 9 8 12 -3 -4 -8 45 -63 64 65 -1155 32768 32769 -1000000000 999999997" "1 -3 65 32769"
    ! sanitized || return 0
    local seed=2306
    for size in 30 300 3000 3000000; do
        seed=$(((seed * 48271) % 2147483647))
        echo $((4 * (seed % size) + 1)) $((-4 * (seed / 7 % size + 1)))
    done
}

@test "every method on every vector path agrees with the sieve" {
    for d in $(discriminants); do
        echo "d = $d"
        sieve "$d" 3000000 >truth
        alpsp-large -d "$d" -B 3e6 -X 1 --method=ascending | same_as truth
        for path in "${PATHS[@]}"; do
            export ALPSP_SIMD=$path
            alpsp-tabulate -d "$d" -B 3e6 | same_as truth
            alpsp-large -d "$d" -B 3e6 -X 500 >large
            alpsp-preproducts -d "$d" -B 3e6 -X 500 >small
            for method in hybrid cd ddelta; do
                alpsp-complete -d "$d" -B 3e6 --method=$method <small | sort -n - large | same_as truth
            done
        done
    done
}

@test "the two searches agree at 3 10^10, where every kind of branch is taken" {
    for d in $(sized "-3 -4 8 9 65 -1155 999999997" "-4 9"); do
        alpsp-large -d "$d" -B 3e10 -X 1 --method=ascending >truth
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate -d "$d" -B 3e10 | same_as truth
        done
    done
}

@test "small and large are disjoint and together exact for any crossover" {
    sieve -7 20000000 >truth
    # 33 and 85 are preproducts.
    for x in 1 2 3 4 33 34 85 86 272 5000 1e6 1e20; do
        pipeline -d -7 -B 2e7 -X $x | same_as truth
        large_part $x <truth >expected
        alpsp-large -d -7 -B 2e7 -X $x --method=ascending | diff expected -
    done
    large_part 33 <truth | grep -c '^[0-9]* 3 11 [0-9]* [0-9]*$'
    large_part 85 <truth | grep -c '^[0-9]* 5 17 [0-9]* [0-9]*$'
}

@test "the bound is strict" {
    for line in 1 2 3 12 35 100 274 709; do
        n=$(sed -n "${line}s/ .*//p" "$DATA/table-5-1e10.txt")
        for above in 0 1; do
            head -n $((line - 1 + above)) "$DATA/table-5-1e10.txt" >expected
            alpsp-tabulate -B $((n + above)) | diff expected -
            pipeline -B $((n + above)) | diff expected -
            alpsp-large -X 1 -B $((n + above)) --method=ascending | diff expected -
        done
    done
}

@test "the smallest bounds" {
    for bound in 1 2 3 8 9 15 16 27 28 35 36 105 106 400; do
        for d in -11 8 -7; do
            sieve $d $bound >truth
            alpsp-tabulate -d $d -B $bound | diff truth -
            pipeline -d $d -B $bound | diff truth -
            alpsp-large -d $d -X 1 -B $bound --method=ascending | diff truth -
        done
    done
}

@test "-k keeps exactly those numbers of primes" {
    for range in 2:2 3:3 4:4 5:5 6:6 2:3 3:4 4:6 5:99 19:30; do
        awk -v low="${range%:*}" -v high="${range#*:}" 'NF > low && NF <= high + 1' \
            "$DATA/table-5-1e10.txt" >expected
        alpsp-tabulate -B 1e10 -k $range | diff expected -
        alpsp-large -B 1e10 -X 1 -k $range --method=ascending | diff expected -
        alpsp-preproducts -B 1e10 | alpsp-complete -B 1e10 -k $range |
            sort -n - <(alpsp-large -B 1e10 -k $range) | diff expected -
    done
}

@test "--largest-prime keeps exactly that closed range" {
    for range in 0:19 41:41 42:100 101:5000 3:4000 2000:1e6 4400:8000 40000:1e24 379:379; do
        awk -v low="${range%:*}" -v high="${range#*:}" '$NF >= low + 0 && $NF <= high + 0' \
            "$DATA/table-5-1e10.txt" >expected
        alpsp-tabulate -B 1e10 --largest-prime $range | same_as expected
        alpsp-large -B 1e10 -X 1 --largest-prime $range --method=ascending | same_as expected
    done
}

@test "--from starts at that number, and a b-file keeps its numbering" {
    tail -n +4 "$DATA/table-5-1e10.txt" >expected
    alpsp-tabulate -B 1e10 --from 11663 | same_as expected
    alpsp-tabulate -B 1e10 --from 6722 | same_as expected
    awk '{ print NR, $1 }' "$DATA/table-5-1e10.txt" >numbered
    alpsp-tabulate -B 1e10 --format=bfile | same_as numbered
    alpsp-tabulate -B 1e10 --format=bfile --from 6722 | diff <(tail -n +4 numbered) -
}

@test "the bytes do not depend on the number of threads" {
    for j in 1 2 7; do
        {
            alpsp-tabulate -B 1e11 -j $j
            alpsp-large -B 1e10 -j $j --method=ascending
            alpsp-preproducts -X 200000 -j $j
            alpsp-preproducts -B 1e12 -j $j | alpsp-complete -B 1e12 -j $j
        } >"out$j"
        same_as out1 <"out$j"
    done
}
