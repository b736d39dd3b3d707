/* Lists the sets of flips of a meeting, each with its key, its charge and its weight.
 *
 * A set is an earlier set and one flip more, so its key is one modular product, and it need not
 * store its flips. A finished list is sorted by the key modulo the divisor, which names its pass,
 * and within that by weight. The pairs that fit are then the start of one run against the start of
 * another. */
#include "search/flips/lists.h"

#include "arith/modular.h"
#include "base/array.h"

/* A set names its parent in 26 bits. */
#define MOST_LISTED (1 << 26)

uint64_t prime_key(const struct ground *ground, uint64_t p, int32_t sign, uint64_t modulus)
{
    uint64_t key = p < modulus ? p : p % modulus;
    return sign < 0 && !ground->set->signs.only_sign ? modulus - key : key;
}

static uint64_t times(uint64_t a, uint64_t b, uint64_t modulus)
{
    return remainder_128((uint128_t)a * b, modulus);
}

static uint64_t key_at(const struct ground *ground, int32_t index, uint64_t modulus)
{
    return index == NO_INDEX
               ? 1
               : prime_key(ground, ground->primes[index].p, ground->primes[index].sign, modulus);
}

/* The key of the n that has no flip: the product over the primes of the multiple, of the cohort and
 * of the base. Every n has the key 1, so its flips must multiply to the inverse of this. */
static uint64_t fixed_key(const struct ground *ground, const struct cohort *cohort,
                          const struct layout *layout)
{
    const struct multiple *multiple = &ground->params->multiple;
    uint64_t modulus = cohort->modulus, key = ground->set->signs.only_sign < 0 ? modulus - 1 : 1;
    for (uint32_t i = 0; i < multiple->count; i++) {
        uint64_t p = multiple->primes[i];
        key =
            times(key, prime_key(ground, p, sign_lookup(&ground->set->signs, p), modulus), modulus);
    }
    for (uint32_t i = 0; i < cohort->count + layout->base_count; i++)
        key = times(key,
                    key_at(ground,
                           i < cohort->count ? cohort->members[i] : layout->base[i - cohort->count],
                           modulus),
                    modulus);
    return key;
}

/* Sets the key of each flip: for a tail, the prime that enters over the one that leaves; and for a
 * head, the inverse of that. Only a flip with a prime that leaves, or one that a head may take,
 * needs an inverse. Montgomery's trick gets them all from one inversion: the first loop keeps
 * running products, and the second unwinds them. Returns the inverse of `fixed`, which goes in
 * first. */
static uint64_t key_flips(struct lists *lists, const struct ground *ground,
                          const struct layout *layout, uint64_t fixed)
{
    uint64_t modulus = lists->modulus, product = fixed;
    size_t taken = 2 * (size_t)layout->stocked + layout->cuts;
    for (size_t i = 0; i < layout->count; i++) {
        struct keyed_flip *keyed = &lists->keyed[i];
        keyed->keys[TAILS] = key_at(ground, layout->flips[i].enters, modulus);
        keyed->keys[HEADS] = key_at(ground, layout->flips[i].leaves, modulus);
        keyed->scaled[HEADS] = product;
        if (i < taken || layout->flips[i].leaves != NO_INDEX)
            product =
                times(product,
                      keyed->scaled[TAILS] = times(keyed->keys[TAILS], keyed->keys[HEADS], modulus),
                      modulus);
    }
    uint64_t inverse = inverse_64(product, modulus);
    REQUIRE(inverse);
    for (size_t i = layout->count; i--;) {
        struct keyed_flip *keyed = &lists->keyed[i];
        bool inverted = i < taken || layout->flips[i].leaves != NO_INDEX;
        uint64_t over = inverted ? times(inverse, keyed->scaled[HEADS], modulus) : 0;
        inverse = inverted ? times(inverse, keyed->scaled[TAILS], modulus) : inverse;
        for (uint32_t side = inverted ? HEADS : TAILS; side <= TAILS; side++) {
            if (inverted)
                keyed->keys[side] =
                    times(times(keyed->keys[side], keyed->keys[side], modulus), over, modulus);
            keyed->scaled[side] = (uint64_t)(((uint128_t)keyed->keys[side] << 64) / modulus);
        }
    }
    return inverse;
}

/* x mod m, with reciprocal = (2^64 - 1)/m. The estimated quotient is short by at most one. */
static inline uint64_t reduce_by(uint64_t x, uint64_t m, uint64_t reciprocal)
{
    uint64_t rest = x - (uint64_t)((uint128_t)x * reciprocal >> 64) * m;
    return rest >= m ? rest - m : rest;
}

