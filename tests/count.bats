# shellcheck disable=SC2154,SC2016
load helpers

TABLE=$DATA/table-5-1e10.txt

@test "tsv has the documented header, full bounds and alpha" {
    printf 'bound\tk2\tk3\ttotal\talpha\n1000\t1\t0\t1\t0.0000\n10000\t1\t2\t3\t0.1193\n' >expected
    head -3 "$TABLE" | alpsp-count --format=tsv | same_as expected
}

@test "-B ignores what is not below it, and ends on its row" {
    [ "$(alpsp-count -B 6721 --format=csv "$TABLE" | tail -n +2 | paste -s)" = $'1000,1,0,1,0.0000\t6721,1,1,2,0.0787' ]
    [ "$(alpsp-count -B 400 --format=csv "$TABLE" | tail -n +2)" = 400,1,1,0.0000 ]
    alpsp-count -B 2^64 "$TABLE" | tail -2 | cut -d ' ' -f 1 | paste -s -d ' ' | grep -Fx '10^19 2^64'
}

@test "empty input counts zero, with no alpha" {
    [ "$(alpsp-count --format=csv </dev/null | paste -s)" = $'bound,k2,total,alpha\t1000,0,0,NA' ]
}

@test "order, files and bare numbers make no difference" {
    alpsp-count "$TABLE" >expected
    sort -r "$TABLE" | alpsp-count | same_as expected
    split -n l/2 "$TABLE"
    alpsp-count xab - <xaa | same_as expected
    cut -d ' ' -f 1 "$TABLE" | alpsp-count | same_as expected
}

@test "a repeated n counts once, is named, and makes the status 1" {
    cat "$TABLE" "$DATA/completions-5-6000893.txt" >once
    alpsp-count once >expected
    run -1 --separate-stderr alpsp-count once <(echo 6601 && tail -1 once)
    same_as expected <<<"$output"
    said "6601 is repeated"
    said "2594314652772048546609956665989033971221 is repeated"
    tail -1 expected | grep -E '^10\^40 .* 1717 '
}

