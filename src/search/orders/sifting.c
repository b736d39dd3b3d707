#include "search/orders/sifting.h"

#include "search/orders/costs.h"

#define ROW_TERM_COST 0.0017    /* for one term to pass one row */
#define DENSE_SHARE 0.06        /* above this, the terms that are left are picked out by vectors */
#define MOST_SUMMED 32          /* rows, for the symbols that need several */
#define MOST_DISTINCT_PRIMES 15 /* of a word */

_Static_assert(MOST_SUMMED + 64 + SMALL_PRIMES_USED <= MOST_ROWS,
               "each symbol and prime has a row");

/* The rows that are summed must come first, but are found among the others. So those wait here. */
struct draft {
    struct strike *strike;
    const struct sifting *sifting;
    struct row {
        const struct pattern *pattern;
        enum pattern_kind kind;
        uint32_t phase;
    } plain[MOST_ROWS];
    uint32_t count;
    uint64_t struck; /* the small primes whose multiples some row has dropped */
    double share;
};

static void put_row(struct strike *strike, struct row row)
{
    uint32_t at = strike->rows++, p = row.pattern->prime;
    strike->patterns[at] = row.pattern->bits[row.kind];
    strike->phases[at] = row.phase;
    strike->periods[at] = p;
    strike->moves[at] = row.pattern->move;
    strike->ends[at] = false;
}

/* The byte at which term 0 is read: first/step is its bit. Needs a step that the prime does not
 * divide. */
static uint32_t phase_of(const struct pattern *pattern, uint32_t first, uint32_t step)
{
    uint64_t eighth =
        pattern->eighths ? pattern->eighths[step] : inverse_64(8 * (uint64_t)step, pattern->prime);
    return pattern_residue(pattern, first * eighth);
}

/* Whether a row is worth its cost if it drops that share of the terms that are left. */
static bool pays(const struct draft *draft, double dropped)
{
    const struct sifting *sifting = draft->sifting;
    /* The kernel skips the later rows of a chunk that is empty, as most are once the share is
     * small. */
    double passing = sifting->count * MIN_OF(2000 * draft->share, 1);
    return sifting->count * draft->share * dropped * sifting->ladder >
           ROW_COST + ROW_TERM_COST * passing;
}

/* `minus` has a bit for each term at which the product of the (n|l) must be -1. A term that one of
 * those l divides is no n, so it may go either way. */
static void add_symbol(struct draft *draft, uint128_t primes, uint64_t minus)
{
    const struct sifting *sifting = draft->sifting;
    struct strike *strike = draft->strike;
    struct row rows[MOST_DISTINCT_PRIMES];
    uint32_t count = 0;
    for (uint32_t at; primes; primes ^= (uint128_t)1 << at) {
        const struct pattern *pattern =
            &sifting->patterns->patterns[at = bit_length_128(primes) - 1];
        uint32_t first = pattern_residue(pattern, sifting->first),
                 step = pattern_residue(pattern, sifting->step);
        minus ^= -(uint64_t)is_nonresidue(pattern, step ?: first);
        strike->mask = step || first ? strike->mask : 0;
        if (step)
            rows[count++] = (struct row){pattern, NONRESIDUE, phase_of(pattern, first, step)};
    }
    if (!count) {
        strike->mask &= ~minus;
    } else if (count == 1 && minus + 1 <= 1) {
        size_t place = (size_t)(rows->pattern - sifting->patterns->patterns);
        rows->kind = minus ? NONRESIDUE : RESIDUE;
        draft->plain[draft->count++] = *rows;
        draft->struck |= place < SMALL_PRIMES_USED ? UINT64_C(1) << place : 0;
        draft->share /= 2;
    } else if (strike->rows + count <= MOST_SUMMED) {
        for (uint32_t i = 0; i < count; i++)
            put_row(strike, rows[i]);
        strike->ends[strike->rows - 1] = true;
        strike->flips[strike->rows - 1] = little_endian_64(~minus);
        draft->share /= 2;
    }
}

/* The step of a progression has the twos of each order, so those signs have the period 4. */
static void add_symbols(struct draft *draft)
{
    const struct sifting *sifting = draft->sifting;
    const struct patterns *patterns = sifting->patterns;
    uint64_t minus[4], ruled = sifting->lineage->ruled & patterns->usable;
    for (uint64_t t = 0; ruled && t < 4; t++)
        minus[t] = minus_symbols(patterns, sifting->lineage,
                                 (uint64_t)sifting->first + t * (uint64_t)sifting->step);
    for (; ruled && draft->strike->mask; ruled &= ruled - 1) {
        int32_t symbol = __builtin_ctzll(ruled);
        uint64_t nibble = 0;
        if (patterns->primes[symbol] && !pays(draft, 0.5)) {
            ruled &= patterns->bare | (ruled & -ruled);
            continue;
        }
        for (uint32_t t = 0; t < 4; t++)
            nibble |= (minus[t] >> symbol & 1) << t;
        add_symbol(draft, patterns->primes[symbol], nibble * (UINT64_MAX / 15));
    }
    draft->share *= count_bits(draft->strike->mask) / 64.0;
}

/* A prime that divides the step divides each n or none, and the node has seen to that. */
static void add_primes(struct draft *draft)
{
    const struct sifting *sifting = draft->sifting;
    for (uint64_t banned = sifting->banned & ~draft->struck; banned; banned &= banned - 1) {
        const struct pattern *pattern = &sifting->patterns->patterns[__builtin_ctzll(banned)];
        if (!pays(draft, pattern->share))
            return;
        uint32_t step = pattern_residue(pattern, sifting->step);
        if (!step)
            continue;
        draft->plain[draft->count++] = (struct row){
            pattern, NOT_ZERO, phase_of(pattern, pattern_residue(pattern, sifting->first), step)};
        draft->share *= 1 - pattern->share;
    }
}

double set_up_strike(struct strike *strike, const struct sifting *sifting)
{
    struct draft draft;
    draft.strike = strike;
    draft.sifting = sifting;
    draft.count = strike->rows = 0;
    draft.struck = 0;
    draft.share = 1;
    strike->mask = UINT64_MAX;
    add_symbols(&draft);
    add_primes(&draft);
    strike->summed = strike->rows;
    for (uint32_t i = 0; i < draft.count; i++)
        put_row(strike, draft.plain[i]);
    strike->mask = little_endian_64(strike->mask);
    strike->dense = draft.share > DENSE_SHARE;
    return draft.share;
}
