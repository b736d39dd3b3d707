# The reference values, and the traps that published tables fell into.
load helpers

# Every row of counts.tsv for d = $1 up to 10^$2.
check_counts() {
    awk -F '\t' -v d="$1" -v top="$2" '$1 == d && $2 ~ /^10/ && substr($2, 4) + 0 <= top {
        row = $NF; for (i = 3; i < NF; i++) if ($i) row = row " k" i - 1 "=" $i; print row }' \
        "$DATA/counts.tsv" >expected
    alpsp-tabulate -d "$1" -B "1e$2" | alpsp-count -B "1e$2" --format=tsv | awk -F '\t' 'NR > 1 {
        row = $(NF - 1); for (i = 2; i < NF - 1; i++) if ($i) row = row " k" i "=" $i; print row }' |
        same_as expected
}

@test "the table for d = 5 to 10^10, byte for byte, on every vector path" {
    for path in "${PATHS[@]}"; do
        ALPSP_SIMD=$path alpsp-tabulate -B 1e10 | same_as "$DATA/table-5-1e10.txt"
    done
}

# bats test_tags=long
@test "the counts for d = 5 to 10^14" {
    check_counts 5 14
}

@test "the counts for d = 1, -7, -11 and 13 to 10^12" {
    for d in 1 -7 -11 13; do check_counts "$d" 12; done
}

@test "the completions of 46189, by each method that is quick" {
    for method in hybrid ddelta; do
        alpsp-complete --method=$method 46189 | same_as "$DATA/completions-5-46189.txt"
    done
}

@test "the completions of every P below 1000, by each method and on every vector path" {
    for path in "${PATHS[@]}"; do
        for method in hybrid cd ddelta; do
            alpsp-preproducts -X 1000 | ALPSP_SIMD=$path alpsp-complete --method=$method | sort -n |
                same_as "$DATA/completions-5-below-1000.txt"
        done
    done
}

@test "trap: n outgrows 128 bits, and r outgrows 64" {
    alpsp-complete 6000893 | same_as "$DATA/completions-5-6000893.txt"
}

@test "trap: the largest prime can exceed the square root of n" {
    for method in descending ascending; do
        alpsp-large -X 1 -B 142884 --method=$method | tail -1 | grep -x '142883 13 29 379'
        alpsp-large -X 1 -B 1016064 --method=$method | tail -1 | grep -x '1016063 19 53 1009'
    done
    alpsp-tabulate -B 142884 --largest-prime 379 | grep -x '142883 13 29 379'
}

@test "trap: item 8 of the paper's example is 151694329501" {
    alpsp-complete 46189 | grep -x '151694329501 11 13 17 19 1459 2251'
    refuses 1 983368161419501 alpsp-check 983368161419501
}

@test "trap: there are five numbers with two primes below 10^5, and twelve in all" {
    [ "$(alpsp-tabulate -B 1e5 -k 2 | wc -l)" = 5 ]
    [ "$(alpsp-tabulate -B 1e5 | wc -l)" = 12 ]
}

@test "trap: the paper's last rows have zeros where there are numbers with 11 and 12 primes" {
    alpsp-large --method=ascending -B 1e18 -k 11 | alpsp-check | wc -l | grep -x 37
    alpsp-large --method=ascending -B 1e19 -k 12 | alpsp-check | wc -l | grep -x 5
}

@test "trap: d = 13 has 9259 numbers below 10^12, not 21590" {
    pipeline -d 13 -B 1e12 | wc -l | grep -x 9259
}

@test "trap: a strong pseudoprime to the bases 2 to 11 is not taken for a prime" {
    refuses 1 "2152302898747, which is not prime" alpsp-check "6456908696241 3 2152302898747"
}

@test "trap: a composite r that meets every divisibility is left out" {
    for method in hybrid cd ddelta; do
        for bound in "" -B1e15; do
            run -0 alpsp-complete -d 1 --method=$method $bound 455
            [[ $output == *" 5 7 13 "* && $output != *7901417* ]]
        done
    done
    refuses 1 "7901417, which is not prime" alpsp-check -d 1 "$((455 * 69463 * 7901417)) 5 7 13 69463 7901417"
}

@test "trap: the default crossover is exact next to a cube" {
    alpsp-preproducts -B '99999989^3' --from 99999989 | wc -l | grep -x 0
    alpsp-preproducts -B '99999989^3+1' --from 99999989 | grep -x 99999989
}
