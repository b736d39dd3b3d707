# What later releases must leave as it is. Units are named by their place in a plan, so a plan that
# changed would strand stored work, or make shards of two releases overlap.
# shellcheck disable=SC2154
load helpers

# Each line has a job file, which names its plan, and the options that made it. So late a shard has
# no unit, and the run only makes the plan again and checks it.
plans_are_unchanged() {
    [ "$(wc -l <"$DATA/$1")" -ge 5 ]
    while IFS=$'\t' read -r options job; do
        echo "$options"
        read -ra words <<<"$options"
        rm -rf state && mkdir state
        printf '%b' "$job" | tee expected >state/job
        alpsp-tabulate "${words[@]}" --shard 1000000/1000000 --state state
        cmp expected state/job
    done <"$DATA/$1"
}

@test "the rules that make the plans of formats 1 and 2 are frozen" {
    plans_are_unchanged plans-v1.txt
    plans_are_unchanged plans-v2.txt
}

@test "the formulas of the search by flips are frozen: only struct flips_tuning may be retuned" {
    plans_are_unchanged plans-v4.txt
}

# If a new model of costs would choose otherwise, choice.c must keep these plans for the whole tables.
@test "the cut of the whole tables into shards is frozen" {
    [ "$(wc -l <"$DATA/cuts.tsv")" = 35 ]
    while IFS=$'\t' read -r options plan; do
        read -ra words <<<"$options"
        rm -rf state
        alpsp-tabulate "${words[@]}" --shard 1000000/1000000 --state state
        [ "$options $(tail -2 state/job | paste -s -d ' ')" = "$options $plan" ]
    done <"$DATA/cuts.tsv"
    [ "$(alpsp-tabulate -d 1 -B 1e14 --shard 2/7 | sha256sum)" = \
        "03c1e573c8511516890f8fdb33aee9ee68607cbc2581a2c2a88178204872e9a3  -" ]
}
