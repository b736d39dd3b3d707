# The installed least numbers, and the counts by the largest prime.
# shellcheck disable=SC2154
load helpers

LEAST=$TOP/data/least.tsv
FAMILIES=(1 lucas-carmichael 5 -7 -11 13)

# The rows of a family, up to so many primes.
rows() {
    awk -F '\t' -v d="$1" -v most="${2:-999}" '$1 == d && $2 <= most' "$LEAST"
}

@test "each least number has so many primes, and meets the criterion of its family in PARI/GP" {
    needs gp
    [ "$(head -1 "$LEAST")" = $'d\tk\tn\tprimes' ]
    tail -n +2 "$LEAST" | sed 's/^lucas-carmichael/0/; s/\t/,/; s/\t/,/; s/\t/,[/; s/ /,/g; s/.*/[&]]/' >vectors
    [ "$(wc -l <vectors)" -gt 240 ]
    [ "$(oracle '{good(d, k, n, ps) = vecprod(ps) == n && ps == Set(ps) && #ps == k &&
            #[p | p <- ps, isprime(p) && symbol(d, p) && (n - symbol(d, n)) % (p - symbol(d, p)) == 0] == k};
        print(#[v | v <- readvec("vectors"), call(good, v)])')" = "$(wc -l <vectors)" ]
}

@test "the tools read the file as it is, and no least number passes the Baillie-PSW test" {
    run -0 --separate-stderr alpsp-test --explain "$LEAST"
    [[ ${#lines[@]} == $(($(wc -l <"$LEAST") - 1)) && $output != *bpsw* ]]
    rows 1 | cut -f 3,4 | tr '\t' ' ' >expected
    alpsp-check -q -d 1 --filter "$LEAST" | grep -Fxf expected | sort -nu | same_as expected
}

@test "the cheap rows come out again, and the published ones are the same" {
    most=$(sized 22 17)
    for d in "${FAMILIES[@]}"; do
        rows "$d" "$most" >expected
        "$TOP/scripts/least" "$d" 2 "$most" 2>notes | same_as expected
    done
    run -1 grep -vxFf "$LEAST" "$DATA/least-published.tsv"
    refuses 1 "60 primes did not finish" "$TOP/scripts/least" 1 60 61 1
}

@test "a plain search finds no smaller number with 20 primes, in any family" {
    needs gp
    for d in "${FAMILIES[@]}"; do
        read -r _ _ n primes < <(rows "$d" 20 | tail -1)
        [ "$(plain "${d/lucas-carmichael/0}" 20 "$(oracle "print($n + 1)")")" = "$n $primes" ]
    done
}

@test "the b-file that the page of tables makes begins with Suteu's" {
    cp "$LEAST" .
    sed -n 's/^    \(awk .*least.tsv\)$/\1/p' "$TOP/doc/tables.md" | bash >bfile
    [ "$(head -38 bfile | sha256sum)" = "2cb623855710f5f730fd806bb29bf7082f5a3c2e9cd2be4ace66cfb53a6add11  -" ]
}

@test "the numbers that the page of tables prints are those of the file" {
    sed -n 's/^    \([0-9]\{70,\}\)$/\1/p' "$TOP/doc/tables.md" | paste -d '' - - >printed
    [ "$(wc -l <printed)" = 2 ]
    rows 1 | awk '$2 >= 64 { print $3 }' | same_as printed
}

@test "the counts by the largest prime come out again" {
    needs primesieve
    most=$(sized 230 150)
    # The terms of OEIS A283715 from 151 on: Giovanni Resta's to 179, and then Ondrej Kutal's.
    [ "$(awk '$1 >= 151 && $1 <= 229 { print $2 }' "$TOP/data/largest-prime.tsv" | paste -s -d ' ')" = \
        "60 54 57 2 8 2 277 20 170 75 259 775 57 11 110" ]
    alpsp-tabulate -d 1 --largest-prime ":$most" >list
    for p in $(primesieve 3 "$most" -p); do
        printf '%s\t%s\n' "$p" "$(awk -v p="$p" '$NF == p' list | wc -l)"
    done >fresh
    awk -v most="$most" 'NR > 1 && $1 <= most' "$TOP/data/largest-prime.tsv" | same_as fresh
}
