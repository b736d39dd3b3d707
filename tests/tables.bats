load helpers

@test "the installed tables match a fresh run, in counts and SHA-256" {
    for d in $(tail -n +2 "$TOP/data/tables.tsv" | cut -f 1 | uniq); do
        alpsp-tabulate "$(family "${d/lucas-carmichael/0}")" -B 1e11 >list
        "$TOP/scripts/digest" "$d" 1e11 list | tail -n +2 >fresh
        awk -v d="$d" '$1 == d && length($2) <= 12' "$TOP/data/tables.tsv" | same_as fresh
        [ "$(tail -1 fresh | cut -f 16)  -" = "$(sha256sum <list)" ]
    done
}

@test "the installed tables match every reference count" {
    awk 'FNR == 1 { next }
        NR == FNR { cells = $3; for (i = 4; i <= 13; i++) cells = cells " " $i; ours[$1, $2] = cells " " $15; next }
        { bound = $2 == "2^64" ? "18446744073709551616" : sprintf("1%0" substr($2, 4) "d", 0)
          cells = $3; for (i = 4; i <= 14; i++) cells = cells " " $i
          if (ours[$1, bound] != cells) { print "differs:", $0; bad = 1 }; rows++ }
        END { exit bad || rows != 71 }' "$TOP/data/tables.tsv" "$DATA/counts.tsv"
}

@test "the installed tables match every published count of records.tsv that they reach" {
    awk 'FNR == 1 { file++; next }
        file == 1 { for (k = 3; k <= 13; k++) ours[$1, length($2) - 1, k] = $(k + 1); ours[$1, length($2) - 1, "total"] = $15 }
        file == 2 { ours[$1, length($2) - 1, $3] = $4 }
        file == 3 { for (k = 3; k <= 15; k++) {
            cell = ($1 == "carmichael" ? 1 : $1) SUBSEP substr($2, 4) SUBSEP (k < 15 ? k : "total")
            if ($k != "NA" && cell in ours) { cells++; if (ours[cell] != $k) { print "differs:", $1, $2, k; bad = 1 } }
        } }
        END { exit bad || cells < 217 }' <(grep -v 18446744073709551616 "$TOP/data/tables.tsv") \
        <(grep -v 18446744073709551616 "$TOP/data/columns.tsv") "$DATA/records.tsv"
}

# remade_to ONE TWO: each search of test-counts.tsv gives its rows again, up to the first bound; or to
# the second, if it has more than one test or base.
remade_to() {
    tail -n +2 "$TOP/data/test-counts.tsv" | cut -f 1 | uniq >searches
    [[ $(wc -l <searches) -ge 15 ]]
    while read -ra options; do
        bound=$1
        [[ ${options[*]} != *@(,|bpsw|primes:)* ]] || bound=$2
        alpsp-tabulate "${options[@]}" -B "$bound" >list
        "$TOP/scripts/test-counts" "${options[*]}" "$bound" list >fresh
        [[ $(tail -1 fresh | cut -f 2-) == "$bound	$(wc -l <list)	$(sha256sum <list | cut -d ' ' -f 1)" ]]
        awk -F '\t' -v options="${options[*]}" -v bound="$bound" '$1 == options && $2 ~ /e/ && $2 <= bound + 0' \
            "$TOP/data/test-counts.tsv" | same_as fresh
    done <searches
}

@test "the installed counts of the tests match a fresh run, in counts and SHA-256" {
    remade_to "$(sized 1e9 1e7)" "$(sized 1e11 1e8)"
}

# bats test_tags=long
@test "and so do those to 10^11, and for two tests to 10^14" {
    remade_to 1e11 1e14
}

@test "they equal each published count that they reach, but for the two that the page of tables disputes" {
    awk -F '\t' 'FNR == 1 { next }
        NR == FNR { ours[$1, $2] = $3; next }
        ($1, $2) in ours { rows++; if (ours[$1, $2] != $3) print $1, $2, $3 - ours[$1, $2] }
        END { exit rows < 69 }' "$TOP/data/test-counts.tsv" "$DATA/test-counts.tsv" >excess
    printf -- '--test=%s 1e15 %s\n' lucas 1705 strong-lucas 318 | same_as excess
}

@test "the page of tables shows the last row of each" {
    awk -F '\t' 'NR > 1 { last[$1] = $2 " " $3 } END { for (options in last) print options, last[options] }' \
        "$TOP/data/test-counts.tsv" | sort >expected
    sed -n '/^| .--test=. /,/^$/p' "$TOP/doc/tables.md" | tail -n +3 |
        sed -E 's/(.·)?10([⁰¹²³⁴⁵⁶⁷⁸⁹])/\1e\2/; s/\| e/| 1e/; s/·//; s/\| 2([⁶⁷⁸])/| 2^\1/; y/⁰¹²³⁴⁵⁶⁷⁸⁹/0123456789/' |
        awk -F ' *[|`]+ *' 'NF { gsub(/,/, "", $6); print "--test=" $3, $5, $6 }' | sort | same_as expected
}

