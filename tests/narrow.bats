# Windows and multiples, and parts of a stored table.
# shellcheck disable=SC2154
load helpers

# questions SEED COUNT, from the table on standard input: lines of A B M K1 K2 LO HI. Each is built
# around a record, with edges on it or next to it.
questions() {
    awk -v seed="$1" -v count="$2" '
        function random(n) { seed = seed * 16807 % 2147483647; return seed % n }
        { lines[NR] = $0 }
        END { while (count--) {
            k = split(lines[1 + random(count % 3 ? NR : 99)], f) - 1
            a = 0; b = 2e10; m = 1; k1 = 2; k2 = 19; lo = 0; hi = 1e9
            if (count % 4) {
                width = int(f[1] / 10 ^ (1.5 + random(60) / 10))
                a = f[1] - (random(2) ? width : -random(2)); b = f[1] + (random(2) ? width : random(2))
            }
            if (count % 4 < 2) for (i = 2; i <= k + 1; i++) if (!random(2 + count % 3) || (m == 1 && i > k)) m *= f[i]
            if (!random(4)) { k1 = k - (k > 2) * random(2); k2 = k + random(2) }
            if (!random(5)) { lo = int(f[k + 1] / (1 + random(3))); hi = f[k + 1] * (1 + random(3)) }
            printf "%.0f %.0f %.0f %d %d %.0f %.0f\n", a, (b > 2e10 ? 2e10 : b), m, k1, k2, lo, hi
        } }'
}

