/* A pass takes the heads and the tails whose key has one residue modulo the divisor. So few tails
 * fit a Bloom filter that stays in the cache.
 *
 * 1. Put the mark of each tail into the filter.
 * 2. Send the heads through it, and keep the few that pass, with a small filter of their own.
 * 3. Send the tails through that. One with the mark of a kept head is then compared exactly. */
#include "search/flips/meeting.h"

#include "arith/modular.h"
#include "base/array.h"

/* The filter of the tails has a word for so many; but it stays within the cache, while that leaves
 * a word for MOST_PER_WORD. */
#define TAILS_PER_WORD 3
#define CACHED_WORDS (900 << 10)
#define MOST_PER_WORD 7

/* An outer set takes 32 bytes. So two lists of so many, and their parents, stay below 1 GB. */
#define MOST_OUTER 12000000

/* With so many heads kept, step 3 is done at once. */
#define MOST_KEPT (1 << 20)

/* A sweep takes about so many pairs, before the thread asks whether it must stop. */
#define SWEPT_PAIRS 4e6

/* By their places among the entries. */
struct pair {
    uint32_t outer, stock;
};

struct kept_head {
    struct pair pair;
    uint32_t next; /* the next of its chain, counted from 1 */
};

struct side_survey {
    uint32_t corner;
    double pass_pairs;
    uint32_t (*starts)[2]; /* of the present pass, for the sweep */
    size_t capacity;
};

struct meeting {
    const struct ground *ground;
    const struct kernels *kernels;
    struct sink *sink;
    struct rigging rigging;
    /* Of the present cohort. */
    const struct cohort *cohort;
    struct layout layout;
    struct lists lists;
    struct side_survey sides[2];
    /* Of the present pass. */
    struct bloom blooms[2]; /* by side */
    size_t bloom_capacities[2];
    struct kept_head *kept;
    double *marks;    /* of the kept heads */
    uint32_t *chains; /* a hash table of those, with 2^chain_bits places */
    uint32_t chain_bits;
    size_t kept_count, kept_capacity, mark_capacity, chain_capacity;
};

static void offer_match(void *context, const uint64_t *primes, uint32_t count)
{
    struct meeting *meeting = context;
    const struct ground *ground = meeting->ground;
    const struct multiple *multiple = &ground->params->multiple;
    const struct sign_table *signs = &ground->set->signs;
    /* The last prime is one that has entered, if any has. Its order refutes most matches. */
    uint64_t last = count ? primes[count - 1] : 3,
             order = count ? last - (uint64_t)sign_lookup(signs, last) : 2;
    uint128_t product = 1;
    for (uint32_t i = 0; i < count + multiple->count; i++) {
        product *= i < count ? primes[i] : multiple->primes[i - count];
        product = product >> 64 ? product % order : product;
    }
    uint64_t rest = (uint64_t)product % order;
    if (rest == 1 % order || rest == order - 1)
        ground_offer(ground, primes, count, meeting->sink);
}

struct meeting *meeting_new(const struct ground *ground, const struct kernels *kernels,
                            struct sink *sink)
{
    struct meeting *meeting = calloc(1, sizeof *meeting);
    if (!meeting)
        return NULL;
    meeting->ground = ground;
    meeting->kernels = kernels;
    meeting->sink = sink;
    meeting_rig(meeting, (struct rigging){1, MOST_OUTER, offer_match, meeting});
    return meeting;
}

void meeting_rig(struct meeting *meeting, struct rigging rigging)
{
    meeting->rigging = rigging;
    meeting->lists.most_outer = rigging.most_outer;
}

void meeting_free(struct meeting *meeting)
{
    if (!meeting)
        return;
    lists_free(&meeting->lists);
    free(meeting->layout.flips);
    for (uint32_t side = HEADS; side <= TAILS; side++) {
        free(meeting->sides[side].starts);
        free(meeting->blooms[side].words);
    }
    free(meeting->marks);
    free(meeting->kept);
    free(meeting->chains);
    free(meeting);
}