@test "the installed columns match a fresh run" {
    alpsp-tabulate -d 1 -B 1e15 -k 3 >list
    "$TOP/scripts/digest" 1 1e15 list 3 | tail -n +2 >fresh
    awk '$1 == 1 && $3 == 3 && length($2) <= 16' "$TOP/data/columns.tsv" | same_as fresh
    alpsp-count --verify -d 1 -k 3 list | grep -c -e "6083 records.*SHA-256" -e "ends at 10^25" | grep -x 2
    for case in 13:1e23 14:1e25 15:1e26; do
        alpsp-tabulate -d 1 -k "${case%:*}" -B "${case#*:}" | alpsp-count --verify -d 1 -k "${case%:*}" |
            grep -c -e "below 10^${case#*:1e} agree.*SHA-256" -e "ends at 10^27" | grep -x 2
    done
}

# bats test_tags=long
@test "the installed cases fool just the tests that they name, on both sides of each word size" {
    needs gp
    file=$TOP/data/lucas-pseudoprimes.txt
    [ "$(cat "$file" "$TOP/data/hard-primes.txt" | wc -c)" -lt 500000 ]
    grep -v '^#' "$file" >cases
    sort -c -n -u cases
    sed 's/ #.*/]/; s/^/[/; s/ /,/g' cases >vectors
    oracle 'names = ["lucas", "strong-lucas", "extra-strong-lucas", "lucas-v", "fibonacci", "frobenius", "fermat", "strong", "bpsw", "euler", "euler-jacobi", "almost-extra-strong-lucas"];
        last(n) = my(top = 0); forprime (p = 2, , if (!fools("strong", n, p), break); top = p); if (top > 2, [Str("strong-to-", top)], []);
        fooled(n) = my(all = [t | t <- names, fools(t, n)]); if (#all, all, ["none"]);
        listed(v) = if (vecprod(v[^1]) == v[1], vecsort([p | p <- v[^1], ispseudoprime(p)]), []);
        foreach (readvec("vectors"), v, my(n = v[1]); print(strjoin(concat([[n], listed(v), ["#"], fooled(n), last(n)]), " ")))' |
        same_as cases
    for case in strong-lucas:2e-5 extra-strong-lucas:5e-4; do
        alpsp-test --test="${case%:*}" "$file" >passed
        for reach in '2^32 5e7' "2^63 2^63*${case#*:}" "2^64 2^64*${case#*:}"; do
            awk "{ gap = \$1 - ${reach% *} } gap < 0 && -gap < ${reach#* } { below++ } gap > 0 && gap < ${reach#* } { above++ }
                END { exit !below || !above }" passed
        done
    done
}

@test "they have the least of each test, some with no small prime, and Carmichael numbers for 11 bases" {
    file=$TOP/data/lucas-pseudoprimes.txt
    seq 3 2 99999 >odd
    for test in {,strong-,extra-strong-,almost-extra-strong-}lucas fibonacci frobenius fermat euler{,-jacobi} strong; do
        alpsp-test --test="$test" odd | sed -n 1,10p >expected
        alpsp-test --test="$test" --format=numbers "$file" | sed -n 1,10p | same_as expected
        alpsp-test --test="$test" "$file" | awk '$2 > 1000 { found++ } END { exit found < 5 }'
    done
    [ "$(alpsp-check -q -d 1 --filter -B 2^64 "$file" | alpsp-test --test=strong --base primes:31)" = \
        "3825123056546413051 149491 747451 34233211" ]
}

@test "the least case for each published set of bases is its least failure, and fewer bases fail sooner" {
    file=$TOP/data/lucas-pseudoprimes.txt
    tail -n +2 "$DATA/bases.tsv" >sets
    [ "$(wc -l <sets)" = 40 ]
    awk '!/^#/ && length($1) < 26 { print $1 }' "$file" >small
    while read -r set least _; do
        alpsp-test --test=strong --base "$set" small >passed
        [ "$set $(head -1 passed)" = "$set $least" ]
        [[ $set == *,* && $set != *,17,19* && $set != 2,37,* ]] || continue
        echo "$set"
        for base in ${set//,/ }; do
            alpsp-test --test=strong --base "$(tr , '\n' <<<"$set" | grep -vx "$base" | paste -s -d ,)" small >passed
            awk -v least="$least" 'NR == 1 { below = $1 < least + 0 && $1 < 2^64 } END { exit !below }' passed
        done
    done <sets
}

@test "the cases end each search at each early place, small and large, and pass at late squarings" {
    needs gp
    grep -v '^#' "$TOP/data/lucas-pseudoprimes.txt" | sed 's/ .*#/ /' >cases
    for name in lucas strong-lucas extra-strong-lucas strong; do grep -E " $name( |$)" cases | cut -d ' ' -f 1 >$name; done
    grep -x '1295  none' cases
    [ "$(oracle 'early = Set([5, -7, -11, 13, -15, 17, -19, -23, 29, -31, 37, 41, -43]);
        ends(v) = Set([pair[1]^2 - 4 * pair[2] | pair <- apply(selfridge, v)]);
        baillie(n) = my(P = 3); while (kronecker(P^2 - 4, n) > 0, P++); P;
        small(name) = [n | n <- readvec(name), n < 2^64];
        large(name) = [n | n <- readvec(name), n >= 2^255];
        {print(#setminus(early, ends(small("lucas"))), #setminus(early, ends(large("strong-lucas"))),
            #ends(small("lucas")) > 13, #setminus([3, 4, 5, 6, 9, 11, 15], Set(apply(baillie, small("extra-strong-lucas")))),
            #[n | n <- large("strong"), n % 2^200 == 1 && Mod(2, n)^(n >> 2) == -1] > 0,
            #[n | n <- large("strong-lucas"), (n + 1) % 2^200 == 0 && terms(1, -1, (n + 1) / 2, n)[2] == 0] > 0)}')" = 001011 ]
}

@test "each hard prime is proved by PARI/GP, and has the reasons that it gives" {
    needs gp python3
    grep -v '^#' "$TOP/data/hard-primes.txt" >lines
    cut -d ' ' -f 1 lines >numbers
    sort -c -n -u numbers
    [ "$(oracle 'print(#[p | p <- readvec("numbers"), isprime(p)])')" = "$(wc -l <numbers)" ]
    [ "$(PYTHONDONTWRITEBYTECODE=1 python3 "$TOP/tests/hosts/reasons.py" <lines)" = "$(wc -l <numbers)" ]
    for reason in 'just '{below,above}' 2^'{31,32,53,63,64,128} 2^{33,65,200}' in p '{-,+}' 1' \
        "Selfridge's D is 101" 'divides the base 1795265022'; do
        grep -qF "$reason" lines
    done
}

@test "the two files expose each of over forty slips, and pass the tests without them" {
    needs python3
    PYTHONDONTWRITEBYTECODE=1 run -0 python3 "$TOP/tests/hosts/flawed_tests.py" "$TOP"/data/{lucas-pseudoprimes,hard-primes}.txt
    [ "$(grep -c '^exposed' <<<"$output")" -gt 40 ]
}

# bats test_tags=long
@test "the composites catch each of fifteen tests that are too weak, at several sizes" {
    needs python3
    run -0 python3 "$TOP/tests/hosts/weak_tests.py" "$TOP/data/lucas-pseudoprimes.txt"
    [ "${#lines[@]}" = 15 ]
}

@test "the head of each file shows how to feed its cases to a test" {
    head -n 200 "$TOP/data/lucas-pseudoprimes.txt" >lucas-pseudoprimes.txt
    head -n 200 "$TOP/data/hard-primes.txt" >hard-primes.txt
    mytest() { (($1 == 341 || ($1 != 73 && ! COMPOSITES))); }
    export -f mytest
    [ "$(sed -n '/^#   grep/,/^#   done/s/^#//p' lucas-pseudoprimes.txt | COMPOSITES=1 bash)" = 341 ]
    [ "$(sed -n '/^#   grep/,/^#   done/s/^#//p' hard-primes.txt | bash)" = 73 ]
}

# bats test_tags=long
@test "test-cases makes the hard primes and the plain composites again" {
    needs gp
    "$TOP/scripts/test-cases" primes >made
    grep -v '^#' "$TOP/data/hard-primes.txt" | same_as made
    "$TOP/scripts/test-cases" plain | "$TOP/scripts/test-cases" explain | grep . >picked
    run -1 grep -vxFf "$TOP/data/lucas-pseudoprimes.txt" picked
}

@test "test-cases picks the first of the installed cases again" {
    alpsp-tabulate -B 1e11 >list
    "$TOP/scripts/test-cases" sample list | "$TOP/scripts/test-cases" explain >picked
    [[ $(head -1 picked) == "563601257 257 773 2837 # lucas strong-lucas extra-strong-lucas fibonacci frobenius"* ]]
    run -1 grep -vxFf "$TOP/data/lucas-pseudoprimes.txt" picked
}

@test "the page of tables shows the installed counts, and the published ones where they differ" {
    for d in $(tail -n +2 "$TOP/data/tables.tsv" | cut -f 1 | uniq); do
        "$TOP/scripts/markdown" "$d" >expected
        head="### \`d = ${d/-/−}\`"
        [[ $d != lucas-carmichael ]] || head='### Lucas–Carmichael numbers'
        awk -v head="$head" '/^#/ { inside = $0 == head } inside && /^\|/' "$TOP/doc/tables.md" |
            same_as expected
    done
    "$TOP/scripts/markdown" 5 | grep -F '| 10⁵ | 5 (1) | 7 | 0 |'
    refuses 2 "no table for d = 8" "$TOP/scripts/markdown" 8
}

# bats test_tags=long
@test "each number that plant makes fools its base and the Lucas test, and some have small roots" {
    needs gp
    "$TOP/scripts/plant" 2^66 5,-7 >planted
    while read -r base _ record; do
        [ "$(alpsp-test --test=strong,strong-lucas --base "$base" "$record")" = "$record" ]
    done <planted
    awk '$3 < 2^64 || $3 > 2^66 { bad = 1 } $(NF - 1) < 2^16 { small++ } $(NF - 1) > 2^28 { large++ } NF == 6 { three++ }
        END { exit bad || !small || !large || !three }' planted
}

@test "gcd-counts agrees with PARI/GP in each decade, and at the top of its range" {
    needs gp
    alpsp-tabulate -d 1 -B 1e12 >list
    alpsp-tabulate -d 1 --from 1e23 -B 1e24 --least-prime 54990000:55000000 -k 3 >>list
    alpsp-check -d 1 --format=list list >vectors
    oracle 'all = readvec("vectors"); large(v) = my(each = [p - 1 | p <- v[2]]); gcd(each)^2 > lcm(each);
        for (e = 3, 24, print("10^", e, " ", #[v | v <- all, v[1] < 10^e && large(v)]))' >expected
    "$TOP/scripts/gcd-counts" list | same_as expected
    [ "$(tail -2 expected | cut -d ' ' -f 2 | uniq | wc -l)" = 2 ]
    refuses 2 "past 10^24" "$TOP/scripts/gcd-counts" <(alpsp-tabulate -d 1 -k 15 --first 1)
}

@test "cross-check passes a true list" {
    needs gp primesieve
    alpsp-tabulate -d -7 -B 1e8 >list
    run -0 "$TOP/scripts/cross-check" -7 1e8 list records twins many small ascending four
    [ "${#lines[@]}" = 6 ]
    [[ ${lines[1]} == *": 37 records agree" && ${lines[4]} == *": 614 records agree" ]]
    alpsp-tabulate --family=lucas-carmichael -B 1e11 >list
    "$TOP/scripts/cross-check" lucas-carmichael 1e11 list records twins roots | grep "root by root: .* agree"
    refuses 2 "no such check: twin" "$TOP/scripts/cross-check" -7 1e8 list records twin
}

@test "cross-check -k compares only those numbers of primes" {
    needs gp
    alpsp-tabulate -d 1 -B 1e20 -k 12: >list
    "$TOP/scripts/cross-check" -k 12:19 1 1e20 list many | grep "k = 12 to 19, .*: 56 records agree"
    run -1 "$TOP/scripts/cross-check" -k 12:19 1 1e20 <(sed 9d list) many
    alpsp-tabulate -d 1 -B 1e9 -k 3 >list
    "$TOP/scripts/cross-check" -k 3:3 1 1e9 list small ascending | grep -c ": 172 records agree" | grep -x 2
    refuses 2 usage "$TOP/scripts/cross-check" -k 3 1 1e9 list
    alpsp-tabulate -B 1e11 -k 5 >list
    run -0 "$TOP/scripts/cross-check" -k 5:5 5 1e11 list twins four many roots
    [[ $(grep -c "left out by -k" <<<"$output") == 3 && ${lines[3]} == *"records agree" ]]
    echo 100000000000 2 50000000000 >>list
    "$TOP/scripts/cross-check" -k 5:5 5 1e11 list records
    run -1 "$TOP/scripts/cross-check" 5 1e11 list records
}

@test "cross-check fails a list with a line missing, extra or doubled" {
    needs gp primesieve
    alpsp-tabulate -B 1e7 >list
    grep -v '^323 ' list >no-twin
    grep -v '^6601 ' list >no-triple
    awk 'NF != 5 || seen++' list >no-quadruple
    sort -n list - <<<'377 13 29' >extra
    sed '/^6721 /p' list >doubled
    for pair in no-twin:{twins,ascending} no-triple:{small,ascending} no-quadruple:four \
        {extra,doubled}:{records,ascending}; do
        "$TOP/scripts/cross-check" 5 1e7 list "${pair#*:}"
        run -1 "$TOP/scripts/cross-check" 5 1e7 "${pair%:*}" "${pair#*:}"
    done
}