@test "repeats are found across a spill to disk, in bounded memory" {
    needs_memory_cap
    awk 'BEGIN { for (i = 1; i <= 1500000; i++) { q = 20000 + i * 7919 % 1500007; printf "%.0f 101 %d %d\n", 101 * q * (q + 999), q, q + 999 } }' >big
    head -1 big >first
    run -1 --separate-stderr bash -c 'ulimit -v 80000; alpsp-count --format=csv big first'
    [[ ${lines[-1]} == *,1500000,1500000,* && ${#stderr_lines[@]} == 1 ]]
    TMPDIR=/nonexistent refuses 2 TMPDIR alpsp-count big
}

@test "what is no record is rejected, and the rest is counted" {
    run -1 --separate-stderr alpsp-count --format=csv <<<$'323 17 19\n17\n49 7 7\n35 5 11\n6601'
    [ "${lines[-1]}" = 10000,1,1,2,0.0753 ]
    said "line 2: "
    said "line 3: "
    said "line 4: "
    refuses 2 "cannot read absent" alpsp-count absent
}

@test "a list that is only a part of its rows gets a note, and a whole table none" {
    run -0 --separate-stderr alpsp-count --format=csv < <(alpsp-tabulate -d 1 -B 2^23)
    [[ ${lines[-1]} == 10000000,*,95,* ]]
    said "well short of the last row, 10^7"
    alpsp-count -B 1e12 "$TABLE" 2>&1 | grep "well short of -B"
    alpsp-tabulate -d 1 --from 1e6 -B 1e9 | alpsp-count 2>&1 | grep "a window from 1024651"
    alpsp-tabulate --from 1e14 -B 1e14+1e11 | alpsp-count -B 1e14+1e11 2>&1 | grep "a window"
    sed 900,1200d "$TABLE" | alpsp-count 2>&1 | grep "a gap from"
    for d in $(sized "5 -7 -11 13 1 0" -7); do
        alpsp-tabulate "$(family "$d")" -B 1e12 >table
        for digits in {3..12}; do
            awk -v digits="$digits" 'length($1) <= digits' table >part
            [ ! -s part ] || alpsp-count part 2>>notes >/dev/null
            alpsp-count -B "1e$digits" table 2>>notes >/dev/null
        done
    done
    alpsp-tabulate -d 1 -B 1e19 -k 10: | alpsp-count 2>>notes >/dev/null
    diff /dev/null notes
}

@test "--by=symbols agrees with the symbols modulo 5" {
    awk '{ s = ""; for (i = 2; i <= NF; i++) s = s ($i % 5 == 1 || $i % 5 == 4 ? "+" : "-"); c[NF - 1 "\t" s]++ }
        END { for (key in c) print key "\t" c[key] }' "$TABLE" | LC_ALL=C sort >expected
    alpsp-count --by=symbols --format=tsv "$TABLE" | tail -n +2 | cut -f 1-3 | same_as expected
    run -1 --separate-stderr alpsp-count --by=symbols <<<"35 5 7"
    said "no symbol"
}

@test "the counts by least prime, divisor and residue are those of PARI/GP, at both kinds of power" {
    needs gp
    # Some of the completions are too large for two words.
    { alpsp-tabulate -B 1e8 && alpsp-complete 6000893; } >list
    alpsp-check --format=list list >vectors
    while IFS='|' read -r by values condition; do
        for base in 10 2; do
            oracle "v = [r | r <- readvec(\"vectors\"), #r[2] >= 3]; top = vecmax([r[1] | r <- v]);
                for (e = logint(999, $base) + 1, logint(top, $base) + 1, w = [r | r <- v, r[1] < $base^e]; \
                    print(strjoin(concat([[$base^e], [#[r | r <- w, $condition] | x <- $values], [#w]]), \",\")))" >expected
            alpsp-count -q -k 3: --by="$by" --powers-of $base --format=csv list | sed '1d; s/,[^,]*$//' | same_as expected
        done
    done <<<'least-prime|primes([3, 97])|r[2][1] == x
divisor:20|primes([3, 20])|r[1] % x == 0
residue:12|[0 .. 11]|r[1] % 12 == x
k|[2 .. 6]|#r[2] == x'
}

@test "the columns are named, and the Carmichael numbers have their published counts" {
    alpsp-tabulate -d 1 -B 1e12 >list
    [ "$(alpsp-count --by=residue:5 --format=csv list | sed -n '1p; $p' | cut -d , -f 1-3,7 | paste -s -d ' ')" = \
        'bound,r0,r1,total 1000000000000,627,6575,8241' ]
    [ "$(alpsp-count --by=divisor --format=csv list | sed -n '1p; $p' | cut -d , -f 2,25,26 | paste -s -d ' ')" = \
        "p3,p97,total 61,$(grep -c ' 97\b' list),8241" ]
    alpsp-count --by=least-prime:1000 --format=json list | grep -c '"p997": '
    refuses 2 "needs its modulus" alpsp-count --by=residue list
    refuses 2 "1 to 10^5" alpsp-count --by=residue:0 list
    refuses 2 "cannot end at 2" alpsp-count --by=divisor:2 list
    refuses 2 "take a number" alpsp-count --by=k:3 list
    refuses 2 "no rows at powers" alpsp-count --by=symbols --powers-of 2 list
}

@test "-k selects numbers with more primes than any search finds" {
    seq 3 2 131 | factor | awk 'NF == 2 { print $2 }' | paste -s -d '*' | alpsp-test --explain --input=factors >long
    for case in 3::1 31:1 30:0 :19:0; do
        [ "$(alpsp-count -q -k "${case%:*}" --by=residue:1 --format=csv long | tail -1 | cut -d , -f 3)" = "${case##*:}" ]
    done
}

@test "json parses, and keeps a large bound exact" {
    needs jq
    alpsp-count --format=json -B 2^64 "$TABLE" >out
    jq -e '.[-1] | .bound == "18446744073709551616" and .total == 1711 and .k6 == 71' out
    alpsp-count --format=json </dev/null | jq -e '.[0].alpha == null'
    alpsp-count --format=json --by=symbols "$TABLE" | jq -e '.[0] == {k: 2, symbols: "-+", count: 414, share: 1}'
    alpsp-count --format=json --by=symbols </dev/null | jq -e '. == []'
}

@test "latex compiles" {
    needs pdflatex
    {
        printf '%s\n' '\documentclass{article}\begin{document}'
        for by in k symbols least-prime residue:12; do
            alpsp-count --format=latex --by=$by -B 2^64 "$TABLE"
            alpsp-count --format=latex --by=$by </dev/null
        done
        printf '%s\n' '\end{document}'
    } >table.tex
    grep -F "\$2^{64}\$ & 414 & 356" table.tex
    pdflatex -halt-on-error -interaction=nonstopmode table.tex
}

@test "gnuplot draws each script without a complaint" {
    needs gnuplot
    for by in k symbols least-prime divisor:1000 residue:12; do
        alpsp-count --format=gnuplot --by=$by "$TABLE" >script
        run -0 --separate-stderr gnuplot -e 'set terminal svg' script
        [[ -z $stderr && $output == *"Absolute Lucas pseudoprimes"* ]]
        alpsp-count --format=gnuplot --by=$by </dev/null | gnuplot -e 'set terminal svg' - | grep -c '</svg>'
    done
}

@test "a plot names no empty column, and labels each bar of symbols" {
    needs gnuplot
    alpsp-tabulate -d 1 -B 1e7 | alpsp-count -d 1 --format=gnuplot | gnuplot -e 'set terminal svg' - >plot
    [ "$(grep -o '>k = [0-9]*<' plot | sort -u | paste -s -d ' ')" = ">k = 3< >k = 4< >k = 5<" ]
    alpsp-tabulate -B 1e13 | alpsp-count --by=symbols --format=gnuplot | gnuplot -e 'set terminal svg' - >plot
    [ "$(grep -cE '>[-+]{2,}<' plot)" = 48 ]
    grep "the 48 commonest of" plot
    alpsp-count --by=residue:101 --powers-of 2 --format=gnuplot "$TABLE" | gnuplot -e 'set terminal svg' - >plot
    [ "$(grep -o '>r = [0-9]*<' plot | sort -u | wc -l)" = 24 ]
    grep "modulo 101: the 24 commonest of" plot
}

@test "no text of the input or of a file's name reaches any format" {
    local name='\input{x} `rm` "=1+1"'
    printf '%s\n323 17 19\n' "title $name" >"$name"
    for format in csv json latex gnuplot; do
        alpsp-count --format=$format <<<"323 17 19" >expected
        alpsp-count --format=$format "$name" | same_as expected
    done
}

@test "--family=any counts every composite, with its repeated primes" {
    seq 1000000 | alpsp-test --test=fermat --base 3 >fooled
    run -1 --separate-stderr alpsp-count fooled
    said "is even; was its line cut short? If not, --family=any"
    said "is not squarefree; --family=any"
    run -0 --separate-stderr alpsp-count --family=any --format=csv fooled
    [[ ${lines[-1]} == 1000000,*,246,0.* && -z $stderr ]]
    printf '%s\n' 4 '12 2 2 3' 45 2^30 3^90 >few
    alpsp-count --family=any --format=json few | jq -e 'last | [.k2, .k3, .k30, .k90, .total] == [1, 2, 1, 1, 5]'
    [[ $(alpsp-count --family=any --by=divisor:5 --format=csv few | tail -1) == *0,3,3,1,5,0.* ]]
    refuses 2 "leave out -d" alpsp-count --family=any -d 5 few
    refuses 2 "is not one of" alpsp-large --family=any -B 9
}

@test "a list with only the small or only the large part of a table gets a note" {
    alpsp-preproducts -B 1e12 | alpsp-complete -B 1e12 >small
    alpsp-large -B 1e12 >large
    run -0 --separate-stderr alpsp-count --format=csv small
    [[ ${lines[-1]} == *,5283,* ]]
    said "add the output of alpsp-large"
    run -0 --separate-stderr alpsp-count large
    said "add the output of alpsp-complete"
    run -0 --separate-stderr alpsp-count small large
    [ -z "$stderr" ]
}
