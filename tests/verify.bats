# alpsp-count --verify.
# shellcheck disable=SC2154
load helpers

TABLE=$DATA/table-5-1e10.txt

@test "a true list agrees, in any layout, and the end of the installed table is named" {
    run -0 alpsp-count --verify "$TABLE"
    [[ $output == *"1711 records below 10^10 agree"*SHA-256*"ends at 10^2"* ]]
    cut -d ' ' -f 1 "$TABLE" | nl | sed 's/$/\r/' | alpsp-count --verify | grep "1711 records"
    alpsp-tabulate -d -7 -B 1e9 | alpsp-count --verify -d -7 | grep "below 10^9 agree"
    awk 'NF == 5' "$TABLE" | alpsp-count --verify -k 4 | grep "below 10^10 agree"
}

@test "the first decade and k that differ are named" {
    refuses 1 "below 10^4, for k = 3: the list has 1, and the installed table 2" alpsp-count --verify <(sed '2d; 500d' "$TABLE")
    refuses 1 "below 10^3, for k = 2: the list has 2" alpsp-count --verify <(sed '1a377 13 29' "$TABLE")
    refuses 1 "below 10^3: the counts agree" alpsp-count --verify <(sed '1c377 13 29' "$TABLE")
    refuses 1 "6601 is repeated" alpsp-count --verify <(sed 2p "$TABLE")
    refuses 1 "not ascending" alpsp-count --verify <(tac "$TABLE")
    refuses 1 "below 10^10" alpsp-count --verify <(sed '$d' "$TABLE")
    refuses 1 "below 10^11" alpsp-count --verify -B 1e11 "$TABLE"
    refuses 1 "below 10^3" alpsp-count --verify /dev/null
}

@test "a list that stops within a decade needs its bound" {
    alpsp-tabulate -B 3e9 >list
    refuses 1 "give its bound with -B" alpsp-count --verify list
    run -0 alpsp-count --verify -B 3e9 list
    [[ $output == *"below 10^9 agree"*"were not compared"* ]]
}

@test "a family without a table is status 2" {
    refuses 2 "no table is installed for the discriminant 8" alpsp-count --verify -d 8 "$TABLE"
}
