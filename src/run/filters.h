/* The bound and the filters of a question, as text. The options, the library's settings, job files
 * and --merge all go through this one table. What a filter means is in search/search.c. */
#ifndef ALPSP_RUN_FILTERS_H
#define ALPSP_RUN_FILTERS_H

#include "base/values.h"
#include "search/search.h"

#define NO_TESTS "none"

/* In the order of a job file, but for the tests. Each has its name, and its value when it is not
 * given. */
#define FILTERS(X)                                                                                 \
    X(BOUND, bound, "bound", "")                                                                   \
    X(FROM, from, "from", "0")                                                                     \
    X(MULTIPLE, multiple, "multiple-of", "1")                                                      \
    X(FACTORS, factors, "factors", ":")                                                            \
    X(LARGEST_PRIME, largest_prime, "largest-prime", ":")                                          \
    X(LEAST_PRIME, least_prime, "least-prime", ":")                                                \
    X(PRIME_RESIDUE, prime_residue, "prime-residue", "0mod1")                                      \
    X(RESIDUE, residue, "residue", "0mod1")                                                        \
    X(TEST, test, "test", NO_TESTS)

#define FILTER_NUMBER(NAME, name, text, preset) FILTER_##NAME,
enum { FILTERS(FILTER_NUMBER) FILTER_COUNT };

/* The longest are a list of bases, and one of classes. */
#define FILTER_TEXT_SIZE (21 * MOST_BASES + 256)
_Static_assert(FILTER_TEXT_SIZE >= 7 * MOST_CLASSES + 16, "it must hold a list of classes");

struct filter {
    const char *name, *preset;
    /* On failure the question keeps its old value. */
    bool (*read)(struct search_params *params, struct value value);
    /* Writes what `read` reads, as a string. */
    void (*write)(const struct search_params *params, char text[FILTER_TEXT_SIZE]);
    /* Whether `have` lets every n through that `want` does, as far as this filter goes. */
    bool (*covers)(const struct search_params *have, const struct search_params *want);
};

/* Each reads a part of the tests: it adds a bit for each name of a list, or sets P and Q. */
bool read_tests(struct value list, uint32_t *tests);
bool read_parameters(struct value value, struct lucas_pair *pair);

extern const struct filter filters[FILTER_COUNT];

#endif
