# The one grammar of numbers, in options and input.
# shellcheck disable=SC2154
load helpers

@test "random expressions have the values that PARI/GP gives them" {
    needs gp
    oracle '
        setrand(19);
        gap() = ["", "", " ", "  "][1 + random(4)];
        atom(d) = if (d && !random(3), Str("(", gap(), total(d - 1), gap(), ")"), Str(random(10^(1 + random(5)))));
        power(d) = if (random(4), atom(d), Str(atom(d), gap(), "^", gap(), ["0", "2", "3", "(1+1)", "2^2"][1 + random(5)]));
        term(d) = my(s = power(d)); for (i = 1, random(3), s = Str(s, gap(), "*", gap(), power(d))); s;
        total(d) = {my(s = Str(if (random(8), "", "-"), term(d)));
            for (i = 1, random(3), s = Str(s, gap(), ["+", "-"][1 + random(2)], gap(), term(d))); s};
        {for (i = 1, 1500, until (abs(v) < 10^2000, s = total(2); v = eval(strjoin(strsplit(s, " "))));
            if (v > 1, print(s, ";", v)); print("(", s, ") - (", v, ") + 561;561"))}' >cases
    [ "$(wc -l <cases)" -gt 2000 ]
    # A line that is read right passes in silence, whether or not its value is a pseudoprime.
    sed 's/;/ + 0 = /' cases | alpsp-check -d 1 --filter -B 1000 >found
    [ "$(grep -c '^561 ' found)" -ge 1500 ]
    sed 's/;/ + 1 = /' cases >false
    run -1 --separate-stderr alpsp-check -d 1 --filter -B 1000 false
    [[ -z $output && ${#stderr_lines[@]} == "$(wc -l <cases)" ]]
    sed -n 's/;561$//p' cases >bare
    [ "$(alpsp-check -d 1 bare | uniq -c | tr -s ' ')" = " 1500 561 3 11 17" ]
    head -40 bare | while read -r text; do
        [ "$(alpsp-tabulate -d 1 --from "$text" -B "$text + 1")" = "561 3 11 17" ]
    done
}

@test "both sides of = are evaluated, and the factors are those of the outermost product" {
    for text in '(6*6+1)*(12*6+1)*(18*6+1)' '(6*6+1)(12*6+1)(18*6+1)' '294409 = 37*(72+1)*109' \
        '\left(6 \cdot 6 + 1\right) \times 73 \times 109' '2^{18} + 32265 = 294409 = (37*73)*109' \
        '37 x (72 + 1) x 109 = 294409' '294409 = 37*73*108+2701' '294410 -1' '294409: (36+1) (72+1) 109'; do
        [ "$(alpsp-check -d 1 "$text")" = "294409 37 73 109" ]
    done
    refuses 1 "which is 529" alpsp-check -d 1 <<<'561 = 3*11*16+1'
    refuses 1 "which is 529" alpsp-check -d 1 <<<'561 = 3 x 11 x 16 + 1'
    refuses 1 "which is 529" alpsp-check -d 1 <<<'3*11*16+1 = 561'
    refuses 1 "which is 563" alpsp-check -d 1 <<<'561 = 3*11*17 = 562+1'
    refuses 1 "2635 " alpsp-check -d 1 <<<'(7*12+1)*(30+1)'
    refuses 1 "33, which is not prime" alpsp-check -d 1 <<<'561 = (32+1)*17'
    for text in '(6*6+1)*(12*6+1' '(6*6+1*(12*6+1)' '(6*6+1)k' '1683 / 3' '"560" + "1"'; do
        run -1 --separate-stderr alpsp-check -d 1 <<<"$text"
        [ -z "$output" ]
        said "is not a number"
    done
}

@test "a bare product that nothing else can split is counted by its factors" {
    run -0 --separate-stderr alpsp-count -q --format=csv <<<'(2^127-1) * (2^107-1) * (2^89-1)'
    [[ ${lines[-1]} == *,0,1,1,0.0000 ]]
}

@test "nesting may be 64 deep, and past that is refused at once" {
    nest() { printf "%$1s" '' | tr ' ' '(' && printf 560+1 && printf "%$1s*1\n" '' | tr ' ' ')'; }
    [ "$(nest 64 | alpsp-check -d 1)" = "561 3 11 17" ]
    [ "$(alpsp-tabulate -d 1 -B "$(nest 64)+1")" = "561 3 11 17" ]
    refuses 2 "limit of 64" alpsp-tabulate -B "$(nest 65)"
    for depth in 65 400000; do
        nest $depth >deep
        refuses 1 "limit of 64" alpsp-check deep
    done
    printf '%400000s1\n' '' | sed 's/ /1^/g' >tower
    refuses 1 "limit of 64" alpsp-check tower
}
