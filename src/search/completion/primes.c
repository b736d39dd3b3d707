/* With a bound, q < sqrt(B/P). Where that leaves few primes, each is tried: the branch and join
 * kernels give the class of r for GROUP_NODES preproducts at once, and s_r - 1 must divide
 * S s_q - 1. Where even the products q r are few, each is factored. */
#include "arith/modular.h"
#include "arith/roots.h"
#include "search/completion/methods.h"
#include "search/group.h"

#include <math.h>
#include <stdlib.h>

/* Factoring one product costs as much as trying the q in a range this long. */
#define RANGE_PER_COFACTOR 8000

/* In [0, lambda). */
static int128_t cofactor_class(const struct attempt *attempt)
{
    uint128_t lambda = attempt->completion->preproduct.lambda;
    uint128_t inverse = inverse_128(abs_128(attempt->preproduct), lambda);
    return (int128_t)(attempt->preproduct < 0 ? lambda - inverse : inverse);
}

/* When this is false, lambda <= limit, and so lambda < LAMBDA_LIMIT. */
bool has_few_cofactors(const struct attempt *attempt)
{
    return attempt->limit >> 62 == 0 && attempt->limit / attempt->completion->preproduct.lambda <=
                                            root_floor(attempt->limit, 2) / RANGE_PER_COFACTOR / 2;
}

void complete_by_cofactors(const struct attempt *attempt)
{
    const struct symbol_table *symbols = &attempt->completer->symbols;
    int128_t lambda = (int128_t)attempt->completion->preproduct.lambda;
    int128_t limit = (int128_t)attempt->limit;
    for (int128_t x = (cofactor_class(attempt) + limit) % lambda - limit; x <= limit; x += lambda) {
        struct factors factors = {0};
        attempt->sink->stats.terms++;
        if (!symbol_agrees(symbols, (int64_t)x))
            continue;
        factor_64(&factors, abs_64((int64_t)x));
        if (factors.count != 2 || !factors_squarefree(&factors))
            continue;
        int64_t q = symbol_lookup(symbols, factors.primes[0]) * (int64_t)factors.primes[0];
        try_signed_primes(attempt, q, x / q);
    }
}

/* Tries r = x, x + step, ... while |r| <= limit. */
static void try_last_primes(const struct attempt *attempt, int64_t q, double x, double step,
                            double limit)
{
    double target = (double)attempt->preproduct * (double)q - 1;
    uint64_t terms = 0;
    for (; fabs(x) <= limit; x += step, terms++) {
        /* Rounding the target and the quotient moves the latter by less than 2^-50 of itself. */
        double quotient = fabs(target / (x - 1));
        if (fabs(quotient - ((quotient + 0x1p52) - 0x1p52)) <= quotient * 0x1p-50)
            try_signed_primes(attempt, q, (int64_t)x);
    }
    attempt->sink->stats.terms += terms;
}

static void adopt_children(void *context, struct pair_queue *children)
{
    const struct attempt *attempts = *(const struct attempt **)context;
    for (size_t i = 0; i < children->count; i++) {
        uint32_t tag = (uint32_t)(int32_t)children->tag[i];
        const struct attempt *attempt = &attempts[tag % GROUP_NODES];
        int64_t q = attempt->completer->table.primes[tag / GROUP_NODES];
        double lambda = children->lambda[i], x = children->residue[i];
        double size = fabs((double)attempt->preproduct * (double)q);
        double limit = MIN_OF(children->limit[i], size * LIMIT_SLACK + 2);
        try_last_primes(attempt, q, x, x > 0 ? lambda : -lambda, limit);
        try_last_primes(attempt, q, x > 0 ? x - lambda : x + lambda, x > 0 ? -lambda : lambda,
                        limit);
    }
}

void complete_by_primes(const struct attempt *attempts, uint32_t count)
{
    const struct completer *completer = attempts->completer;
    struct pair_queue *pairs = aligned_alloc(_Alignof(struct pair_queue), sizeof *pairs);
    if (!pairs) {
        attempts->sink->out_of_memory = true;
        return;
    }
    struct node_group group = {.wide = false};
    for (uint32_t lane = 0; lane < count; lane++) {
        const struct attempt *attempt = &attempts[lane];
        const struct preproduct *preproduct = &attempt->completion->preproduct;
        uint64_t last = root_floor(attempt->limit, 2);
        assert(last <= completer->table.limit);
        group_set(&group, lane, attempt->preproduct, (double)preproduct->lambda,
                  (double)cofactor_class(attempt), (double)attempt->limit * LIMIT_SLACK,
                  prime_table_rank(&completer->table, preproduct->largest),
                  prime_table_rank(&completer->table, last), INFINITY);
    }
    group_branch(completer->kernels, &group, count, completer->table.primes, pairs, adopt_children,
                 (void *)&attempts, &attempts->sink->stats);
    free(pairs);
}
