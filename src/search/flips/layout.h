/* The layout of a meeting: the base and the flips of a cohort, and the rule that splits each set of
 * flips into one head and one tail. It decides which pass owns a number, so all of layout.c belongs
 * to the state format.
 *
 * The cheapest flips are dealt in turn to two stocks. The head of a set has its flips of the first
 * stock, and the tail those of the second. The head then takes the set's other flips, cheapest
 * first, for as long as its change exceeds the reach of the next. Its change is what is left of the
 * slack after its price. */
#ifndef ALPSP_SEARCH_FLIPS_LAYOUT_H
#define ALPSP_SEARCH_FLIPS_LAYOUT_H

#include "search/flips/cohort.h"

#define NO_INDEX (-1)

/* No head takes a flip from this place on, counted after the stocks. */
#define MOST_CUTS 4096

/* Sets are counted by their price in so many bins. */
#define PRICE_BINS 64

#define MOST_STOCKED 24 /* flips in one stock */
#define MOST_DIVISOR 60000

struct flip {
    int32_t price;
    int32_t enters, leaves; /* indices of primes, or NO_INDEX */
};

enum side { HEADS, TAILS };

/* Starts as {0}, and may be used again. */
struct layout {
    int32_t slack;
    int32_t charge; /* how many more primes must enter than leave */
    bool charged;   /* false if n may have any number of primes */
    uint32_t base_count;
    uint16_t base[MODEL_PRIMES];
    struct flip *flips; /* by price; flips[2 i + side] is in that side's stock, for i < stocked */
    size_t count, capacity;
    uint32_t stocked, cuts;
    int32_t reaches[MOST_CUTS]; /* of the first `cuts` flips after the stocks */
    uint32_t divisor;           /* of the modulus; a pass takes the keys in one class modulo this */
    /* Room to work in: how many heads the flips before each cut make, up to each bin. */
    float heads[MOST_CUTS][PRICE_BINS + 1];
};

/* For a cohort that the model has told to meet so many sets. Returns false when memory runs out. */
bool lay_out(struct layout *layout, const struct ground *ground, const struct cohort *cohort,
             double sets);

/* The reach of a flip that is in no stock, by its place among all. */
static inline int32_t reach_of(const struct layout *layout, size_t place)
{
    place -= 2 * (size_t)layout->stocked;
    return place < layout->cuts ? layout->reaches[place] : layout->slack;
}

static inline int32_t charge_of(const struct layout *layout, const struct flip *flip)
{
    return layout->charged ? (flip->enters != NO_INDEX) - (flip->leaves != NO_INDEX) : 0;
}

#endif
