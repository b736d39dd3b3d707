# alpsp-construct. PARI/GP judges its output, by the definitions.
# shellcheck disable=SC2154
load helpers

SEVEN=2,325,9375,28178,450775,9780504,1795265022

# made D BITS RECORDS CONDITION OPTION...: there are so many different records of that family and size,
# and each n meets the condition, which is in GP.
made() {
    needs gp
    alpsp-construct -q "$(family "$1")" --bits "$2" --records "$3" --format=list "${@:5}" >records
    [ "$(sort -u records | wc -l)" = "$3" ]
    [ "$(oracle "{good(n, ps) = logint(n, 2) + 1 == $2 && vecprod(ps) == n && ps == Set(ps) &&
            #[p | p <- ps, ispseudoprime(p) && symbol($1, p) && (n - symbol($1, n)) % (p - symbol($1, p)) == 0] == 3 && ($4)};
        print(#[v | v <- readvec(\"records\"), good(v[1], v[2])])" 2>&1)" = "$3" ]
}

# The condition that n fools a test to each of a vector of bases.
to_bases() {
    echo "!#[a | a <- $2, !fools(\"$1\", n, a)]"
}

@test "each test to a base is fooled, in each family that has the sign +1" {
    for d in 1 5 -7 13 8 -8 12 -3 -4 -36 9 -999999999; do
        for name in fermat euler euler-jacobi strong; do
            made "$d" 256 3 "$(to_bases $name '[2, 3, 5, 7, 11, 41, 2^64 - 59]')" --test=$name --base primes:11,41,2^64-59
        done
        ! sanitized || ((d == 1)) || break
    done
}

@test "each Lucas test is fooled, in each family that has the sign -1" {
    for d in 5 0 -7 13 8 -8 -4 -3 20 -20; do
        for name in lucas strong-lucas extra-strong-lucas almost-extra-strong-lucas fibonacci frobenius; do
            made "$d" 130 2 "fools(\"$name\", n)" --test=$name
        done
        ! sanitized || break
    done
}

@test "tests that agree on a sign are fooled together" {
    made 5 256 20 'fools("strong-lucas", n) && fools("extra-strong-lucas", n) && fools("frobenius", n)' \
        --test=strong-lucas,extra-strong-lucas,frobenius
    made 1 256 5 'fools("strong", n) && fools("frobenius", n)' --test=strong --test=frobenius
    made 1 256 5 'fools("strong", n) && fools_pair("strong-lucas", n, 1, -1)' --test=strong,strong-lucas --parameters 1,-1
}

@test "so are the tests with any --parameters" {
    for pair in 3,1 3,2 4,5 3,-5 0,-5 1e9,-1e18; do
        for name in lucas strong-lucas frobenius; do
            made 5 400 2 "fools_pair(\"$name\", n, ${pair//1e/10^})" --test=$name --parameters $pair
        done
    done
    made 0 200 2 'fools_pair("strong-lucas", n, 3, -5)' --parameters 3,-5
}

@test "the tight sizes work: 128 bits for twelve bases, 256 for the usual seven, and 2048 for primes to 300" {
    for d in 1 5; do
        made $d 128 1 "$(to_bases strong 'primes(12)')" --test=strong --base primes:37
        made $d 256 1 "$(to_bases strong "[$SEVEN]")" --test=strong --base $SEVEN
    done
    made 1 128 9 "$(to_bases strong 'primes(12)')" --base primes:37
    made 1 2048 1 "$(to_bases strong 'primes([2, 300])')" --test=strong --base primes:300
}

@test "every size from 64 bits is met exactly" {
    for bits in 64 65 66 67 127 128 129 193 244 245 246 521; do
        made 1 $bits 3 'fools("strong", n)' --test=strong
        made 5 $bits 3 'fools("strong-lucas", n)' --test=strong-lucas
        made 0 $bits 3 1
    done
}

@test "with no test, a Carmichael number fools the strong test for a quarter of the bases" {
    # Monier's count of the bases that a number with three primes fools.
    made 1 100 30 '4 * (1 + (8^vecmin([valuation(p - 1, 2) | p <- ps]) - 1) / 7) *
        vecprod([gcd((n - 1) >> valuation(n - 1, 2), p - 1) | p <- ps]) == vecprod([p - 1 | p <- ps])'
}

@test "the output depends on the seed, and on neither the threads nor the number of records" {
    order=(-q -d 1 --bits 300 --test=strong --base primes:20)
    alpsp-construct "${order[@]}" --records 40 -j 1 >expected
    alpsp-construct "${order[@]}" --records 40 -j 5 --seed 0 | same_as expected
    alpsp-construct "${order[@]}" --records 7 | diff - <(head -7 expected)
    for seed in 1 2 2^64-1; do alpsp-construct "${order[@]}" --records 40 --seed $seed; done | cat - expected >all
    [ "$(sort -u all | wc -l)" = 160 ]
    cut -d ' ' -f 1 expected >numbers
    alpsp-construct "${order[@]}" --records 40 --format=hex | alpsp-test --test=strong | same_as numbers
}

@test "one note says that large primes are probable, and small ones get none" {
    run -0 --separate-stderr alpsp-construct --bits 300 --records 5
    [[ ${#lines[@]} == 5 && ${#stderr_lines[@]} == 1 ]]
    said "probable primes"
    run -0 --separate-stderr alpsp-construct --bits 200 --records 5
    [[ ${#lines[@]} == 5 && -z $stderr ]]
}

# bats test_tags=long
@test "a size that is too small is refused, and the size that is named does" {
    for case in '128 --base primes:100' '64 --base primes:31' '80 --test=strong-lucas --records 1e5'; do
        read -r bits options <<<"$case"
        read -ra words <<<"$options"
        run -2 --separate-stderr alpsp-construct --bits "$bits" "${words[@]}"
        [[ $stderr =~ $bits\ bits\ are\ too\ few.*\ ([0-9]+)\ bits\ would\ do ]]
        alpsp-construct -q --bits "${BASH_REMATCH[1]}" "${words[@]}" >records
        [ -s records ]
    done
    [ "$(sort -u records | wc -l)" = 100000 ]
    refuses 2 "even the limit of 8192 bits" alpsp-construct --bits 8192 --base primes:1e6
}

@test "what cannot be made is refused with its reason" {
    refuses 2 "fools bpsw" alpsp-construct --bits 8192 --test=strong,bpsw
    refuses 2 "fools lucas-v" alpsp-construct --bits 8192 --test=lucas-v
    refuses 2 "both fermat, which" alpsp-construct --bits 8192 --test=fermat,lucas
    refuses 2 "and extra-strong-lucas, which" alpsp-construct --bits 99 --test=frobenius,extra-strong-lucas --parameters 3,-5
    refuses 2 "strong-lucas needs primes with the sign -1" alpsp-construct --bits 8192 -d 1 --test=strong-lucas
    refuses 2 "sign -1" alpsp-construct --bits 99 -d 49 --test=lucas
    refuses 2 "strong needs primes with the sign +1" alpsp-construct --bits 99 --family=lucas-carmichael --test=strong
    refuses 2 "these parameters" alpsp-construct --bits 99 --family=lucas-carmichael --test=lucas --parameters 3,2
    refuses 2 "to chance" alpsp-construct --bits 200 -d -4 --base 6,10,14,15,21
    made -4 200 1 "$(to_bases strong '[6, 10, 14, 15]')" --base 6,10,14,15
}

@test "a bad option is named" {
    refuses 2 "a size is needed" alpsp-construct
    refuses 2 "64 <= N <= 8192" alpsp-construct --bits 63
    refuses 2 "64 <= N <= 8192" alpsp-construct --bits 8193
    refuses 2 "1 <= N" alpsp-construct --bits 64 --records 0
    refuses 2 "S < 2^64" alpsp-construct --bits 64 --seed 2^64
    refuses 2 "--base goes with" alpsp-construct --bits 64 --test=lucas --base 3
    refuses 2 "--parameters goes with" alpsp-construct --bits 64 --test=strong --parameters 3,1
    refuses 2 "contradicts" alpsp-construct --bits 64 --family=carmichael -d 5
    refuses 2 "'128'; see --help" alpsp-construct 128
}

# In GP: that the base $1 gives -1 at (n - 1)/2^$2; and the D at which Selfridge's search ends.
late_base() {
    echo "Mod($1, n)^((n - 1) >> $2) == -1"
}
ENDS_AT='(pair -> pair[1]^2 - 4 * pair[2])(selfridge(n))'

@test "--twos gives just that power of 2, and a strong test passes as late as it can" {
    for case in 1:128 2:128 3:128 33:256 "$(sized 200:768 65:320)"; do
        s=${case%:*} bits=${case#*:}
        made 5 "$bits" 2 "valuation(n - 1, 2) == $s" --twos "$s"
        made 0 "$bits" 2 "valuation(n + 1, 2) == $s" --twos "$s"
        made 5 "$bits" 2 "valuation(n + 1, 2) == $s &&
            ($s == 1 || (terms(1, -1, (n + 1) / 2, n)[2] == 0 && terms(3, 1, (n + 1) / 4, n)[2] == 0))" \
            --twos "$s" --test=strong-lucas,extra-strong-lucas
        ((s < 3)) || made 1 "$bits" 3 "valuation(n - 1, 2) == $s && $(late_base 2 2) && $(late_base 3 1) && $(late_base 21 1)" \
            --twos "$s" --base 2,3,21
    done
    made 1 256 3 "$(late_base 2 1)" --twos 2 --test=strong
    made 1 400 1 "$(to_bases strong "[$SEVEN]") && $(late_base 9375 1)" --twos 10 --base $SEVEN
    made 1 160 1 "$(to_bases strong '[2 .. 10]')" --twos 5 --base 2:10
    made 1 200 1 "$(to_bases strong '[2, 3, 18]')" --twos 5 --base 2,3,18
    made 1 256 2 'valuation(n - 1, 2) == 9 && terms(3, -5, (n - 1) / 2, n)[2] == 0' --twos 9 --parameters 3,-5
}

@test "--selfridge ends the search at each D, with a Lucas test or a base" {
    for d in 5 -7 -11 13 -15 17 -19 -23 29 -31 37 41 -43; do
        made "$d" 256 2 "$ENDS_AT == $d && fools(\"strong-lucas\", n) && fools(\"extra-strong-lucas\", n)" \
            --selfridge "$d" --test=strong-lucas,extra-strong-lucas
        made "$d" 320 1 "$ENDS_AT == $d && fools(\"strong-lucas\", n) && valuation(n + 1, 2) == 8" \
            --selfridge "$d" --test=strong-lucas --twos 8
        made 1 256 1 "$ENDS_AT == $d && $(to_bases strong '[2, 3, 5]')" --selfridge "$d" --base 2,3,5
        ! sanitized || ((d == 5)) || break
    done
    made 0 512 1 "$ENDS_AT == -103 && fools(\"lucas\", n)" --selfridge -103 --test=lucas
}

@test "a D that rules out the default family gets another, but a named family is kept" {
    run -0 --separate-stderr alpsp-construct --bits 128 --test=lucas --selfridge -7
    said "rules out the default family"
    [ "$(alpsp-check -d -7 "$output")" = "$output" ]
    alpsp-construct --bits 128 --test=strong --selfridge 5 -q | alpsp-check -d 1 | grep .
    alpsp-construct --bits 128 --test=strong --selfridge -7 -q | alpsp-check -d 5 | grep .
    refuses 2 "--selfridge -7 asks" alpsp-construct --bits 128 --test=lucas --selfridge -7 -d 5
}

@test "a wish that cannot be met is refused with its reason, and a size that is named will do" {
    for d in 7 -5 0 1 -3; do refuses 2 "not one of Selfridge's" alpsp-construct --bits 256 --selfridge $d; done
    for d in 9 21 25 -27 -35; do refuses 2 "never ends" alpsp-construct --bits 256 --selfridge $d; done
    refuses 2 "1 <= S" alpsp-construct --bits 256 --twos 0
    refuses 2 "--twos 2 asks" alpsp-construct --bits 256 --twos 2 -d 8
    refuses 2 "--selfridge 13 asks" alpsp-construct --bits 256 --test=lucas,fibonacci --selfridge 13
    refuses 2 "fewer --twos" alpsp-construct --bits 8192 --twos 3000
    refuses 2 "earlier --selfridge" alpsp-construct --bits 256 --selfridge 9973
    refuses 2 "the limit is 4" alpsp-construct --bits 1024 --twos 20 --base primes:37 --selfridge -43
    for wish in '--twos 65' '--twos 40 --base primes:37' '--selfridge 101 --test=strong-lucas' \
        '--selfridge -43 --twos 33 --test=extra-strong-lucas'; do
        read -ra words <<<"$wish"
        refuses 2 "bits would do" alpsp-construct --bits 64 "${words[@]}"
        [[ $stderr =~ ([0-9]+)\ bits\ would ]]
        alpsp-construct -q --bits "${BASH_REMATCH[1]}" "${words[@]}" | grep .
    done
}
