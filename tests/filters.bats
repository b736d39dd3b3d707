# The filters on primes and classes, --first, --count, and the formats of a record.
# shellcheck disable=SC2016,SC2154
load helpers

# Each question, and after the | the same in awk, which is exact at these sizes.
QUESTIONS='--least-prime 101:|$2 >= 101
--least-prime 1000:|$2 >= 1000
--least-prime 13|$2 == 13
--least-prime :7|$2 <= 7
--least-prime 17:29 -k 4:|$2 >= 17 && $2 <= 29 && NF > 4
--least-prime 11 --multiple-of 19|$2 == 11 && $1 % 19 == 0
--prime-residue 3mod4|all("3", 4)
--prime-residue=-1,1mod12|all("1 11", 12)
--prime-residue 0,2mod3 --from 1e9|all("0 2", 3) && $1 >= 1e9
--prime-residue 1mod30|all("1", 30)
--prime-residue 3,5,7,11,13,17,19mod255255|all("3 5 7 11 13 17 19", 255255)
--prime-residue 1,3,7mod10 --least-prime 50: --largest-prime :9000|all("1 3 7", 10) && $2 >= 50 && $NF <= 9000
--residue 3mod4|$1 % 4 == 3
--residue 5mod8|$1 % 8 == 5
--residue 0mod7|$1 % 7 == 0
--residue 2,3mod5|$1 % 5 == 2 || $1 % 5 == 3
--residue 3,11mod12 --from 19e9|($1 % 12 == 3 || $1 % 12 == 11) && $1 >= 19e9
--residue 561,399,323mod1e6|$1 % 1e6 == 561 || $1 % 1e6 == 399 || $1 % 1e6 == 323'

selected() {
    awk 'function all(classes, m,    i) {
             for (i = 2; i <= NF; i++) if (!index(" " classes " ", " " $i % m " ")) return 0
             return 1
         }'"$1" "${@:2}"
}

@test "each filter gives that part of the whole table, from a search and from a folder" {
    for d in $(sized "5 1 0 -7 12" "5 0"); do
        alpsp-tabulate "$(family "$d")" -B 2e10 --state "whole$d" >table
        while IFS='|' read -r question condition; do
            echo "d = $d: $question"
            read -ra options <<<"$question"
            selected "$condition" table | tee -a seen >expected
            alpsp-tabulate -q "$(family "$d")" -B 2e10 "${options[@]}" | diff expected -
            alpsp-tabulate -q --merge "whole$d" "${options[@]}" | diff expected -
        done <<<"$QUESTIONS"
    done
    [ "$(wc -l <seen)" -gt "$(sized 10000 3000)" ]
}

@test "so do both large searches, and shards" {
    alpsp-tabulate -B 1e9 >table
    grep -v -e --from -e --multiple <<<"$QUESTIONS" | while IFS='|' read -r question condition; do
        echo "$question"
        read -ra options <<<"$question"
        selected "$condition" table | tee -a seen >expected
        for method in descending ascending; do
            alpsp-large -q -B 1e9 -X 1 --method=$method "${options[@]}" | diff expected -
        done
        for i in 1 2 3; do alpsp-tabulate -q -B 1e9 --shard $i/3 "${options[@]}"; done | sort -n | diff expected -
    done
    [ "$(wc -l <seen)" -gt 1000 ]
}

# bats test_tags=long
@test "past 2^64 they select from a window what exact arithmetic does" {
    needs gp
    for d in $(sized "1 5 0" 1); do
        window=("$(family "$d")" --from 1e20-1e14 -B 1e20)
        alpsp-tabulate "${window[@]}" --format=list >table
        while IFS='|' read -r question condition; do
            read -ra options <<<"$question"
            oracle "foreach (readvec(\"table\"), r, [n, p] = r; if ($condition, print(n)))" | tee -a seen >expected
            alpsp-tabulate "${window[@]}" "${options[@]}" --format=numbers | diff expected -
        done <<<'--least-prime 30:|p[1] >= 30
--prime-residue 1,2,4mod5|!#select(q -> q % 5 == 0 || q % 5 == 3, p)
--residue 1,6mod7|n^2 % 7 == 1'
    done
    [ "$(wc -l <seen)" -ge 4 ]
}

