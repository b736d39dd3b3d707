# Each plan and each kind of unit, whichever the model of costs would choose.
load helpers

@test "every candidate plan for a seeded question gives that part of the ascending search's table" {
    QUESTIONS=$(sized 12 3) "$ALPSP_BUILD/tests/unit/run" plans
}

@test "numbers planted near 10^27 are found by the unit that owns them, in each family" {
    "$ALPSP_BUILD/tests/unit/run" planted
}
