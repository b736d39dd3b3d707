/* The branch, join, prune and divide kernels against their plain twins, in exact integers. */
#include "unit.h"

#include "arith/modular.h"
#include "search/group.h"
#include "search/prime_table.h"

#include <math.h>
#include <string.h>

#define SPAN 200 /* primes a trial; more than two slices */

struct plain_node {
    int128_t preproduct, lambda, residue, limit;
    uint32_t begin, end;
    bool capped;
};

static struct prime_table table;
static struct pair_queue pairs;
static struct plain_node nodes[GROUP_NODES];
static bool reported[GROUP_NODES][SPAN];
static uint32_t first_index;

static int128_t modulo(int128_t a, int128_t m)
{
    return (a % m + m) % m;
}

static int128_t inverse_of(int128_t a, int128_t m)
{
    return m > 1 ? (int128_t)inverse_128((uint128_t)modulo(a, m), (uint128_t)m) : 0;
}

/* The plain twin of branch and join. Returns whether the child exists. */
static bool plain_child(const struct plain_node *node, uint32_t index, struct plain_node *child)
{
    int128_t s = prime_table_signed(&table, (uint32_t)(index)), order = (int128_t)abs_128(s - 1);
    if (index < node->begin || index >= node->end || node->lambda % s == 0 ||
        gcd_128(abs_128(node->preproduct), (uint128_t)order) != 1)
        return false;
    child->lambda =
        node->lambda * (order / (int128_t)gcd_128((uint128_t)node->lambda, (uint128_t)order));
    child->residue = inverse_of(modulo(node->preproduct, child->lambda) * s, child->lambda);
    child->limit = node->limit / (int128_t)abs_128(s);
    int128_t cap = 1;
    for (uint32_t i = first_index; node->capped && index < 24 && i < index && cap < child->limit;
         i++)
        cap *= node->lambda % prime_table_signed(&table, (uint32_t)(i)) ? prime_table_at(&table, i)
                                                                        : 1;
    if (node->capped && index < 24)
        child->limit = MIN_OF(child->limit, cap);
    return true;
}

static int128_t terms_within(const struct plain_node *child, int128_t limit)
{
    int128_t least = modulo(child->residue + limit, child->lambda) - limit;
    return least > limit ? 0 : (limit - least) / child->lambda + 1;
}

static void compare_children(void *context, struct pair_queue *children)
{
    for (size_t i = 0; i < children->count; i++) {
        uint32_t lane = (uint32_t)children->tag[i] % GROUP_NODES;
        uint32_t index = (uint32_t)(children->tag[i] / GROUP_NODES);
        struct plain_node child;
        CHECK(plain_child(&nodes[lane], index, &child) && !reported[lane][index - first_index]);
        reported[lane][index - first_index] = true;
        CHECK(modulo((int128_t)children->residue[i], child.lambda) == child.residue);
        CHECK(children->lambda[i] == (double)child.lambda &&
              children->limit[i] >= (double)child.limit);
        CHECK(children->limit[i] <= ((double)child.limit + 1) * (1 + 0x1p-30));
        if (children->limit[i] < COFACTOR_LIMIT) {
            double last = children->first[i] + (children->terms[i] - 1) * children->lambda[i];
            CHECK(modulo((int128_t)children->first[i], child.lambda) == child.residue);
            CHECK(children->first[i] - children->lambda[i] < -(double)child.limit);
            CHECK(last + children->lambda[i] > (double)child.limit &&
                  last <= children->limit[i] + 1);
        }
        ++*(uint64_t *)context;
    }
}

/* A node with lambda below 2^bits. Where it fits, a child is planted at the very edge of its limit:
 * chance alone would give almost none for a large prime. */
static struct plain_node random_node(uint32_t bits, uint32_t preproduct_bits, uint32_t density_bits)
{
    for (;;) {
        struct plain_node node = {
            .lambda = 2 * ((int128_t)random_edgy(bits - 1) | (int128_t)1 << (bits - 2)),
            .begin = first_index + (uint32_t)random_below(3),
            .end = first_index + SPAN - (uint32_t)random_below(3),
            .capped = random_below(2),
        };
        int128_t s = prime_table_signed(&table, (uint32_t)(first_index + random_below(SPAN))),
                 size = (int128_t)abs_128(s);
        int128_t x = (int128_t)(random_edgy(MIN_OF(bits + density_bits, 91 - bits) - 1) | 1) *
                     (random_below(2) ? 1 : -1);
        if (random_below(8) == 0 && node.lambda > 2 * size)
            node.lambda -=
                node.lambda % (2 * (int128_t)prime_table_at(&table, first_index + SPAN / 2));
        int128_t order = (int128_t)abs_128(s - 1);
        int128_t modulus =
            node.lambda / (int128_t)gcd_128((uint128_t)node.lambda, (uint128_t)order) * order;
        node.preproduct = (int128_t)random_edgy(preproduct_bits) * (random_below(2) ? 1 : -1);
        if (modulus && bit_length_128((uint128_t)modulus) <= preproduct_bits)
            node.preproduct += inverse_of(x * s, modulus) - modulo(node.preproduct, modulus);
        node.limit = (int128_t)abs_128(x) * size;
        node.residue = node.lambda ? inverse_of(node.preproduct, node.lambda) : 0;
        if (node.residue && abs_128(node.preproduct) >> 90 == 0 && node.limit >> 89 == 0)
            return node;
    }
}

