load helpers

@test "the installed tables match a fresh run, in counts and SHA-256" {
    for d in $(tail -n +2 "$TOP/data/tables.tsv" | cut -f 1 | uniq); do
        alpsp-tabulate -d "$d" -B 1e11 >list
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

@test "the page of tables shows the installed counts, and the published ones where they differ" {
    for d in $(tail -n +2 "$TOP/data/tables.tsv" | cut -f 1 | uniq); do
        "$TOP/scripts/markdown" "$d" >expected
        awk -v head="### \`d = ${d/-/−}\`" '/^#/ { inside = $0 == head } inside && /^\|/' "$TOP/doc/tables.md" |
            same_as expected
    done
    "$TOP/scripts/markdown" 5 | grep -F '| 10⁵ | 5 (1) | 7 | 0 |'
    refuses 2 "no table for d = 8" "$TOP/scripts/markdown" 8
}

@test "cross-check passes a true list" {
    needs gp primesieve
    alpsp-tabulate -d -7 -B 1e8 >list
    run -0 "$TOP/scripts/cross-check" -7 1e8 list records twins many small ascending four
    [ "${#lines[@]}" = 6 ]
    [[ ${lines[1]} == *": 37 records agree" && ${lines[4]} == *": 614 records agree" ]]
    refuses 2 "no such check: twin" "$TOP/scripts/cross-check" -7 1e8 list records twin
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
