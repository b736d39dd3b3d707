# The search by flips, and records past 10^27.
# shellcheck disable=SC2154
load helpers

@test "logarithms are never too large, and the sweep meets each pair that fits once" {
    "$ALPSP_BUILD/tests/unit/run" logarithms
    "$ALPSP_BUILD/tests/unit/run" sweep
}

@test "flips find the lists of the ascending search, with each way and with passes forced" {
    QUESTIONS=$(sized 8 2) "$ALPSP_BUILD/tests/unit/run" flips
}

@test "the sets that meet a cohort's congruence are the same for every split into heads and tails" {
    "$ALPSP_BUILD/tests/unit/run" splits
}

# bats test_tags=long
@test "a set that is planted in a large cohort of 64 primes is reported by just one share" {
    "$ALPSP_BUILD/tests/unit/run" planted_flips
}

@test "past 10^27 the lists are those of a plain search, in every family and on every path" {
    for case in "1 17 2 30" "0 17 2 30" "5 17 3 30" "-7 18 1 32" "-3 18 2 30"; do
        read -r d k lead zeros <<<"$case"
        plain "$d" "$k" "$lead$(printf "%0${zeros}d" 0)" | sort -n >truth
        for path in "${PATHS[@]}"; do
            ALPSP_SIMD=$path alpsp-tabulate "$(family "$d")" -k "$k" -B "${lead}e$zeros" | same_as truth
        done
        ! sanitized || break
    done
}

# bats test_tags=long
@test "the counts past 10^27 are those of two other programs" {
    for case in "1 20 1e37 357" "5 21 1e39 191" "0 18 1e32 129" "-7 19 1e34 385" "1 16 1e29 1642"; do
        read -r d k bound count <<<"$case"
        alpsp-tabulate "$(family "$d")" -k "$k" -B "$bound" >table
        [[ $(sort -u table | wc -l) == "$count" && $(wc -l <table) == "$count" ]]
        alpsp-check "$(family "$d")" table | same_as table
    done
}

# From OEIS A006931 and A216928; doc/source.md has the credits.
@test "--first finds the published least numbers" {
    tail -n +2 "$DATA/least-published.tsv" | awk -v most="$(sized 40 18)" '$2 <= most' >cases
    [[ $(wc -l <cases) -ge 6 ]]
    while IFS=$'\t' read -r d k n primes; do
        [[ $(alpsp-tabulate "$(family "${d/lucas-carmichael/0}")" -k "$k" --first 1) == "$n $primes" ]]
    done <cases
}

@test "each filter keeps past 10^27 what PARI/GP keeps" {
    needs gp
    alpsp-tabulate -d 1 -k 16:17 -B 4e28 >table
    large=$(tail -1 table | sed 's/^[0-9]* [0-9]* //; s/ /*/g')
    for case in '--from 1e28|v[1] >= 10^28' '--multiple-of 1067|v[1] % 1067 == 0' \
        '--least-prime 17:|v[2] >= 17' '--largest-prime 300:700|v[#v] >= 300 && v[#v] <= 700' \
        '--residue 1mod25|v[1] % 25 == 1' "--multiple-of $large|v[1] % ($large) == 0"; do
        oracle "foreach(readstr(\"table\"), line, v = eval(strsplit(line, \" \")); if(${case#*|}, print(line)))" >truth
        read -ra filter <<<"${case%%|*}"
        alpsp-tabulate -d 1 -k 16:17 -B 4e28 "${filter[@]}" | same_as truth
    done
}

@test "large records pass through shards, a folder, --merge and the formats" {
    question=(-d 1 -k 18 -B 3e32)
    alpsp-tabulate "${question[@]}" >table
    for shard in 1 2 3; do
        alpsp-tabulate "${question[@]}" --shard "$shard/3" --state run
    done | sort -n | same_as table
    alpsp-tabulate --merge run | same_as table
    cut -d' ' -f1 table | nl -w1 -s' ' >numbered
    alpsp-tabulate "${question[@]}" --format=bfile | grep -v '^#' | same_as numbered
    [[ $(alpsp-count -d 1 -B 3e32 <table | tail -1) == 3*" $(wc -l <table) "* ]]
}