static uint64_t branch_trial(uint32_t bits, uint32_t preproduct_bits, uint32_t density_bits)
{
    uint32_t count = random_below(4) ? GROUP_NODES : 1 + (uint32_t)random_below(GROUP_NODES);
    struct node_group group = {.wide = false};
    uint64_t children = 0;
    memset(reported, 0, sizeof reported);
    for (uint32_t lane = 0; lane < count; lane++) {
        struct plain_node *node = &nodes[lane];
        /* The search keeps lambda limit/|s| below 2^91, even for the child. */
        do
            *node = random_node(bits, preproduct_bits, density_bits);
        while (node->limit / prime_table_at(&table, first_index) >> 49 && node->lambda >> 20);
        node->begin = lane ? node->begin : first_index;
        group_set(&group, lane, node->preproduct, (double)node->lambda, (double)node->residue,
                  (double)node->limit * LIMIT_SLACK, node->begin, node->end,
                  node->capped ? 1 : INFINITY);
    }
    group_branch(kernels, &group, count, table.halves, &pairs, compare_children, &children,
                 &(struct search_stats){0});
    for (uint32_t lane = 0; lane < count; lane++)
        for (uint32_t i = 0; i < SPAN; i++) {
            struct plain_node child;
            if (plain_child(&nodes[lane], first_index + i, &child) &&
                terms_within(&child, child.limit))
                CHECK(reported[lane][i]);
        }
    return children;
}

static void make_table(void)
{
    static struct prime_set signs;
    prime_set_init(&signs, LUCAS_FAMILY(5));
    CHECK(prime_table_extend(&table, &signs, 50000000));
    /* Only the primes near 2^31, and near the limit, follow those. */
    for (uint64_t end = (UINT64_C(1) << 31) + 10000; table.limit < LANE_PRIME_LIMIT - 1;
         end = LANE_PRIME_LIMIT - 1) {
        table.limit = end - 20000;
        CHECK(prime_table_extend(&table, &signs, end));
    }
}

/* Both sides of each edge between the modes: lambda |s| = 2^52, |P| = 2^50, the first quick prime,
 * the last paired one, and the largest lambda and prime of all. */
void test_branch(void)
{
    static const uint32_t lambda_bits[] = {3, 10, 18, 25, 26, 27, 33, 38, 39, 42, 46};
    static const uint32_t preproduct_bits[] = {30, 44, 50, 51, 79, 89};
    make_table();
    const uint32_t starts[] = {0,
                               7,
                               200,
                               1390,
                               1440,
                               20000,
                               1000000,
                               prime_table_rank(&table, 46137344) - SPAN / 2,
                               prime_table_rank(&table, UINT64_C(1) << 31) - SPAN / 2,
                               table.count - SPAN};
    for (size_t i = 0; i < LENGTH_OF(starts); i++) {
        uint64_t children = 0;
        first_index = starts[i];
        for (size_t j = 0; j < LENGTH_OF(lambda_bits) * LENGTH_OF(preproduct_bits); j++)
            children += branch_trial(lambda_bits[j % LENGTH_OF(lambda_bits)],
                                     preproduct_bits[j / LENGTH_OF(lambda_bits)],
                                     (uint32_t)random_below(j % 2 ? 9 : 20));
        CHECK(children > 500);
    }
}

static void set_child(size_t i, uint32_t index, int64_t term, uint64_t place, uint64_t terms)
{
    pairs.tag[i] = (double)index * GROUP_NODES + (double)random_below(GROUP_NODES);
    pairs.lambda[i] = 2 + 2 * (double)random_edgy(40);
    pairs.first[i] = (double)term - (double)place * pairs.lambda[i];
    pairs.residue[i] = (double)term;
    pairs.terms[i] = (double)terms;
    pairs.limit[i] = (double)i;
}