@test "a folder keeps the filters, and gives no more than it holds" {
    options=(-d 1 -B 1e11 --least-prime 11: --prime-residue '1, 3 mod 10' --residue 1mod4)
    alpsp-tabulate "${options[@]}" >expected
    for i in 1 2; do alpsp-tabulate "${options[@]}" --shard $i/2 --state run >/dev/null; done
    alpsp-tabulate --merge run | same_as expected
    alpsp-tabulate --state run | same_as expected
    selected 'all("1", 20) && $1 % 8 == 1' expected >part
    alpsp-tabulate --merge run --prime-residue 1mod20 --residue 1mod8 | same_as part
    refuses 2 "prime-residue 1,3mod10; the options ask for more" alpsp-tabulate --merge run --prime-residue 1mod4
    refuses 2 "ask for more" alpsp-tabulate --merge run --least-prime 7:
    refuses 2 "residue 1mod4, not residue 0mod1" alpsp-tabulate "${options[@]::8}" --shard 1/2 --state run
    classes="$(seq -s , 998977 2 999999)mod1e6"
    alpsp-tabulate -B 1e9 --prime-residue "$classes" --residue "$classes" --state many
    [ "$(alpsp-tabulate --merge many --count)" = 0 ]
}

# bats test_tags=long
@test "an estimate heeds the filters" {
    for filter in --least-prime=1000: --prime-residue=3mod4; do
        records=$(alpsp-tabulate -q -d 1 -B 1e15 "$filter" --estimate | sed -n 's/^records //p')
        count=$(alpsp-tabulate -d 1 -B 1e15 "$filter" --count)
        ((count > 1000 && 3 * records > 2 * count && 2 * records < 3 * count))
    done
}

@test "a question that can have no answer gets its reason, at any bound" {
    refuses 0 "the class 2 mod 4 holds no odd prime" alpsp-tabulate -B 1e27 --prime-residue 2mod4
    refuses 0 "holds no odd prime but 3" alpsp-tabulate --first 1 --prime-residue '3 mod 9'
    refuses 0 "it is even" alpsp-tabulate -B 1e27 --residue 0,2mod4
    refuses 0 "3 divides it twice" alpsp-tabulate -B 1e27 --residue 9mod18
    refuses 0 "100 is not prime, so it is the least prime of no n" alpsp-tabulate -B 1e27 --least-prime 100
    refuses 0 "least prime would be above" alpsp-tabulate -B 1e27 --least-prime 100: --largest-prime :50
    [ "$(alpsp-tabulate -d 1 -B 1e27 --prime-residue 3,11,17mod561)" = "561 3 11 17" ]
}

@test "a wrong class is named" {
    refuses 2 "--residue: '3' is not of the form R[,R...] mod M" alpsp-tabulate -B 1e4 --residue 3
    refuses 2 "1 <= M <= 10^6" alpsp-tabulate -B 1e4 --prime-residue 1mod1000001
    refuses 2 "1 <= M <= 10^6" alpsp-tabulate -B 1e4 --prime-residue 1mod0
    refuses 2 "'' is not a number" alpsp-tabulate -B 1e4 --residue 1,mod4
    refuses 2 "limit of 512 classes" alpsp-tabulate -B 1e4 --residue "$(seq -s , 513)mod1000"
    run -0 --separate-stderr alpsp-tabulate -B 1e4 --residue 1mod4 --residue 3mod4
    [ "$output" = "323 17 19" ]
    said "--residue was given more than once"
}

@test "--first finds the least and the next without a bound" {
    [ "$(alpsp-tabulate -d 1 --first 1 -k 13 --format=numbers)" = 1791562810662585767521 ]
    [ "$(alpsp-tabulate -d 1 --first 1 --from 1e10 --format=numbers)" = 10017089857 ]
    [ "$(alpsp-tabulate -d 1 --first 1 --least-prime 79 --format=numbers)" = 4461725581 ]
}

@test "--first gives the head of the table, however many stretches that takes" {
    for d in $(sized "5 1 0" 0); do
        alpsp-tabulate "$(family "$d")" -B 1e12 --state "run$d" >table
        for count in 1 2 700 "$(wc -l <table)"; do
            head -"$count" table >expected
            alpsp-tabulate "$(family "$d")" --first "$count" | same_as expected
            alpsp-tabulate --merge "run$d" --first "$count" | same_as expected
        done
        awk '$1 >= 5e11 && n++ < 1000 { print NR, $1 }' table >expected
        alpsp-tabulate -q "$(family "$d")" --first 1000 --from 5e11 --format=bfile | same_as expected
    done
}

