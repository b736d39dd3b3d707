#include "search/descending/accept.h"

#include "arith/prime.h"
#include "arith/roots.h"
#include "search/descending/node.h"

#include <string.h>

/* Another node answers for a cofactor whose primes are outside this one's ranges. */
static bool belongs_to_node(const struct prime_table *table, const struct progression *term,
                            const struct factors *factors)
{
    uint32_t count = factors->count;
    if (!count)
        return !term->loose;
    if (factors->primes[count - 1] >= term->ceiling ||
        (term->low && factors->primes[0] <= prime_table_at(table, term->low - 1)))
        return false;
    if (term->loose && factors->primes[count - 1] <= prime_table_at(table, term->loose - 1))
        return false;
    if (term->high == LONE_PRIME)
        return count == 1;
    return !term->loose || count == 1 ||
           factors->primes[count - 2] < prime_table_at(table, term->high);
}

void accept_term(const struct descent *descent, enum unit_kind kind, struct sink *sink,
                 const struct progression *term)
{
    int64_t x = (int64_t)term->first;
    uint128_t preproduct = abs_128(term->preproduct);
    struct record record = {.n = preproduct * abs_64(x)};
    if (record.n >= descent->params.bound || !sign_agrees(&descent->cofactor_signs, x))
        return;
    /* Large roots r meet many primes x near a multiple of r that pass the ladder. */
    if (preproduct == term->root && descent->tree_params.least_factors > 3 &&
        !may_have_prime_up_to(abs_64(x), root_floor(abs_64(x), 3)))
        return;
    struct factors factors;
    factors.count = 0;
    sink->stats.primality++;
    factor_64(&factors, abs_64(x));
    if (!belongs_to_node(&descent->table, term, &factors))
        return;
    if (!is_prime_64(term->root))
        return;
    factor_128(&factors, preproduct / term->root);
    factors_include(&factors, term->root, 1);
    if (!factors_squarefree(&factors))
        return;
    record.count = factors.count;
    memcpy(record.primes, factors.primes, factors.count * sizeof *record.primes);
    bool scanned = record.count >= 3 &&
                   shape_scans(&descent->shape, record.primes[record.count - 3], term->root);
    if (scanned == (kind == UNIT_SCAN))
        search_offer(&descent->tree_params, &record, sink);
}