struct listing {
    const struct layout *layout;
    const struct keyed_flip *keyed;
    uint64_t modulus, weight_scale, over_divisor;
    const uint16_t *lightest; /* if not NULL, by residue: the least weight of a partner */
    struct set_list *list;
    enum side side;
    struct share chunk;
    uint32_t turn;         /* the chunk of the next set */
    size_t most, overflow; /* how many sets may be paired; and how many more would have been */
    uint64_t added;
    bool failed;
};

/* Adds the parent with one more flip, and returns its place. Its key comes from Shoup's modular
 * product, which needs no division. Its weight is that of `price`, which may be above its own. */
static inline size_t add_set(struct listing *listing, size_t parent, size_t place, int32_t price)
{
    struct set_list *list = listing->list;
    if ((++listing->added % 65536 == 0 && must_stop()) || list->count == MOST_LISTED ||
        !ARRAY_RESERVE(list->sets, list->capacity, list->count + 1)) {
        listing->failed = true;
        return 0;
    }
    const struct keyed_flip *keyed = &listing->keyed[place];
    struct listed_set before = list->sets[parent];
    uint64_t key =
        before.key * keyed->keys[listing->side] -
        (uint64_t)((uint128_t)before.key * keyed->scaled[listing->side] >> 64) * listing->modulus;
    int32_t charge = charge_of(listing->layout, &listing->layout->flips[place]);
    charge = (int32_t)before.charge + (listing->side == TAILS ? charge : -charge);
    list->sets[list->count] = (struct listed_set){
        key >= listing->modulus ? key - listing->modulus : key, parent & (MOST_LISTED - 1),
        place & (TABLE_PRIMES - 1), (uint64_t)price * listing->weight_scale >> 40 & FULL_WEIGHT,
        (int8_t)charge};
    return list->count++;
}

/* Once all that is built on a set has been added: keeps it for pairing if it is in this chunk. Most
 * outer sets are heavy, and fit few of the stock's; one is not needed that fits none in these
 * passes. */
static inline void settle_set(struct listing *listing, size_t place)
{
    struct set_list *list = listing->list;
    struct listed_set *set = &list->sets[place];
    bool paired = listing->turn == listing->chunk.part &&
                  (!listing->lightest ||
                   set->weight + listing->lightest[reduce_by(set->key, listing->layout->divisor,
                                                             listing->over_divisor)] <=
                       FULL_WEIGHT);
    listing->turn = listing->turn + 1 == listing->chunk.parts ? 0 : listing->turn + 1;
    if (paired && list->paired < listing->most) {
        list->paired++;
        return;
    }
    listing->overflow += paired;
    set->weight = FULL_WEIGHT + 1;
    list->count -= place && place + 1 == list->count;
}

/* Adds flips from `place` up to `end` in strides, for as long as the price allows. */
static void add_subsets(struct listing *listing, size_t parent, size_t place, size_t end,
                        size_t stride, int32_t price)
{
    const struct flip *flips = listing->layout->flips;
    for (int32_t change = listing->layout->slack - price;
         place < end && flips[place].price <= change && !listing->failed; place += stride) {
        size_t set = add_set(listing, parent, place, price + flips[place].price);
        if (place + stride < end && flips[place].price + flips[place + stride].price <= change)
            add_subsets(listing, set, place + stride, end, stride, price + flips[place].price);
        settle_set(listing, set);
    }
}

/* A head takes a flip only while its change exceeds the reach of that flip. It is paired with a set
 * of the stock later, whose price also comes out of the change. To keep the rule true for the pair,
 * the head is weighed as if its last flip cost more than that reach. */
static inline int32_t head_price(const struct layout *layout, size_t place)
{
    return place < layout->count ? MAX_OF(layout->flips[place].price, reach_of(layout, place) + 1)
                                 : layout->slack + 1;
}

static void add_heads(struct listing *listing, size_t parent, size_t place, int32_t price)
{
    const struct layout *layout = listing->layout;
    for (int32_t last = head_price(layout, place);
         price + last <= layout->slack && !listing->failed; place++) {
        size_t set = add_set(listing, parent, place, price + last);
        last = head_price(layout, place + 1);
        if (price + layout->flips[place].price + last <= layout->slack)
            add_heads(listing, set, place + 1, price + layout->flips[place].price);
        settle_set(listing, set);
    }
}

/* A tail may cost at most the reach of its first flip. */
static void add_tails(struct listing *listing)
{
    const struct layout *layout = listing->layout;
    for (size_t place = 2 * (size_t)layout->stocked; place < layout->count && !listing->failed;
         place++) {
        int32_t counted = layout->slack - reach_of(layout, place) + layout->flips[place].price;
        if (counted > layout->slack)
            continue;
        size_t set = add_set(listing, 0, place, counted);
        add_subsets(listing, set, place + 1, layout->count, 1, counted);
        settle_set(listing, set);
    }
}

