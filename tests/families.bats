# One small table of each family against the sieve oracle: enough for a first look at a new processor.
load helpers

@test "the table of each family to 3 * 10^6 is the sieve's" {
    for d in 1 0 5; do
        sieve $d 3000000 >truth
        alpsp-tabulate "$(family $d)" -B 3e6 | same_as truth
    done
}

@test "the tables to 10^10 have the published counts" {
    alpsp-tabulate -B 1e10 | same_as "$DATA/table-5-1e10.txt"
    [[ $(alpsp-tabulate --family=carmichael -B 1e10 | wc -l) == 1547 ]]
    [[ $(alpsp-tabulate --family=lucas-carmichael -B 1e10 | wc -l) == 1840 ]]
}

@test "the numbers that a seed makes to order are the same on every machine" {
    grep '^-' "$DATA/constructed.txt" | while read -ra words; do
        echo "${words[*]}"
        alpsp-construct -q "${words[@]}"
    done | same_as "$DATA/constructed.txt"
}