/* The flips of a head and a tail: the head's stock and outer set, and then the tail's. */
struct match {
    uint32_t places[4 * MOST_PRIMES];
    uint32_t ends[4];
};

/* A set's flips come out from the last to the first. */
static bool unpack_match(const struct lists *lists, const struct pair pairs[2], struct match *match)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < 4; i++) {
        const struct set_list *list = i % 2 ? &lists->outer[i / 2] : &lists->stock[i / 2];
        for (uint32_t at = list->places[i % 2 ? pairs[i / 2].outer : pairs[i / 2].stock]; at;
             at = list->sets[at].parent) {
            if (count == LENGTH_OF(match->places))
                return false;
            match->places[count++] = list->sets[at].flip;
        }
        match->ends[i] = count;
    }
    return true;
}

/* Whether the set fits the slack, and this is its one split; see layout.h. */
static bool is_own_split(const struct layout *layout, const struct match *match)
{
    const uint32_t *places = match->places, *ends = match->ends;
    int64_t change = layout->slack, whole = layout->slack;
    for (uint32_t i = 0; i < ends[3]; i++) {
        whole -= layout->flips[places[i]].price;
        change = i < ends[1] ? whole : change;
    }
    bool headed = ends[1] > ends[0], tailed = ends[3] > ends[2];
    uint32_t last = headed ? places[ends[0]] : 0, next = tailed ? places[ends[3] - 1] : 0;
    return whole >= 0 && (!headed || change + layout->flips[last].price > reach_of(layout, last)) &&
           (!tailed || ((!headed || next > last) && change <= reach_of(layout, next)));
}

static void examine_match(struct meeting *meeting, const struct pair pairs[2])
{
    const struct layout *layout = &meeting->layout;
    const struct listed_prime *table = meeting->ground->primes;
    struct match match;
    if (!unpack_match(&meeting->lists, pairs, &match) || !is_own_split(layout, &match))
        return;
    uint64_t primes[MOST_PRIMES], gone[MODEL_PRIMES / 64] = {0};
    uint32_t count = 0, total = meeting->cohort->count + layout->base_count;
    for (uint32_t i = 0; i < match.ends[3]; i++) {
        int32_t leaves = layout->flips[match.places[i]].leaves;
        total +=
            (uint32_t)(layout->flips[match.places[i]].enters != NO_INDEX) - (leaves != NO_INDEX);
        if (leaves != NO_INDEX &&
            !((gone[leaves / 64] ^= UINT64_C(1) << leaves % 64) >> leaves % 64 & 1))
            return; /* a prime cannot both leave and give way to its tie */
    }
    if (total > MOST_PRIMES ||
        (layout->charged && total != meeting->cohort->count + (uint32_t)meeting->cohort->need))
        return;
    for (; count < meeting->cohort->count; count++)
        primes[count] = table[meeting->cohort->members[count]].p;
    for (const uint16_t *index = layout->base; index < layout->base + layout->base_count; index++)
        if (!(gone[*index / 64] >> *index % 64 & 1))
            primes[count++] = table[*index].p;
    for (uint32_t i = 0; i < match.ends[3]; i++)
        if (layout->flips[match.places[i]].enters != NO_INDEX)
            primes[count++] = table[layout->flips[match.places[i]].enters].p;
    meeting->sink->stats.primality++;
    meeting->rigging.take(meeting->rigging.context, primes, count);
}

static void compare_exactly(struct meeting *meeting, struct pair head, struct pair tail)
{
    const struct lists *lists = &meeting->lists;
    const struct pair pairs[] = {head, tail};
    uint64_t keys[2];
    int64_t charges[2];
    for (uint32_t side = HEADS; side <= TAILS; side++) {
        const struct listed_set *outer =
            &lists->outer[side].sets[lists->outer[side].places[pairs[side].outer]];
        const struct listed_set *stock =
            &lists->stock[side].sets[lists->stock[side].places[pairs[side].stock]];
        keys[side] = remainder_128((uint128_t)outer->key * stock->key, lists->modulus);
        charges[side] = outer->charge + stock->charge;
    }
    meeting->sink->stats.joins++;
    if (keys[HEADS] == keys[TAILS] && charges[HEADS] == charges[TAILS])
        examine_match(meeting, pairs);
}

