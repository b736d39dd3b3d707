load helpers

@test "integer roots agree with GMP next to perfect powers" {
    "$ALPSP_BUILD/tests/unit/run" roots
}

@test "gcds, inverses and Montgomery products agree with GMP" {
    "$ALPSP_BUILD/tests/unit/run" modular
}

@test "Jacobi symbols agree with GMP, with and without a table" {
    "$ALPSP_BUILD/tests/unit/run" symbols
}

@test "primality agrees with GMP, and each least strong pseudoprime fails" {
    "$ALPSP_BUILD/tests/unit/run" primality
}

@test "factors are prime and multiply out" {
    "$ALPSP_BUILD/tests/unit/run" factoring
}

@test "Lucas ladders agree with the recurrences" {
    "$ALPSP_BUILD/tests/unit/run" lucas
    "$ALPSP_BUILD/tests/unit/run" lucas_terms
}

@test "the number syntax is exact, and names each fault" {
    "$ALPSP_BUILD/tests/unit/run" numbers
}

@test "the parsers and the journal reader keep their properties under mutation" {
    "$ALPSP_BUILD/tests/unit/run" properties
}

@test "the sorter loses nothing, in memory or on disk" {
    "$ALPSP_BUILD/tests/unit/run" sorting
}

@test "the branch and join kernels agree with their plain twin" {
    "$ALPSP_BUILD/tests/unit/run" branch
}

@test "the prune kernel keeps every smooth child" {
    "$ALPSP_BUILD/tests/unit/run" prune
}

@test "the divide kernel finds every planted divisor" {
    "$ALPSP_BUILD/tests/unit/run" divide
}

@test "the sift kernel agrees with its plain twin" {
    "$ALPSP_BUILD/tests/unit/run" sift
}

@test "the ladder kernel agrees with its plain twin" {
    "$ALPSP_BUILD/tests/unit/run" ladder
    "$ALPSP_BUILD/tests/unit/run" gcd_ladder
}

@test "the walk kernel agrees with its plain twin" {
    "$ALPSP_BUILD/tests/unit/run" walk
}

@test "the CPU quota is the least of every control group above the process" {
    "$ALPSP_BUILD/tests/unit/run" quota
}

@test "shifted and positive groups find each planted child" {
    "$ALPSP_BUILD/tests/unit/run" windowed
}

@test "the screen kernel agrees with its plain twin" {
    "$ALPSP_BUILD/tests/unit/run" screen
}

@test "the wide kernels agree with GMP" {
    "$ALPSP_BUILD/tests/unit/run" wide
}

@test "the scan kernel finds every hit of its plain twin, once" {
    "$ALPSP_BUILD/tests/unit/run" scan
}

@test "the thirds kernel finds every divisor of its plain twin, once" {
    "$ALPSP_BUILD/tests/unit/run" thirds
}

@test "the quotients kernel finds the exact divisions of its plain twin, and no others" {
    "$ALPSP_BUILD/tests/unit/run" quotients
}