static int64_t planted_terms[999];
static bool kept_terms[LENGTH_OF(planted_terms)];
static double tags[LENGTH_OF(planted_terms)];

static void note_terms(void *context, const struct term_list *terms, size_t count)
{
    *(size_t *)context += count;
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < LENGTH_OF(tags); j++)
            kept_terms[j] |=
                terms->owner[i] == tags[j] && terms->cofactor[i] == (double)planted_terms[j];
}

/* Each child has one term planted. It must stay in the queue, or that term be kept, unless it is of
 * a smooth lane and has the prime 59. */
void test_prune(void)
{
    static const double word = 3.0 * 7 * 11 * 13 * 17 * 19 * 23 * 29 * 31 * 37 * 41;
    double digits[MOST_TEST_DIGITS];
    mpz_t both;
    mpz_init_set_d(both, word);
    mpz_mul_ui(both, both, UINT64_C(43) * 47 * 53);
    struct product products[] = {{0}, {&word, 1}, product_of(both, digits)};
    mpz_clear(both);
    static const uint8_t counts[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2};
    size_t kept = 0;
    struct pruning pruning = {0x7ffffffe,         0xffff, LENGTH_OF(counts) - 1,
                              &(struct sieve){0}, counts, products,
                              note_terms,         &kept};
    bool needed[LENGTH_OF(tags)];
    make_table();
    for (size_t i = 0; i < LENGTH_OF(needed); i++) {
        uint32_t index = (uint32_t)i / 60;
        uint64_t terms = 1 + random_below(PRUNE_TERMS + 1);
        int64_t term = random_below(2) ? 59 : 1;
        for (uint32_t j = 0; j < MIN_OF(index, 14); j++)
            term *= random_below(2) && abs_64(term) >> 40 == 0 ? prime_table_signed(&table, j) : 1;
        set_child(i, index, term, random_below(terms), terms);
        planted_terms[i] = term;
        tags[i] = pairs.tag[i];
        kept_terms[i] = false;
        needed[i] = term % 59 || terms > PRUNE_TERMS || index > pruning.last_index ||
                    !(pruning.smooth_lanes >> (uint32_t)pairs.tag[i] % GROUP_NODES & 1);
    }
    pairs.count = LENGTH_OF(needed);
    CHECK(kernels->prune(&pruning, &pairs) > 4000 && pairs.count < 250 && kept < 1500);
    for (size_t i = 0; i < pairs.count; i++)
        kept_terms[(size_t)pairs.limit[i]] = true;
    for (size_t i = 0; i < LENGTH_OF(needed); i++)
        CHECK(kept_terms[i] || !needed[i]);
}

static void note_division(void *context, uint32_t tag, int64_t cofactor)
{
    const int64_t *planted = context;
    reported[tag % GROUP_NODES][0] |= cofactor == planted[tag % GROUP_NODES];
    reported[tag % GROUP_NODES][1] |= cofactor != planted[tag % GROUP_NODES];
}

/* P s - 1 goes far past 2^53, where it is rounded. */
void test_divide(void)
{
    uint32_t strays = 0;
    make_table();
    for (uint32_t trial = 0; trial < 300; trial++) {
        double preproducts[GROUP_NODES];
        int64_t planted[GROUP_NODES];
        memset(reported, 0, sizeof reported);
        for (uint32_t lane = 0; lane < GROUP_NODES; lane++) {
            uint32_t index = (uint32_t)random_below(table.count);
            int128_t order = 2 * (int128_t)(1000 + random_edgy(38)), inverse;
            while (!(inverse = inverse_of(prime_table_signed(&table, (uint32_t)(index)), order)))
                order += 2;
            preproducts[lane] = (double)(inverse + order * (int128_t)random_edgy(12));
            planted[lane] = 1 + (int64_t)(lane % 2 ? order : -order);
            pairs.tag[lane] = (double)index * GROUP_NODES + lane;
            pairs.lambda[lane] = 2 * floor((double)order / (double)(1 + random_below(30))) + 14;
            pairs.residue[lane] = fmod((double)planted[lane], pairs.lambda[lane]);
            pairs.limit[lane] = fabs((double)planted[lane]) * LIMIT_SLACK;
        }
        pairs.count = GROUP_NODES;
        kernels->divide(&(struct division){preproducts, table.halves, note_division, planted},
                        &pairs);
        for (uint32_t lane = 0; lane < GROUP_NODES; lane++) {
            CHECK(reported[lane][0]);
            strays += reported[lane][1];
        }
    }
    CHECK(strays < 300 * GROUP_NODES / 2);
}
