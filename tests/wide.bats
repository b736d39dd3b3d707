# Bounds past 2^64, up to the limit of 10^27.
load helpers

@test "each known record beyond 2^64 is found from its largest prime, on every vector path" {
    while read -r n p q r; do
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate -B 1e24 --largest-prime "$r" | grep -x "$n $p $q $r"
        done
        alpsp-complete -B "$n+1" "$p" | tail -1 | grep -x "$n $p $q $r"
        alpsp-tabulate -B "$n+1" --largest-prime "$r" >with
        alpsp-tabulate -B "$n" --largest-prime "$r" | cat - <(echo "$n $p $q $r") | same_as with
    done <"$DATA/beyond-2to64-5.txt"
}

@test "largest primes up to 150 at 10^24 agree with a plain search in GMP" {
    subsets 5 1000000000000000000000000 150 | sort -n >truth
    for path in "${PATHS[@]}"; do
        ALPSP_SIMD=$path alpsp-tabulate -B 1e24 --largest-prime 3:150 | same_as truth
    done
}

@test "so do those up to 110 for other discriminants" {
    for d in 1 -7; do
        subsets $d 1000000000000000000000000 110 | sort -n >truth
        alpsp-tabulate -d $d -B 1e24 --largest-prime 3:110 | same_as truth
    done
}

@test "large roots on both sides of 2^32 and 2^64 agree with factoring each term" {
    needs gp
    for case in "2^64 4294960000 4294970000" "10^22 4294967200 4294967350" "10^24 999999990000 1000000000001"; do
        read -r bound low high <<<"$case"
        oracle "by_largest(5, $bound, $low, $high)" | sort -n >truth
        alpsp-tabulate -B "$bound" --largest-prime "$low:$high" | diff truth -
        cat truth >>all
    done
    [ -s all ]
}

# Between 10^6 and 10^10 a root at 10^24 branches in every way, and its cofactors pass 2^49.
# bats test_tags=long
@test "completions of composite preproducts are found from their largest primes at 10^24" {
    alpsp-complete -B 1e24 46189 1729 2737 4991 6061 7429 10013 12673 17641 30107 |
        awk '$NF > 2e7 && $NF < 1e11' | sort -n | tail -6 >known
    [ "$(wc -l <known)" = 6 ]
    awk 'length($1) > 20' known | grep .
    while read -r record; do
        alpsp-tabulate -B 1e24 --largest-prime "${record##* }" | alpsp-check | grep -x "$record"
    done <known
}

@test "a higher bound adds to a root's numbers, and changes none" {
    for range in 211:211 3000017:3000017; do
        alpsp-tabulate -B 1e24 --largest-prime $range | alpsp-check >high
        for digits in 16 19 21; do
            awk -v digits=$digits 'length($1) <= digits' high >expected
            alpsp-tabulate -B 1e$digits --largest-prime $range | diff expected -
        done
        cat high >>all
    done
    awk 'length($1) > 21' all | grep -c .
}

# bats test_tags=long
@test "the two searches agree past 2^64 on numbers with many primes" {
    alpsp-large -B 3e21 -k 12:13 --largest-prime 3:300 --method=ascending >ascending
    alpsp-large -B 3e21 -k 12:13 --largest-prime 3:300 | same_as ascending
    awk 'length($1) > 20' ascending | grep -c .
    alpsp-large -d -7 -B 3e19 -k 12:13 --largest-prime 3:300 --method=ascending >ascending
    alpsp-large -d -7 -B 3e19 -k 12:13 --largest-prime 3:300 | same_as ascending
}

@test "largest primes up to 140 at 10^27 agree with a plain search in GMP, for each family" {
    for d in 5 1 0; do
        subsets $d 1000000000000000000000000000 $((d == 5 ? 140 : 113)) | sort -n >truth
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate "$(family $d)" -B 1e27 --largest-prime 3:$((d == 5 ? 140 : 113)) | same_as truth
        done
        awk 'NF > 11' truth >many
        alpsp-tabulate "$(family $d)" -B 1e27 -k 11: --largest-prime 3:$((d == 5 ? 140 : 113)) | same_as many
    done
}

@test "the least Carmichael number with 15 primes is found from its largest prime" {
    record=$(alpsp-check -d 1 6553130926752006031481761)
    alpsp-tabulate -d 1 -B 1e25 -k 15 --largest-prime "${record##* }" | sed -n 1p | grep -x "$record"
}

@test "the largest roots at 10^27 agree with factoring each term" {
    needs gp
    for d in 5 0; do
        oracle "by_largest($d, 10^27, 31622776590000, 31622776601700)" | sort -n >truth
        alpsp-tabulate "$(family $d)" -B 1e27 --largest-prime 31622776590000:31622776601700 | diff truth -
        cat truth >>all
    done
    [ -s all ]
}

# A bound makes the solver for three primes do it; without one, the loop over D does.
@test "three primes up to 10^27 agree with the completions of their least" {
    for d in 5 1 0 -7; do
        alpsp-preproducts "$(family $d)" --primes-only --from 60000 -X 60600 >primes
        echo 1000003 6000893 >>primes
        alpsp-complete "$(family $d)" <primes | awk 'length($1) <= 27' >expected
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-complete "$(family $d)" -B 1e27 <primes | same_as expected
        done
    done
}

# The digest is of those lines of the whole table to 2^64 + 10^15, which takes a quarter of an hour.
# bats test_tags=long
@test "a wide window past 2^64 is that part of the whole table" {
    alpsp-tabulate -d 1 --from 2^64 -B 2^64+1e15 >window
    [ "$(wc -l <window)" = 89 ]
    [ "$(sha256sum <window)" = "083834819805459e21b1d0343b49685c91230c19e9196edfdb7d40ff69280b17  -" ]
}
