/* Decides whether a number of any size belongs to a family. Uses no search code. */
#ifndef ALPSP_CRITERION_VERDICT_H
#define ALPSP_CRITERION_VERDICT_H

#include "arith/lucas.h"
#include "criterion/big_record.h"

enum verdict_kind {
    VERDICT_PSEUDOPRIME,
    VERDICT_TOO_SMALL, /* 0 or 1 */
    VERDICT_EVEN,
    VERDICT_PRIME,
    VERDICT_DISCRIMINANT,     /* the culprit divides n and d */
    VERDICT_SQUARE,           /* the culprit's square divides n */
    VERDICT_COMPOSITE_FACTOR, /* the record lists the culprit, which is not prime */
    VERDICT_CRITERION,        /* the prime culprit fails Williams' criterion */
    VERDICT_LUCAS,            /* a Lucas test fails, so n was not factored */
    VERDICT_UNDECIDED,        /* n passed every Lucas test, and yet did not split */
};

struct verdict {
    enum verdict_kind kind;
    bool probable; /* it rests on a probable prime */
    mpz_t culprit; /* the caller initialises this */
};

/* Judges a record, whose ascending factors multiply to n, or with no factors a bare n. On return
 * the record holds the factors that were found; for a pseudoprime, that is all of them. */
void judge(struct family family, struct big_record *record, struct verdict *verdict);

/* Whether p - delta(p) divides n - delta(n). */
bool prime_condition(struct family family, const mpz_t n, const mpz_t p);

/* Looks for coprime A and B, with B prime to the odd n, such that n does not divide
 * U_{n - delta(n)}(A, B). Needs n prime to the discriminant; a family without one has no witness.
 */
bool find_witness(struct family family, const mpz_t n, struct lucas_pair *witness);

/* The least base that is prime to n and has a^(n - 1) != 1 modulo n; or 0 if no small one has. */
uint64_t find_fermat_witness(const mpz_t n);

/* Factors a bare n > 1 of this family, a Carmichael or Lucas-Carmichael number, or one that is easy
 * for Pollard's rho. */
bool factor_bare(struct family family, struct big_record *record);

#endif
