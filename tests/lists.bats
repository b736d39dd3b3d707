# Lists as people publish them.
# shellcheck disable=SC2154
load helpers

LISTS=$DATA/lists

total() {
    alpsp-count -q --format=tsv "$@" | awk 'END { print $(NF - 1) }'
}

# reads TEXT OPTION...: the text is the four numbers of the samples, to both tools.
reads() {
    printf '%b' "$1" >list
    alpsp-check -d 1 "${@:2}" list | same_as four
    [ "$(total "${@:2}" list)" = 4 ]
}

@test "every sample reads the same, as a file and through a pipe" {
    for file in "$LISTS"/same/*; do
        echo "$file"
        alpsp-check -d 1 "$file" | same_as "$LISTS/expected.txt"
        sed 's/$/\r/' "$file" | alpsp-check -d 1 | same_as "$LISTS/expected.txt"
        [ "$(total "$file")" = 4 ]
    done
}

@test "every damaged sample is reported by line" {
    for file in "$LISTS"/damaged/*; do
        echo "$file"
        run -1 --separate-stderr alpsp-check -q -d 1 "$file"
        said "$file: line "
        [[ $file == *first-line-fails* ]] && continue
        run -1 --separate-stderr alpsp-count -q "$file"
        said "$file: line "
    done
}

@test "lists in source code, with their types, sizes and bullets" {
    printf '%s\n' '561 3 11 17' '1105 5 13 17' '1729 7 13 19' '252601 41 61 101' >four
    reads 'static const uint64_t hard[4] = {561ULL, 1105ULL, 0x6c1u, 252601L};\n'
    reads 'var hard = [4]uint64{561, 1105, 1729, 252601}\n'
    reads 'std::array<int, 4> hard = {561, 1105, 1729, 252601};\n'
    reads 'const HARD: [u64; 4] = [\n  561_u64,\n  1105usize,\n  1729i32,\n  252601,\n];\n'
    reads 'my @hard = qw/\n561 1105\n1729 252601\n/;\n'
    reads '%S A002997 561,1105,\n%C A002997 See 3.\n%T A002997 1729,\n%U A002997 252601\n'
    reads '* 561\n• 1105\n  - 12^3 + 1\n- 1 + 252602\n'
    reads '231\n0x451\n6c1 = 7 x d x 13\n3_DAB9u32\n' --radix 16
    alpsp-check -d 1 --radix 16 "$LISTS/options/hex.txt" | same_as "$LISTS/expected.txt"
    [ "$(alpsp-check -d 1 --radix 16 b05)" = "2821 7 13 31" ]
}

@test "a table's own rules come first" {
    printf '%s\n' '561 3 11 17' '1105 5 13 17' '1729 7 13 19' '252601 41 61 101' >four
    reads 'Table 5\nid;n;path\n#1;561;C:\\\n# a remark\n// 2;1105;run5\\\n(3;1729;x)\n4];252601;\n'
    reads 'path,n\nC:\\,561\n[a,1105\n{b,1729\n#,252601\n'
    reads 'id,value\n#1,561\n#2,1105\n#3,1729\n#4,252601\n' --column 2
    reads 'factors,n\n[3,11,17],561\n[5,13,17],1105\n[7,13,19],1729\n[41,61,101],252601\n'
    reads '|   | n |\n|--:|--:|\n| 0 | 561 |\n| 1 | 1105 |\n| 2 | 1729 |\n| 3 | 252601 |\n'
    reads '561 -1\n1105 +1\n1729 -1\n252601 +1\n' --column 1
    reads '561 C:\\\n1105 run5\\\n1729\n252601\n'
    alpsp-check -d 1 --column 2 "$LISTS/options/markdown.md" | same_as "$LISTS/expected.txt"
    refuses 1 --column alpsp-check -d 1 "$LISTS/refused/extra-column.txt"
}

@test "JSON with objects gets one message, which names jq" {
    echo '[{"n": 2821}, {"n": 6601}]' >array.json
    for file in "$LISTS/refused/object.json" array.json; do
        refuses 1 jq alpsp-check -d 1 "$file"
        [ ${#stderr_lines[@]} = 1 ]
    done
}

@test "the first word with digits that is passed over gets a note, and so does input with no number" {
    for text in '323 run7' 'x86 323' '323 (3 primes)' '323 k=2' '323 // 6601' '323 2024-01-05'; do
        run -0 --separate-stderr alpsp-check <<<"6601"$'\n'"$text"$'\n'"$text"
        [[ ${#lines[@]} == 3 && ${#stderr_lines[@]} == 1 ]]
        said "line 2: passed over"
    done
    run -0 --separate-stderr alpsp-check <<<'323 prime twins # 6601'
    [[ $output == "323 17 19" && -z $stderr ]]
    for tool in alpsp-check alpsp-complete 'alpsp-test --test=bpsw'; do
        # shellcheck disable=SC2086
        refuses 0 "standard input holds no number" $tool <<<'# 561'
    done
}

@test "a number that bc wrapped is one number" {
    run -0 --separate-stderr alpsp-check -d 1 "$LISTS/wrapped.txt"
    [ "${output%% *}" = "$(tr -d '\\\n' <"$LISTS/wrapped.txt")" ]
}

@test "commas, labels and columns" {
    printf '%s\n' '561 3 11 17' '1105 5 13 17' '1729 7 13 19' '252601 41 61 101' >four
    reads '1,561\n2,1105\n3,1729\n4,252601\n'
    reads '3,11,17\n5,13,17\n7,13,19\n41,61,101\n'
    reads '[3,11,17]\n[5,13,17]\n[7,13,19]\n[41,61,101]\n'
    reads 'found: 561\nfound: 1105\nfound: 1729\nfound: 252601\n'
    reads 'bound: 1000000\n561\n1105\n1729\n252601\n'
    reads 'k,n,who\n3,561,Carmichael\n3,1105,x\n3,1729,"Hardy, 1919"\n3,252601,\n'
    reads 'who,n\n"two\nlines",561\n5" disk,1105\n,1729\n,252601\n'
    reads '9;561\n7;1105\n8;1729\n1;252601\n' --column 2
    reads '561 1105\n1729 252601\n' --input=numbers
    reads '33 17\n65 17\n91 19\n2501 101\n' --input=factors
}

@test "a layout other than records is noted, and is kept to" {
    run -0 --separate-stderr alpsp-check <<<$'1 323\n2 6601'
    said "--input=bfile"
    run -0 --separate-stderr alpsp-check <<<'323 17 19'
    [ -z "$stderr" ]
    run -1 --separate-stderr alpsp-check <<<$'323 17 19\n7 23 41'
    said "line 2:"
    [ "$output" = "323 17 19" ]
}

# asks LINES ANSWER TOOL...: the answer comes while the input is still open.
asks() {
    coproc "${@:3}" 3>&-
    local pid=$COPROC_PID answer
    echo "$1" >&"${COPROC[1]}"
    read -r -t 20 answer <&"${COPROC[0]}"
    kill "$pid"
    wait "$pid" || true
    [ "$answer" = "$2" ]
}

@test "a line with only one reading is answered before the next" {
    for lines in '1 323' 323 '17*19' '17 19 323' $'A title\n323' $'4\n9\n323'; do
        asks "$lines" "323 17 19" alpsp-check -q --filter
    done
    asks '17 19' "323 17 19" alpsp-check --input=factors
    asks '7 3 5' "6601 7 23 41" alpsp-complete -q
}

@test "operands are numbers or files, each file with a layout of its own" {
    echo '1 323' >first
    echo '7 23 41' >second
    alpsp-check first 6721 second - <<<11663 | cut -d ' ' -f 1 | paste -s -d ' ' >out
    [ "$(cat out)" = "323 6721 6601 11663" ]
}

@test "--filter is silent about failures, but not about damage" {
    run -0 --separate-stderr alpsp-check --filter < <(seq 0 7000)
    [[ ${lines[*]} == "323 17 19 6601 7 23 41 6721 11 13 47" && -z $stderr ]]
    run -1 --separate-stderr alpsp-check --filter <<<$'323 17 19\n6601 7 23 43'
    said "line 2"
}

@test "to alpsp-complete a record is one preproduct" {
    alpsp-complete 46189 >expected
    for text in '46189: 11 13 17 19' '46189 11 13 17 19' '46189 = 11*13*17*19'; do
        alpsp-complete <<<"$text" | same_as expected
    done
    alpsp-complete 46189 11 13 17 19 >expected
    alpsp-complete --input=numbers <<<'46189 11 13 17 19' | same_as expected
}

@test "alpsp-count names a list that is cut short, stops short, or is of another family" {
    for end in 410 4101 $'410\n'; do
        run -1 --separate-stderr alpsp-count --format=csv < <(printf '323 17 19\n%s' "$end")
        said "cut short"
        [ "${lines[-1]}" = 1000,1,1,0.0000 ]
    done
    alpsp-tabulate -B 3e9 >short
    run -0 --separate-stderr alpsp-count short
    said "-B"
    run -0 --separate-stderr alpsp-count "$DATA/table-5-1e10.txt"
    [ -z "$stderr" ]
    run -1 --separate-stderr alpsp-count --by=symbols < <(alpsp-tabulate -d −7 -B 1e7)
    said "do not fit the discriminant 5"
}

@test "a repeated header, other times signs and a product that stands last are read" {
    for file in "$LISTS"/hard/same/*; do
        echo "$file"
        alpsp-check -d 1 "$file" | same_as "$LISTS/hard/expected.txt"
        cut -d ' ' -f 1 "$LISTS/hard/expected.txt" >numbers
        alpsp-test --test=fermat --format=numbers "$file" | same_as numbers
    done
    printf '%s\n' '561 3 11 17' '1105 5 13 17' '1729 7 13 19' '252601 41 61 101' >four
    reads '3 561 11 17\n5 13 17 1105\n7,13,19,1729\n41 61 252601 101\n'
    reads 'Table 7\nid,n\n1,561\n2,1105\n\xef\xbb\xbfTable 7\nid,n\n1,1729\n2,252601\n'
    reads 'C(3, 3): 561\nC(3,5) = 1105\nC(3, 7): 1729\nC(3, 41): 252601\n'
    reads '3x11x17\n5 X 13 X 17\n7✕13✕19\n41∙61∙101\n'
}

@test "what the reader cannot tell is refused, with a way out" {
    cd "$LISTS/hard/never-wrong"
    for tool in 'alpsp-check -d 1' 'alpsp-test --test=fermat'; do
        read -ra words <<<"$tool"
        refuses 1 "tr -d ," "${words[@]}" commas.txt
        refuses 1 "several groups" "${words[@]}" tuples.txt
        run -1 --separate-stderr "${words[@]}" damaged-cell.csv
        said "line 2: '#1,about 10024561' has no number in column 2"
        run -1 --separate-stderr "${words[@]}" <<<$'id,n\n#1,561\n#2,about 1105\n#3,'
        said "line 3:" && said "line 4:"
    done
    tr -d , <commas.txt | alpsp-check -d 1 | same_as ../expected.txt
    grep -o '([^)]*)' tuples.txt | alpsp-check -d 1 | same_as ../expected.txt
    alpsp-check -d 1 label-with-numbers.txt | same_as ../expected.txt
}

@test "under a header, alpsp-complete reads the column P and its factors alone" {
    alpsp-complete -d 1 143 217 1001 >expected
    printf 'n,P,q,r\n75361,143,17,31\n9585541,217,163,271\n1,1001,2,3\n' >with-primes.csv
    for file in "$LISTS"/hard/preproducts/* with-primes.csv; do
        alpsp-complete -d 1 "$file" | same_as expected
    done
    refuses 1 "is not the product" alpsp-complete -d 1 <<<$'P,primes\n143,11*17'
}

@test "the same bytes give the same answer, however they are timed" {
    for text in $'Table 561\n1105\n1729' $'found: 561\nfound: 1105' $'3 11 17\n1105 5 13 17' \
        $'7 561\n8 1105' $'561\n1105 1729\n2465 2821'; do
        { alpsp-check -d 1 <<<"$text" 2>&1 || true; } | sort >expected
        while read -r line; do echo "$line" && sleep 0.2; done <<<"$text" |
            { alpsp-check -d 1 2>&1 || true; } | sort | same_as expected
    done
}
