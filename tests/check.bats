# shellcheck disable=SC2154
load helpers

@test "bare numbers agree with the definition, over every Lucas sequence" {
    needs gp
    for d in 5 -7 1 -4 -3 8; do
        oracle "for (n = 0, 7000, if (absolute($d, n), record(n)))" >truth
        run -1 --separate-stderr alpsp-check -d $d < <(seq 0 7000)
        same_as truth <<<"$output"
        [ $((${#lines[@]} + ${#stderr_lines[@]})) = 7001 ]
    done
}

@test "records pass unchanged, and bare numbers get their primes" {
    cat "$DATA"/table-5-1e10.txt "$DATA"/completions-5-*.txt "$DATA"/beyond-2to64-5.txt >records
    cp records expected
    alpsp-check <records | same_as expected
    cut -d ' ' -f 1 records | alpsp-check | same_as expected
}

@test "each kind of failure has its reason" {
    refuses 1 "1 is not composite" alpsp-check 1
    refuses 1 "10 is even" alpsp-check 10
    refuses 1 "5 is prime" alpsp-check 5
    refuses 1 "is prime" alpsp-check 2^61-1
    refuses 1 "is a probable prime" alpsp-check 2^521-1
    refuses 1 "shares the factor 5" alpsp-check 35
    refuses 1 "the square of 1093" alpsp-check 1194649
    refuses 1 "the square of 1093" alpsp-check "1194649 = 1093^2"
    refuses 1 "the square of 2305843009213693951" alpsp-check 2305843009213693951^2
    refuses 1 "at the prime 29" alpsp-check 377
    refuses 1 "at the prime 61" alpsp-check 1891
    refuses 1 "fails a Lucas test" alpsp-check 2305843009213693951*618970019642690137449562111
    refuses 1 "161, which is not prime" alpsp-check "6601 161 41"
    refuses 1 "not the product" alpsp-check "6601 7 23 43"
    refuses 1 "not below the bound" alpsp-check -B 323 323
}

@test "a failure names the family that was tried, in its own words, and another that n is of" {
    refuses 1 "Williams' criterion for the discriminant 5" alpsp-check 561
    said "it is a Carmichael number"
    refuses 1 "with the discriminant 5; but it is a Carmichael number" alpsp-check 1105
    refuses 1 "Korselt's criterion" alpsp-check -d 1 --explain 399
    said "it is a Lucas-Carmichael number"
    said "the Fermat base 2 exposes it"
    [[ $stderr != *Williams* && $stderr != *sequence* && $stderr != *"(1|"* ]]
    refuses 1 "the Fermat base 3 exposes it" alpsp-check -d 1 --explain 341
    refuses 1 "fails a Fermat test" alpsp-check -d 1 '(2^61-1)*(2^89-1)'
    refuses 1 "the Lucas-Carmichael criterion" alpsp-check --family=lucas-carmichael 323
    [[ $stderr != *"but it is"* ]]
}

@test "--explain names a sequence that really exposes the number" {
    needs gp
    for n in 377 1891 1194649 9 2^89+9 '2305843009213693951*618970019642690137449562111'; do
        run -1 --separate-stderr alpsp-check --explain "$n"
        [[ $stderr =~ \(A,B\)\ =\ \(([-0-9]+,[-0-9]+)\) ]]
        [ "$(oracle "exposes(5, $n, ${BASH_REMATCH[1]})")" = 1 ]
    done
}

@test "--explain shows each prime's condition, and keeps it off standard output" {
    run -0 --separate-stderr alpsp-check --explain 323
    [ "$output" = "323 17 19" ]
    said "p = 17 has (5|p) = -1, and p + 1 divides n + 1"
    said "p = 19 has (5|p) = +1, and p - 1 divides n + 1"
}

@test "huge pseudoprimes split without factoring, and the answer says what it rests on" {
    needs gp
    oracle 'forprime (q = 10^100, oo, if (q % 5 == 2 && ispseudoprime(q + 2), print(q*(q+2), " ", q, " ", q+2); break))' >twin
    run -0 --separate-stderr alpsp-check "$(cut -d ' ' -f 1 twin)"
    same_as twin <<<"$output"
    said "probable primes"
    oracle 'for (k = 10^30, oo, v = [6*k+1, 12*k+1, 18*k+1]; if (vecmin(apply(ispseudoprime, v)), print(vecprod(v), " ", strjoin(v, " ")); break))' >chernick
    cut -d ' ' -f 1 chernick | alpsp-check -d 1 | same_as chernick
}

@test "primes and composites are told apart on both sides of 64 words" {
    for n in 2^3217-1 2^4253-1 2^4096+1761 2^4096-2549; do refuses 1 "is a probable prime" alpsp-check $n; done
    # Each of these is a strong pseudoprime to the base 2.
    for n in 2^4093-1 2^4099-1 2^4096+1; do
        [ "$(alpsp-test --test=strong $n | wc -l)" = 1 ]
    done
}

@test "an answer with proved primes has no such note" {
    run -0 --separate-stderr alpsp-check <"$DATA/completions-5-6000893.txt"
    [[ -z $stderr && ${#lines[@]} == 6 ]]
}

@test "a number of 10,000 digits is decided, and a longer one refused" {
    refuses 1 "(10000 digits) fails" alpsp-check 9e9999+3
    refuses 1 "10,000 digits" alpsp-check 1e10000
}

@test "--invert prints the composites that fail, as they came in" {
    needs gp
    for d in 1 5 0; do
        oracle "forcomposite (n = 4, 3000, if (!williams($d, n), print(n)))" >truth
        seq 0 3000 | alpsp-check "$(family $d)" --invert | same_as truth
    done
    big=$(oracle 'print(15 * (2^89 - 1) * (2^107 - 1))')
    [ "$(alpsp-check -d 1 --invert "341 11 31" 561 2^127-1 "$big" | xargs)" = "341 11 31 $big" ]
    [ "$(alpsp-check -d 1 --invert -B 10 9 15)" = 9 ]
    refuses 1 "not prime" alpsp-check -d 1 --invert "1729 19 91"
}
