#include "search/tree/accept.h"

#include "arith/prime.h"
#include "arith/roots.h"
#include "search/tree/node.h"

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
    if (term->ceiling > term->root && factors->primes[count - 1] <= term->root)
        return false;
    if (term->high == LONE_PRIME)
        return count == 1;
    return !term->loose || count == 1 ||
           factors->primes[count - 2] < prime_table_at(table, term->high);
}

static bool is_proved_prime(const struct prime_table *table, uint64_t r)
{
    if (r > table->limit)
        return is_prime_64(r);
    uint32_t rank = prime_table_rank(table, r);
    return rank && prime_table_at(table, rank - 1) == r;
}

void accept_term(const struct descent *descent, struct sink *sink, const struct progression *term,
                 int128_t x)
{
    const struct preproduct *seed = descent->asked.seed;
    const struct search_params *params = &descent->asked.params;
    struct family family = params->family;
    uint128_t preproduct = abs_128(term->preproduct), size = abs_128(x);
    struct record record;
    record.n = preproduct * size;
    if (record.n >= params->bound.capped || record.n < params->from.capped ||
        cofactor_sign(family, family_sign(family, size)) != (x < 0 ? -1 : 1))
        return;
    /* Large roots r meet many primes x near a multiple of r that pass the ladder. */
    if (preproduct == term->root && params->least_factors > 3 && size >> 64 == 0 &&
        !may_have_prime_up_to((uint64_t)size, root_floor(size, 3)))
        return;
    struct factors factors;
    factors.count = 0;
    sink->stats.primality++;
    if (!factor_128(&factors, size) || !belongs_to_node(&descent->table, term, &factors) ||
        (term->root > 1 && !is_proved_prime(&descent->table, term->root)))
        return;
    factor_128(&factors, preproduct / term->root / seed->value);
    if (term->root > 1)
        factors_include(&factors, term->root, 1);
    for (uint32_t i = 0; i < seed->factors.count; i++)
        factors_include(&factors, seed->factors.primes[i], 1);
    if (!factors_squarefree(&factors))
        return;
    record.count = factors.count;
    memcpy(record.primes, factors.primes, factors.count * sizeof *record.primes);
    search_offer(params, &record, sink);
}
