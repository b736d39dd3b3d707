# alpsp-test.
# shellcheck disable=SC2154
load helpers

NAMES=(lucas strong-lucas lucas-v extra-strong-lucas fibonacci frobenius fermat strong bpsw)

@test "the counts below 10^6 are the published ones" {
    seq 1 2 999999 >odd
    for case in lucas:219 strong-lucas:58 extra-strong-lucas:42 fibonacci:155 frobenius:56 \
        fermat:245 strong:46 lucas-v:1 bpsw:0; do
        [ "$(alpsp-test --test="${case%:*}" odd | wc -l)" = "${case#*:}" ]
    done
    [ "$(alpsp-test --test=lucas-v 913 150267335403 | paste -s -d ' ')" = "913 150267335403" ]
}

@test "every test agrees with its definition, on small numbers and on both sides of 2^64" {
    needs gp
    {
        seq 0 6000
        for d in $(sized "5 -7 1" 5); do
            alpsp-tabulate -d "$d" -B 2^66 --largest-prime 2^31:2^31+2e4
            alpsp-tabulate -d "$d" -B 2^66 --largest-prime 2^32-1e4:2^32+1e4
        done
        alpsp-complete -d 1 -B 1e24 10009
        cat "$DATA/completions-5-6000893.txt"
        printf '%s\n' 18446744073709551615 318665857834031151167461 3317044064679887385961981
    } | cut -d ' ' -f 1 >list
    for name in "${NAMES[@]}"; do
        oracle "foreach (readvec(\"list\"), n, if (fools(\"$name\", n), print(n)))" >truth
        alpsp-test --test="$name" list | diff truth -
        awk 'length($1) > 19' truth >>wide
    done
    [ "$(wc -l <wide)" -gt 20 ]
    for name in fermat strong; do
        oracle "for (n = 0, 6000, if (fools(\"$name\", n, 3), print(n)))" >truth
        seq 0 6000 | alpsp-test --test=$name --base 3 | same_as truth
    done
}

@test "squares and primes are dropped, with status 0" {
    for name in lucas strong-lucas lucas-v extra-strong-lucas bpsw; do
        refuses 0 "" alpsp-test --test=$name 1194649 12327121 2305843009213693951^2 2 3 5 7 11 2^61-1
    done
    [ "$(alpsp-test --test=strong 1194649 12327121 | wc -l)" = 2 ]
    refuses 0 "probable primes" alpsp-test --test=bpsw 2^521-1
}

@test "a number must fool every test named, and leaves as it came" {
    run -0 alpsp-test --test=lucas,fibonacci 323 '323 = 19 * 17' 377 1159 1891
    [ "${lines[*]}" = "323 323 17 19 377" ]
}

@test "a number must fool every base, given in a list or one by one" {
    alpsp-tabulate -d 1 -B 1e13 >list
    cp list expected
    for base in 2 3 5 7; do alpsp-test --test=strong --base $base expected >next && mv next expected; done
    [ "$(head -1 expected)" = "3215031751 151 751 28351" ]
    alpsp-test --test=strong --base 2 --base 3 --base 5 --base 7 list | same_as expected
    alpsp-test --test=strong --base 2,3 --base 5,7 list | same_as expected
    refuses 2 "'' is not a number" alpsp-test --test=strong --base 2, 9
}

@test "the order does not depend on the threads" {
    alpsp-tabulate -B 1e15 -k 2 | tac >list
    alpsp-test --test=fibonacci -j 5 list | same_as list
}

@test "a bad line or option is named" {
    run -1 --separate-stderr alpsp-test --test=lucas <<<$'323\n1.5\n377'
    [ "${lines[*]}" = "323 377" ]
    said "line 2"
    refuses 2 "a test is needed" alpsp-test 323
    refuses 2 "'miller' is not one of lucas|" alpsp-test --test=lucas,miller 323
    refuses 2 "--base goes with" alpsp-test --test=lucas --base 3 323
}
