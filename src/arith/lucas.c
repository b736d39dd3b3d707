#include "arith/lucas.h"

#include "arith/modular.h"
#include "arith/roots.h"

/* The quotient of the roots is a root of unity when A^2/B is 0, 1, 2, 3 or 4. */
static bool degenerate(struct lucas_pair pair)
{
    int64_t square = pair.a * pair.a;
    return pair.a <= 0 || pair.b == 0 ||
           (pair.b > 0 && square % pair.b == 0 && square / pair.b <= 4);
}

struct lucas_pair lucas_next(int64_t d, struct lucas_pair pair)
{
    do {
        pair.a += 2;
        pair.b = (pair.a * pair.a - d) / 4;
    } while (degenerate(pair));
    return pair;
}

struct lucas_pair lucas_first(int64_t d)
{
    int64_t a = d > 0 ? (int64_t)root_floor((uint128_t)d, 2) : 0;
    return lucas_next(d, (struct lucas_pair){.a = a - ((a ^ d) & 1) - 2});
}

/* V_2k = V_k^2 - 2 and V_2k+1 = V_k V_k+1 - t. */
void lucas_v_mpz(mpz_t v, const mpz_t t, const mpz_t index, const mpz_t m)
{
    mpz_t pair[2];
    mpz_init_set_ui(pair[0], 2);
    mpz_init_set(pair[1], t);
    for (size_t place = mpz_sizeinbase(index, 2); place-- && !must_stop_for(m);) {
        int32_t bit = mpz_tstbit(index, place);
        mpz_mul(pair[!bit], pair[0], pair[1]);
        mpz_sub(pair[!bit], pair[!bit], t);
        mpz_mod(pair[!bit], pair[!bit], m);
        mpz_mul(pair[bit], pair[bit], pair[bit]);
        mpz_sub_ui(pair[bit], pair[bit], 2);
        mpz_mod(pair[bit], pair[bit], m);
    }
    mpz_swap(v, pair[0]);
    mpz_clears(pair[0], pair[1], NULL);
}
