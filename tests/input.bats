# Input as people have it, and failures of the system.
# shellcheck disable=SC2154
load helpers

# Writes the file `clean` again in many ways, as form-*.
write_forms() {
    sed 's/$/\r/' clean >form-crlf
    tr '\n' '\r' <clean >form-cr
    printf '\xef\xbb\xbf' | cat - clean >form-bom
    for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        printf '\xef\xbb\xbf' | cat - form-crlf | iconv -f UTF-8 -t $encoding >form-$encoding
    done
    sed 'G;1i# a comment' clean >form-blank
    sed 's/.*/\t &  # 17/' clean >form-spaces
    sed 's/[0-9]\+/"&"/g' clean >form-quotes
    sed 's/[0-9]\+/“&”/g; s/$/\xc2\xa0/' clean >form-typeset
    head -c -1 clean >form-unended
    printf 'Table 5: results\nn,p1,p2\n,,\n' | cat - clean >form-title
    sed 's/ /,/g; s/$/,,/' clean >form-csv
    sed 's/ /;/g' clean >form-semicolons
    tr ' ' '\t' <clean >form-tsv
}

same_for_all_forms() {
    "$@" <clean >expected
    for form in form-*; do
        echo "$form"
        "$@" <"$form" | same_as expected
    done
}

@test "every form of a list of preproducts reads the same" {
    printf '%s\n' 7 77 103 1309 46189 >clean
    write_forms
    paste -s -d ' ' clean >form-one-line
    paste -s -d , clean >form-commas
    printf '7.0\n7*11\n1.03e2\n7 * 11 * 17\n46_189\n' >form-written
    same_for_all_forms alpsp-complete
}

@test "every form of a record file reads the same" {
    { head -30 "$DATA/table-5-1e10.txt" && tail -1 "$DATA/completions-5-6000893.txt"; } >clean
    write_forms
    sed 's/ /: /' clean >form-factor
    sed 's/ / * /g; s/ \* / = /' clean >form-equation
    sed 's/ /*/g; s/\*/=/' clean >form-tight
    sed 's/ /·/g; s/·/ = /' clean >form-dots
    sed 's/ / x /g; s/ x / = /' clean >form-crosses
    cut -d ' ' -f 1 clean >form-bare
    awk '{ printf "%s", $1; for (i = NF; i > 1; i--) printf " %s", $i; print "" }' clean >form-descending
    same_for_all_forms alpsp-check
    same_for_all_forms alpsp-count
}

@test "UTF-16 survives a pipe that delivers odd bytes" {
    printf '323\r\n6601\r\n' | iconv -t UTF-16 | dd bs=1 status=none | alpsp-check | paste -s >out
    [ "$(cat out)" = $'323 17 19\t6601 7 23 41' ]
}

@test "text ends at a zero byte, or in the middle of a character, and no cut number is read" {
    for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        refuses 1 "convert it to UTF-8" alpsp-check < <(printf '323\n6601\n' | iconv -t $encoding)
        [ "${#stderr_lines[@]}" = 1 ]
    done
    printf '6601\n3231' | iconv -t UTF-16 | head -c -1 >halved
    printf '6601\n323\0\n6721\n' >zeroed
    for file in halved zeroed; do
        run -1 --separate-stderr alpsp-check $file
        [ "$output" = "6601 7 23 41" ]
        said "line 2: this is not text"
    done
}

@test "--column counts within the brackets of a row of an array" {
    printf '%s\n' '{323ULL, 5, 5, 5, false},' '{913ULL, 5, 5, 5, true}, // 11*83' \
        '  {14760229232131ULL,-7,1,2,true}' >braces
    printf '%s\n' 913 14760229232131 >expected
    for brackets in '{}' '()' '[]'; do
        tr '{}' "$brackets" <braces >rows
        run -1 --separate-stderr alpsp-test --test=lucas-v rows
        said --column
        alpsp-test --test=lucas-v --column 1 rows | same_as expected
        sed 's/[0-9]*ULL/7,&/' rows | alpsp-test --test=lucas-v --column 2 | same_as expected
    done
    [ "$(alpsp-check --column 2 <<<'(1,2),323')" = "323 17 19" ]
}

@test "a title is skipped with a note, but only before data" {
    run -0 --separate-stderr alpsp-check <<<$'numbers\n323'
    said "line 1: skipped 'numbers'"
    run -1 --separate-stderr alpsp-check <<<$'323\nnumbers'
    said "line 2: 'numbers' is not a number"
    refuses 1 "no data follows" alpsp-check <<<numbers
    refuses 1 "line 1: '32x3' is not a number" alpsp-check <<<32x3
}

@test "a damaged first row is rejected, and not skipped as more header" {
    for row in NaN,7,23,41 n/a '#DIV/0!' 'about 6601' '６６０１'; do
        run -1 --separate-stderr alpsp-check <<<$'n,p,q,r\n'"$row"$'\n323'
        [ "$output" = "323 17 19" ]
        said "line 2: '"
    done
}