static bool has_room(struct meeting *meeting, bool reserved)
{
    meeting->sink->out_of_memory |= !reserved;
    return reserved;
}

static bool clear_bloom(struct meeting *meeting, enum side side, double words)
{
    struct bloom *bloom = &meeting->blooms[side];
    bloom->size = (size_t)MIN_OF(words, 1 << 25) + 64;
    bloom->modulus = (double)(meeting->lists.marked_keys * meeting->lists.marked_charges);
    if (!has_room(meeting,
                  ARRAY_RESERVE(bloom->words, meeting->bloom_capacities[side], bloom->size)))
        return false;
    memset(bloom->words, 0, bloom->size * sizeof *bloom->words);
    return true;
}

/* Sends one side of the pass through the filter of a side, or with no `hit` into it. */
static void sweep_side(struct meeting *meeting, enum side side, enum side filter,
                       void (*hit)(void *context, uint64_t mark, uint32_t outer, uint32_t stock))
{
    const struct lists *lists = &meeting->lists;
    struct sweep sweep = {lists->outer[side].entries,  lists->stock[side].entries, NULL, 0,
                          meeting->sides[side].corner, meeting->blooms[filter],    hit,  meeting};
    size_t at_once = (size_t)((double)lists->coprime_count /
                              (meeting->sides[side].pass_pairs / SWEPT_PAIRS + 1)) +
                     1;
    for (size_t first = 0; first < lists->coprime_count && !must_stop(); first += at_once) {
        sweep.starts = (const uint32_t(*)[2])meeting->sides[side].starts + first;
        sweep.count = MIN_OF(at_once, lists->coprime_count - first);
        meeting->sink->stats.pairs += meeting->kernels->sweep(&sweep);
    }
}

static uint32_t *chain_of(const struct meeting *meeting, uint64_t mark)
{
    return &meeting->chains[mark * 0x9e3779b97f4a7c15 >> (64 - meeting->chain_bits)];
}

static void match_tail(void *context, uint64_t mark, uint32_t outer, uint32_t stock)
{
    struct meeting *meeting = context;
    for (uint32_t at = *chain_of(meeting, mark); at; at = meeting->kept[at - 1].next)
        if (meeting->marks[at - 1] == (double)(int64_t)mark)
            compare_exactly(meeting, meeting->kept[at - 1].pair, (struct pair){outer, stock});
}

/* Step 3. */
static void match_kept(struct meeting *meeting)
{
    size_t count = meeting->kept_count;
    meeting->kept_count = 0;
    meeting->chain_bits = bit_length_128(count | 1);
    size_t chains = (size_t)1 << meeting->chain_bits;
    if (!count || !clear_bloom(meeting, HEADS, (double)count) ||
        !has_room(meeting, ARRAY_RESERVE(meeting->chains, meeting->chain_capacity, chains)))
        return;
    memset(meeting->chains, 0, chains * sizeof *meeting->chains);
    memset(meeting->marks + count, 0, KERNEL_BLOCK * sizeof *meeting->marks);
    meeting->kernels->note(&meeting->blooms[HEADS], meeting->marks, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *chain = chain_of(meeting, (uint64_t)(int64_t)meeting->marks[i]);
        meeting->kept[i].next = *chain;
        *chain = i + 1;
    }
    meeting->sink->stats.terms += count;
    sweep_side(meeting, TAILS, HEADS, match_tail);
}