static bool start_list(struct listing *listing, struct set_list *list, uint64_t key, int32_t charge)
{
    listing->list = list;
    if (!ARRAY_RESERVE(list->sets, list->capacity, 1))
        return false;
    list->sets[0] = (struct listed_set){.key = key, .charge = (int8_t)charge};
    list->count = 1;
    list->paired = 0;
    return true;
}

/* The Bloom filter compares one residue, the mark, which must hold both a key and a charge, and
 * must be a product of the marks of two sets. So the charge c enters as 2^c modulo a small prime of
 * which 2 is a primitive root: charges then add as marks multiply. The Chinese remainder theorem
 * joins that to the key.
 *
 * A mark must be below MARK_LIMIT. If the keys' modulus is too large for that, its least primes are
 * divided out. Little is lost, as the keys of one pass already agree modulo most of those. */
static void choose_marks(struct lists *lists)
{
    static const uint32_t primes[] = {11, 13, 19, 29, 37, 53, 59, 61, 67, 83, 101, 107};
    const uint32_t *prime = primes;
    while (lists->modulus % *prime == 0) /* their product does not fit a word */
        prime++;
    lists->marked_charges = *prime;
    lists->marked_keys = lists->modulus;
    for (uint64_t p = 2; lists->marked_keys >= MARK_LIMIT / *prime;
         p += lists->marked_keys % p != 0)
        lists->marked_keys /= p > 65536 ? lists->marked_keys : lists->marked_keys % p ? 1 : p;
}

/* Two counting sorts: by weight, and then by class. */
static bool sort_list(struct lists *lists, struct set_list *list, uint32_t divisor)
{
    size_t count = list->paired, size = count + divisor;
    if (!ARRAY_RESERVE(lists->by_weight, lists->by_weight_capacity, count + 1) ||
        !ARRAY_RESERVE(list->starts, list->start_capacity, (size_t)divisor + 1) ||
        !ARRAY_RESERVE(list->entries, list->entry_capacity, size + KERNEL_BLOCK) ||
        !ARRAY_RESERVE(list->places, list->place_capacity, size))
        return false;
    uint64_t keys = lists->marked_keys, charges = lists->marked_charges, marks = keys * charges,
             powers[256];
    uint64_t over_divisor = UINT64_MAX / divisor, over_keys = UINT64_MAX / keys;
    uint32_t *up_to = list->up_to, *starts = list->starts, *by_weight = lists->by_weight;
    const struct listed_set *sets = list->sets;
    memset(up_to, 0, sizeof list->up_to);
    memset(starts, 0, (divisor + 1) * sizeof *starts);
    for (size_t i = 0; i < list->count; i++) {
        if (sets[i].weight > FULL_WEIGHT)
            continue;
        up_to[sets[i].weight]++;
        if (divisor > 1)
            starts[reduce_by(sets[i].key, divisor, over_divisor) + 1]++;
    }
    for (uint32_t weight = 0, sum = 0; weight <= FULL_WEIGHT; weight++)
        sum += up_to[weight], up_to[weight] = sum - up_to[weight];
    for (uint32_t i = 0; i < list->count; i++)
        if (sets[i].weight <= FULL_WEIGHT)
            by_weight[up_to[sets[i].weight]++] = i;
    for (uint32_t residue = 1, sum = 0; residue <= divisor; residue++)
        sum += starts[residue] + 1, starts[residue] = sum - starts[residue] - 1;
    for (uint64_t i = 0, power = keys; i < LENGTH_OF(powers);
         i++, power += power - (2 * power >= marks ? marks : 0))
        powers[i] = power;
    /* Each mark is off by one constant factor, which is the same for heads and tails. */
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(&sets[by_weight[MIN_OF(i + 16, count - 1)]]);
        struct listed_set set = sets[by_weight[i]];
        uint32_t at =
            divisor > 1 ? starts[reduce_by(set.key, divisor, over_divisor) + 1]++ : (uint32_t)i;
        uint64_t mark = reduce_by(set.key, keys, over_keys) * charges + powers[set.charge + 128];
        list->entries[at] =
            (uint64_t)(set.weight + 1) << WEIGHT_SHIFT | (mark >= marks ? mark - marks : mark);
        list->places[at] = by_weight[i];
    }
    starts[1] = divisor > 1 ? starts[1] : (uint32_t)count;
    for (uint32_t i = 0; i < divisor + KERNEL_BLOCK; i++)
        list->entries[i < divisor ? starts[i + 1]++ : count + i] = (uint64_t)(FULL_WEIGHT + 2)
                                                                   << WEIGHT_SHIFT;
    return !must_stop();
}

