/* Options. Each tool lists its own in a libpopt table, from the entries here. */
#ifndef ALPSP_CLI_OPTIONS_H
#define ALPSP_CLI_OPTIONS_H

#include "api/query.h"
#include "cli/output.h"
#include "text/layout.h"

#include <popt.h>

enum option_key {
    KEY_CROSSOVER = 1,
    KEY_PROGRESS,
    KEY_QUIET,
    KEY_STATS,
    KEY_HELP,
    KEY_VERSION,
    KEY_METHOD,
    KEY_FORMAT,
    KEY_BY,
    KEY_STATE,
    KEY_MERGE,
    KEY_ESTIMATE,
    KEY_PRIMES_ONLY,
    KEY_EXPLAIN,
    KEY_WITNESS,
    KEY_INPUT,
    KEY_COLUMN,
    KEY_RADIX,
    KEY_FILTER,
    KEY_INVERT,
    KEY_VERIFY,
    KEY_TEST,
    KEY_BASE,
    KEY_ONLY_COUNT,
    KEY_POWERS,
    KEY_COUNT
};

/* The key of an option that is a setting of the library. */
#define KEY_OF(setting) ((int)KEY_COUNT + (int)SETTING_##setting)

#define ALL_KEYS ((int)KEY_COUNT + (int)SETTINGS)

/* An option with a value, and one without. Where there is a choice, the value's name lists
 * the choices, as "first|second": the first is the default, and `choice` gets the place. */
#define OPTION(name, letter, key, help, value)                                                     \
    {                                                                                              \
        name, letter, POPT_ARG_STRING, NULL, key, help, value                                      \
    }
#define FLAG(name, letter, key, help)                                                              \
    {                                                                                              \
        name, letter, POPT_ARG_NONE, NULL, key, help, NULL                                         \
    }

#define OPTIONS_FAMILY OPTIONS_FAMILY_OF(FAMILY_CHOICES)
#define OPTIONS_FAMILY_OF(choices)                                                                 \
    OPTION("family", 0, KEY_OF(FAMILY), "which numbers (default lucas)", choices),                 \
        OPTION("discriminant", 'd', KEY_OF(DISCRIMINANT), "of the family lucas (default 5)", "D")
#define OPTION_BOUND(help) OPTION("bound", 'B', KEY_OF(BOUND), help, "B")
#define OPTION_CROSSOVER(help) OPTION("crossover", 'X', KEY_CROSSOVER, help, "X")
#define OPTION_IDLE_CROSSOVER OPTION_CROSSOVER("accepted as in the other tools; has no effect")
#define OPTION_FACTORS                                                                             \
    OPTION("factors", 'k', KEY_OF(FACTORS), "only n with that many primes", "K[:K2]")
#define OPTIONS_PRIMES                                                                             \
    OPTION("least-prime", 0, KEY_OF(LEAST_PRIME), "only n whose least prime is in that range",     \
           "LO[:HI]"),                                                                             \
        OPTION("largest-prime", 0, KEY_OF(LARGEST_PRIME),                                          \
               "only n whose largest prime is in that range", "LO[:HI]"),                          \
        OPTION("prime-residue", 0, KEY_OF(PRIME_RESIDUE),                                          \
               "only n whose primes all lie in those classes", "R[,R...]modM"),                    \
        OPTION("residue", 0, KEY_OF(RESIDUE), "only n in those classes", "R[,R...]modM")
#define OPTIONS_TESTS                                                                              \
    OPTION("test", 0, KEY_TEST, "the tests that must all be fooled", "NAME[,NAME...]"),            \
        OPTION("base", 0, KEY_BASE, "such as 2,3 or 2:10 or primes:100 (default 2)", "A[,A...]"),  \
        OPTION("parameters", 0, KEY_OF(PARAMETERS),                                                \
               "the sequence of lucas, strong-lucas and frobenius", "P,Q")
#define OPTION_FORMAT                                                                              \
    OPTION("format", 0, KEY_FORMAT, "the form of a record (default records)", RECORD_FORMATS)
#define OPTION_NUMBERED_FORMAT                                                                     \
    OPTION("format", 0, KEY_FORMAT, "the form of a record (default records)",                      \
           RECORD_FORMATS "|bfile")
#define OPTION_INVERT FLAG("invert", 0, KEY_INVERT, "print the composites that fail instead")
#define OPTION_COUNT FLAG("count", 0, KEY_ONLY_COUNT, "print only how many there are")
#define OPTIONS_INPUT                                                                              \
    OPTION("input", 0, KEY_INPUT, "the layout of a line (default auto)", LAYOUT_CHOICES),          \
        OPTION("column", 0, KEY_COLUMN, "take the numbers from column N, from 1", "N"),            \
        OPTION("radix", 0, KEY_RADIX, "of bare digits in the input (default 10)", "10|16")
#define OPTION_SHARD OPTION("shard", 0, KEY_OF(SHARD), "do part I of N, from 1; or 'auto'", "I/N")
#define OPTION_THREADS                                                                             \
    OPTION("threads", 'j', KEY_OF(THREADS), "use N threads (default: all CPUs)", "N")
#define OPTION_IDLE_THREADS                                                                        \
    OPTION("threads", 'j', KEY_OF(THREADS), "accepted as in the other tools; one is used", "N")
#define OPTIONS_END                                                                                \
    FLAG("progress", 0, KEY_PROGRESS, "show percent done and time left"),                          \
        FLAG("quiet", 'q', KEY_QUIET, "show no progress and no notes"),                            \
        FLAG("stats", 0, KEY_STATS, "report the work done on standard error"),                     \
        FLAG("help", 'h', KEY_HELP, "show this help"),                                             \
        FLAG("version", 0, KEY_VERSION, "show the version"), POPT_TABLEEND

struct options {
    struct alpsp *query;
    uint128_t crossover; /* the user's, or else the default for the bound; 0 with neither */
    const char *replaced[ALL_KEYS]; /* the name of each option that had two values */
    size_t column;
    uint32_t by_limit;   /* the number after the choice of --by, or 0 */
    uint64_t factors[2]; /* the ends of -k, or 0, without the cap that a search puts on them */
    bool given[KEY_COUNT];
    uint32_t choice[KEY_COUNT];
    char *folder;                 /* of --state or --merge */
    const char *const *arguments; /* NULL if there are none */
};

struct tool {
    const char *name;
    const char *operands; /* as in the usage line; NULL if it takes none */
    const char *summary, *example;
    const struct poptOption *options;
    void (*run)(const struct options *options);
    bool any_size; /* its bound may pass 10^27 */
};

/* Both die on a bad option. The first stops at --help or --version; the second checks the options
 * against each other, and starts what they ask for. */
void read_options(const struct tool *tool, poptContext context, struct options *options);
void settle_options(const struct tool *tool, poptContext context, struct options *options);

#endif