@test "digit groups are named as ambiguous, never guessed" {
    for text in 46,189 '"46,189"' 46.189 1,046,189 46,189.00 46.189*3 "1'00'000"; do
        refuses 1 ambiguous alpsp-complete <<<"$text"
        refuses 1 ambiguous alpsp-check <<<"$text"
    done
    refuses 1 "write 6601 or 6_601 for" alpsp-check <<<'"6,601",7,23,41'
    refuses 1 "write 1046189 or 1_046_189 for" alpsp-check <<<'1.046.189,00'
    refuses 2 "write 2500 or 2_500 for" alpsp-tabulate -B 2,500
    refuses 1 spreadsheet alpsp-check <<<'1.51694E+11,11,13,17,19,1459,2251'
}

@test "a mark that can only part groups of three digits joins them" {
    alpsp-tabulate -B 1000000 >expected
    for mark in "'" $'\xe2\x80\x99' '\,' ' \, ' $'\xc2\xa0' $'\xe2\x80\x89' $'\xe2\x80\xaf'; do
        alpsp-tabulate -B "1${mark}000${mark}000" | same_as expected
        [ "$(alpsp-check "6${mark}601")" = "6601 7 23 41" ]
    done
    [ "$(alpsp-check -d 1 $'252601\xc2\xa041\xc2\xa061\xc2\xa0101')" = "252601 41 61 101" ]
    refuses 1 "is not a number" alpsp-complete <<<"4618'9"
}

@test "a message shows a no-break space as a space, and names what cannot be seen" {
    refuses 2 "'1e6 x'" alpsp-tabulate -B $'1e6\xc2\xa0x'
    refuses 2 "'é<U+202E>\\xff'" alpsp-tabulate -B $'é\xe2\x80\xae\xff'
}

@test "a bad token is reported by line, and the rest is answered" {
    alpsp-complete 7 13 >expected
    run -1 --separate-stderr alpsp-complete < <(printf '7\r\n\r\n1.5 -3 0\r\nx\1y 13\r\n')
    same_as expected <<<"$output"
    said "alpsp-complete: line 3: '1.5' is not a whole number"
    said "line 3: '-3' is negative"
    said "line 3: '0'"
    said "line 4: 'x\x01y'"
}

@test "compressed input is named, and so is a missing file" {
    echo 323 | gzip >list
    refuses 1 "not text" alpsp-check <list
    refuses 1 "not text" alpsp-complete </dev/zero
    refuses 1 "not text" alpsp-check list
    printf 'BZh91AY&SY\x8e\x01\x00' >list
    refuses 1 "unpack a compressed file" alpsp-check list
    refuses 2 "No such file" alpsp-check lost.txt
    refuses 2 "Is a directory" alpsp-check </
}

@test "a line may have 1 MiB, and not a byte more" {
    { printf '%1048576s\n' 323 && printf '%1048577s\n' 6601 && echo 6721; } >long
    run -1 --separate-stderr alpsp-check <long
    [ "${lines[*]}" = "323 17 19 6721 11 13 47" ]
    said "line 2: past the limit of 1 MiB"
}

@test "input past a limit is refused under a memory cap" {
    needs_memory_cap
    for tool in alpsp-complete alpsp-check alpsp-count; do
        run -1 --separate-stderr bash -c "{ head -c 200M /dev/zero | tr '\0' 7; echo; echo 9^9e9; } |
            (ulimit -v 60000; $tool -j1)"
        said "line 1: past the limit of 1 MiB"
        said "line 2: '9^9e9' is past the limit of 10,000 digits"
    done
}

@test "a failed allocation or thread is status 2, and never a short table" {
    needs_memory_cap
    refuses 2 "out of memory" bash -c 'ulimit -v 40000; alpsp-tabulate -j1 -B 1e27'
    run --separate-stderr bash -c 'ulimit -v 100000; alpsp-tabulate -j200 -B 1e10'
    [[ $status == 2 && -z $output ]] || same_as "$DATA/table-5-1e10.txt" <<<"$output"
    for ((cap = 9000; cap < 22000; cap += 250)); do
        (ulimit -v $cap && exec alpsp-check --version) >/dev/null 2>&1 || continue
        run --separate-stderr bash -c "ulimit -v $cap; exec alpsp-tabulate -j1 -B 1e10"
        if ((status)); then
            [[ $status == 2 && -z $output ]]
        else
            same_as "$DATA/table-5-1e10.txt" <<<"$output"
        fi
    done
}

@test "a full disk is status 2" {
    for command in "tabulate -B 1e6" "large -B 1e8" "preproducts -X 9" "complete 7" "check 323" \
        "count /dev/null" "count --help" "count --version"; do
        refuses 2 "No space left" bash -c "alpsp-$command >/dev/full"
    done
    refuses 2 "File too large" bash -c 'ulimit -f 1; alpsp-tabulate -B 1e10 >out'
    head -n "$(wc -l <out)" "$DATA/table-5-1e10.txt" | cmp - out
}

@test "a closed pipe ends a tool quietly, even if its parent ignores the signal" {
    for command in "alpsp-tabulate -B 1e16 -k 2" "alpsp-preproducts -X 1e12" "alpsp-complete -B 1e20 1"; do
        run -0 --separate-stderr bash -c "trap '' PIPE; $command | head -1"
        [[ ${#lines[@]} == 1 && -z $stderr ]]
    done
}
