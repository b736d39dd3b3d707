/* Lucas sequences (A, B) of a given discriminant A^2 - 4B. */
#ifndef ALPSP_ARITH_LUCAS_H
#define ALPSP_ARITH_LUCAS_H

#include "base/integers.h"

struct lucas_pair {
    int64_t a, b;
};

static inline int64_t discriminant_of(struct lucas_pair pair)
{
    return pair.a * pair.a - 4 * pair.b;
}

/* A fixed list of sequences of discriminant d, starting from a small |B|. None is degenerate:
 * A > 0, B != 0, and the quotient of the two roots is no root of unity. */
struct lucas_pair lucas_first(int64_t d);
struct lucas_pair lucas_next(int64_t d, struct lucas_pair pair);

/* V_index(t, 1) mod m. With t = A^2/B - 2 it is 2 whenever m divides U_index(A, B). */
void lucas_v_mpz(mpz_t v, const mpz_t t, const mpz_t index, const mpz_t m);

#endif