static void keep_head(void *context, uint64_t mark, uint32_t outer, uint32_t stock)
{
    struct meeting *meeting = context;
    size_t count = meeting->kept_count;
    if (!has_room(meeting, ARRAY_RESERVE(meeting->kept, meeting->kept_capacity, count + 1) &&
                               ARRAY_RESERVE(meeting->marks, meeting->mark_capacity,
                                             count + 1 + KERNEL_BLOCK)))
        return;
    meeting->kept[count].pair = (struct pair){outer, stock};
    meeting->marks[count] = (double)(int64_t)mark;
    if (++meeting->kept_count == MOST_KEPT)
        match_kept(meeting);
}

/* Finds the corner that makes the fewest runs, and counts the pairs that fit. */
static void survey_side(struct meeting *meeting, enum side side)
{
    const uint32_t *outer = meeting->lists.outer[side].up_to,
                   *stock = meeting->lists.stock[side].up_to;
    double pairs = 0;
    uint32_t fewest = UINT32_MAX;
    for (uint32_t weight = 0; weight <= FULL_WEIGHT; weight++) {
        uint32_t lighter = weight ? outer[weight - 1] : 0,
                 runs = lighter + stock[FULL_WEIGHT - weight];
        pairs += (double)(outer[weight] - lighter) * stock[FULL_WEIGHT - weight];
        if (runs < fewest)
            fewest = runs, meeting->sides[side].corner = weight;
    }
    meeting->sides[side].pass_pairs = pairs / (double)meeting->lists.coprime_count;
}

static void run_pass(struct meeting *meeting, uint32_t residue)
{
    const struct lists *lists = &meeting->lists;
    double tails = meeting->sides[TAILS].pass_pairs;
    double words = MAX_OF(MIN_OF(tails / TAILS_PER_WORD, CACHED_WORDS), tails / MOST_PER_WORD);
    if (!clear_bloom(meeting, TAILS, words))
        return;
    for (size_t i = 0; i < lists->coprime_count; i++) {
        uint32_t partner = residue * lists->coprimes[i].inverse % meeting->layout.divisor;
        for (uint32_t side = HEADS; side <= TAILS; side++) {
            meeting->sides[side].starts[i][0] =
                lists->outer[side].starts[lists->coprimes[i].residue];
            meeting->sides[side].starts[i][1] = lists->stock[side].starts[partner];
        }
    }
    sweep_side(meeting, TAILS, TAILS, NULL);
    sweep_side(meeting, HEADS, TAILS, keep_head);
    match_kept(meeting);
}

static bool list_chunk(struct meeting *meeting, enum side side, struct share passes,
                       struct share *chunk)
{
    struct side_survey *survey = &meeting->sides[side];
    enum listing_end end;
    do
        end = list_outer(&meeting->lists, &meeting->layout, side, passes, chunk);
    while (end == LIST_TOO_LONG);
    if (!has_room(meeting, end == LISTED && ARRAY_RESERVE(survey->starts, survey->capacity,
                                                          meeting->lists.coprime_count)))
        return false;
    survey_side(meeting, side);
    return true;
}

/* Where the outer lists would not fit the memory, each chunk of one meets each of the other. */
void meet_cohort(struct meeting *meeting, const struct cohort *cohort, double sets,
                 struct share passes)
{
    struct lists *lists = &meeting->lists;
    meeting->cohort = cohort;
    if (!has_room(meeting, lay_out(&meeting->layout, meeting->ground, cohort, sets)) ||
        meeting->layout.slack < 0 || passes.part >= meeting->layout.divisor ||
        !has_room(meeting, start_lists(lists, meeting->ground, cohort, &meeting->layout,
                                       meeting->rigging.target)))
        return;
    meeting->sink->stats.nodes++;
    struct share tails = {0, 1}, heads = {0, 1};
    for (; tails.part < tails.parts && list_chunk(meeting, TAILS, passes, &tails); tails.part++)
        for (heads.part = 0; heads.part < heads.parts; heads.part++) {
            if (!list_chunk(meeting, HEADS, passes, &heads))
                return;
            for (size_t pass = passes.part; pass < lists->coprime_count && !must_stop();
                 pass += passes.parts)
                run_pass(meeting, lists->coprimes[pass].residue);
        }
}