@test "a stored folder of flips, half done, resumes to the whole list" {
    cp -r "$DATA/half-flipped-v4" run
    alpsp-tabulate -d 1 -k 20 -B 1e37 >table
    alpsp-tabulate -d 1 -k 20 -B 1e37 --shard 2/2 --state run >/dev/null
    alpsp-tabulate --merge run | same_as table
}

@test "slices find the lists of the ascending search" {
    QUESTIONS=$(sized 12 2) "$ALPSP_BUILD/tests/unit/run" slices
}

# The candidates stand in for the time: the flips would take billions for each of these.
@test "a short window, and the first multiple of a large number, take little work at any height" {
    quick() {
        run -0 --separate-stderr timeout 100 alpsp-tabulate "${@:2}" --format=numbers --stats
        [[ $output == "$1" && $stderr =~ candidates:\ [0-9]{1,7}$'\n' ]]
    }
    n=349407515342287435050603204719587201
    quick 6553130926752006031481761 -d 1 -k 14: --multiple-of 6553130926752006031481761 --first 1
    quick $n -d 1 -k 20: --multiple-of 545097527835081801951019040124161 --first 1
    quick "" -d 1 -k 14 --from 1e27 -B 1e27+1e5
    quick $n -d 1 -k 14: --from $n -B $n+1
    quick $n -d 1 -k 14: --from $n-1e6 --first 1
    for d in 5 -7 lucas-carmichael; do
        n=$(awk -v d=$d '$1 == d && $2 == 30 { print $3 }' "$TOP/data/least.tsv")
        quick "$n" "$(family "${d/lucas-carmichael/0}")" -k 30: --from "$n-1e9" -B "$n+1e9"
    done
    for shard in 1 2 3; do
        alpsp-tabulate -d 1 -k 16 --from 1e28 -B 2e28 --multiple-of 13*17*19*23*29*31 --shard $shard/3
    done | sort -n >multiples
    alpsp-tabulate -d 1 -k 16 --from 1e28 -B 2e28 | grep ' 13 17 19 23 29 31 ' | same_as multiples
}

@test "a question past 10^27 that could have a huge prime is refused" {
    refuses 2 "2^64" alpsp-tabulate -d 1 -k 14 -B 1e60
}

# bats test_tags=long
@test "a question that would take ages is accepted, and --estimate says how many years" {
    run -0 --separate-stderr alpsp-tabulate -d 1 -k 100 -B 1e260 --estimate
    [[ $stderr =~ about\ [0-9.e+]+\ years\ of\ CPU\ time ]]
}

# Rho cannot part its last two primes in the time that it gets.
HARD=(7 11 13 17 19 31 37 41 61 73 97 271 1571 1858471110305281 1154110559499578881)
HARD_N=5997317053164014318087359900764280018101196445546972161
HARD_MULTIPLE=856759579023430616869622842966325716871599492220996023
HARD_QUESTION=(-d 1 -k 15 -B "$HARD_N+1")

@test "a multiple that cannot be factored is refused, and is found when it is typed as a product" {
    question=("${HARD_QUESTION[@]}" --largest-prime ":${HARD[14]}")
    refuses 2 "type it as the product" alpsp-tabulate "${question[@]}" --multiple-of $HARD_MULTIPLE
    rest=${HARD[*]:1}
    echo "$HARD_N ${HARD[*]}" >expected
    alpsp-tabulate "${question[@]}" --multiple-of "${rest// /*}" --state run | same_as expected
    alpsp-tabulate --state run | same_as expected
    alpsp-tabulate --merge run | same_as expected
    alpsp-tabulate --merge run --multiple-of $HARD_MULTIPLE | same_as expected
}

@test "a folder opens whose tight multiple is hard to factor, and one that searched nothing is refused" {
    cp -r "$DATA/multiples-v4"/* .
    chmod -R u+w .
    echo "$HARD_N ${HARD[*]}" >expected
    rest=${HARD[*]:1:13}
    alpsp-tabulate "${HARD_QUESTION[@]}" --largest-prime "${HARD[14]}" --multiple-of "${rest// /*}" \
        --state fresh | same_as expected
    for folder in fresh tightened; do
        alpsp-tabulate --state $folder | same_as expected
        alpsp-tabulate --merge $folder | same_as expected
    done
    refuses 2 "searched nothing" alpsp-tabulate --merge unsplit
}
