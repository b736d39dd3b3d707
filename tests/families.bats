# The Lucas-Carmichael numbers, in every tool.
# shellcheck disable=SC2154
load helpers

LC=--family=lucas-carmichael

@test "every method on every vector path agrees with the sieve" {
    sieve 0 30000000 >truth
    alpsp-large $LC -B 3e7 -X 1 --method=ascending | same_as truth
    alpsp-preproducts $LC -B 3e7 -X 2000 >small
    for path in "${PATHS[@]}"; do
        export ALPSP_SIMD=$path
        alpsp-tabulate $LC -B 3e7 | same_as truth
        alpsp-large $LC -B 3e7 -X 2000 >large
        for method in hybrid cd ddelta; do
            alpsp-complete $LC -B 3e7 --method=$method <small | sort -n - large | same_as truth
        done
    done
}

@test "the counts to 10^13 are Daniel Suteu's" {
    awk '$1 == "lucas-carmichael" && substr($2, 4) + 0 <= 13 { print $3, $4, $5, $6, $7, $8, $NF }' \
        "$DATA/records.tsv" >expected
    alpsp-tabulate $LC -B 1e13 | alpsp-count --format=tsv |
        awk 'NR > 1 { print $3, $4, $5, $6, $7, $8, $9 }' | same_as expected
}

@test "the two searches agree on every vector path" {
    alpsp-large $LC -B 1e11 -X 1 --method=ascending >truth
    for path in "${PATHS[@]}"; do
        ALPSP_SIMD=$path alpsp-tabulate $LC -B 1e11 | same_as truth
    done
    pipeline $LC -B 1e11 | same_as truth
}

@test "preproducts and unbounded completions agree with the definition" {
    needs gp
    oracle 'preproducts(0, 2, 3000, 0)' >truth
    alpsp-preproducts $LC -X 3000 | same_as truth
    oracle 'for (P = 3, 110, if (admissible(0, P), completions(0, P, 10^30)))' >truth
    for method in hybrid cd ddelta; do
        alpsp-preproducts $LC -X 111 | alpsp-complete $LC --method=$method | same_as truth
    done
    refuses 0 "3 divides both it and its lambda" alpsp-complete $LC 15
}

@test "alpsp-check decides bare numbers, small and huge" {
    needs gp
    sieve 0 100000 >truth
    seq 0 100000 | alpsp-check $LC --filter | same_as truth
    oracle 'for (k = 10^30, oo, v = [6*k-1, 12*k-1, 18*k-1]; if (vecmin(apply(ispseudoprime, v)), print(vecprod(v), " ", strjoin(v, " ")); break))' >huge
    cut -d ' ' -f 1 huge | alpsp-check $LC | same_as huge
    cut -d ' ' -f 1 huge | alpsp-count --format=csv | tail -1 | grep ',0,1,1,'
    refuses 1 "fails a Lucas test" alpsp-check $LC 2305843009213693951*618970019642690137449562111
    refuses 1 "Lucas-Carmichael criterion at the prime 3" alpsp-check $LC 561
    run -0 --separate-stderr alpsp-check $LC --explain 399
    said "p = 19, and p + 1 divides n + 1"
}

@test "--family and -d may agree, but not contradict" {
    alpsp-tabulate -d 1 -B 1e6 >expected
    alpsp-tabulate --family=carmichael -B 1e6 | same_as expected
    alpsp-tabulate --family=carmichael -d 1 -B 1e6 | same_as expected
    for tool in "${TOOLS[@]::6}"; do
        refuses 2 "--family=carmichael contradicts -d 5" "$tool" -d 5 --family=carmichael
        refuses 2 "--family=lucas-carmichael contradicts -d 1" "$tool" $LC -d 1
    done
}
