#include "search/orders/groundwork.h"

#include "arith/roots.h"
#include "search/orders/element.h"

#include <stdlib.h>

/* The lcm of the orders of the bases modulo an odd prime, whose signature it adds. It is 0 if no n
 * has that power of the prime: if it divides a base, or makes an order grow. */
static uint64_t order_of_bases(const struct description *description, uint64_t p, uint64_t power,
                               uint64_t *signature)
{
    struct factors group = {0};
    uint64_t all = 1;
    factor_64(&group, p - 1);
    for (uint32_t i = 0; i < description->base_count; i++) {
        struct element base = {.base = description->bases[i]};
        uint64_t order = p - 1;
        if (base.base % p == 0)
            return 0;
        for (const uint64_t *l = group.primes; l < group.primes + group.count; l++)
            while (order % *l == 0 && power_is_one(&base, order / *l, p))
                order /= *l;
        if (!power_is_one(&base, order, power))
            return 0;
        all = lcm_64(all, order);
        *signature = next_signature(*signature, twos_of(order, description->strong_bases >> i & 1));
    }
    return all;
}

void list_congruences(struct congruences *congruences, const struct search_params *params,
                      const struct description *description)
{
    const struct multiple *multiple = &params->multiple;
    const struct classes *classes = &params->classes;
    struct congruence *next = congruences->list;
    congruences->impossible = false;
    uint64_t shared = 0;
    for (uint32_t i = 0, end; i < multiple->count && multiple->primes[i] < INT64_MAX; i = end) {
        uint64_t p = multiple->primes[i], power = 1, signature = 0;
        for (end = i; end < multiple->count && multiple->primes[end] == p; end++)
            power *= power < INT64_MAX / p ? p : 1;
        uint64_t order =
            p > 2 ? order_of_bases(description, p, power, &signature) : description->even;
        congruences->impossible |=
            !order || !filters_allow(params, p) || (shared && signature != shared);
        shared = signature;
        *next++ = (struct congruence){0, power};
        if (order > 1)
            *next++ = (struct congruence){1, order};
    }
    /* All the classes of n lie in one class modulo this. */
    uint64_t common = classes->modulus;
    for (uint32_t i = 1; i < classes->count; i++)
        common = gcd_64(common, classes->residues[i] - *classes->residues);
    if (common > 1)
        *next++ = (struct congruence){*classes->residues % common, common};
    congruences->count = (uint32_t)(next - congruences->list);
}

bool multiples_within(const struct search_params *params, const struct description *description,
                      const struct congruences *congruences, uint128_t low, uint128_t high,
                      struct terms *terms)
{
    uint128_t multiple = params->multiple.value.capped;
    *terms = (struct terms){(low - 1) / multiple + 1, 1, high / multiple};
    return terms->first <= terms->last &&
           (description->even || terms_thin(terms, multiple, 1, 2)) &&
           meet_congruences(congruences, multiple, terms);
}

/* Room for the work on the table. */
struct survey {
    struct group_work work;
    struct places places;
    int8_t *signs;
    uint64_t *orders, *signatures;
};

/* Finds the orders of the first so many primes, and files the small ones under that symbol. */
static void survey_element(struct groundwork *groundwork, struct survey *survey, size_t count,
                           const struct element *element, uint32_t symbol, bool strong)
{
    for (size_t i = 0; i < count; i++)
        survey->signs[i] = (int8_t)group_sign(element, groundwork->table.primes[i]);
    find_orders(&survey->work, &groundwork->table, (struct places){survey->places.at, count},
                element, survey->signs, survey->orders);
    for (size_t i = 1; i <= SMALL_PRIMES_USED; i++)
        if (survey->orders[i])
            groundwork->small[symbol][twos_of(survey->orders[i], strong)] |= UINT64_C(1) << (i - 1);
}

static int compare_places(const void *left, const void *right)
{
    const struct signed_place *a = left, *b = right;
    if (a->signature != b->signature)
        return a->signature < b->signature ? -1 : 1;
    return (a->place > b->place) - (a->place < b->place);
}