@test "--first ends with a note at its cap or at the limit" {
    run -0 --separate-stderr alpsp-tabulate -d 1 --first 5 -B 1729 --format=numbers
    [ "${lines[*]}" = "561 1105" ]
    said "only 2 such numbers lie below the bound 1729"
    run -0 --separate-stderr alpsp-tabulate -d 1 --first 2 -B 1729
    [ -z "$stderr" ]
    refuses 0 "no such number lies below 10^27, the limit" alpsp-tabulate -d 1 --first 1 -k 13 --least-prime 100:
    refuses 2 "shards must agree on a bound" alpsp-tabulate --first 1 --shard 1/2
    refuses 2 "a bound is needed" alpsp-tabulate --first 1 --estimate
    refuses 2 "1 <= N" alpsp-tabulate --first 0
}

@test "--first prints each record once it is certain" {
    run timeout 60 bash -c 'alpsp-tabulate -d 1 --first 1e9 | head -1'
    [ "$status $output" = "0 561 3 11 17" ]
}

@test "--count counts, with no temporary file" {
    [ "$(TMPDIR=/nonexistent alpsp-tabulate -d 1 -B 1e13 --count)" = 19279 ]
    [ "$(alpsp-tabulate -d 1 -B 1e9 --first 1000 --count -q)" = 646 ]
    [ "$(alpsp-tabulate -d 1 --first 1000 --count)" = 1000 ]
    [ "$(alpsp-tabulate -d 1 -B 1e9 --from 1e8 --state run --count)" = 391 ]
    [ "$(alpsp-tabulate --merge run -k 3 --count)" = 88 ]
    [ "$(alpsp-large -B 1e9 -X 1 --count)" = 710 ]
    refuses 2 "leave out --format" alpsp-tabulate -B 1e4 --count --format=bfile
}

@test "every tool writes and reads the formats numbers and list" {
    alpsp-tabulate -B 1e8 >records
    alpsp-count records >counts
    cut -d ' ' -f 1 records >numbers
    sed 's/ /, /g; s/, /, [/; s/.*/[&]]/' records >list
    for format in numbers list; do
        alpsp-tabulate -B 1e8 --format=$format | same_as $format
        alpsp-large -B 1e8 -X 1 --format=$format | same_as $format
        alpsp-preproducts -B 1e8 -X 1e8 | alpsp-complete -B 1e8 --format=$format | sort | diff <(sort $format) -
        alpsp-check --format=$format records | same_as $format
        alpsp-test --test=fibonacci --format=$format records | same_as $format
        alpsp-check $format | same_as records
        alpsp-count $format | same_as counts
    done
    alpsp-test --test=fibonacci --format=list numbers | alpsp-check | same_as records
    alpsp-test --explain --format=list records | alpsp-check | same_as records
    alpsp-test --explain records | alpsp-check | same_as records
}

@test "PARI/GP and Python read the format list" {
    needs gp python3
    alpsp-complete --format=list 6000893 >list
    [ "$(oracle 'v = readvec("list"); print(#[r | r <- v, r[1] == vecprod(r[2])])')" = "$(wc -l <list)" ]
    [ "$(python3 -c 'import json, math
print(sum(n == math.prod(primes) for n, primes in map(json.loads, open("list"))))')" = "$(wc -l <list)" ]
}

@test "--first says which bound is done, and after Ctrl-C how to go on" {
    needs python3
    run -0 python3 -c '
import signal, subprocess
run = subprocess.Popen("alpsp-tabulate -d 1 --multiple-of 8805 --first 2 --progress".split(),
                       preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
                       stderr=subprocess.PIPE, text=True)
while len(line := run.stderr.readline()) < len("alpsp-tabulate: done below ; next stretch 100%, 0s left") + 15:
    assert line
run.send_signal(signal.SIGINT)
print(line, run.stderr.read(), run.wait())'
    [[ ${lines[0]} =~ done\ below\ [0-9]+\;\ next\ stretch && ${lines[-1]} == " -2" ]]
    [[ $output =~ no\ such\ number\ lies\ below\ ([0-9]{14,}).*--from\ ([0-9]+)\ --first\ 2 ]]
    [ "${BASH_REMATCH[1]}" = "${BASH_REMATCH[2]}" ]
}
