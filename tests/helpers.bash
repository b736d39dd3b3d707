# Loaded by every suite. Each test runs in an empty folder, with the built tools on its PATH.
# shellcheck disable=SC2034,SC2154
bats_require_minimum_version 1.8.0

TOP=$(cd "$BATS_TEST_DIRNAME/.." && pwd)
DATA=$TOP/tests/data
TOOLS=(alpsp-check alpsp-complete alpsp-construct alpsp-count alpsp-large alpsp-preproducts
    alpsp-tabulate alpsp-test)

setup() {
    set -o pipefail
    PATH=$ALPSP_BUILD:$ALPSP_BUILD/tests/oracle:$PATH
    unset ALPSP_SIMD "${!SLURM_@}" "${!OMPI_@}" "${!PMI@}" "${!OMP_@}"
    export LC_ALL=C.UTF-8
    cd "$BATS_TEST_TMPDIR" || return
    # The vector paths of this processor. A loop over them always runs at least once.
    PATHS=(portable)
    for path in avx2 avx512; do
        if ALPSP_SIMD=$path alpsp-check 323 >/dev/null 2>&1; then PATHS+=("$path"); fi
    done
    # The unit tests take the slower paths through the sanitizers.
    ! sanitized || PATHS=("${PATHS[-1]}")
}

# Skips a test that needs a missing program. In CI everything is installed, so there it fails.
needs() {
    for program; do
        { command -v "$program" >/dev/null || [[ -f $program ]]; } && continue
        [[ -z ${CI:-} ]] || { echo "$program is missing"; return 1; }
        skip "needs $program"
    done
}

# Sanitizers reserve terabytes of address space, so they cannot run under a cap on it.
needs_memory_cap() {
    (ulimit -v 2000000 && alpsp-check --version >/dev/null 2>&1) || skip "cannot run under a memory cap"
}

sanitized() {
    grep -qs '^CFLAGS.*sanitize' "$ALPSP_BUILD/Makefile"
}

# sized PLAIN SMALLER: the second under a sanitizer, which makes the searches ten times slower.
sized() {
    if sanitized; then echo "$2"; else echo "$1"; fi
}

# The option for a discriminant; 0 stands for the Lucas-Carmichael numbers, as in the oracles.
family() {
    if (($1)); then echo "-d$1"; else echo --family=lucas-carmichael; fi
}

# Runs PARI/GP code with tests/oracle/oracle.gp loaded.
oracle() {
    gp -q -f -s 200M "$TOP/tests/oracle/oracle.gp" <<<"$1"
}

# Standard input equals the file, which is not empty.
same_as() {
    [[ -s $1 ]] && diff "$1" -
}

# After `run --separate-stderr`: standard error contains the text.
said() {
    [[ $stderr == *"$1"* ]] || { echo "expected on standard error: $1"; return 1; }
}

# refuses STATUS TEXT COMMAND...: the command prints no data, says the text, and exits so.
refuses() {
    run "-$1" --separate-stderr "${@:3}"
    [[ -z $output ]] && said "$2"
}

# The paper's split, sorted. The arguments go to all three tools.
pipeline() {
    { alpsp-preproducts "$@" | alpsp-complete "$@" && alpsp-large "$@"; } | sort -n
}

# The records on standard input whose preproduct is at least $1.
large_part() {
    awk -v x="$1" '{ p = 1; for (i = 2; i <= NF - 2; i++) p *= $i } p >= x'
}

# The fenced blocks of a Markdown page, each after a line START.
code_blocks() {
    awk '/^```/ { inside = !inside; if (inside) print "START"; next } inside' "$1"
}

# In the blocks on standard input, runs each line that starts with "$ ", all in one shell, and compares
# what it prints with the lines after it. A block that does not start so is left out.
run_examples() {
    awk '/^START/ { first = 1; next } first { quick = /^\$ /; first = 0 } quick' >expected
    # shellcheck disable=SC2016
    grep '^\$ ' expected | bash -c 'while IFS= read -r command; do
        printf "%s\n" "$command"
        eval "${command#\$ }" </dev/null || echo "status $?"
    done' | same_as expected
}

# overwrite FILE OFFSET: flips the bits of one byte.
overwrite() {
    local byte
    byte=$(od -An -tu1 -j "$2" -N1 "$1")
    printf '%b' "\\x$(printf %x $((255 - byte)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}
