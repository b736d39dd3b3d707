# The pseudoprimes of a test: the search by orders, and its records in every other part.
# shellcheck disable=SC2154
load helpers

# Each n from $1 and below $2 that alpsp-test prints with the other arguments.
each_n() {
    seq "$1" "$(($2 - 1))" | alpsp-test -q "${@:3}"
}

@test "the kernels, progressions, groups and ladders of the search by orders agree with plain twins" {
    for name in powers strike progressions groups elements; do "$ALPSP_BUILD/tests/unit/run" $name; done
}

@test "with each way forced, the search by orders finds what the tests find on every n" {
    QUESTIONS=$(sized 12 1) "$ALPSP_BUILD/tests/unit/run" orders
}

@test "numbers that fool a base and a sequence are found at early and late levels" {
    QUESTIONS=$(sized 12 1) "$ALPSP_BUILD/tests/unit/run" two_tests
}

@test "numbers that are planted past 2^64 are found" {
    QUESTIONS=$(sized 4 1) "$ALPSP_BUILD/tests/unit/run" planted_orders
}

# bats test_tags=long
@test "the same three, with many more questions" {
    for name in orders:40 two_tests:24 planted_orders:12; do
        QUESTIONS=${name#*:} "$ALPSP_BUILD/tests/unit/run" "${name%:*}"
    done
}

@test "the answer is that of seq | alpsp-test, on every path" {
    bound=$(sized 400000 100000)
    while read -ra options; do
        each_n 2 "$bound" "${options[@]}" >truth
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate "${options[@]}" -B "$bound" --format=numbers | same_as truth
        done
    done <<'END'
--test=fermat --base 5
--test=fermat --base 2,4,8
--test=strong --base 18446744073709551615
--test=euler --test=euler-jacobi --base 3 --base 6
--test=strong-lucas
--test=almost-extra-strong-lucas
--test=lucas,fermat --parameters 3,2
--test=frobenius --parameters 3,-5
--test=fermat,fibonacci
--test=fermat,lucas --parameters 1,1
END
}

# counts_are LOW HIGH: the published counts whose question is dearer than the first, and not than the
# second. A question costs its bound; or a thousandth of that with three bases.
counts_are() {
    awk -F '\t' -v low="$1" -v high="$2" '{ cost = $2 / ($1 ~ /2,3,5/ ? 1000 : 1) }
        NR > 1 && cost > low && cost <= high' "$DATA/test-counts.tsv" >cases
    [[ $(wc -l <cases) -ge 11 ]]
    while IFS=$'\t' read -r options bound count _; do
        read -ra words <<<"$options"
        [ "$options $bound $(alpsp-tabulate "${words[@]}" -B "$bound" --count)" = "$options $bound $count" ]
    done <cases
}

@test "the counts are the published ones" {
    counts_are 0 "$(sized 1e10 1e8)"
}

# bats test_tags=long
@test "and so are those to 10^12, and for three bases to 10^15" {
    counts_are 1e10 1e12
}

# least_are LOW HIGH: the published least failures of sets of bases between the two.
least_are() {
    awk -F '\t' -v low="$1" -v high="$2" '$3 == "published" && $2 > low && $2 <= high' "$DATA/bases.tsv" >cases
    [[ $(wc -l <cases) -ge 8 ]]
    while IFS=$'\t' read -r bases least _; do
        [ "$bases $(alpsp-tabulate --test=strong --base "$bases" --first 1 --format=numbers)" = "$bases $least" ]
    done <cases
}

@test "--first finds the published least failure of each set of bases" {
    least_are 0 "$(sized 4e12 1e9)"
}

# bats test_tags=long
@test "and those to 10^16" {
    least_are 4e12 1e16
}

@test "records have their repeats and twos, in each format and in alpsp-count" {
    [ "$(alpsp-tabulate --test=fermat --base 5 -B 200 --format=list | xargs)" = "[4, [2, 2]] [124, [2, 2, 31]]" ]
    [ "$(alpsp-tabulate --test=fermat --base 3 --from 122 -B 300 --format=bfile -q)" = "3 286" ]
    [ "$(alpsp-tabulate --test=strong --multiple-of 1093^2 --first 1)" = "1194649 1093 1093" ]
    alpsp-tabulate --test=almost-extra-strong-lucas -B 2e4 -k 3 | grep -x '10469 19 19 29'
    alpsp-tabulate --test=fermat --base 17 -B 1e6 >table
    alpsp-test --test=fermat --base 17 table | same_as table
    for k in 2 3 4 5; do alpsp-tabulate --test=fermat --base 17 -B 1e6 -k $k --count; done | paste -s -d , >counts
    alpsp-count --family=any --format=csv table | tail -1 | cut -d , -f 2-5 | same_as counts
    [ "$(alpsp-count --family=any --format=csv --by=least-prime:3 table | tail -1 | cut -d , -f 2)" = \
        "$(each_n 2 1000000 --test=fermat --base 17 | grep -c '[02468]$')" ]
}

@test "a prime past 2^64 goes through the sort, a folder and alpsp-count" {
    record='9671406556917033397649407 167 57912614113275649087721'
    question=(--test=fermat --multiple-of 167 --from 2^83-1e8 -B 2^83+1e8)
    [ "$(alpsp-tabulate "${question[@]}" --state run)" = "$record" ]
    [ "$(alpsp-tabulate --merge run --largest-prime 2^62:)" = "$record" ]
    [ "$(alpsp-tabulate --merge run --largest-prime :2^62 --count)" = 0 ]
    [ "$(alpsp-tabulate --merge run --prime-residue 1mod83 --format=hex)" = 0x7ffffffffffffffffffff ]
    [ "$(alpsp-tabulate --merge run | alpsp-count -q --family=any --format=csv | tail -1 | cut -d , -f 2)" = 1 ]
}

@test "each filter keeps what PARI/GP keeps" {
    needs gp
    bound=$(sized 1e9 1e8)
    for test in '--test=fermat --base 7' --test=strong-lucas; do
        read -ra question <<<"$test -B $bound"
        alpsp-tabulate "${question[@]}" >table
        for case in '--from 9e7|v[1] >= 9e7' '--multiple-of 19|v[1] % 19 == 0' '-k 3|#v == 4' \
            '--least-prime 17:300|v[2] >= 17 && v[2] <= 300' '--largest-prime 300:700|v[#v] >= 300 && v[#v] <= 700' \
            '--residue 1,4mod5|v[1]^2 % 5 == 1' '--prime-residue 3mod4|Set(v[^1] % 4) == [3]'; do
            oracle "foreach(readstr(\"table\"), line, v = eval(strsplit(line, \" \")); if(${case#*|}, print(line)))" >truth
            read -ra filter <<<"${case%|*}"
            alpsp-tabulate "${question[@]}" "${filter[@]}" | same_as truth
        done
    done
}

@test "classes that fix the symbol of a sequence lose nothing, beside a base or alone" {
    for tests in --test=fibonacci '--test=fermat,fibonacci --base '{610,987}; do
        read -ra question <<<"$tests -B $(sized 1e10 1e8)"
        alpsp-tabulate "${question[@]}" >table
        for classes in 2,3 1,4; do
            awk -v last="[${classes/,}$((${classes%,*} + 5))$((${classes#*,} + 5))]$" '$1 ~ last' table >truth
            alpsp-tabulate "${question[@]}" --residue ${classes}mod5 | same_as truth
        done
    done
}

@test "a multiple that no n can have ends at once" {
    for question in '--test=fermat --multiple-of '{2,9,21} '--test=strong --multiple-of 15'; do
        read -ra words <<<"$question"
        [ "$(timeout 100 alpsp-tabulate "${words[@]}" -B 1e24 --count)" = 0 ]
    done
}

@test "with a family the tests are one more filter, at any bound" {
    for question in '-d 1 -B 1e11' '-d 5 -B 1e10' '--family=lucas-carmichael -B 1e10' '-d 1 -k 16 -B 1e28'; do
        read -ra words <<<"$question"
        tests=(--test=euler-jacobi --base '2,3')
        [[ $question != *lucas* ]] || tests=(--test=fibonacci)
        alpsp-tabulate "${words[@]}" | alpsp-test "${tests[@]}" >truth
        alpsp-tabulate "${words[@]}" "${tests[@]}" | same_as truth
    done
    [ "$(alpsp-tabulate -d 1 --test=strong -k 4 --first 1)" = \
        "$(alpsp-tabulate -d 1 -k 4 -B 1e10 | alpsp-test --test=strong | sed -n 1p)" ]
    [ "$(alpsp-tabulate -d 1 --test=lucas-v -B 1e6 --count)" = 0 ]
}

@test "what cannot be searched is refused, with the reason" {
    refuses 2 "needs a test" alpsp-tabulate --family=any -B 100
    refuses 2 "--base goes with" alpsp-tabulate --base 3 -B 100
    refuses 2 "--base goes with" alpsp-tabulate --test=bpsw --base 3 -B 100
    refuses 2 "--parameters goes with" alpsp-tabulate --test=fermat --parameters 1,3 -B 100
    refuses 2 "no condition on an order" alpsp-tabulate --test=lucas-v -B 100
    for pair in 1,1 0,5 2,2 -3,3; do
        refuses 2 degenerate alpsp-tabulate --test=lucas,lucas-v --parameters=$pair -B 100
    done
    refuses 2 "10^27 without a family" alpsp-tabulate --test=fermat -k 20 -B 1e27+1
    refuses 2 "limit of 256 bases" alpsp-tabulate --test=strong --base primes:1621 -B 100
    [ "$(alpsp-tabulate --test=strong --base primes:1620 -B 1e9 --count)" = 0 ]
    refuses 2 "a bound is needed" alpsp-tabulate --test=fermat --largest-prime :100
    run -124 --separate-stderr timeout "$(sized 3 20)" alpsp-tabulate --test=fermat -B 1e22 -j1
    said "years of CPU time"
}

@test "shards and folders of a test resume, merge, and narrow by more tests" {
    question=(--test=lucas -B "$(sized 1e9 1e8)")
    alpsp-tabulate "${question[@]}" >table
    for shard in 1 2 3; do alpsp-tabulate "${question[@]}" --shard $shard/3 --state run; done | sort -n | same_as table
    truncate -s -100 run/shard-2-of-3
    refuses 2 "rerun --shard 2/3" alpsp-tabulate --merge run
    alpsp-tabulate -q --state run | same_as table
    alpsp-test --test=strong-lucas table >strong
    alpsp-tabulate --merge run --test=lucas,strong-lucas | same_as strong
    refuses 2 "test" alpsp-tabulate --merge run --test=fermat
    refuses 2 "holds a run with test lucas, not" alpsp-tabulate "${question[@]}" --test=fermat --shard 1/3 --state run
}

@test "a stored folder of the search by orders, half done, resumes to the whole list" {
    cp -r "$DATA/half-ordered-v4" run
    alpsp-tabulate --test=strong-lucas -B 1e9 >table
    alpsp-tabulate -q --state run | same_as table
    alpsp-tabulate --merge run | same_as table
}

@test "--estimate foretells the size of the list" {
    alpsp-tabulate --test=strong --base 3 -B 1e10 --estimate >estimate
    awk -v truth="$(alpsp-tabulate --test=strong --base 3 -B 1e10 --count)" \
        '$1 == "records" { near = $2 < 1.5 * truth && truth < 1.5 * $2 } END { exit !near }' estimate
}