static bool list_coprimes(struct lists *lists, uint32_t divisor)
{
    lists->coprime_count = 0;
    if (!ARRAY_RESERVE(lists->coprimes, lists->coprime_capacity, divisor))
        return false;
    for (uint32_t x = 0; x < divisor; x++) {
        uint32_t inverse = x ? (uint32_t)inverse_64(x, divisor) : 0;
        if (inverse || divisor == 1)
            lists->coprimes[lists->coprime_count++] = (struct coprime){x, inverse};
    }
    return true;
}

/* For each residue of an outer set: the least weight of a set of the stock that goes with it in one
 * of these passes. NULL if the passes are all, as then it would rule out nothing. */
static const uint16_t *find_lightest(struct lists *lists, const struct set_list *stock,
                                     uint32_t divisor, struct share share)
{
    if (share.parts == 1 || !ARRAY_RESERVE(lists->lightest, lists->lightest_capacity, divisor))
        return NULL;
    for (const struct coprime *coprime = lists->coprimes;
         coprime < lists->coprimes + lists->coprime_count; coprime++) {
        uint64_t least = (uint64_t)(FULL_WEIGHT + 2) << WEIGHT_SHIFT;
        for (size_t pass = share.part; pass < lists->coprime_count; pass += share.parts)
            least = MIN_OF(least, stock->entries[stock->starts[lists->coprimes[pass].residue *
                                                               coprime->inverse % divisor]]);
        lists->lightest[coprime->residue] = (uint16_t)((least >> WEIGHT_SHIFT) - 1);
    }
    return lists->lightest;
}

static struct listing start_listing(const struct lists *lists, const struct layout *layout,
                                    enum side side)
{
    return (struct listing){
        .layout = layout,
        .keyed = lists->keyed,
        .modulus = lists->modulus,
        .weight_scale = ((uint64_t)(FULL_WEIGHT + 1) << 40) / ((uint64_t)layout->slack + 1),
        .over_divisor = UINT64_MAX / layout->divisor,
        .side = side,
        .chunk = {0, 1},
        .most = SIZE_MAX,
    };
}

bool start_lists(struct lists *lists, const struct ground *ground, const struct cohort *cohort,
                 const struct layout *layout, uint64_t target)
{
    if (!ARRAY_RESERVE(lists->keyed, lists->keyed_capacity, layout->count + 1) ||
        !list_coprimes(lists, layout->divisor))
        return false;
    lists->modulus = cohort->modulus;
    choose_marks(lists);
    lists->target =
        times(target, key_flips(lists, ground, layout, fixed_key(ground, cohort, layout)),
              cohort->modulus);
    for (enum side side = HEADS; side <= TAILS; side++) {
        struct listing listing = start_listing(lists, layout, side);
        if (!start_list(&listing, &lists->stock[side], 1, 0))
            return false;
        add_subsets(&listing, 0, side, 2 * (size_t)layout->stocked, 2, 0);
        settle_set(&listing, 0);
        if (listing.failed || !sort_list(lists, &lists->stock[side], layout->divisor))
            return false;
    }
    return true;
}

enum listing_end list_outer(struct lists *lists, const struct layout *layout, enum side side,
                            struct share passes, struct share *chunk)
{
    struct listing listing = start_listing(lists, layout, side);
    listing.lightest = find_lightest(lists, &lists->stock[side], layout->divisor, passes);
    listing.chunk = *chunk;
    /* Chunks differ a little, and only the first can be asked for again. */
    listing.most = chunk->part ? SIZE_MAX : lists->most_outer;
    if (!start_list(&listing, &lists->outer[side], side == HEADS ? lists->target : 1,
                    side == HEADS ? layout->charge : 0))
        return LIST_FAILED;
    if (side == HEADS)
        add_heads(&listing, 0, 2 * (size_t)layout->stocked, 0);
    else
        add_tails(&listing);
    settle_set(&listing, 0);
    if (listing.failed)
        return LIST_FAILED;
    if (!listing.overflow)
        return sort_list(lists, &lists->outer[side], layout->divisor) ? LISTED : LIST_FAILED;
    chunk->parts = (uint32_t)(1.02 * chunk->parts * (double)(listing.most + listing.overflow) /
                              (double)listing.most) +
                   1;
    return LIST_TOO_LONG;
}

void lists_free(struct lists *lists)
{
    for (uint32_t i = 0; i < 4; i++) {
        struct set_list *list = i < 2 ? &lists->outer[i] : &lists->stock[i - 2];
        free(list->sets);
        free(list->starts);
        free(list->entries);
        free(list->places);
    }
    free(lists->coprimes);
    free(lists->keyed);
    free(lists->by_weight);
    free(lists->lightest);
}
