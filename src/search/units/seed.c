/* The multiples of the seed that need no root. Beside other kinds that is only the seed itself.
 * Alone, it steps through all cofactors, which its parts cut into equal runs. */
#include "arith/modular.h"
#include "base/aligned.h"
#include "search/tree/accept.h"
#include "search/tree/stepping.h"
#include "search/units/kinds.h"

/* Cycles for a cofactor of one lane, and of two. */
#define TERM_CYCLES 45.0
#define WIDE_TERM_CYCLES 250.0

static bool steps(const struct plan *plan)
{
    return plan->choices.kinds == KIND(SEED);
}

double seed_cost(const struct plan *plan, uint32_t probes)
{
    double most = (double)plan->params.bound.capped / (double)plan->seed.value;
    double terms = (double)(plan->params.bound.capped - plan->params.from.capped) /
                   (double)plan->seed.value / (double)plan->seed.lambda;
    (void)probes;
    return !steps(plan) ? 0 : terms * (most < COFACTOR_LIMIT ? TERM_CYCLES : WIDE_TERM_CYCLES);
}

bool seed_cut(struct plan *plan)
{
    return add_unit(plan, UNIT_SEED, 0, 0,
                    steps(plan) ? plan->choices.parts : plan->seed.value > 1);
}

bool seed_owns(const struct plan *plan, const struct record *record)
{
    return steps(plan) || record->n == plan->seed.value;
}

bool seed_prepare(struct plan *plan)
{
    struct tree_question asked = tree_question_of(plan, LEAST_TABLE);
    if (!plan->descent)
        plan->descent = descent_new(&asked, plan->kernels);
    return plan->descent;
}

void seed_run(const struct plan *plan, const struct unit *unit, struct sink *sink)
{
    const struct preproduct *seed = &plan->seed;
    struct node node = {.preproduct = seed->sign * (int128_t)seed->value,
                        .root = 1,
                        .ceiling = UINT64_MAX,
                        .high = plan->descent->table.count};
    if (!steps(plan)) {
        accept_term(plan->descent, sink,
                    &(struct progression){.preproduct = node.preproduct, .root = 1}, 1);
        return;
    }
    struct stepper *stepper = aligned_new(sizeof *stepper);
    if (!stepper) {
        sink->out_of_memory = true;
        return;
    }
    stepper_start(stepper, plan->descent, UINT64_MAX, sink);
    uint128_t lambda = seed->lambda, inverse = inverse_128(seed->value, lambda);
    uint128_t low = (MAX_OF(plan->params.from.capped, 1) - 1) / seed->value + 1,
              high = (plan->params.bound.capped - 1) / seed->value;
    for (int32_t sign = plan->descent->only_sign ? 1 : -1; sign <= 1; sign += 2) {
        uint128_t first =
            low +
            ((sign == seed->sign ? inverse : lambda - inverse) + lambda - low % lambda) % lambda;
        uint128_t count = first <= high ? (high - first) / lambda + 1 : 0;
        uint128_t begin = count * unit->part / unit->parts,
                  end = count * (unit->part + 1) / unit->parts;
        if (begin < end)
            step_terms(stepper, &node, sign * (int128_t)(first + begin * lambda),
                       sign * (int128_t)lambda, (uint64_t)(end - begin));
    }
    finish_stepping(stepper);
    aligned_free(stepper);
}

/* The numbers thin out along the cofactors, so the sample is a run from near their middle. */
double seed_sample(const struct plan *plan, struct unit *unit, double share)
{
    unit->parts = steps(plan) ? (uint32_t)MIN_OF(1 / share, UINT32_MAX) : 1;
    unit->part = unit->parts / 3;
    return unit->parts;
}
