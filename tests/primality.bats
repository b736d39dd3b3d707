# alpsp-test.
# shellcheck disable=SC2154
load helpers

NAMES=(lucas strong-lucas extra-strong-lucas lucas-v fibonacci frobenius fermat strong bpsw euler euler-jacobi
    almost-extra-strong-lucas)

@test "the counts below 10^6 are the published ones" {
    seq 1 2 999999 >odd
    for case in lucas:219 strong-lucas:58 extra-strong-lucas:42 fibonacci:155 frobenius:56 \
        fermat:245 strong:46 lucas-v:1 bpsw:0; do
        [ "$(alpsp-test --test="${case%:*}" odd | wc -l)" = "${case#*:}" ]
    done
    [ "$(seq 99999 | alpsp-test --test=euler-jacobi | wc -l)" = 36 ]
    [ "$(seq 99999 | alpsp-test --test=frobenius --parameters 3,-5 | paste -s -d ' ')" = "13333 44801" ]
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
    for name in fermat strong euler euler-jacobi; do
        oracle "for (n = 0, 6000, if (fools(\"$name\", n, 3), print(n)))" >truth
        seq 0 6000 | alpsp-test --test=$name --base 3 | same_as truth
    done
}

@test "the tests with --parameters agree with their definitions, on both sides of 2^64 and 2^127" {
    needs gp
    {
        seq 0 8000
        alpsp-complete --format=numbers 6000893 46189
        alpsp-tabulate --format=numbers -B 2^66 --largest-prime 2^32-1e4:2^32+1e4
    } >list
    for pair in 1,-1 3,1 -3,1 0,-5 3,2 4,5 3,-5 999999999,249999999499999999 1e9,-1e18; do
        for name in lucas strong-lucas frobenius; do
            oracle "foreach (readvec(\"list\"), n, if (fools_pair(\"$name\", n, ${pair//1e/10^}), print(n)))" >truth
            alpsp-test --test=$name --parameters "$pair" list | diff truth -
            cat truth >>all
        done
    done
    [ "$(awk 'length($1) > 38' all | wc -l)" -gt 3 ]
    [ "$(awk 'length($1) < 5' all | wc -l)" -gt 300 ]
}

@test "each number of a table fools every sequence of its discriminant to which it is prime" {
    for d in 5 -7 13 -4; do
        alpsp-tabulate -d $d -B 1e9 >table
        for ((p = d & 1; p < 24; p += 2)); do
            q=$(((p * p - d) / 4))
            awk -v q=$q '{ for (i = 2; i <= NF; i++) if (q % $i == 0) next } 1' table >expected
            alpsp-test --test=lucas --parameters $p,$q table | same_as expected
        done
    done
}

@test "--explain follows each composite with just the tests that it fools" {
    seq 6000 >list
    alpsp-test --explain list >explained
    [ "$(wc -l <explained)" = $((6000 - 783 - 1)) ]
    grep -x '9 # none' explained
    for name in "${NAMES[@]}"; do
        awk -v name="$name" '{ for (i = 3; i <= NF; i++) if ($i == name) print $1 }' explained |
            diff <(alpsp-test --test="$name" list) -
    done
    [ "$(alpsp-test --explain --test=fermat '561 3 11 17' 563 565)" = '561 3 11 17 # fermat euler euler-jacobi' ]
    [ "$(alpsp-test --explain --format=list --base 3 91)" = '[91, [], ["fermat"]]' ]
    [ "$(alpsp-test --explain --parameters 3,1 21)" = '21 # lucas' ]
}

@test "--witness adds the least prime base that exposes each composite" {
    needs gp
    { seq 3000 && printf '%s\n' 1373653 3215031751 318665857834031151167461; } >list
    oracle 'foreach (readvec("list"), n, if (n > 3 && !isprime(n), forprime (a = 2, , if (!fools("strong", n, a), print("witness:", a); break))))' >bases
    alpsp-test --explain list | paste -d ' ' - bases >expected
    alpsp-test --witness list | same_as expected
    [ "$(alpsp-test --witness --test=strong --format=list 9 2047)" = \
        '[2047, [], ["fermat", "strong", "euler", "euler-jacobi"], 3]' ]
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
    refuses 2 "--parameters goes with" alpsp-test --test=bpsw --parameters 3,1 323
    refuses 2 "'3' is not P,Q" alpsp-test --test=lucas --parameters 3 323
    refuses 2 "has the discriminant 0" alpsp-test --test=lucas --parameters 4,4 323
    refuses 2 "has Q = 0" alpsp-test --test=lucas --parameters 4,0 323
    refuses 2 "|P| <= 10^9" alpsp-test --test=lucas --parameters 1e9+1,1 323
    refuses 2 "--base goes with" alpsp-test --test=lucas --base 3 323
}

@test "--invert prints just the other composites, and never a prime" {
    needs gp
    for case in strong:7 fermat:15 lucas:2; do
        oracle "forcomposite (n = 4, 6000, if (!fools(\"${case%:*}\", n, ${case#*:}), print(n)))" >truth
        read -ra options <<<"--test=${case/:/ --base }"
        [[ $case != lucas* ]] || options=(--test=lucas)
        seq 0 6000 | alpsp-test --invert "${options[@]}" | same_as truth
    done
    [ "$(alpsp-test --invert --test=strong --base 2,3 "2047 23 89" 1373653 2^127-1)" = "2047 23 89" ]
    [ "$(alpsp-test --invert --test=strong,fermat --explain 341)" = "341 # fermat euler" ]
    refuses 2 "name one with --test" alpsp-test --invert --explain 341
}

@test "a range of bases is each base in it, and mixes with the other forms" {
    alpsp-tabulate -d 1 -B 1e11 >list
    alpsp-test --test=euler --base 2,3,5,19,20,21,22,23,101 list >expected
    alpsp-test --test=euler --base 'primes:5, 19:23,101:101' list | same_as expected
    [ "$(alpsp-test --test=fermat --base 2:6 1729 1105)" = 1729 ]
    [ -z "$(alpsp-test --test=fermat --base 2:7 1729)" ]
    [ "$(alpsp-test --test=fermat --base 2^64-1:2^64-1 1729)" = 1729 ]
    refuses 2 "empty range" alpsp-test --test=strong --base 10:2 9
    refuses 2 "give both ends" alpsp-test --test=strong --base 2: 9
    refuses 2 "2 <= A" alpsp-test --test=strong --base 1:5 9
    refuses 2 "10^6 bases" alpsp-test --test=strong --base 2:1e6+2 9
}

@test "a b-file counts what is printed, and can be read again" {
    seq 1e5 | alpsp-test --test=fermat >numbers
    seq 1e5 | alpsp-test --test=fermat --format=bfile >bfile
    awk '{ print NR, $1 }' numbers | same_as bfile
    alpsp-test -q --test=fermat bfile | same_as numbers
    [ "$(alpsp-test --test=fermat --format=bfile 9 "561 3 11 17")" = "1 561" ]
}
