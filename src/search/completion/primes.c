/* With a bound, q < sqrt(B/P). Where that leaves few primes, each is tried: the branch and join
 * kernels give the class of r for GROUP_NODES preproducts at once, and s_r - 1 must divide
 * S s_q - 1. Where even the products q r are few, each is factored. */
#include "arith/modular.h"
#include "arith/roots.h"
#include "base/aligned.h"
#include "search/completion/methods.h"
#include "search/group.h"

#include <math.h>

/* Factoring one product costs as much as trying the q in a range this long. */
#define RANGE_PER_COFACTOR 8000

/* In [0, lambda). */
static int128_t cofactor_class(const struct attempt *attempt)
{
    uint128_t lambda = attempt->completion->preproduct.lambda;
    uint128_t inverse = inverse_128(abs_128(attempt->preproduct), lambda);
    return (int128_t)(attempt->preproduct < 0 ? lambda - inverse : inverse);
}

/* When this is false, lambda <= limit, and so lambda^2 <= 2B < LAMBDA_LIMIT^2. */
bool has_few_cofactors(const struct attempt *attempt)
{
    return attempt->limit >> 62 == 0 && attempt->limit / attempt->completion->preproduct.lambda <=
                                            root_floor(attempt->limit, 2) / RANGE_PER_COFACTOR / 2;
}

void complete_by_cofactors(const struct attempt *attempt)
{
    const struct sign_table *signs = &attempt->completer->primes.signs;
    int128_t lambda = (int128_t)attempt->completion->preproduct.lambda;
    int128_t limit = (int128_t)attempt->limit;
    for (int128_t x = (cofactor_class(attempt) + limit) % lambda - limit;
         x <= limit && !must_stop(); x += lambda) {
        struct factors factors = {0};
        attempt->sink->stats.terms++;
        if (!sign_agrees(signs, (int64_t)x))
            continue;
        factor_64(&factors, abs_64((int64_t)x));
        if (factors.count != 2 || !factors_squarefree(&factors))
            continue;
        int64_t q = sign_lookup(signs, factors.primes[0]) * (int64_t)factors.primes[0];
        try_signed_primes(attempt, q, x / q);
    }
}

static void try_last_prime(void *context, uint32_t tag, int64_t r)
{
    const struct attempt *attempt = (const struct attempt *)context + tag % GROUP_NODES;
    try_signed_primes(attempt, prime_table_signed(&attempt->completer->table, tag / GROUP_NODES),
                      r);
}

static void adopt_children(void *context, struct pair_queue *children)
{
    const struct division *division = context;
    const struct attempt *attempts = division->context;
    attempts->sink->stats.terms += attempts->completer->kernels->divide(division, children);
}

void complete_by_primes(struct attempt *attempts, uint32_t count)
{
    const struct completer *completer = attempts->completer;
    struct pair_queue *pairs = aligned_new(sizeof *pairs);
    if (!pairs) {
        attempts->sink->out_of_memory = true;
        return;
    }
    double preproducts[GROUP_NODES];
    struct division division = {preproducts, completer->table.halves, try_last_prime, attempts};
    struct node_group group = {.wide = false};
    for (uint32_t lane = 0; lane < count; lane++) {
        const struct attempt *attempt = &attempts[lane];
        const struct preproduct *preproduct = &attempt->completion->preproduct;
        uint64_t last = root_floor(attempt->limit, 2);
        REQUIRE(last <= completer->table.limit);
        preproducts[lane] = (double)attempt->preproduct;
        group_set(&group, lane, attempt->preproduct, (double)preproduct->lambda,
                  (double)cofactor_class(attempt), (double)attempt->limit * LIMIT_SLACK,
                  prime_table_rank(&completer->table, preproduct->largest),
                  prime_table_rank(&completer->table, last), INFINITY);
    }
    group_branch(completer->kernels, &group, count, completer->table.halves, pairs, adopt_children,
                 &division, &attempts->sink->stats);
    aligned_free(pairs);
}