static void survey_table(struct groundwork *groundwork, struct survey *survey)
{
    const struct description *description = &groundwork->description;
    size_t count = survey->places.count;
    for (int32_t sign = description->sequence ? -1 : 1; sign <= 1; sign += 2)
        factor_groups(&survey->work, &groundwork->table, survey->places, sign);
    for (size_t i = 0; i < count; i++)
        groundwork->orders[i] = (i || description->even) &&
                                filters_allow(groundwork->params, groundwork->table.primes[i]);
    for (uint32_t b = 0; b < description->base_count && !must_stop(); b++) {
        bool strong = description->strong_bases >> b & 1;
        survey_element(groundwork, survey, count, &(struct element){.base = description->bases[b]},
                       b, strong);
        for (size_t i = 0; i < count; i++) {
            uint64_t order = survey->orders[i], *all = &groundwork->orders[i];
            *all = order && *all ? lcm_64(*all, order) : 0;
            survey->signatures[i] =
                next_signature(survey->signatures[i], twos_of(order, strong && order));
        }
    }
    for (uint32_t j = 0; j < level_count(description) && !stop_reason(); j++) {
        survey_element(groundwork, survey, SMALL_PRIMES_USED + 1,
                       &(struct element){.pair = description->levels[j].pair}, FIRST_LEVEL + j,
                       description->strong_sequence);
        for (size_t i = 0; i < SMALL_PRIMES_USED; i++)
            groundwork->ranks[j][i] = (uint16_t)survey->orders[i + 1];
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!groundwork->orders[i])
            continue;
        groundwork->children[groundwork->child_count++] =
            (struct signed_place){survey->signatures[i], i};
        groundwork->allowed |= i && i <= SMALL_PRIMES_USED ? UINT64_C(1) << (i - 1) : 0;
    }
    if (description->strong_bases)
        qsort(groundwork->children, groundwork->child_count, sizeof *groundwork->children,
              compare_places);
}

static bool make_table(struct groundwork *groundwork, uint64_t most_root)
{
    /* There is a prime between any number and its double. */
    struct prime_stream stream;
    prime_stream_open(&stream, 3, MAX_OF(groundwork->branched, 2 * root_ceiling(most_root + 1, 2)));
    list_primes(&groundwork->table, &stream, true, SIZE_MAX);
    if (!prime_stream_close(&stream))
        return false;
    size_t count = 0;
    while (count < groundwork->table.count &&
           groundwork->table.primes[count] <= groundwork->branched)
        count++;
    struct survey *survey = aligned_new(sizeof *survey);
    uint32_t *places = calloc(count + 1, sizeof *places);
    int8_t *signs = calloc(count + 1, sizeof *signs);
    uint64_t *words = calloc(2 * count + 1, sizeof *words);
    groundwork->orders = calloc(count + 1, sizeof *groundwork->orders);
    groundwork->children = calloc(count + 1, sizeof *groundwork->children);
    bool good = survey && places && signs && words && groundwork->orders && groundwork->children &&
                !stop_reason();
    if (good) {
        for (uint32_t i = 0; i < count; i++)
            places[i] = i;
        *survey = (struct survey){{groundwork->kernels, &groundwork->table, .map = NULL},
                                  {places, count},
                                  signs,
                                  words,
                                  words + count};
        survey_table(groundwork, survey);
        group_work_free(&survey->work);
    }
    aligned_free(survey);
    free(places);
    free(signs);
    free(words);
    return good && !stop_reason();
}

struct groundwork *groundwork_new(const struct search_params *params, const struct kernels *kernels,
                                  uint64_t most_root, uint64_t branched)
{
    struct groundwork *groundwork = calloc(1, sizeof *groundwork);
    if (!groundwork)
        return NULL;
    groundwork->params = params;
    groundwork->kernels = kernels;
    groundwork->branched = MAX_OF(branched, LAST_SMALL_PRIME);
    groundwork->tuning = (struct orders_tuning){1, CLOSE_CHEAPEST, LEVELS};
    describe_tests(&groundwork->description, params);
    list_congruences(&groundwork->congruences, params, &groundwork->description);
    groundwork->parts = calloc(LEVELS, sizeof *groundwork->parts);
    if (groundwork->parts && patterns_init(&groundwork->patterns, &groundwork->description) &&
        make_table(groundwork, most_root))
        return groundwork;
    groundwork_free(groundwork);
    return NULL;
}

void groundwork_free(struct groundwork *groundwork)
{
    if (!groundwork)
        return;
    for (size_t level = 0; groundwork->parts && level < level_count(&groundwork->description) +
                                                            !groundwork->description.sequence;
         level++)
        for (size_t index = 0; index < PART_LIMIT; index++)
            free(groundwork->parts[level][index].part);
    patterns_free(&groundwork->patterns);
    prime_list_free(&groundwork->table);
    free(groundwork->parts);
    free(groundwork->orders);
    free(groundwork->children);
    free(groundwork);
}
