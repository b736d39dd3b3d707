/* The heads of a meeting are far too many to list, and so are its tails. But each is a set of its
 * stock's flips beside an outer set of the others, and those two lists are short. A pair is a head
 * or a tail only if its two weights add up to at most FULL_WEIGHT, which stands for the slack.
 * Weights are rounded down, so a few pairs too many fit. */
#ifndef ALPSP_SEARCH_FLIPS_LISTS_H
#define ALPSP_SEARCH_FLIPS_LISTS_H

#include "search/flips/layout.h"
#include "search/kernels/kernels.h"

/* A set of flips, as an earlier one of its list and one flip more. The first is the empty set.
 *
 * A tail's key is the product of the signed primes that enter over that of those that leave. A
 * head's key and charge are those that a tail must have to complete it. */
struct listed_set {
    uint64_t key;
    uint64_t parent : 26, flip : 19, weight : 11; /* above FULL_WEIGHT, if it is only a parent */
    int64_t charge : 8;
};

/* Starts as {0}, and may be used again. */
struct set_list {
    struct listed_set *sets;
    size_t count, capacity;
    size_t paired;                   /* how many are more than a parent */
    uint32_t up_to[FULL_WEIGHT + 1]; /* how many have at most that weight */
    /* The same as the sweep takes them, in classes by their key modulo the divisor. */
    uint32_t *starts; /* by residue */
    uint64_t *entries;
    uint32_t *places; /* in `sets` */
    size_t start_capacity, entry_capacity, place_capacity;
};

struct keyed_flip {
    uint64_t keys[2], scaled[2]; /* for each side: its factor in a key, and that 2^64/modulus */
};

/* A residue that is prime to the divisor. */
struct coprime {
    uint32_t residue, inverse;
};

/* Starts as {0}, and may be used again. */
struct lists {
    uint64_t modulus;
    /* A mark is a key and its charge as one residue. Its modulus is the product of these two: most
     * or all of the keys' modulus, and a small prime. */
    uint64_t marked_keys, marked_charges;
    struct coprime *coprimes; /* a pass for each */
    size_t coprime_count;
    struct set_list outer[2], stock[2]; /* by side */
    uint64_t target;                    /* the key of the empty head */
    size_t most_outer;                  /* sets in one list; the caller sets this */
    /* Room to work in. */
    struct keyed_flip *keyed;
    uint32_t *by_weight;
    uint16_t *lightest;
    size_t coprime_capacity, keyed_capacity, by_weight_capacity, lightest_capacity;
};

/* One of several shares, which take passes or outer sets in turn. */
struct share {
    uint32_t part, parts;
};

/* Makes all but the outer lists. The keys of an n multiply to `target`, which is 1 but in a test.
 * Returns false when memory runs out, or the work must stop. */
bool start_lists(struct lists *lists, const struct ground *ground, const struct cohort *cohort,
                 const struct layout *layout, uint64_t target);

enum listing_end { LISTED, LIST_TOO_LONG, LIST_FAILED };

/* Lists one chunk of the outer sets of a side, as far as those passes need them. If it is too long,
 * sets chunk->parts to a number of chunks that should do. */
enum listing_end list_outer(struct lists *lists, const struct layout *layout, enum side side,
                            struct share passes, struct share *chunk);
void lists_free(struct lists *lists);

/* The factor of a prime in the key of n: its signed prime as a cofactor. */
uint64_t prime_key(const struct ground *ground, uint64_t p, int32_t sign, uint64_t modulus);

#endif