@test "seeded windows and multiples are those parts of the whole table" {
    for d in $(sized "5 1 0 -7 -3 8 65 999999997" "5 0"); do
        alpsp-tabulate "$(family "$d")" -B 2e10 >table
        while read -r a b m k1 k2 lo hi; do
            echo "d = $d: $a $b $m $k1 $k2 $lo $hi"
            awk "\$1 >= $a && \$1 < $b && \$1 % $m == 0 && NF > $k1 && NF <= $k2 + 1 && \$NF >= $lo && \$NF <= $hi" table |
                tee -a seen >expected
            ALPSP_SIMD=${PATHS[a % ${#PATHS[@]}]} alpsp-tabulate -q "$(family "$d")" --from "$a" -B "$b" --multiple-of "$m" \
                -k "$k1:$k2" --largest-prime "$lo:$hi" | diff expected -
        done < <(questions $((d + 99)) 24 <table)
    done
    [ "$(wc -l <seen)" -gt "$(sized 1000 100)" ]
}

@test "above any table, a window agrees with testing every number in it" {
    # A twin product, three primes, and many; the cofactors are on both sides of 2^49.
    {
        alpsp-tabulate -B 1e22 --largest-prime 99999990000:1e11 -k 2 | sed -n '$s/^/5 /p'
        tail -1 "$DATA/beyond-2to64-5.txt" | sed 's/^/5 /'
        subsets 0 1000000000000000000000000 130 | sort -n | sed -n '$s/^/0 /p'
        subsets -7 1000000000000000000000000 110 | sort -n | sed -n '$s/^/-7 /p'
        echo 1 6553130926752006031481761
    } >known
    [ "$(wc -l <known)" = 5 ]
    while read -r d n _; do
        seq -f "$n %+g" -2000 2 2000 | tr -d ' ' | alpsp-check "$(family "$d")" --filter >truth
        alpsp-tabulate "$(family "$d")" --from "$n-2000" -B "$n+2001" | same_as truth
    done <known
}

@test "a window near 10^20 holds the numbers that its roots have in the whole table" {
    for d in 5 1 0 -11; do
        for range in 200:230 10007:10007 1000003:1000003; do
            alpsp-tabulate "$(family "$d")" -B 1e20 --largest-prime $range | awk 'length($1) > 17' | tail -1
        done >known
        [ -s known ]
        while read -r n _; do
            for path in "${PATHS[@]}"; do
                ALPSP_SIMD=$path alpsp-tabulate "$(family "$d")" --from "$n-1e9" -B "$n+1e8" | grep "^$n "
            done
        done <known
    done
}

@test "the nearest numbers in the page of tables are Carmichael numbers, at the distances given" {
    sed -n 's/−/-/g; s/^| \(below\|above\) 10.* | \([0-9]\{25,\}\) | \([-+][0-9]*\) |.*/\2 \3/p' "$TOP/doc/tables.md" >nearest
    [ "$(wc -l <nearest)" = 5 ]
    while read -r n distance; do
        power=1e$((${#n} - (${distance:0:1}1 > 0)))
        [ "$(alpsp-check -d 1 "$power$distance" | cut -d ' ' -f 1)" = "$n" ]
    done <nearest
}

@test "multiples hold the completions of M, and M may be n itself" {
    for case in "5 1e18 46189*23" "5 1e21 6000893" "1 1e19 7*13*19*37*73" "0 1e19 5*11*17*23*47"; do
        read -r d bound m <<<"$case"
        alpsp-complete "$(family "$d")" -B "$bound" "$m" >expected
        alpsp-tabulate "$(family "$d")" -B "$bound" --multiple-of "$m" >found
        alpsp-check "$(family "$d")" found | diff found -
        run -1 grep -vxFf found expected
        cat expected >>all
    done
    [ -s all ]
    n=6553130926752006031481761
    [ "$(alpsp-tabulate -d 1 -B 1e27 --multiple-of $n | cut -d ' ' -f 1)" = $n ]
}

@test "adjacent windows add up to their union, in shards too" {
    alpsp-tabulate -d -7 --from 1e16 -B 1e16+6e11 >union
    middle=$(sed -n '4s/ .*//p' union)
    { alpsp-tabulate -d -7 --from 1e16 -B "$middle" && alpsp-tabulate -d -7 --from "$middle" -B 1e16+6e11; } | same_as union
    for i in 1 2 3; do alpsp-tabulate -d -7 --from 1e16 -B 1e16+6e11 --shard $i/3 --state state >/dev/null; done
    alpsp-tabulate --merge state | same_as union
}

@test "an inadmissible M has no multiples, and a reason" {
    refuses 0 "it is even" alpsp-tabulate -B 1e27 --multiple-of 14
    refuses 0 "7 divides both it and its lambda" alpsp-tabulate -B 1e27 --multiple-of 91
    refuses 0 "5 divides both it and the discriminant" alpsp-tabulate -B 1e27 --multiple-of 5
    refuses 0 "prime above the square root" alpsp-tabulate -B 1e27 --multiple-of 2^89-1
    refuses 2 "1 <= M" alpsp-tabulate -B 1e9 --multiple-of 0
}

@test "a b-file of a window is numbered from the start, and says what that costs" {
    nl -w 1 -s ' ' "$DATA/table-5-1e10.txt" | cut -d ' ' -f 1,2 | awk '$2 >= 9.9e9' >expected
    run -0 --separate-stderr alpsp-tabulate --from 9.9e9 -B 1e10 --format=bfile
    same_as expected <<<"$output"
    said "whole table"
    alpsp-tabulate --from 9.9e9 -B 1e10 --state state >/dev/null
    alpsp-tabulate --merge state --format=bfile | same_as expected
}

@test "--state alone resumes the job that the folder names" {
    alpsp-tabulate -d -7 -B 1e9 --multiple-of 3 -k 4: >expected
    alpsp-tabulate -d -7 -B 1e9 --multiple-of 3 -k 4: --shard 2/3 --state state >second
    truncate -s 200 state/shard-2-of-3
    alpsp-tabulate --state state --shard 2/3 | same_as second
    alpsp-tabulate --state state | same_as expected
    refuses 2 "discriminant -7, not discriminant 5" alpsp-tabulate --state state -d 5
    refuses 2 "give a bound" alpsp-tabulate --state absent
    [ ! -e absent ]
}

@test "--merge prints a part of what was stored, and refuses more" {
    local stored=(-B 1e10 --from 1e5 -k 3:5 --multiple-of 7 --largest-prime 50:1e5)
    alpsp-tabulate "${stored[@]}" --state state >/dev/null
    for part in -B1e8 --from=1e9 -k4 --multiple-of=77 --largest-prime=99:999 --largest-prime=50:; do
        [[ $part == *: ]] && stored+=(-B 1e9) && part="$part -B1e9"
        read -ra words <<<"$part"
        alpsp-tabulate "${stored[@]}" "${words[@]}" >expected
        alpsp-tabulate --merge state "${words[@]}" | same_as expected
    done
    for part in -B2e10 --from=99999 -k2:4 -k4: --multiple-of=11 --largest-prime=3:999; do
        refuses 2 "more than was stored" alpsp-tabulate --merge state $part
    done
}
