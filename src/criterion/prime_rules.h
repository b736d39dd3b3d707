/* Which primes a question rules out, as plain data that a state folder can store.
 *
 * Every record still meets the filters themselves. So the rules may let too many primes through,
 * but never too few. */
#ifndef ALPSP_CRITERION_PRIME_RULES_H
#define ALPSP_CRITERION_PRIME_RULES_H

#include "arith/classes.h"
#include "criterion/family.h"

#define MOST_RULES 64

struct word_list {
    uint32_t count;
    uint64_t words[MOST_RULES];
};

struct prime_rules {
    uint64_t least, most;     /* each prime is in this closed range */
    struct word_list missing; /* it is none of these, which ascend */
    struct word_list barred;  /* none of these divides its order */
};

#define EVERY_PRIME ((struct prime_rules){.least = 3, .most = UINT64_MAX})

/* Each of these four adds rules while there is room for them. */
void rules_remove(struct prime_rules *rules, uint64_t p);
void rules_bar(struct prime_rules *rules, uint64_t divisor);

/* Rules out the primes that clash with the prime p of n, which has a sign. */
void rules_require(struct prime_rules *rules, struct family family, uint64_t p);

/* Rules out the primes that no n in those classes has. */
void rules_aim(struct prime_rules *rules, struct family family, const struct classes *classes);

/* Whether the rules let an odd prime with that sign through. */
bool rules_allow(const struct prime_rules *rules, uint64_t p, int32_t sign);

#endif
