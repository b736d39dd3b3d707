/* A family of numbers, as a rule of signs.
 *
 * Each odd m gets a sign, written delta(m): the Jacobi symbol (d|m) for the Lucas sequences of
 * discriminant d, and always -1 for the Lucas-Carmichael numbers. A squarefree composite n belongs
 * to the family when p - delta(p) divides n - delta(n) for each of its primes.
 *
 * With the signed prime s = delta(p) p and N = delta(n) n, that takes Korselt's form: s - 1 divides
 * N - 1. The number |s - 1| is called the order of p.
 *
 * A search writes N = P x, where the part P that it knows has the sign delta(|P|). That leaves the
 * cofactor x with the sign delta(|x|) if delta is a symbol, and positive if it is always -1. */
#ifndef ALPSP_CRITERION_FAMILY_H
#define ALPSP_CRITERION_FAMILY_H

#include "base/integers.h"

#define DISCRIMINANT_LIMIT 1000000000

enum family_kind { FAMILY_LUCAS, FAMILY_LUCAS_CARMICHAEL, FAMILY_ANY };

struct family {
    enum family_kind kind;
    int64_t discriminant; /* of FAMILY_LUCAS; else 0 */
};

#define LUCAS_FAMILY(d) ((struct family){FAMILY_LUCAS, d})
#define CARMICHAEL_FAMILY LUCAS_FAMILY(1)
#define LUCAS_CARMICHAEL_FAMILY ((struct family){FAMILY_LUCAS_CARMICHAEL, 0})

/* Every composite. It has no signs and no criterion, so only a question with tests may name it. */
#define ANY_FAMILY ((struct family){FAMILY_ANY, 0})

static inline bool is_discriminant(int64_t d)
{
    return d != 0 && (d & 3) <= 1;
}

static inline bool same_family(struct family a, struct family b)
{
    return a.kind == b.kind && a.discriminant == b.discriminant;
}

/* Whether people know its signs as Jacobi symbols. Those of the Carmichael numbers are all +1. */
static inline bool has_symbols(struct family family)
{
    return family.kind == FAMILY_LUCAS && family.discriminant != 1;
}

/* delta(m), for an odd m. It is 0 when m shares a prime with the discriminant. */
int32_t family_sign(struct family family, uint128_t m);
int32_t family_sign_mpz(struct family family, const mpz_t m);

/* The sign of a cofactor, from that of its size. */
static inline int32_t cofactor_sign(struct family family, int32_t sign)
{
    return family.kind == FAMILY_LUCAS ? sign : 1;
}

/* The sign that all primes have, or 0 if both occur. With one sign, every cofactor is positive, and
 * no n has just two primes. */
int32_t family_only_sign(struct family family);

/* m - delta(m), for a sign that is not 0. */
static inline uint128_t minus_sign(uint128_t m, int32_t sign)
{
    return sign < 0 ? m + 1 : m - 1;
}

/* Words for a message, such as "the discriminant 5", and for a title. Each lasts until the end of
 * the enclosing block. */
#define FAMILY_WORDS_SIZE 64
#define FAMILY_NAME(family) family_words((char[FAMILY_WORDS_SIZE]){0}, family, false)
#define FAMILY_TITLE(family) family_words((char[FAMILY_WORDS_SIZE]){0}, family, true)
const char *family_words(char *buffer, struct family family, bool title);

#endif
