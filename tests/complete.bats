# shellcheck disable=SC2154
load helpers

@test "every method agrees with trying each q, for other discriminants" {
    needs gp
    for case in "1 15" "1 85" "-7 15" "-7 39" "-3 35" "8 3" "-4 65" "13 47"; do
        read -r d p <<<"$case"
        oracle "completions($d, $p, 10^30)" >truth
        for method in hybrid cd ddelta; do
            alpsp-complete -d "$d" --method=$method "$p" | diff truth -
        done
        cat truth >>all
    done
    [ "$(wc -l <all)" -gt 20 ]
}

@test "a bound only filters, whichever way it makes the hybrid go" {
    alpsp-preproducts -d -7 --from 3000 -X 3300 >list
    alpsp-complete -d -7 <list >all
    for digits in 8 10 12 14 17 24; do
        awk -v digits=$digits 'length($1) <= digits' all >expected
        alpsp-complete -d -7 -B 1e$digits <list | same_as expected
        alpsp-complete -d -7 -B 1e$digits --method=ddelta <list | same_as expected
    done
}

@test "with a bound P may be huge, and the answer holds the table's numbers" {
    alpsp-tabulate -B 1e22 --largest-prime 160:180 | awk 'length($1) > 16' >table
    awk '{ p = $2; for (i = 3; i <= NF - 2; i++) p = p "*" $i; print p }' table | sort -u >list
    alpsp-complete -B 1e22 <list | alpsp-check | awk '$NF >= 160 && $NF <= 180 && length($1) > 16' |
        sort -n | same_as table
}

# bats test_tags=long
@test "the walk is exact on both sides of its narrow range" {
    for p in 22999997 23000009; do
        alpsp-complete -B 1e24 $p >expected
        alpsp-complete $p | alpsp-check | awk 'length($1) <= 24' | diff expected -
    done
}

@test "answers come in input order, repeats included" {
    run -0 alpsp-complete 13 7 13
    [ "$(cut -d ' ' -f 2 <<<"$output" | uniq | paste -s -d ' ')" = "13 7 13" ]
}

@test "P = 1 gives the twin primes, across tasks, and needs a bound" {
    alpsp-tabulate -B 1e16 -k 2 >expected
    alpsp-complete -B 1e16 1 | same_as expected
    [ "$(wc -l <expected)" = 146953 ]
    refuses 1 "needs a bound" alpsp-complete 1
}

@test "an inadmissible P is an answer, with its reason" {
    refuses 0 "it is even" alpsp-complete 14
    refuses 0 "7 divides it twice" alpsp-complete 49
    refuses 0 "5 divides both it and the discriminant" alpsp-complete 35
    refuses 0 "7 divides both it and its lambda" alpsp-complete 91
}

@test "a stream gets one summary line" {
    run -0 --separate-stderr alpsp-complete <<<$'14\n7\n49\n91'
    [[ ${#stderr_lines[@]} == 1 && ${lines[0]} == "6601 7 23 41" ]]
    said "3 of 4 preproducts are not admissible"
}

@test "the limit on P holds only without a bound" {
    refuses 1 "P <= 1.4e8" alpsp-complete 140000001
    refuses 0 "it is even" alpsp-complete 140000000
    run -0 alpsp-complete -B 1e24 '1e100+267' '2^64+13'
    [ -z "$output" ]
}

@test "each answer is flushed before the tool waits" {
    coproc alpsp-complete 3>&-
    local pid=$COPROC_PID
    echo 7 >&"${COPROC[1]}"
    read -r -t 20 line <&"${COPROC[0]}"
    kill "$pid"
    [ "$line" = "6601 7 23 41" ]
}

@test "--stats counts the pairs (C, D) of the paper's inequality" {
    needs gp
    expected=$(oracle 'P = 1309; T = 2*P*(P+1) \ 18; sum(D = 1, P - 1, (P^2+T) \ D - (P^2-T-1) \ D - (P^2 % D == 0))')
    run -0 --separate-stderr alpsp-complete --method=cd --stats 1309
    said "candidates: $expected"$'\n'
    said "primality tests: "
    said "time: "
    said "vector path: "
}
